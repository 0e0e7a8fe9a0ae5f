// Joins the runtime's own `require` to the loader, so that both share one cache and each module runs once.
import { disk } from "../../host/files.ts";
import { isTypeScript, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import type { CommonJsModule } from "../common_js.ts";

export interface Hooks {
  isOwn(url: string): boolean;
  resolve(specifier: string, referrer: string): string | undefined;
  /** Runs a file that needs compiling, or returns `false`. */
  run(module: CommonJsModule, url: string): boolean;
}

type Handler = (module: CommonJsModule, path: string) => void;

interface Internals {
  _cache: Record<string, CommonJsModule | undefined>;
  _extensions: Record<string, Handler | undefined>;
  _resolveFilename(request: string, parent?: CommonJsModule, ...more: unknown[]): string;
}

/** Returns the cache of modules, by path. */
export function hookRequire({ isOwn, resolve, run }: Hooks): Internals["_cache"] {
  const { Module } = runtime.builtIn<{ Module: Internals }>("module");
  const { _resolveFilename: usual, _extensions: handlers } = Module;
  Module._resolveFilename = function (request, parent, ...more): string {
    const referrer = parent?.filename && toUrl(parent.filename);
    const asUsual = (): string => usual.call(this, request, parent, ...more);
    // A caller that names the folders to search in is left to Node.
    if (!referrer || !isOwn(referrer) || (more[1] as { paths?: unknown })?.paths) return asUsual();
    const ours = (): string | undefined => {
      const url = resolve(request, referrer);
      return url?.startsWith("file:") ? toPath(url) : undefined;
    };
    if (isTypeScript(referrer)) return ours() ?? asUsual();
    try {
      return asUsual();
    } catch {
      return ours() ?? asUsual();
    }
  };
  const javaScript = handlers[".js"]!;
  for (const extension of [".js", ".ts", ".tsx", ".jsx", ".mts", ".cts", ".mjs"]) {
    const handler = handlers[extension] ?? javaScript;
    handlers[extension] = (module, path) => {
      const url = toUrl(path);
      if (!isOwn(url)) return handler(module, path);
      if (!run(module, url)) module._compile!(disk.text(url)!, path, "commonjs");
    };
  }
  return Module._cache;
}
