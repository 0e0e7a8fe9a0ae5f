// Prepares a file to run as an ES module. JavaScript that needs nothing from magicli is left as it is written.
import { isTypeScript } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { bareName, exportedName, type Node, nodesOf } from "../../swc/ast.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { ALL, ALL_OF, BRIDGE, type Compiled, type Import, withoutQuery } from "./compiled.ts";
import { kindOfExport } from "./exported_names.ts";
import { isCommonJsByName, isModuleForNode, isOpaque } from "./formats.ts";
import { isFoundByNode, resolveImport } from "./links.ts";
import { metadataEdits } from "./metadata.ts";
import {
  dynamicImports,
  globalsReliedOn,
  importedName,
  importOf,
  type ImportStatement,
  importStatements,
  literalText,
  metaMembers,
  needsTranspiling,
} from "./syntax.ts";
import { type Edit, edited, type Parsed, parseText, transpile, withPrelude } from "./transpile.ts";

/** How an ES module is given each of CommonJS's variables, if it uses that one. */
const COMMONJS_VARIABLES = {
  require: `${BRIDGE}.requireIn(import.meta.url)`,
  __filename: "import.meta.filename",
  __dirname: "import.meta.dirname",
  module: "{ exports: {} }",
  exports: "{}",
};

/** Every runtime has these members of `import.meta` right by itself. */
const PLAIN_META = ["url", "filename", "dirname"];

const insertion = (at: number, text: string): Edit => [at, at, text];

/** Where a package has two builds, a file whose tsconfig compiles it to CommonJS gets that one, as it would after tsc. */
const wantsCommonJsBuilds = (resolver: Resolver, file: Parsed): boolean =>
  !isModuleForNode(resolver, file) && /^(commonjs|node)/i.test(file.options?.module ?? "");

/** The local names that a file exports in a list, or as its default. */
function exportedLocals(body: Node[]): string[] {
  return body.flatMap(({ type, source, specifiers, expression }) => {
    if (type === "ExportDefaultExpression") return bareName(expression) ?? [];
    return type === "ExportNamedDeclaration" && !source ? specifiers.map(({ orig }) => orig!.value) : [];
  });
}

/** The imported names that swc keeps though they may be types, because it can't tell from this file alone. */
function doubtfulImports(
  { url, body, options }: Parsed,
): { statement: ImportStatement; specifier: Node; name: string }[] {
  const keepsAllImports = options?.emitDecoratorMetadata || options?.verbatimModuleSyntax;
  const exported = exportedLocals(body);
  return (isTypeScript(url) ? importStatements(body) : []).flatMap((statement) =>
    (statement.specifiers ?? []).flatMap((specifier: Node) => {
      const name = importedName(specifier);
      const isKept = !specifier.local || keepsAllImports || exported.includes(specifier.local.value);
      return name !== undefined && !specifier.isTypeOnly && isKept ? { statement, specifier, name } : [];
    })
  );
}

/** Writes `type` before each of those that is one. */
function typeMarks(resolver: Resolver, file: Parsed): Edit[] {
  return doubtfulImports(file).filter(({ statement, specifier, name }) => {
    const canBeMarked = specifier.type !== "ImportDefaultSpecifier" || statement.specifiers?.length === 1;
    const from = resolver.resolve(statement.source.value, file.url, "code");
    return canBeMarked && kindOfExport(resolver, from, name) === "type";
  }).map(({ specifier }) => insertion(specifier.span.start, "type "));
}

/** `import x = require("y")` becomes the variable that it stands for. */
function requireAssignments({ body }: Parsed): Edit[] {
  return nodesOf(body, "TsImportEqualsDeclaration")
    .filter((node) => node.moduleRef.expression && !node.isTypeOnly)
    .map(({ span, id, isExport }) => [span.start, id.span.start, isExport ? "export const " : "const "]);
}

/** The file as JavaScript, which is the file itself if it is that already. */
function toJavaScript(resolver: Resolver, file: Parsed): { script: Parsed; map?: string } {
  const isTyped = isTypeScript(file.url);
  if (!isTyped && !needsTranspiling(file.body)) return { script: file };
  const edits = isTyped
    ? [...typeMarks(resolver, file), ...requireAssignments(file), ...metadataEdits(resolver, file)]
    : [];
  const { code, map } = transpile(file, edits, { type: "es6" });
  return { script: parseText("compiled.mjs", code), map };
}

