// Runs a CommonJS file.
import { toPath } from "../host/paths.ts";

const withoutShebang = (text: string): string => text.startsWith("#!") ? `//${text.slice(2)}` : text;

/** Whether the engine accepts the text as a function body, which rules out `import`, `export` and top-level `await`. */
export function isCommonJsText(text: string): boolean {
  try {
    new Function(withoutShebang(text));
    return true;
  } catch {
    return false;
  }
}

/** A plain `require` would believe the package.json and not the file, and fails if that starts with a BOM. */
export async function requireFile(url: string, text: string): Promise<{ exports: unknown }> {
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

/** Spares starting Node compatibility, for a file that needs no `require` and that nothing else can load. */
export function runAlone(url: string, text: string): { exports: unknown } {
  const filename = toPath(url);
  const path = filename.slice(0, Math.max(filename.lastIndexOf("/"), filename.lastIndexOf("\\")));
  const module = { id: filename, filename, path, exports: {}, parent: {}, children: [], paths: [], loaded: false };
  // The code starts on the first line, so that errors name the right one.
  const source = `(function (exports, module, __filename, __dirname) {${
    withoutShebang(text)
  }\n})\n//# sourceURL=${url}`;
  (0, eval)(source).call(module.exports, module.exports, module, filename, path);
  return Object.assign(module, { loaded: true });
}
