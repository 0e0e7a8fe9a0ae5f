// Recognises CommonJS, and runs a file of it that needs no hooks.
import { orNothing } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";

/** Whether the engine accepts the text as a function body, which rules out `import`, `export` and top-level `await`. */
export function isCommonJsText(text: string): boolean {
  return orNothing(() => new Function(text.replace(/^#!/, "//"))) !== undefined;
}

/** A plain `require` would believe the package.json and not the file, and fails if that starts with a byte order mark. */
export function requireFile(url: string, text: string): { exports: unknown } {
  const { createRequire, Module } = runtime.builtIn<typeof import("node:module")>("module");
  const path = toPath(url);
  const require = createRequire(path);
  const { cache, resolve } = require;
  if (cache[path]) return cache[path];
  if (runtime.isBun) return { exports: require(path) };

  // With no parent, `if (!module.parent)` would take the file for the main program.
  const module = new Module(path, new Module("magicli")) as NodeJS.Module & { _compile(...args: string[]): void };
  cache[path] = Object.assign(module, { filename: path, paths: resolve.paths("a-package") ?? [] });
  try {
    module._compile(text, path, "commonjs");
  } catch (error) {
    delete cache[path];
    throw error;
  }
  return Object.assign(module, { loaded: true });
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
