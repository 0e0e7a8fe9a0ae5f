// The plain data for a module that has been loaded: its exports, its address and its manifest.

import { Failure } from "./errors.ts";
import { isHolder } from "./objects.ts";
import type { ExportPlace } from "./schemas.ts";

export interface Manifest {
  name?: string;
  version?: string;
  description?: string;
}

/** Exports travel in a box: one of them may be called `then`, and awaiting would call it. */
export interface Module {
  exports: unknown;
  /** The exports count as an ES module's, so `default` among them is the default export. */
  isNamespace?: boolean;
  /** Where the source is, if that is known. */
  url?: string;
  /** For a built tool, which has no source: where the tool is. */
  home?: string;
  /** It was named as a package, so its types may be fetched. */
  isPackage?: boolean;
  manifest(): Manifest;
  /** The exports of a file by its URL relative to the module's own, or those of the project's own copy of a package. */
  reach?(name: string, isUnloaded?: boolean): Promise<{ exports: unknown }>;
}

/** The packages that magicli calls for a project, in that project's own copy. */
export const CALLED_PACKAGES = ["effect", "@orpc/server", "class-validator"] as const;

export async function packageOf<Exports>(module: Module, name: typeof CALLED_PACKAGES[number]): Promise<Exports> {
  const { exports } = await module.reach?.(name).catch(() => undefined) ?? {};
  if (!exports) throw new Failure(`This command needs the package ${name}, and the module can't import it.`);
  return exports as Exports;
}

/** It is `undefined` for what is out of reach. */
export async function exportAt(module: Module, { file, isUnloaded, path }: ExportPlace): Promise<unknown> {
  const holder = file === undefined ? module : await module.reach?.(file, isUnloaded).catch(() => undefined);
  return path.reduce((value, key) => isHolder(value) ? value[key] : undefined, holder?.exports);
}
