// Runs a target, once, and hands over its exports.
import type { Manifest, Module } from "../base/module.ts";
import { isHolder } from "../base/records.ts";
import { disk } from "../host/files.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { asFolder, toUrl } from "../host/paths.ts";
import { importOutside } from "../host/remote.ts";
import { runtime } from "../host/runtime.ts";
import { isTypeScript } from "../swc/swc.ts";
import { isCommonJsText, requireFile, restoreProto, runAlone } from "./common_js.ts";
import { canDownload, refuseWithoutDeno } from "./downloads.ts";
import { jsrManifest, manifestOf, packageAround } from "./resolution/manifest.ts";
import { isNodeProject, projectOf } from "./resolution/project.ts";
import { isPlainCode } from "./restart/self_contained.ts";
import type { Target } from "./target.ts";

/** A CommonJS module that was imported stands for its `module.exports`. */
export function unwrapCommonJs(namespace: object): { exports: unknown } {
  const isWrapped = isHolder(namespace) && Object.hasOwn(namespace, "module.exports");
  return { exports: isWrapped ? namespace["module.exports"] : namespace };
}

export async function importModule(specifier: string): Promise<{ exports: unknown }> {
  return unwrapCommonJs((await importOutside(specifier)).exports);
}

/** Whether a file goes through magicli's own loader, and not the runtime's. */
function needsLoader(url: string, text: string, isCommonJs: boolean): boolean {
  const needsCompiling = isTypeScript(url) || url.endsWith(".jsx");
  // A library user's program may import the file too, and then both must get the same one.
  if (!(COMMAND_RUNNING in globalThis)) return runtime.name === "node" && needsCompiling;
  const isLoadedAlike = !needsCompiling && isPlainCode(url, text) &&
    (isCommonJs || runtime.name === "deno" || url.endsWith(".mjs"));
  return !isLoadedAlike && (!canDownload || isNodeProject(projectOf(url)));
}

/** The format is decided first, because trying one loader and then the other would run the file twice. */
export async function evaluateFile(url: string): Promise<{ exports: unknown }> {
  const text = disk.text(url);
  if (text === undefined || !url.startsWith("file:")) return await importModule(url);
  const isCommonJs = /(\.c?js|\/[^./]+)$/.test(url) && isCommonJsText(text);
  const isCommand = COMMAND_RUNNING in globalThis;
  if (isCommand && (isCommonJs || (text.includes("__proto__") && isNodeProject(projectOf(url))))) restoreProto();
  if (needsLoader(url, text, isCommonJs)) {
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
  refuseWithoutDeno(url);
  return url;
}

export async function evaluate({ specifier, manifest, namedIn }: Target): Promise<Module> {
  const isNpm = specifier.startsWith("npm:");
  const isPackage = isNpm || namedIn !== undefined;
  if (!canDownload && !specifier.startsWith("file:")) specifier = await installedOrItself(specifier);
  if (isNpm && COMMAND_RUNNING in globalThis) restoreProto();
  const { exports } = await (specifier.startsWith("file:") ? evaluateFile(specifier) : importModule(specifier));
  const url = /^(npm|jsr):/.test(specifier) ? runtime.resolve(specifier)! : specifier;
  return { exports, url, isPackage, manifest: manifest ?? (() => downloadedManifest(url)) };
}
