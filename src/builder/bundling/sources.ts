// Bundles the user's modules. esbuild links the ES modules. CommonJS goes in as text that is compiled when it is
// required, so that it stays sloppy if it was, and keeps its names and the text of its functions.
import type { ImportKind, OnLoadResult } from "esbuild";
import { disk } from "../../host/files.ts";
import { isInstalled, packageFolderOf, toPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { ALL, ALL_OF, BRIDGE, type Import, inOwnScope } from "../../load/compiling/compiled.ts";
import { dynamicImports } from "../../load/compiling/syntax.ts";
import { DYNAMIC_IMPORT, namespaceMark } from "../../load/compiling/to_commonjs.ts";
import { edited, parseText } from "../../load/compiling/transpile.ts";
import { definedNames } from "../../load/hooks/namespace.ts";
import { keyName, nodesBelow } from "../../swc/ast.ts";
import { type Edge, fileOf, type Graph, type Module } from "../graph/graph.ts";
import { isMagicli } from "../survey.ts";
import { bundle, textAsItIs } from "./bundle.ts";
import { withOwnNames } from "./function_names.ts";

export interface UserBundling {
  graph: Graph;
  /** The code that imports the target. */
  entryCode: string;
  /** The script that is to take itself for the main one. */
  main?: string;
  /** The specifiers of `--external` that have been imported before the bundle runs. */
  externalModules: string[];
  /** Where a file is among those that the tool carries, if it is one of them. */
  carriedPlace(url: string): string | undefined;
}

const RECORDER =
  `const { magicli } = ${BRIDGE}; module.exports = Object.assign(magicli, { magicli, default: magicli });`;

const text = JSON.stringify;

/**
 * What this file may put before a specifier that it shows to esbuild: the import was an `import()`, it wants the file as
 * text or as bytes, or it is a stand-in's, and wants the file itself.
 */
const MARK = /^(dynamic|text|bytes|itself):/;

function commonJsText({ url, compiled, edges }: Module): string {
  if (compiled?.code !== undefined) {
    const strictness = compiled.prelude?.startsWith('"use strict"') ? '"use strict";' : "";
    // Only the entry may await in a bundle, and the code that starts the tool waits for that.
    const body = compiled.awaits
      ? `${BRIDGE}.body = ${inOwnScope(compiled.code, true)}`
      : inOwnScope(compiled.code, false);
    return strictness + (compiled.hasExports ? namespaceMark(url) : "") + body;
  }
  const source = disk.text(url)!.replace(/^#!/, "//");
  if (!edges.some(({ kind }) => kind === "dynamic")) return source;
  const file = parseText(url, source);
  return edited(file, dynamicImports(file.body).map(({ callee: { span } }) => [span.start, span.end, DYNAMIC_IMPORT]));
}

/** A module for esbuild that runs the text, and shows esbuild what that may load. */
function commonJsSource(module: Module, { graph, main, carriedPlace }: UserBundling): string {
  const found = module.edges.filter((edge) =>
    fileOf(edge) || isMagicli(edge) || (edge.external && edge.kind === "import")
  );
  const loaders = (edges: Edge[], load: (edge: Edge) => string): string =>
    `{ ${edges.map((edge) => `[${text(nameOf(edge))}]: () => ${load(edge)}`).join(", ")} }`;
  const nameOf = ({ kind, type = "json", specifier }: Edge): string =>
    kind === "import" && type !== "json" ? `${type}:${specifier}` : specifier;
  const isModule = (edge: Edge): boolean =>
    edge.kind === "import" && !edge.type && graph.modules.get(fileOf(edge)!)?.format === "module" &&
    !carriedPlace(fileOf(edge)!);
  const imported = (edge: Edge): string => {
    // Compiled code sees other CommonJS through `import()` as its import statements do.
    const asStatement = module.compiled?.code !== undefined && graph.modules.get(fileOf(edge)!)?.format !== "module" &&
      !edge.type;
    const attributes = edge.type ? `, { with: { type: ${text(edge.type)} } }` : "";
    if (!asStatement) return `import(${text(edge.specifier)}${attributes})`;
    return `${BRIDGE}.namespaceOf(require(${text(`dynamic:${edge.specifier}`)}), false)`;
  };
  const requires = loaders(
    found.filter(({ kind }) => kind !== "dynamic"),
    // What esbuild makes of an ES module for `require` would otherwise pass for CommonJS.
    (edge) => `${isModule(edge) ? `${BRIDGE}.asCompiledModule` : ""}(require(${text(nameOf(edge))}))`,
  );
  const imports = loaders(found.filter(({ kind }) => kind === "dynamic"), imported);
  return `${BRIDGE}.run(module, ${text(commonJsText(module))}, ${requires}, ${imports}, ${module.url === main});`;
}

/** In the script that calls `magicli()`, `import.meta.main` is true. */
function asMain(code: string): string {
  const file = parseText("main.mjs", code);
  const uses = nodesBelow(file.body, "MemberExpression")
    .filter(({ object, property }) => object.kind === "import.meta" && keyName(property) === "main");
  return edited(file, uses.map(({ span }) => [span.start, span.end, "true"]));
}

function moduleSource({ url, compiled }: Module, { main }: UserBundling): string {
  const code = compiled?.code ?? disk.text(url)!.replace(/^#!/, "//");
  // Of CommonJS's variables that the loader gives a module, esbuild sees to `require` by itself.
  const variables = compiled?.prelude?.match(/var (module|exports|__dirname|__filename) = [^;]*;/g) ?? [];
  return variables.join("") + (url === main ? asMain(code) : code);
}

function sourceOf(bundling: UserBundling, url: string, type?: string): OnLoadResult {
  if (type === "bytes") return { contents: runtime.files.readBytes(toPath(url)), loader: "binary" };
  if (type === "text") return { contents: disk.text(url), loader: "text" };
  const module = bundling.graph.modules.get(url);
  if (!module || module.format === "data") return textAsItIs(url);
  return {
    contents: module.format === "module" ? moduleSource(module, bundling) : commonJsSource(module, bundling),
    loader: "js",
  };
}

/** The names that a CommonJS file defines, or one of the files whose exports it may hand on. */
function namesDefinedFor(graph: Graph, url = ""): string[] {
  if (!graph.modules.has(url)) return [];
  const required = graph.modules.get(url)!.edges.flatMap((edge) => fileOf(edge) ?? []);
  return [...new Set([url, ...required].flatMap((file) => definedNames(disk.text(file) ?? "")))];
}

export async function bundleModules(bundling: UserBundling): Promise<string> {
  const { graph, entryCode, carriedPlace } = bundling;
  const importsAsNode = (url: string): boolean => {
    const module = graph.modules.get(url);
    return module?.format === "module" && (module.compiled?.importsAsNode ?? true);
  };

  function resolve(written: string, referrer: string, kind: ImportKind): string | undefined {
    const specifier = written.replace(MARK, "");
    const edges = graph.modules.get(referrer)?.edges.filter((edge) => edge.specifier === specifier) ?? [];
    const isDynamic = kind === "dynamic-import" || written.startsWith("dynamic:");
    const edge = edges.find((each) => (each.kind === "dynamic") === isDynamic) ?? edges[0];
    return edge ? edge.url : specifier;
  }

  function standIn(wanted: Import, referrer: string): string | undefined {
    const { specifier, url } = wanted;
    if (isMagicli(wanted)) return RECORDER;
    const place = url && isInstalled(url) ? carriedPlace(url) : undefined;
    if (place) return `module.exports = ${BRIDGE}.carried(${text(place)});`;
    const [, mark] = MARK.exec(specifier) ?? [];
    const itself = text(`itself:${specifier.replace(MARK, "")}`);
    if (mark === "text" || mark === "bytes") return `export { default } from ${itself} with { type: "${mark}" };`;
    const bare = specifier.replace(MARK, "");
    const external = graph.modules.get(referrer)?.edges.find((edge) => edge.external && edge.specifier === bare);
    if (external && !bundling.externalModules.includes(bare)) {
      return external.kind === "dynamic" && graph.code.formatOf(external.external!) === "module"
        ? undefined
        : `module.exports = ${BRIDGE}.require(${text(bare)});`;
    }
    const namespace = `${BRIDGE}.externals[${text(bare)}]`;
    if (external) {
      return mark ? `module.exports = ${namespace};` : `export * from ${itself}; export default ${namespace}.default;`;
    }
    // For an importer of Node's kind, esbuild would make the default of compiled CommonJS all of its exports.
    const isCompiledModule = url && graph.modules.get(url)?.compiled?.hasExports && !url.endsWith(".cts");
    if (!mark && isCompiledModule && importsAsNode(referrer)) {
      return `export * from ${itself}; export { default } from ${itself};`;
    }
    if (!specifier.startsWith(ALL_OF)) return undefined;
    // The compiler has asked for the whole of a CommonJS module. A `then` makes `import()` resolve to that.
    const name = specifier.slice(ALL_OF.length);
    const hidden = namesDefinedFor(graph, resolve(name, referrer, "import-statement"));
    const all = `${BRIDGE}.namespaceOf(require(${text(`itself:${name}`)}), ${importsAsNode(referrer)}, ${
      text(hidden)
    })`;
    return `const all = ${all}; export default all.default; export { all as "${ALL}" }; export const then = (resolve) => resolve(all);`;
  }

  const edges = [...graph.modules.values()].flatMap(({ edges }) => edges);
  const bareImports = edges.filter(({ isBare }) => isBare).flatMap((edge) => fileOf(edge) ?? []);
  const { code } = await bundle({
    code: entryCode,
    from: graph.entry,
    standIn,
    resolve,
    importsAsNode,
    runFor: new Set(bareImports.map(packageFolderOf)),
    load: (url, type) => sourceOf(bundling, url, type),
    options: {
      format: "esm",
      keepNames: true,
      define: { "import.meta": `${BRIDGE}.meta` },
    },
  });
  return withOwnNames(code);
}
