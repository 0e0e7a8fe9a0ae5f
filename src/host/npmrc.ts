// Finds the settings with which a project names a private registry.

import { firstOf } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { asFolder, foldersAbove, toPath, toUrl } from "./paths.ts";
import { runtime } from "./runtime.ts";

/** The text of the nearest .npmrc, which may name a private registry. Deno reads only the one beside its config file. */
export function projectNpmrc(): string | undefined {
  return firstOf(
    foldersAbove(asFolder(toUrl("."))),
    (folder) => orNothing(() => runtime.files.readText(toPath(`${folder}.npmrc`))),
  );
}
