// The names that a module exports, read from its source. TypeScript may import or re-export a type without saying that
// it is one, and an ES module that does so fails to link, so the compiler needs to know which names are types.
import { remembering } from "../../base/collections.ts";
import { isTypeScript } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { exportedName, keyName, namesBoundBy, type Node, nodesBelow, nodesOf } from "../../swc/ast.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { hidesItsNames } from "./formats.ts";
import { importedName } from "./syntax.ts";
import { type Parsed, parseText } from "./transpile.ts";

/** What a name is in one file: a value, a type, or a name of another module. */
type Meaning = "value" | "type" | { from: string; name: string };

interface Table {
  names: Map<string, Meaning>;
  /** The specifiers of its `export *` statements. */
  stars: string[];
}

function isTypeDeclaration(node: Node): boolean {
  if (node.declare || /^Ts(Interface|TypeAlias)Declaration$/.test(node.type)) return true;
  if (node.type !== "TsModuleDeclaration" || !Array.isArray(node.body?.body)) return false;
  return node.body.body.every((statement: Node) => isTypeDeclaration(statement.declaration ?? statement));
}

const kindOfDeclaration = (node: Node): Meaning => isTypeDeclaration(node) ? "type" : "value";

function declaredNames(node: Node): string[] {
  if (node.declarations) return node.declarations.flatMap(({ id }) => namesBoundBy(id));
  const name = keyName(node.identifier ?? node.id);
  return name ? [name] : [];
}

/** A type and a value may share a name, and then the name is there at run time. */
function declare(names: Map<string, Meaning>, name: string, meaning: Meaning): void {
  if (meaning !== "type" || !names.has(name)) names.set(name, meaning);
}

function meaningOfSpecifier(specifier: Node, statement: Node): Meaning {
  if (statement.typeOnly || specifier.isTypeOnly) return "type";
  const name = importedName(specifier);
  return name === undefined ? "value" : { from: statement.source!.value, name };
}

function localNames(body: Node[]): Map<string, Meaning> {
  const locals = new Map<string, Meaning>();
  for (const statement of body) {
    const node = statement.declaration ?? statement.decl ?? statement;
    for (const name of declaredNames(node)) declare(locals, name, kindOfDeclaration(node));
    if (statement.type !== "ImportDeclaration") continue;
    for (const each of statement.specifiers) declare(locals, each.local.value, meaningOfSpecifier(each, statement));
  }
  return locals;
}

/** The names that one statement exports. A name with no meaning is one that the file does not declare. */
function exportsOf(statement: Node, locals: Map<string, Meaning>): [name: string, meaning?: Meaning][] {
  const { type, declaration, decl, expression } = statement;
  switch (type) {
    case "TsImportEqualsDeclaration":
      return statement.isExport ? [[keyName(statement.id)!]] : [];
    case "ExportDefaultDeclaration":
      return [["default", kindOfDeclaration(decl)]];
    case "ExportDefaultExpression":
      return [["default", expression.type === "Identifier" ? locals.get(expression.value) : "value"]];
    case "ExportDeclaration":
      return declaredNames(declaration).map((name) => [name, kindOfDeclaration(declaration)]);
    case "ExportNamedDeclaration":
      return statement.specifiers!.map((each) => {
        const isLocal = !statement.source && !statement.typeOnly && !each.isTypeOnly;
        const meaning = isLocal ? locals.get(each.orig!.value) : meaningOfSpecifier(each, statement);
        return [exportedName(each), meaning];
      });
    default:
      return [];
  }
}

function tableOf(body: Node[]): Table {
  const locals = localNames(body);
  const names = new Map<string, Meaning>();
  for (const [name, meaning = "value"] of body.flatMap((statement) => exportsOf(statement, locals))) {
    declare(names, name, meaning);
  }
  const stars = nodesOf(body, "ExportAllDeclaration").filter(({ typeOnly }) => !typeOnly);
  return { names, stars: stars.map(({ source }) => source.value) };
}

/** The files of a project ask about the same few barrels again and again. */
const tableOfText = remembering((url: string) => remembering((text: string) => tableOf(parseText(url, text).body)));

/** It is `undefined` for a module whose names can't be read from its source. */
function tableAt(resolver: Resolver, url: string | undefined): Table | undefined {
  if (url?.startsWith("node:")) {
    const names = ["default", ...Object.keys(runtime.builtIn<object | undefined>(url) ?? {})];
    return { names: new Map(names.map((name) => [name, "value"])), stars: [] };
  }
  if (!url || !/^file:.*\.[cm]?[jt]sx?$/.test(url) || hidesItsNames(resolver, url)) return undefined;
  return tableOfText(url)(resolver.files.text(url) ?? "");
}

/** What a module's name is, wherever it comes from. It is "opaque" if only running a module could tell. */
export function kindOfExport(
  resolver: Resolver,
  url: string | undefined,
  name: string,
  seen: Set<string> = new Set(),
): "value" | "type" | "opaque" | "missing" {
  if (seen.has(`${name} ${url}`)) return "missing";
  seen.add(`${name} ${url}`);
  const table = tableAt(resolver, url);
  if (!url || !table) return "opaque";
  const kindIn = (from: string, name: string) =>
    kindOfExport(resolver, resolver.resolve(from, url, "code"), name, seen);

  const meaning = table.names.get(name);
  if (typeof meaning === "string") return meaning;
  if (meaning) return kindIn(meaning.from, meaning.name);
  const kinds = new Set<string>();
  for (const from of name === "default" ? [] : table.stars) {
    kinds.add(kindIn(from, name));
    if (kinds.has("value")) return "value";
  }
  if (kinds.has("opaque")) return "opaque";
  // JavaScript has its types in a declaration file, so a name that its code lacks is taken to be one of those.
  return kinds.has("type") || !isTypeScript(url) ? "type" : "missing";
}

/** The names of the values that a module exports, as far as its source and that of its `export *` modules tell. */
export function valueNames(resolver: Resolver, top: string): string[] {
  const names = new Set<string>();
  const reached = new Set([top]);
  for (const url of reached) {
    const table = tableAt(resolver, url);
    for (const name of table?.names.keys() ?? []) {
      const isPassedOn = url === top || name !== "default";
      if (isPassedOn && kindOfExport(resolver, url, name) !== "type") names.add(name);
    }
    for (const from of table?.stars ?? []) reached.add(resolver.resolve(from, url, "code") ?? url);
  }
  return [...names];
}

/** The files that are passed on the way from a file to the declarations of the imported names that these types use. */
export function filesDeclaring(resolver: Resolver, { url, body }: Parsed, types: Node[]): string[] {
  const localTypes = body.map((statement) => statement.declaration ?? statement).filter(isTypeDeclaration);
  const used = new Set(nodesBelow([...types, ...localTypes], "Identifier").map(({ value }) => value));
  const seen = new Set<string>();
  for (const { source, specifiers } of nodesOf(body, "ImportDeclaration")) {
    const wanted = specifiers.filter(({ local }) => used.has(local.value));
    const from = wanted.length ? resolver.resolve(source.value, url, "code") : undefined;
    if (!from || !isTypeScript(from)) continue;
    for (const specifier of wanted) {
      const name = importedName(specifier);
      // Of a namespace, any name that the types mention may be a member.
      for (const each of name === undefined ? used : [name]) kindOfExport(resolver, from, each, seen);
    }
  }
  return [...new Set([...seen].map((question) => question.split(" ").at(-1)!))];
}
