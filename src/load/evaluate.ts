// Runs a target, once, and hands over its exports.
import { isHolder } from "../base/records.ts";
import { disk } from "../host/files.ts";
import { importOutside } from "../host/remote.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { isCommonJsText, requireFile, runAlone } from "./common_js.ts";
import { jsrManifest, type Manifest, manifestOf, packageAround } from "./manifest.ts";
import { isPlainCode } from "./self_contained.ts";
import type { Target } from "./target.ts";

/** Exports travel in a box: one of them may be called `then`, and awaiting would call it. */
export interface Module {
  exports: unknown;
  /** The exports count as an ES module's, so `default` among them is the default export. */
  isNamespace?: boolean;
  /** Where the source is, if that is known. */
  url?: string;
  manifest(): Manifest;
}

/** A CommonJS module that was imported stands for its `module.exports`. */
export function unwrapCommonJs(namespace: object): { exports: unknown } {
  const isWrapped = isHolder(namespace) && Object.hasOwn(namespace, "module.exports");
  return { exports: isWrapped ? namespace["module.exports"] : namespace };
}

export async function importModule(specifier: string): Promise<{ exports: unknown }> {
  return unwrapCommonJs((await importOutside(specifier)).exports);
}

/** The format is decided first, because trying one loader and then the other would run the file twice. */
async function evaluateFile(url: string): Promise<{ exports: unknown }> {
  const text = disk.text(url);
  if (text === undefined) return await importModule(url);
  if (url.endsWith(".js") || url.endsWith(".cjs")) {
    const isCommonJs = isCommonJsText(text);
    // A library user's program may load the file too, and then both must get the same one.
    if (isCommonJs && COMMAND_RUNNING in globalThis && isPlainCode(url, text)) return runAlone(url, text);
    if (isCommonJs || url.endsWith(".cjs")) return await requireFile(url, text);
  }
  // A plain import() is a little quicker, but it would call an export named `then`.
  const mayExportThen = (text.includes("then") || text.includes("from")) && /(?<![.\w])then\b|export\s*\*/.test(text);
  return mayExportThen ? await importModule(url) : unwrapCommonJs(await import(url));
}

function downloadedManifest(url: string): Manifest {
  const found = url.startsWith("file:") ? packageAround(disk, url) : undefined;
  return found ? manifestOf(found) : jsrManifest(url) ?? {};
}

export async function evaluate({ specifier, manifest }: Target): Promise<Module> {
  const { exports } = await (specifier.startsWith("file:") ? evaluateFile(specifier) : importModule(specifier));
  const url = specifier.startsWith("npm:") || specifier.startsWith("jsr:") ? import.meta.resolve(specifier) : specifier;
  return { exports, url, manifest: manifest ?? (() => downloadedManifest(url)) };
}
