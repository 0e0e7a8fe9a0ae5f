// Compiles a file to CommonJS, as tsx and tsc do for TypeScript outside a package of ES modules.
import { isTypeScript } from "../../host/paths.ts";
import { walk } from "../../swc/ast.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { BRIDGE, type Compiled, type Import, requireCall } from "./compiled.ts";
import { isModuleForNode } from "./formats.ts";
import { resolveImport } from "./links.ts";
import { announcingEdits } from "./live_bindings.ts";
import { metadataEdits } from "./metadata.ts";
import { hasExports, hasModuleSyntax, importOf, importStatements, needsTranspiling } from "./syntax.ts";
import { type Edit, type Parsed, transpile, withPrelude } from "./transpile.ts";

/** The variables that stand for `import.meta` and `import`. They are as long, so that columns stay right. */
const META = "$importMeta";
export const DYNAMIC_IMPORT = "$_load";

/** swc turns import statements into `require` calls. This mark in a specifier tells those from the author's own calls. */
const MARK = "magicli-import:";
const MARKED_REQUIRE = new RegExp(String.raw`\brequire\("${MARK}(\w*):((?:[^"\\]|\\.)*)"\)`, "g");

/** It is sticky, so it takes only what a text starts with. */
const COMMENT_OR_SPACE = /\s+|\/\/.*|\/\*[^]*?\*\//gy;

function editsOf({ body }: Parsed): Edit[] {
  const edits = importStatements(body).map((statement): Edit => {
    const at = statement.source.span.start + 1;
    return [at, at, `${MARK}${importOf(statement).type ?? ""}:`];
  });
  walk(body, ({ kind, span, callee }) => {
    if (kind === "import.meta") edits.push([span.start, span.end, META]);
    if (callee?.type === "Import") edits.push([callee.span.start, callee.span.end, DYNAMIC_IMPORT]);
  });
  return [...announcingEdits(body), ...edits];
}

/** Only the ending `.cts` says that its author meant the file to be imported as CommonJS. */
export const namespaceMark = (url: string): string =>
  `${BRIDGE}.${url.endsWith(".cts") ? "asNamespace" : "asCompiledModule"}(this);`;

function preludeOf(code: string, { url, body, options }: Parsed): string[] {
  // Under this setting, tsc turns `import()` into `require`, so it gives the same build of a package as `import`.
  const importsByRequire = /^commonjs$/i.test(options?.module ?? "") && !url.endsWith(".cts");
  const importer = `${BRIDGE}.importerFor(module, ${importsByRequire}, (name, options) => import(name, options))`;
  return [
    /^["']use strict["']/.test(code.replace(COMMENT_OR_SPACE, "").slice(0, 20)) ? '"use strict";' : "",
    hasExports(body) ? namespaceMark(url) : "",
    code.includes(META) ? `const ${META} = ${BRIDGE}.metaOf(module);` : "",
    code.includes(DYNAMIC_IMPORT) ? `const ${DYNAMIC_IMPORT} = ${importer};` : "",
  ];
}

export function toCommonJs(resolver: Resolver, file: Parsed): Compiled {
  const { url, body } = file;
  const isModule = hasModuleSyntax(body);
  const edits = editsOf(file);
  const isPlain = !isTypeScript(url) && !isModule && !needsTranspiling(body) && edits.every((edit) => edit[2] !== META);
  if (isPlain) return { format: "commonjs", imports: [] };

  const importsAsNode = isModuleForNode(resolver, file);
  const settings = { type: "commonjs", importInterop: "none", strictMode: isModule || importsAsNode };
  const transpiled = transpile(file, [...edits, ...metadataEdits(resolver, file)], settings, `${MARK}:`);
  const imports: Import[] = [];
  const code = transpiled.code.replace(MARKED_REQUIRE, (_, type, literal) => {
    const specifier = JSON.parse(`"${literal}"`);
    const wanted = { specifier, type: type || undefined, url: resolveImport(resolver, specifier, url, !importsAsNode) };
    imports.push(wanted);
    return `${BRIDGE}.namespaceOf(${requireCall(wanted)}, ${importsAsNode})`;
  }).replaceAll(`_export_star(${BRIDGE}.`, `${BRIDGE}.exportAll(${BRIDGE}.`);
  return {
    format: "commonjs",
    code,
    ...withPrelude(preludeOf(code, file), transpiled.map),
    imports,
    importsAsNode,
    hasExports: hasExports(body),
    needsHooks: true,
  };
}
