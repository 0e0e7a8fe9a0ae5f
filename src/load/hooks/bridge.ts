// What compiled code calls at run time. It reaches these functions through one global variable.
import { disk } from "../../host/files.ts";
import { type CommonJsModule, requireFrom } from "../../host/module_hooks.ts";
import { displayPath, join, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { BRIDGE, isProjectCode, withoutQuery } from "../compiling/compiled.ts";
import { resolveImport } from "../compiling/links.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import type { Facade } from "./facade.ts";
import { undisguised } from "./import_hooks.ts";
import { asNamespace, namespaceOf } from "./namespace.ts";
import { viteEnv } from "./vite_env.ts";

type Importer = (specifier: unknown, options?: ImportCallOptions) => Promise<unknown>;

/** Node lets a module import a name that a CommonJS file assigns anywhere, even if that has not happened yet. */
function assignsLater(url: string, name: string): boolean {
  return /^[\w$]+$/.test(name) && Boolean(disk.text(url)?.includes(`exports.${name}`));
}

function imported({ url, parent, asNode, needed }: Facade): unknown {
  const all = namespaceOf(requireFrom(parent, url), asNode) as object;
  const lacking = needed.find((name) => name !== "default" && !(name in all) && !assignsLater(url, name));
  if (lacking === undefined) return all;
  throw new SyntaxError(`The requested module '${displayPath(url)}' does not provide an export named '${lacking}'`);
}

/** `main` is the URL of the script that is to take itself for the main one, if any. */
export function installBridge(code: ProjectCode, main?: string, knownEnv?: object): void {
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
      resolve: (specifier: string): string => resolveImport(code.resolver, specifier, file) ?? join(url, specifier),
    });
  }

  /** The `import()` of a file that was compiled to CommonJS. It sees other CommonJS as its import statements do. */
  function importerFor(module: CommonJsModule, requires: boolean, byRuntime: Importer): Importer {
    return async (specifier, options) => {
      // The module runs after the caller's current turn, as it does with a real `import()`.
      await undefined;
      const url = resolveImport(code.resolver, String(specifier), toUrl(module.filename), requires) ?? "";
      const isCode = (options?.with?.type ?? "json") === "json" && url.startsWith("file:");
      const isCommonJs = isCode && url === withoutQuery(url) && code.formatOf(url) === "commonjs";
      if (isCommonJs) return namespaceOf(module.require(toPath(url)), false);
      return await byRuntime(isCode && !isProjectCode(withoutQuery(url)) ? url : specifier, options);
    };
  }

  const bridge = {
    asNamespace,
    namespaceOf,
    imported,
    importerFor,
    completeMeta,
    metaOf: ({ filename }: CommonJsModule) => completeMeta({ url: toUrl(filename) }),
    requireIn: (url: string) =>
      runtime.builtIn<typeof import("node:module")>("module").createRequire(withoutQuery(url)),
  };
  Object.defineProperty(globalThis, BRIDGE, { value: bridge, configurable: true });
}
