// Runs a target, once, in the way that plan.ts has chosen, and hands over its exports.
import type { Manifest, Module } from "../base/module.ts";
import { isHolder } from "../base/objects.ts";
import { disk } from "../host/files.ts";
import { watchedByDeno } from "../host/idle.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { asFolder, isLocal, toUrl } from "../host/paths.ts";
import { canDownload } from "../host/permissions.ts";
import { importOutside } from "../host/remote.ts";
import { runtime } from "../host/runtime.ts";
import { requireFile, restoreProto } from "./common_js.ts";
import { type Plan, planFor } from "./plan.ts";
import { jsrManifest, manifestOf, packageAround } from "./resolution/manifest.ts";
import type { Target } from "./target.ts";

/** A CommonJS module that was imported stands for its `module.exports`. */
export function unwrapCommonJs(namespace: object): { exports: unknown } {
  const isWrapped = isHolder(namespace) && Object.hasOwn(namespace, "module.exports");
  return { exports: isWrapped ? namespace["module.exports"] : namespace };
}

export async function importModule(specifier: string): Promise<{ exports: unknown }> {
  // Importing a file directly is a little quicker, but it would call an export that is named `then`.
  const text = specifier.startsWith("file:") ? disk.text(specifier) : undefined;
  const mayExportThen = text === undefined || /(?<![.\w])then\b|export\s*\*/.test(text);
  return unwrapCommonJs(mayExportThen ? (await importOutside(specifier)).exports : await import(specifier));
}

/** The exports travel in a box, because awaiting them would call one that is named `then`. */
export async function runModule(specifier: string, { way }: Pick<Plan, "way">): Promise<{ exports: unknown }> {
  const isWrittenForNode = way === "require" || specifier.startsWith("npm:");
  if (isWrittenForNode && COMMAND_RUNNING in globalThis) restoreProto();
  if (way === "import") return await watchedByDeno(importModule(specifier));
  if (way === "require") return requireFile(specifier, disk.text(specifier)!);
  const { loaderFor } = await import("./hooks/loader.ts");
  return await (await loaderFor(specifier)).load();
}

/** The file of a package that a module of this format would get. */
async function packageUrl(name: string, entry: string, format?: string): Promise<string> {
  const { Resolver } = await import("./resolution/resolve.ts");
  return new Resolver(disk, { entry }).resolve(name, entry, "code", format === "commonjs") ?? name;
}

/** Gives `Module.reach` for a module that was loaded in this way. */
export function reachFrom(entry: string, way: Plan["way"]): Module["reach"] {
  return async (name, isUnloaded) => {
    const loader = way === "hooks" ? await (await import("./hooks/loader.ts")).loaderFor(entry) : undefined;
    const url = /^(\.|file:)/.test(name)
      ? new URL(name, entry).href
      : await packageUrl(name, entry, loader?.code.formatOf(entry));
    if (loader) return await (isUnloaded ? loader.load(url) : loader.exportsOf(url));
    // Under tsx, a program's TypeScript may have run as CommonJS, and importing it would run it again.
    const required = runtime.name === "node"
      ? (await import("../host/module_hooks.ts")).requiredModule(url)
      : undefined;
    return required ?? await importModule(url);
  };
}

function downloadedManifest(url: string): Manifest {
  const found = url.startsWith("file:") ? packageAround(disk, url, "version") : undefined;
  return found ? manifestOf(found) : jsrManifest(url) ?? {};
}

/** Where nothing can be downloaded, an `npm:` target means the installed package, if its version fits. */
async function installedOrItself(specifier: string): Promise<string> {
  const { Resolver } = await import("./resolution/resolve.ts");
  const url = new Resolver(disk).resolve(specifier, asFolder(toUrl(".")), "code") ?? specifier;
  (await import("./downloads.ts")).refuseWithoutDeno(url);
  return url;
}

async function evaluate(target: Target, planned: Plan | undefined): Promise<Module> {
  const isPackage = target.specifier.startsWith("npm:") || target.namedIn !== undefined;
  const isReachable = canDownload || target.specifier.startsWith("file:");
  const specifier = isReachable ? target.specifier : await installedOrItself(target.specifier);
  const plan = isReachable && planned ? planned : await planFor({ ...target, specifier });
  const { exports } = await runModule(specifier, plan);
  const url = specifier.startsWith("npm:") || specifier.startsWith("jsr:") ? runtime.resolve(specifier)! : specifier;
  const manifest = target.manifest ?? (() => downloadedManifest(url));
  return { exports, url, isPackage, manifest, reach: reachFrom(url, plan.way) };
}

export const load = (target: Target, plan?: Plan): Promise<Module> => loading(target, () => evaluate(target, plan));

/** Loads the file of `--with` as its target will be, so that the two get the very same copy of all that they share. */
export async function loadBeside(file: Target, target: Target, plan: Plan): Promise<Module> {
  if (plan.way !== "hooks" || !isLocal(file.specifier)) return await load(file);
  const { exports } = await loading(file, () => reachFrom(target.specifier, "hooks")!(file.specifier, true));
  return { exports, url: file.specifier, manifest: () => ({}) };
}

/** Reports a failure of the work as one to load the target. */
export async function loading<T>(target: Target, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw (await import("./failure.ts")).loadFailure(target, error);
  }
}