/** Makes a namespace import of CommonJS get all of the exports, and not only those that the runtime can detect. */
function namespaceEdits({ source, specifiers = [] }: ImportStatement): Edit[] {
  const namespace = specifiers.find(({ type }: Node) => type.endsWith("NamespaceSpecifier"));
  if (!namespace) return [];
  const { local, span } = namespace;
  const alias = local?.value ?? JSON.stringify(exportedName(namespace));
  return [[span.start, span.end, `{ "${ALL}" as ${alias} }`], insertion(source.span.start + 1, ALL_OF)];
}

/** JSON is served by `require`, unless Node itself gives the very same object. The attribute must then go. */
function attributeEdits(statement: ImportStatement, { type, names = [] }: Import, { text }: Parsed): Edit[] {
  const isLeftToNode = runtime.name === "node" && names.join() === "default" && !/\bassert\s*\{/.test(text);
  return type === "json" && !isLeftToNode ? [[statement.source.span.end, statement.with!.span.end, ""]] : [];
}

function preludeOf({ body }: Parsed): string[] {
  const globals = globalsReliedOn(body);
  return Object.entries(COMMONJS_VARIABLES).filter(([name]) => globals.has(name))
    .map(([name, value]) => `var ${name} = ${value};`);
}

export function toModule(resolver: Resolver, file: Parsed): Compiled {
  const { url } = file;
  const { script, map } = toJavaScript(resolver, file);
  const importsAsNode = isModuleForNode(resolver, file);
  const link = (wanted: Import): Import => {
    const found = resolveImport(resolver, wanted.specifier, url, wantsCommonJsBuilds(resolver, file));
    const isCode = wanted.type === undefined || wanted.type === "json";
    return { ...wanted, url: found, isOpaque: Boolean(found && isCode && isOpaque(resolver, withoutQuery(found))) };
  };
  const isLeftToNode = ({ specifier, url: found, isOpaque, names = [], type }: Import): boolean => {
    const takesDefaultOnly = importsAsNode && names.every((name) => name === "default");
    const isLinkable = !isOpaque || (takesDefaultOnly && (type === "json" || /\.c?js$/.test(found!)));
    return isLinkable && isFoundByNode(resolver, specifier, url, found);
  };

  const edits: Edit[] = [];
  const imports = importStatements(script.body).map((statement) => {
    const wanted = link(importOf(statement));
    if (wanted.isOpaque) edits.push(...namespaceEdits(statement), ...attributeEdits(statement, wanted, script));
    return wanted;
  });
  // What `import()` leads to may need hooks too, so any call that does not name a built-in module asks for them.
  let loadsLater = false;
  let loadsCompiled: true | undefined;
  for (const { arguments: [{ expression }, attributes] } of dynamicImports(script.body)) {
    const specifier = literalText(expression);
    const later = specifier === undefined ? undefined : link({ specifier });
    if (later?.isOpaque && !attributes) edits.push(insertion(expression.span.start + 1, ALL_OF));
    if (!later?.url?.startsWith("node:")) loadsLater = true;
    if (later?.isOpaque && isCommonJsByName(resolver, withoutQuery(later.url!))) loadsCompiled = true;
  }

  const variables = preludeOf(script);
  const meta = [...metaMembers(script.body)];
  const isChanged = script !== file || edits.length > 0 || variables.length > 0 ||
    meta.some((member) => !PLAIN_META.includes(member));
  const setsMeta = isChanged && (meta.length > 0 || variables.length > 0);
  return {
    format: "module",
    code: isChanged ? edited(script, edits) : undefined,
    ...withPrelude([...setsMeta ? [`${BRIDGE}.completeMeta(import.meta);`] : [], ...variables], map),
    imports,
    importsAsNode,
    loadsCompiled,
    possibleTypes: doubtfulImports(file).map(({ name }) => name),
    needsHooks: isChanged || loadsLater || !imports.every(isLeftToNode),
  };
}
