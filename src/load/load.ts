// Runs a target, once, and hands over its exports.
import type { Manifest, Module } from "../base/module.ts";
import { isHolder } from "../base/records.ts";
import { disk } from "../host/files.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { asFolder, isTypeScript, toUrl } from "../host/paths.ts";
import { canDownload } from "../host/permissions.ts";
import { importOutside } from "../host/remote.ts";
import { runtime } from "../host/runtime.ts";
import { isCommonJsText, requireFile, restoreProto, runAlone } from "./common_js.ts";
import { jsrManifest, manifestOf, packageAround } from "./resolution/manifest.ts";
import type { Target } from "./target.ts";

/** A CommonJS module that was imported stands for its `module.exports`. */
export function unwrapCommonJs(namespace: object): { exports: unknown } {
  const isWrapped = isHolder(namespace) && Object.hasOwn(namespace, "module.exports");
  return { exports: isWrapped ? namespace["module.exports"] : namespace };
}

export async function importModule(specifier: string): Promise<{ exports: unknown }> {
  return unwrapCommonJs((await importOutside(specifier)).exports);
}

/** Words by which TypeScript that imports nothing could still depend on its compiler's settings, or on CommonJS. */
const COMPILER_SIGNS = ["class", "module", "exports", "export =", "export=", "__"];

/** Whether a file goes through magicli's own loader, and not the runtime's. */
async function needsLoader(url: string, text: string, isCommonJs: boolean): Promise<boolean> {
  const needsCompiling = isTypeScript(url) || url.endsWith(".jsx");
  // A library user's program may import the file too, and then both must get the same one.
  if (!(COMMAND_RUNNING in globalThis)) return runtime.name === "node" && needsCompiling;
  const runsAlike = needsCompiling
    ? canDownload && !url.endsWith(".cts") && !url.includes("/node_modules/") &&
      !COMPILER_SIGNS.some((sign) => text.includes(sign))
    : isCommonJs || runtime.name === "deno" || url.endsWith(".mjs");
  if (runsAlike && isPlainCode(url, text)) return false;
  const { isNodeProject, projectOf } = await import("./resolution/project.ts");
  return !canDownload || isNodeProject(projectOf(url));
}

/** The format is decided first, because trying one loader and then the other would run the file twice. */
export async function evaluateFile(url: string): Promise<{ exports: unknown }> {
  const text = disk.text(url);
  if (text === undefined || !url.startsWith("file:")) return await importModule(url);
  const isCommonJs = /(\.c?js|\/[^./]+)$/.test(url) && isCommonJsText(text);
  const isCommand = COMMAND_RUNNING in globalThis;
  if (isCommand && isCommonJs) restoreProto();
  if (await needsLoader(url, text, isCommonJs)) {
    const { openLoader } = await import("./node_project/loader.ts");
    return await (await openLoader(url)).load();
  }
  if (isCommonJs && isCommand && isPlainCode(url, text)) return runAlone(url, text);
  if (isCommonJs || url.endsWith(".cjs")) return requireFile(url, text);
  // A plain import() is a little quicker, but it would call an export named `then`.
  const mayExportThen = (text.includes("then") || text.includes("from")) && /(?<![.\w])then\b|export\s*\*/.test(text);
  return mayExportThen ? await importModule(url) : unwrapCommonJs(await import(url));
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

async function evaluate({ specifier, manifest, namedIn }: Target): Promise<Module> {
  const isNpm = specifier.startsWith("npm:");
  const isPackage = isNpm || namedIn !== undefined;
  if (!canDownload && !specifier.startsWith("file:")) specifier = await installedOrItself(specifier);
  if (isNpm && COMMAND_RUNNING in globalThis) restoreProto();
  const { exports } = await (specifier.startsWith("file:") ? evaluateFile(specifier) : importModule(specifier));
  const url = /^(npm|jsr):/.test(specifier) ? runtime.resolve(specifier)! : specifier;
  return { exports, url, isPackage, manifest: manifest ?? (() => downloadedManifest(url)) };
}

/** Whether a file imports nothing and uses nothing that a project could configure. It spares looking for one. */
export function isPlainCode(url: string, source: string): boolean {
  const signs = ["import", "require", "from", "Worker", "Deno.", "navigator", "__proto__", "localStorage", "caches"];
  const mayDecorate = source.includes("@") && source.includes("class");
  return !url.endsWith("x") && !mayDecorate && !signs.some((sign) => source.includes(sign));
}

export const load = (target: Target): Promise<Module> => loading(target, () => evaluate(target));

/** A failure of the work is reported as one to load the target. */
export async function loading<T>(target: Target, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw (await import("./failure.ts")).loadFailure(target, error);
  }
}
