// What compiling one file of a project gives. It is plain data, so that it can be cached and carried by a built tool.
import { CHECKOUT_CONFIG, OWN_FOLDER } from "../../host/installation.ts";
import { isInstalled, isTypeScript, join } from "../../host/paths.ts";

export type ModuleFormat = "module" | "commonjs";

/** One `import` or `export … from` statement. */
export interface Import {
  specifier: string;
  /** Where it leads, with its query. It is missing if the specifier leads nowhere. */
  url?: string;
  /** The value of its `type` attribute. */
  type?: string;
  /** The names that it takes. */
  names?: string[];
  /** It takes nothing, so it is there for what the module does as it runs. */
  isBare?: boolean;
  /** It is an `export *`. */
  passesOn?: boolean;
  /** It leads to JSON or to CommonJS, which an ES module reaches through a facade. */
  isOpaque?: boolean;
}

export interface Compiled {
  format: ModuleFormat;
  /** It has an `await` at its top level. */
  awaits?: boolean;
  /** It is missing for a file that runs as it is written. */
  code?: string;
  /** Statements that must run before the code. They declare what it uses and the runtime does not give it. */
  prelude?: string;
  /** The source map of the prelude and the code together, as JSON. */
  map?: string;
  imports: Import[];
  /** The default import of a CommonJS module is all of its exports, as in Node, and not its `default` as in tsc. */
  importsAsNode?: boolean;
  /** Imported names that may be types, so that it is no error if a CommonJS module lacks them. */
  possibleTypes?: string[];
  /** Node could not run it without magicli's hooks. */
  needsHooks?: boolean;
  /** It is CommonJS that was compiled from `export` statements, so its names can be read from the source. */
  hasExports?: boolean;
  /** In a Node project's package without "type": whether it is TypeScript or JSX, or an ES module by its syntax alone. */
  untyped?: "compiled" | "module";
  /** One of its `import()` calls names a file that is "compiled". */
  loadsCompiled?: boolean;
  warning?: string;
}

/** The variable through which compiled code reaches magicli. */
export const BRIDGE = "__magicli";

/** Put before a specifier, it asks for everything that a CommonJS module exports, under the name `ALL`. */
export const ALL_OF = "magicli-all:";
export const ALL = "magicli:all";

/** An ES module's URL may have a query or a fragment, which make it another module but not another file. */
export const withoutQuery = (url: string): string => url.replace(/[?#].*/s, "");

/** Where magicli's own code is. The runtime always loads that by itself. */
const MAGICLI_PLACES = CHECKOUT_CONFIG
  ? [OWN_FOLDER, ...["mod.ts", "tools/offline/"].map((name) => join(CHECKOUT_CONFIG!, name))]
  : [OWN_FOLDER];

/** Whether magicli prepares a file for the runtime. It leaves the JavaScript of installed packages alone. */
export function isProjectCode(url: string): boolean {
  if (!url.startsWith("file:") || MAGICLI_PLACES.some((place) => url.startsWith(place))) return false;
  return isTypeScript(url) || url.endsWith(".jsx") || (/\.[cm]?js$/.test(url) && !isInstalled(url));
}

/** The call that stands for an import statement in CommonJS. The runtime's `require` ignores the second argument. */
export function requireCall({ specifier, type }: Import): string {
  return `require(${(type ? [specifier, type] : [specifier]).map((text) => JSON.stringify(text)).join(", ")})`;
}

/**
 * Compiled CommonJS as the call of a function, in which it may declare a `__dirname` or a `module` of its own. If it
 * waits, the call gives a promise.
 */
export function inOwnScope(code: string, waits: boolean): string {
  return `(${waits ? "async " : ""}() => {${code}\n})()`;
}
