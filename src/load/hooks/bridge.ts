// What compiled code calls at run time. It reaches these functions through one global variable.
import type { CommonJsModule } from "../../host/module_hooks.ts";
import { toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { BRIDGE, isProjectCode, withoutQuery } from "../compiling/compiled.ts";
import { resolveForMeta, resolveImport } from "../compiling/links.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { changed, follow, imported } from "./facade.ts";
import { undisguised } from "./import_hooks.ts";
import { asCompiledModule, asNamespace, exportAll, namespaceOf } from "./namespace.ts";
import { viteEnv } from "./vite_env.ts";
import type { Waiting } from "./waiting.ts";

type Importer = (specifier: unknown, options?: ImportCallOptions) => Promise<unknown>;

export interface Bridging {
  code: ProjectCode;
  waiting: Waiting;
  /** Makes a file of the project ready to be run. */
  link(url: string): Promise<void>;
  /** The URL of the script that is to take itself for the main one, if any. */
  main?: string;
  /** The `import.meta.env`, if it is not to be read from the project. */
  env?: object;
}

export function installBridge({ code, waiting, link, main, env: knownEnv }: Bridging): void {
  let env = knownEnv;

  function completeMeta(meta: { url: string }): object {
    const url = undisguised(meta.url);
    const file = withoutQuery(url);
    const filename = toPath(file);
    env ??= viteEnv(code.entry);
    return Object.assign(meta, env && { env }, {
      url,
      filename,
      dirname: runtime.builtIn<typeof import("node:path")>("path").dirname(filename),
      main: url === main,
      resolve: (specifier: string): string => resolveForMeta(code.resolver, String(specifier), file),
    });
  }

  /** The `import()` of a file that was compiled to CommonJS. It sees other CommonJS as its import statements do. */
  function importerFor(module: CommonJsModule, requires: boolean, byRuntime: Importer): Importer {
    return async (specifier, options) => {
      // The module runs after the caller's current turn, as it does with a real `import()`.
      await undefined;
      const parent = toUrl(module.filename);
      const url = resolveImport(code.resolver, String(specifier), parent, requires) ?? "";
      const isCode = (options?.with?.type ?? "json") === "json" && url.startsWith("file:");
      const isOwn = isProjectCode(withoutQuery(url));
      if (isCode && isOwn) await link(withoutQuery(url));
      const isCommonJs = isCode && url === withoutQuery(url) && code.formatOf(url) === "commonjs";
      if (!isCommonJs) return await byRuntime(isCode && !isOwn ? url : specifier, options);
      await waiting.finished(url, parent);
      return namespaceOf(module.require(toPath(url)), false);
    };
  }

  const bridge = {
    asNamespace,
    namespaceOf,
    asCompiledModule,
    exportAll,
    imported,
    follow,
    changed,
    finished: waiting.finished.bind(waiting),
    awaited: waiting.awaited.bind(waiting),
    importerFor,
    completeMeta,
    metaOf: ({ filename }: CommonJsModule) => completeMeta({ url: toUrl(filename) }),
    requireIn: (url: string) =>
      runtime.builtIn<typeof import("node:module")>("module").createRequire(withoutQuery(url)),
  };
  Object.defineProperty(globalThis, BRIDGE, { value: bridge, configurable: true });
}
