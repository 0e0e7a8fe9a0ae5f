// Runs a CommonJS file.
import { isHolder } from "../base/records.ts";
import { toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";

export interface CommonJsModule {
  id: string;
  filename: string;
  path: string;
  exports: unknown;
  loaded: boolean;
  require?: unknown;
  /** Only a module that Node made has it. */
  _compile?(text: string, path: string, format: string): void;
}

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
export function requireFile(url: string, text: string): { exports: unknown } {
  const { createRequire, Module } = runtime.builtIn<typeof import("node:module")>("module");
  const path = toPath(url);
  const { cache, resolve } = createRequire(path);
  if (cache[path]) return cache[path];

  // With no parent, `if (!module.parent)` would take the file for the main program.
  const module = new Module(path, new Module("magicli")) as NodeJS.Module & Required<CommonJsModule>;
  cache[path] = Object.assign(module, { filename: path, paths: resolve.paths("a-package") ?? [] });
  try {
    module._compile(text, path, "commonjs");
  } catch (error) {
    delete cache[path];
    throw error;
  }
  return Object.assign(module, { loaded: true });
}

/** A module made without Node. It has a parent, or `if (!module.parent)` would take it for the main program. */
export function newModule(url: string): CommonJsModule {
  const filename = toPath(url);
  const path = filename.slice(0, Math.max(filename.lastIndexOf("/"), filename.lastIndexOf("\\")));
  const family = { parent: {}, children: [], paths: [] };
  return { id: filename, filename, path, exports: {}, loaded: false, ...family };
}

/** Deno disables `__proto__`, and code that was written for Node relies on it. */
export function restoreProto(): void {
  if (runtime.name !== "deno") return;
  Object.defineProperty(Object.prototype, "__proto__", {
    configurable: true,
    get(): unknown {
      return Object.getPrototypeOf(this);
    },
    set(prototype): void {
      if (isHolder(this) && (prototype === null || isHolder(prototype))) Object.setPrototypeOf(this, prototype);
    },
  });
}

/** Spares starting Node compatibility, for a file that needs no `require` and that nothing else can load. */
export function runAlone(url: string, text: string): { exports: unknown } {
  const module = newModule(url);
  const { filename, path } = module;
  // The code starts on the first line, so that errors name the right one.
  const source = `(function (exports, module, __filename, __dirname) {${
    withoutShebang(text)
  }\n})\n//# sourceURL=${url}`;
  (0, eval)(source).call(module.exports, module.exports, module, filename, path);
  return Object.assign(module, { loaded: true });
}
