// Bundles magicli's own source into chunks that load as they are needed. Every bundled form of it starts here.
import type * as Esbuild from "esbuild";
import { reachable } from "../../base/collections.ts";
import { disk, filesBelow } from "../../host/files.ts";
import { OWN_FOLDER } from "../../host/installation.ts";
import { join } from "../../host/paths.ts";
import type { Import } from "../../load/compiling/compiled.ts";
import { bundle, textAsItIs } from "./bundle.ts";

/** The files that another takes the place of where magicli may run on Node, and in a built tool. */
export const ANY_RUNTIME = { "host/runtime.ts": "host/any_runtime.ts" };
export const EMBEDDED_LIBRARIES = { "host/libraries.ts": "host/embedded_libraries.ts" };

/** Paths are from `src/`. */
export interface Chunking {
  /** By the name of the chunk that each becomes. The first is the start-up path that the others share. */
  entries: Record<string, string>;
  replaced?: Record<string, string>;
  options?: Esbuild.BuildOptions;
}

/** semver is run only when a range is met, since it starts Node compatibility and compiles many patterns. */
const NPM_RULES = `
  import * as maps from "resolve-pkg-maps";
  export const packageMaps = () => maps;
  export const semver = () => ({
    satisfies: require("semver/functions/satisfies.js"),
    validRange: require("semver/ranges/valid.js"),
  });
  export const prepareNpmRules = async () => {};`;

export function replacing(replaced: Record<string, string> = {}): (wanted: Import) => string | undefined {
  return ({ url }) => {
    // That file only tells Deno what to install.
    if (url === `${OWN_FOLDER}entry/dependencies.ts`) return "export {};";
    if (url === `${OWN_FOLDER}load/resolution/npm_rules.ts`) return NPM_RULES;
    const path = Object.keys(replaced).find((path) => url === OWN_FOLDER + path);
    return path && `export * from ${JSON.stringify(OWN_FOLDER + replaced[path])};`;
  };
}

/** The modules that some other one loads by `import()`. */
function lazyModules(): Set<string> {
  const sources = filesBelow(OWN_FOLDER, () => true).filter((url) => url.endsWith(".ts"));
  const named = (url: string): string[] =>
    [...disk.text(url)!.matchAll(/\bimport\("(\.[^"]*)"\)/g)].map(([, path]) => join(url, path));
  return new Set(sources.flatMap(named));
}

/** Gives the code of each chunk by its file name. */
export async function ownChunks({ entries, replaced, options }: Chunking): Promise<Map<string, string>> {
  const entryPoints = Object.fromEntries(
    Object.entries(entries).map(([name, path]) => [name, join(OWN_FOLDER, `./${path}`)]),
  );
  const [start] = Object.values(entryPoints);
  const lazy = lazyModules();
  // esbuild makes a chunk for each set of lazy modules that share code, and each chunk takes time to load. If all of them
  // import the whole start-up path, that becomes one chunk.
  function load(url: string): Esbuild.OnLoadResult {
    const source = textAsItIs(url);
    return lazy.has(url) ? { ...source, contents: `${source.contents}\nimport ${JSON.stringify(start)};` } : source;
  }
  const settings = { entryPoints, format: "esm", splitting: true, outdir: "chunks", ...options } as const;
  return (await bundle({ from: start, standIn: replacing(replaced), load, options: settings })).chunks;
}

/** A chunk and those that it imports by statements, at any depth. */
export function withImports(top: string, chunks: Map<string, string>): Set<string> {
  const importsOf = (name: string): string[] =>
    [...chunks.get(name)!.matchAll(/(?:from|import) ?"\.\/([^"]+)"/g)].map(([, other]) => other);
  return new Set(reachable([top], importsOf));
}

const IMPORT_STATEMENT = /\bimport ?(?:\{([^{}]*)\} ?from ?)?("\.\/[\w-]+\.js");/g;
const IMPORT_CALL = /\bimport\(("\.\/[\w-]+\.js")\)/g;
const EXPORT_STATEMENT = /\bexport ?\{([^{}]*)\};\s*$|$/;

/**
 * A chunk as the body of a function for `chunkLoader`. Its imports are copies, so no module of magicli's may export a
 * variable that changes. `ready` is an expression for the promise that an `import()` of another chunk waits for.
 */
export function asFunctionBody(chunk: string, ready = "Promise.resolve()"): string {
  const body = chunk
    .replace(IMPORT_STATEMENT, (_, names = "", file) => `const {${names.replaceAll(" as ", ":")}}=$load(${file});`)
    .replace(IMPORT_CALL, (_, file) => `${ready}.then(()=>$load(${file}))`)
    .replace(
      EXPORT_STATEMENT,
      (_, names = "") => `;return {${names.replace(/(?<![\w$])([\w$]+) as ([\w$]+)/g, "$2:$1")}};`,
    );
  return `"use strict";${body}`;
}
