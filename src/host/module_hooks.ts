// The runtimes' ways to be told about modules, behind functions that are the same on each.
import { Failure } from "../base/errors.ts";
import { oldDenoAdvice } from "./deno/version.ts";
import type { Cancel } from "./interface.ts";
import { toPath, toUrl } from "./paths.ts";
import { runtime } from "./runtime.ts";

export interface ImportContext {
  parentURL?: string;
  conditions?: Iterable<string>;
  importAttributes?: { type?: string };
}

/** Both answer `undefined` to leave the question to the runtime. */
export interface ModuleHooks {
  /** The URL of the module that a specifier means. */
  resolve(specifier: string, context: ImportContext): string | undefined;
  /** The text of an ES module. */
  load(url: string, context: ImportContext): string | undefined;
}

export interface CommonJsModule {
  filename: string;
  exports: unknown;
  require(id: string): unknown;
  /** Gives what the text returns. */
  _compile(text: string, path: string, format: string): unknown;
}

export interface RequireHooks {
  /** The path of the file that a name means. */
  resolve(specifier: string, parentPath: string, byRuntime: () => string): string;
  /** Runs a file, or returns `false` to leave that to the runtime. */
  run(module: CommonJsModule, path: string): boolean;
}

type Handler = (module: CommonJsModule, path: string) => void;
type Next = (specifier: string, context: ImportContext) => object;
type Hook = (name: string, context: ImportContext, next: Next) => object;

/** The parts of `node:module` that its types leave out, and that every loader of TypeScript relies on. */
interface Internals {
  new (id: string): CommonJsModule;
  _cache: Record<string, CommonJsModule | undefined>;
  _extensions: Record<string, Handler | undefined>;
  _load(path: string, parent: CommonJsModule | null | undefined, isMain: boolean): unknown;
  _resolveFilename(request: string, parent?: CommonJsModule, ...more: unknown[]): string;
  register?(url: string): void;
  registerHooks?(hooks: { resolve?: Hook; load?: Hook }): { deregister(): void };
}

const internals = (): Internals => runtime.builtIn<{ Module: Internals }>("module").Module;
const isRequire = ({ conditions = [] }: ImportContext): boolean => [...conditions].includes("require");

/** Deno's next step reads any file as text, which breaks JSON and addons. With this answer it does its usual loading. */
const DENO_LOADS_IT = { source: null, format: "builtin", shortCircuit: true };

/** Deno runs an ES module again if `require` finds it through a hook. An answer with no URL makes it look by itself. */
function denoResolvesIt(context: ImportContext, next: Next): object {
  next("node:module", context);
  return {};
}

/** The load hooks that are in force, each with what takes it off. */
const loadHooks = new Map<Hook, Cancel>();

function addLoadHook(load: Hook): void {
  const added = internals().registerHooks!({ load });
  loadHooks.set(load, () => added.deregister());
}

function removeLoadHook(load: Hook): void {
  loadHooks.get(load)?.();
  loadHooks.delete(load);
}

/**
 * While Deno has a load hook, its `require` fails on an ES module that imports a built-in one. An `import()` that is
 * called meanwhile loses nothing, because it is loaded later.
 */
function withoutLoadHooks(work: () => void): void {
  const hooks = runtime.name === "deno" ? [...loadHooks.keys()] : [];
  hooks.forEach(removeLoadHook);
  try {
    work();
  } finally {
    hooks.forEach(addLoadHook);
  }
}

/** Hooks `import` in this thread, and gives what takes the hooks off. Node 20 has no way to, and gives `undefined`. */
export function hookImport(hooks: ModuleHooks): Cancel | undefined {
  const tooOld = oldDenoAdvice();
  if (tooOld) throw new Failure(tooOld);
  const isDeno = runtime.name === "deno";
  const resolve: Hook = (specifier, context, next) => {
    if (isRequire(context)) return isDeno ? denoResolvesIt(context, next) : next(specifier, context);
    const url = hooks.resolve(specifier, context);
    // The runtime has the last word on what is no file, such as an `npm:` package.
    return url && /^(file|data):/.test(url) ? { url, shortCircuit: true } : next(url ?? specifier, context);
  };
  const load: Hook = (url, context, next) => {
    const source = isRequire(context) ? undefined : hooks.load(url, context);
    if (source !== undefined) return { source, format: "module", shortCircuit: true };
    return isDeno ? DENO_LOADS_IT : next(url, context);
  };
  const resolving = internals().registerHooks?.({ resolve });
  if (!resolving) return undefined;
  addLoadHook(load);
  return () => {
    resolving.deregister();
    removeLoadHook(load);
  };
}

