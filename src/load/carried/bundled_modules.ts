// What the bundled code of a built tool calls at run time, in place of a module system.
import type { MagicliOptions } from "../../base/config.ts";
import { isHolder, tagOf } from "../../base/objects.ts";
import { join, toPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { asNamespace, namespaceOf } from "../hooks/namespace.ts";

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

export function bridgeFor({ toolFolder, root, env }: Surroundings) {
  const url = (): string => toolFolder() + NOTIONAL_FILE;
  const requireAt = (from: string) => runtime.builtIn<typeof import("node:module")>("module").createRequire(from);
  /** What was not found at the build is a built-in module, or is looked for beside the tool. */
  const requireOther = (id: string): unknown => runtime.builtIn(id) ?? requireAt(url())(id);

  const meta = {
    main: false,
    env,
    get url(): string {
      return url();
    },
    get filename(): string {
      return toPath(url());
    },
    get dirname(): string {
      return toPath(toolFolder()).replace(/(?<=.)[/\\]$/, "");
    },
  };

  /** Runs the text of a CommonJS file. The loaders stand for the names that it was seen to load. */
  function run(module: { exports: unknown }, text: string, requires: Loaders, imports: Loaders, isMain: boolean): void {
    const require = (id: string): unknown => {
      const exports = Object.hasOwn(requires, id) ? requires[id]() : requireOther(id);
      const isWrapped = isHolder(exports) && tagOf(exports) === "Module" && Object.hasOwn(exports, "module.exports");
      return isWrapped ? exports["module.exports"] : exports;
    };
    const load = async (id: string): Promise<unknown> => {
      await undefined;
      return Object.hasOwn(imports, id) ? imports[id]() : await import(id[0] === "." ? join(url(), id) : id);
    };
    Object.assign(require, { main: isMain ? module : undefined });
    Object.assign(module, { require, parent: isMain ? null : {}, children: [], loaded: false });
    const usesPlace = text.includes("__dirname") || text.includes("__filename");
    const place = usesPlace ? [meta.filename, meta.dirname] : [undefined, undefined];
    const ownMeta = Object.create(meta, { main: { value: isMain } });
    new Function(...PARAMETERS, text).call(
      module.exports,
      module.exports,
      require,
      module,
      ...place,
      bridge,
      load,
      ownMeta,
    );
    Object.assign(module, { loaded: true });
  }

  const bridge = {
    /** Where the bundled code leaves the module's exports, and the options of a `magicli()` call. */
    exports: undefined as unknown,
    options: undefined as MagicliOptions | undefined,
    magicli(options: MagicliOptions = {}): void {
      bridge.options ??= options;
    },
    require: requireOther,
    carried: (place: string): unknown => requireAt(url())(toPath(root + place)),
    meta,
    run,
    asNamespace,
    namespaceOf,
  };
  return bridge;
}

export type Bridge = ReturnType<typeof bridgeFor>;
