// What the bundled code of a built tool calls at run time, in place of a module system.
import type { MagicliOptions } from "../../base/config.ts";
import { getOwn, isHolder, tagOf } from "../../base/objects.ts";
import { join, toPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { asCompiledModule, asNamespace, exportAll, namespaceOf } from "../hooks/namespace.ts";

type Loaders = Record<string, () => unknown>;

export interface Surroundings {
  /** The URL of the tool's own folder. */
  toolFolder(): string;
  /** The URL of the folder that its carried files are in. */
  root?: string;
  env?: Record<string, unknown>;
}

/** The names are those that the compiler uses for the bridge, for `import()` and for `import.meta`. */
const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname", "__magicli", "$_load", "$importMeta"];

/** Bundled code takes itself to lie beside the tool. It is not the tool's own file, so no main guard fires. */
const NOTIONAL_FILE = "magicli-bundled-module.js";

/** The `import.meta` of bundled code. The tool's folder is looked up only if the code asks for it. */
function metaFor({ toolFolder, env }: Surroundings) {
  return {
    main: false,
    env,
    get url(): string {
      return toolFolder() + NOTIONAL_FILE;
    },
    get filename(): string {
      return toPath(toolFolder() + NOTIONAL_FILE);
    },
    get dirname(): string {
      return toPath(toolFolder()).replace(/(?<=.)[/\\]$/, "");
    },
  };
}

/** An ES module may name what `require` is to give for it. */
function asRequired(exports: unknown): unknown {
  const isWrapped = isHolder(exports) && tagOf(exports) === "Module" && Object.hasOwn(exports, "module.exports");
  return isWrapped ? exports["module.exports"] : exports;
}

export function bridgeFor(surroundings: Surroundings) {
  const meta = metaFor(surroundings);
  function requireBeside(id: string): unknown {
    // Node stops following links if the last file that it has looked at was a pipe, as a standard stream may be.
    if (runtime.name === "node") runtime.files.stat(runtime.execPath());
    return runtime.builtIn<typeof import("node:module")>("module").createRequire(meta.url)(id);
  }
  /** What was not found at the build is a built-in module, or is looked for beside the tool. */
  const requireOther = (id: string): unknown => runtime.builtIn(id) ?? requireBeside(id);

  /** Runs the text of a CommonJS file. The loaders stand for the names that it was seen to load. */
  function run(module: { exports: unknown }, text: string, requires: Loaders, imports: Loaders, isMain: boolean): void {
    // Compiled code adds the `type` of an import statement. Anything else there is the index that `map` passes.
    const require = (id: string, type?: unknown): unknown => {
      const loader = getOwn(requires, `${type}:${id}`) ?? getOwn(requires, id);
      return asRequired(loader ? loader() : requireOther(id));
    };
    const load = async (id: string): Promise<unknown> => {
      // The module runs after the caller's current turn, as it does with a real `import()`.
      await undefined;
      return Object.hasOwn(imports, id) ? imports[id]() : await import(id[0] === "." ? join(meta.url, id) : id);
    };
    Object.assign(require, { main: isMain ? module : undefined });
    Object.assign(module, { require, parent: isMain ? null : {}, children: [], loaded: false });
    const usesPlace = text.includes("__dirname") || text.includes("__filename");
    const place = usesPlace ? [meta.filename, meta.dirname] : [undefined, undefined];
    const ownMeta = Object.create(meta, { main: { value: isMain } });
    const variables = [module.exports, require, module, ...place, bridge, load, ownMeta];
    new Function(...PARAMETERS, text).apply(module.exports, variables);
    Object.assign(module, { loaded: true });
  }

  const bridge = {
    /** Where the bundled code leaves the module's exports, and the options of a `magicli()` call. */
    exports: undefined as unknown,
    options: undefined as MagicliOptions | undefined,
    /** The exports of the other files that have schemas. */
    others: {} as Record<string, unknown>,
    /** The ES modules of `--external`. */
    externals: {} as Record<string, unknown>,
    /** The promise of an entry that is CommonJS and awaits at its top level. */
    body: undefined as unknown,
    magicli(options: MagicliOptions = {}): void {
      bridge.options ??= options;
    },
    require: requireOther,
    carried: (place: string): unknown => requireBeside(toPath(surroundings.root + place)),
    meta,
    run,
    asNamespace,
    asCompiledModule,
    exportAll,
    namespaceOf,
    /** A bundle reads every import through its getter, so nobody needs to hear of a change. */
    changed: (_names: string[], value: unknown): unknown => value,
  };
  return bridge;
}

export type Bridge = ReturnType<typeof bridgeFor>;
