// An `npm:` target from the registry that the project's .npmrc names. Deno would ask its usual one.

import { Failure } from "../base/errors.ts";
import { disk } from "../host/files.ts";
import { installedPackage, installProblems } from "../host/libraries.ts";
import { projectNpmrc } from "../host/npmrc.ts";
import { expandHome, toUrl } from "../host/paths.ts";
import { splitPackageSpecifier } from "./resolution/manifest.ts";
import { Resolver } from "./resolution/resolve.ts";

/** The file of the installed package. It is `undefined` if the project names no registry for it. */
export function privatePackageFile(specifier: string): string | undefined {
  const { name, version, subpath } = splitPackageSpecifier(specifier);
  const npmrc = projectNpmrc();
  const keys = (npmrc ?? "").split("\n").map((line) => line.split("=")[0].trim());
  const isNamed = keys.includes("registry") || keys.includes(`${name.split("/")[0]}:registry`);
  // Deno does read the one in the home folder.
  if (!isNamed || npmrc === disk.text(toUrl(expandHome("~/.npmrc")))) return undefined;
  const folder = installedPackage(name, version.slice(1) || "*", "package.json");
  const file = folder && new Resolver(disk).inPackage(folder, subpath, { view: "code" });
  if (!file) throw new Failure(`Cannot load ${specifier}: ${installProblems.get(name) ?? "it has no such entry."}`);
  return file;
}