/** Hooks `import` from another thread. There, the CommonJS file at `url` is asked for `hooksFor(argument)`. */
export function hookImportInThread(url: string, argument: string): void {
  const { register } = internals();
  if (!register) throw new Error("This project needs module hooks, which Node has from version 20.6.");
  const source = `
    import { createRequire } from "node:module";
    const path = ${JSON.stringify(toPath(url))};
    const hooks = createRequire(path)(path).hooksFor(${JSON.stringify(argument)});
    export function resolve(specifier, context, next) {
      const url = hooks.resolve(specifier, context);
      return url ? { url, shortCircuit: true } : next(specifier, context);
    }
    export function load(url, context, next) {
      const source = hooks.load(url, context);
      return source === undefined ? next(url, context) : { source, format: "module", shortCircuit: true };
    }`;
  register(`data:text/javascript,${encodeURIComponent(source)}`);
}

let denoRequiresModule: Handler | undefined;

export function hookRequire(hooks: RequireHooks): void {
  const Module = internals();
  const { _resolveFilename: usual, _extensions: handlers } = Module;
  Module._resolveFilename = function (request, parent, ...more): string {
    const byRuntime = (): string => usual.call(this, request, parent, ...more);
    // A caller that names the folders to search in is left to the runtime.
    const namesFolders = Boolean((more[1] as { paths?: unknown } | undefined)?.paths);
    if (Module._cache[request]) return request;
    return parent?.filename && !namesFolders ? hooks.resolve(request, parent.filename, byRuntime) : byRuntime();
  };
  denoRequiresModule ??= handlers[".mjs"];
  const javaScript = handlers[".js"]!;
  for (const extension of [".js", ".ts", ".tsx", ".jsx", ".mts", ".cts", ".mjs", ".cjs"]) {
    const byRuntime = handlers[extension] ?? javaScript;
    // `require` tries the enumerable endings on a name that has none, and Node does not try those of ES modules.
    Object.defineProperty(handlers, extension, {
      value(module: CommonJsModule, path: string): void {
        if (!hooks.run(module, path)) withoutLoadHooks(() => byRuntime(module, path));
      },
      enumerable: extension in handlers || /^\.[jt]sx?$/.test(extension),
      configurable: true,
      writable: true,
    });
  }
}

/** Fills a module of `require` with the exports of an ES module. If that has been imported, it is not run again. */
export function requireModule(module: CommonJsModule, path: string, text: string): void {
  if (runtime.name === "deno") withoutLoadHooks(() => denoRequiresModule!(module, path));
  else module._compile(text, path, "module");
}

/** Loads a file by `require`, as if the file at `parent` had asked for it. */
export function requireFrom(parent: string | undefined, url: string, isMain = false): unknown {
  const Module = internals();
  const parentPath = parent && toPath(parent);
  const asker = parentPath ? Object.assign(new Module(parentPath), { filename: parentPath }) : undefined;
  return Module._load(toPath(url), isMain ? null : asker, isMain);
}

/** Lets `require` run a file again, as it does with one that has thrown. */
export function forgetModule(url: string): void {
  delete internals()._cache[toPath(url)];
}

/** The URLs of the files for which `require` gives these very exports. */
export function filesExporting(exports: unknown): string[] {
  return Object.entries(internals()._cache).flatMap(([path, module]) => module?.exports === exports ? toUrl(path) : []);
}

/** Makes `require` give these exports for a path, though no file is there. */
export function provideModule(path: string, exports: unknown): void {
  const Module = internals();
  Module._cache[path] = Object.assign(new Module(path), { filename: path, exports, loaded: true });
}

/** Imports a package of ES modules from a node_modules that Deno has not been told to look in. */
export async function importInstalled(url: string): Promise<unknown> {
  const { createRequire } = runtime.builtIn<typeof import("node:module")>("module");
  const root = url.slice(0, url.indexOf("/node_modules/") + 1);
  const unhook = hookImport({
    resolve(specifier, { parentURL = "" }) {
      const isPackage = parentURL.startsWith(root) && /^[@\w][^:]*$/.test(specifier);
      return isPackage ? toUrl(createRequire(parentURL).resolve(specifier)) : undefined;
    },
    load: (file) => file.startsWith(root) ? runtime.files.readText(toPath(file)) : undefined,
  });
  return await import(url).finally(unhook);
}

/** The module that `require` has loaded from a file, if it has. */
export function requiredModule(url: string): { exports: unknown } | undefined {
  return runtime.builtIn<typeof import("node:module")>("module").createRequire(url).cache[toPath(url)];
}
