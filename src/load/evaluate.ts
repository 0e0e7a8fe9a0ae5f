// Runs a target, once, and hands over its exports.
import { isHolder } from "../base/records.ts";
import { disk } from "../host/files.ts";
import { toPath } from "../host/paths.ts";
import { importOutside } from "../host/remote.ts";
import { jsrManifest, type Manifest, manifestOf, packageAround } from "./manifest.ts";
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

/** Whether the engine accepts the text as a function body, which rules out `import`, `export` and top-level `await`. */
export function isCommonJsText(text: string): boolean {
  try {
    new Function(text.replace(/^#!/, "//"));
    return true;
  } catch {
    return false;
  }
}

/** A plain `require` would believe the package.json and not the file, and fails if that starts with a BOM. */
async function requireFile(url: string, text: string): Promise<{ exports: unknown }> {
  const { createRequire, Module } = await import("node:module");
  const path = toPath(url);
  const { cache, resolve } = createRequire(path);
  if (cache[path]) return cache[path];

  type Compilable = NodeJS.Module & { _compile(text: string, path: string, format: string): void };
  // With no parent, `if (!module.parent)` would take the file for the main program.
  const module = new Module(path, new Module("magicli")) as Compilable;
  cache[path] = Object.assign(module, { filename: path, paths: resolve.paths("a-package") ?? [] });
  try {
    module._compile(text, path, "commonjs");
  } catch (error) {
    delete cache[path];
    throw error;
  }
  return Object.assign(module, { loaded: true });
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
  if (url.endsWith(".cjs") || (url.endsWith(".js") && isCommonJsText(text))) return await requireFile(url, text);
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
