// Questions about a file's syntax tree that decide how the file is run.
import {
  bareName,
  hasNode,
  isFunctionNode,
  isGlobalName,
  keyName,
  type Node,
  type NodeOf,
  nodesBelow,
  propertyOf,
  valueOf,
  walk,
} from "../../swc/ast.ts";
import type { Import } from "./compiled.ts";

const MODULE_STATEMENT = /^(Import|Export\w*)Declaration$|^ExportDefaultExpression$/;
const METHOD = /^((Class|Private)Method|Constructor)$/;

export const hasModuleSyntax = (body: Node[]): boolean => body.some(({ type }) => MODULE_STATEMENT.test(type));

const declaresType = (node: Node | undefined): boolean => /^Ts(Interface|TypeAlias)Declaration$/.test(node?.type ?? "");

/** Whether a file has an `export` statement for a value. */
export const hasExports = (body: Node[]): boolean =>
  body.some(({ type, typeOnly, declaration }) => type.startsWith("Export") && !typeOnly && !declaresType(declaration));

export type ImportStatement =
  & NodeOf<"ImportDeclaration" | "ExportNamedDeclaration" | "ExportAllDeclaration">
  & { source: NodeOf<"StringLiteral"> };

/** The statements that import from another module. */
export const importStatements = (body: Node[]): ImportStatement[] =>
  body.filter(({ type, source, typeOnly }) => source && !typeOnly && MODULE_STATEMENT.test(type)) as ImportStatement[];

export function awaitsAtTop(body: Node[]): boolean {
  // The two fields are those of `for await` and `await using`.
  const awaits = (node: Node): unknown => node.type === "AwaitExpression" || node.await || node.isAwait;
  return hasNode(body, awaits, (node) => !isFunctionNode(node) && !METHOD.test(node.type));
}

/** Whether JavaScript has syntax that not every runtime takes: JSX, decorators or `using`. */
export function needsTranspiling(body: Node[]): boolean {
  return hasNode(body, ({ type }) => /^(JSX|Decorator$|AutoAccessor$|UsingDeclaration$)/.test(type));
}

/**
 * The variables that a file uses without declaring them. One that it first tests with `typeof` is left out, because
 * such a file has another way, and must take the one that it would take on the runtime.
 */
export function globalsReliedOn(body: Node[]): Set<string> {
  const used = new Set<string>();
  const tested = new Set<string>();
  walk(body, (node) => {
    if (isGlobalName(node)) used.add(bareName(node)!);
    if (node.operator === "typeof" && isGlobalName(node.argument)) tested.add(bareName(node.argument)!);
  });
  // A test for either of these is a test for CommonJS.
  if (tested.has("module") || tested.has("exports")) tested.add("module").add("exports");
  return new Set([...used].filter((name) => !tested.has(name)));
}

/** The members of `import.meta` that a file reads. `*` stands for a use of the whole object. */
export function metaMembers(body: Node[]): Set<string> {
  const members = new Set<string>();
  walk(body, (node) => {
    if (node.kind === "import.meta") members.add("*");
    if (node.object?.kind !== "import.meta") return true;
    members.add(keyName(node.property) ?? "*");
    return false;
  });
  return members;
}

/** The name that one specifier of an import or a re-export takes. A namespace has none. */
export function importedName(specifier: Node): string | undefined {
  if (specifier.type === "ImportDefaultSpecifier") return "default";
  if (specifier.type === "ImportSpecifier") return (specifier.imported ?? specifier.local).value;
  return specifier.orig?.value;
}

/** What an import statement asks for. */
export function importOf({ type, source, specifiers = [], with: attributes }: ImportStatement): Import {
  return {
    specifier: source.value,
    type: literalText(valueOf(propertyOf(attributes, "type"))),
    names: specifiers.flatMap((specifier: Node) => importedName(specifier) ?? []),
    isBare: type === "ImportDeclaration" && specifiers.length === 0,
    passesOn: type === "ExportAllDeclaration",
  };
}

/** The text of a string, or of a template that has no holes. */
export function literalText(node: Node | undefined): string | undefined {
  if (node?.type === "StringLiteral") return node.value;
  return node?.type === "TemplateLiteral" && node.quasis.length === 1 ? node.quasis[0].cooked : undefined;
}

/** The `import()` calls in a file. */
export function dynamicImports(body: Node[]): NodeOf<"CallExpression">[] {
  return nodesBelow(body, "CallExpression").filter(({ callee }) => callee.type === "Import");
}
