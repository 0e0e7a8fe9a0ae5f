// The names that a file or a namespace declares, imports and exports.
import { append } from "../../base/collections.ts";
import {
  annotationOf,
  argumentsOf,
  dottedName,
  exportedName,
  isFunctionNode,
  keyName,
  type Node,
  type NodeOf,
  propertyOf,
  requiredSpecifier,
  unwrap,
  valueOf,
} from "../../swc/ast.ts";
import type { SourceFile } from "./source_file.ts";

/** A declaration, or an expression that stands for one. */
export interface Located<Kind extends Node = Node> {
  node: Kind;
  scope: Scope;
  /** The statement before which its doc comment stands. */
  statement?: Node;
}

/** What a name stands for: something here, or a name in another module, where `*` is the module itself. */
export type Entry = Located | { from: string; name: string; scope: Scope; statement?: Node };

export interface Scope {
  file: SourceFile;
  parent?: Scope;
  /** Types and values share one table. `a.b` is what was assigned to a property of `a`. */
  locals: Map<string, Entry[]>;
  /** In the order of the source. */
  exports: Map<string, Entry[]>;
  /** The modules of `export *`, each with the number of exports that come before it. */
  stars: { from: string; after: number }[];
  /** `module.exports = …` or `export = …` */
  assigned?: Located;
}

export function emptyScope(file: SourceFile, parent?: Scope): Scope {
  return { file, parent, locals: new Map(), exports: new Map(), stars: [] };
}

function declaredNames(node: Node): [name: string, node: Node][] {
  if (node.type !== "VariableDeclaration") {
    const name = keyName(node.identifier ?? node.id);
    return name === undefined ? [] : [[name, node]];
  }
  return node.declarations.flatMap((declarator): [string, Node][] => {
    const { id, init } = declarator;
    if (id.type === "Identifier") return [[id.value, declarator]];
    const typeAnnotation = annotationOf(id);
    const object = typeAnnotation ? { type: "TsAsExpression", typeAnnotation, expression: init } : init;
    return (id.type === "ObjectPattern" && object ? id.properties : []).flatMap(({ type, key, value }) => {
      const local = type === "AssignmentPatternProperty" ? key : value;
      const access = { type: "MemberExpression", object, property: key } as Node;
      return local?.type === "Identifier" ? [[local.value, access]] : [];
    });
  });
}

function addDeclaration(scope: Scope, node: Node, statement: Node, exported: boolean): void {
  for (const [index, [name, declared]] of declaredNames(node).entries()) {
    const entry = { node: declared, scope, statement: index && declared.span ? declared : statement };
    append(scope.locals, name, entry);
    if (exported) append(scope.exports, name, entry);
  }
}

function addImports(scope: Scope, { source, specifiers }: NodeOf<"ImportDeclaration">): void {
  for (const { type, local, imported } of specifiers) {
    const whole = type === "ImportDefaultSpecifier" ? "default" : "*";
    const name = type === "ImportSpecifier" ? (imported ?? local).value : whole;
    append(scope.locals, local.value, { from: source.value, name, scope });
  }
}

function addExports(scope: Scope, declaration: NodeOf<"ExportNamedDeclaration">): void {
  const from = declaration.source?.value;
  for (const specifier of declaration.specifiers) {
    const { orig } = specifier;
    const statement = scope.file.docOf(specifier) ? specifier : declaration;
    const entry = from ? { from, name: orig?.value ?? "*", scope, statement } : { node: orig!, scope, statement };
    append(scope.exports, exportedName(specifier), entry);
  }
}

function addAssignment(scope: Scope, target: string[] | undefined, node: Node, statement: Node): void {
  const entry = { node, scope, statement };
  const name = target?.join(".").replace(/^module\.exports\b/, "exports") ?? "";
  // Transpilers first set every export to `void 0`.
  if (node.operator === "void") return;
  if (target?.join(".") === "module.exports") scope.assigned = entry;
  else if (/^exports\.[^.]+$/.test(name)) scope.exports.set(target!.at(-1)!, [entry]);
  else if (name.includes(".")) scope.locals.set(name, [entry]);
}

/** What a getter such as `get: function () { return a.b; }` returns. */
function returnedBy(property: Node | undefined): Node | undefined {
  const getter = valueOf(property) ?? property;
  const body = getter && isFunctionNode(getter) ? getter.body : undefined;
  return body?.stmts ? body.stmts[0]?.argument : body;
}

/** CommonJS exports, as people and transpilers write them. */
function addExpression(scope: Scope, expression: Node, statement: Node): void {
  if (expression.type === "SequenceExpression") {
    for (const part of expression.expressions) addExpression(scope, part, statement);
  } else if (expression.type === "AssignmentExpression" && expression.operator === "=") {
    let value = expression.right;
    while (value.type === "AssignmentExpression") value = value.right;
    addAssignment(scope, dottedName(expression.left), value, statement);
    if (value !== expression.right) addExpression(scope, expression.right, statement);
  } else if (expression.type === "CallExpression") {
    const callee = dottedName(unwrap(expression.callee))?.at(-1) ?? "";
    const [first, second, third] = argumentsOf(expression);
    const from = /exportStar$/i.test(callee) && first && requiredSpecifier(first);
    if (from) scope.stars.push({ from, after: scope.exports.size });
    if (callee !== "defineProperty" || second?.type !== "StringLiteral") return;
    const value = returnedBy(propertyOf(third, "get")) ?? valueOf(propertyOf(third, "value"));
    if (value) addAssignment(scope, [...dottedName(first) ?? [], second.value], value, statement);
  }
}

function addStatement(scope: Scope, statement: Node, exportsAll: boolean): void {
  switch (statement.type) {
    case "ImportDeclaration":
      return addImports(scope, statement);
    case "ExportNamedDeclaration":
      return addExports(scope, statement);
    case "ExportAllDeclaration":
      scope.stars.push({ from: statement.source.value, after: scope.exports.size });
      return;
    case "ExportDeclaration":
      return addDeclaration(scope, statement.declaration, statement, true);
    case "ExportDefaultDeclaration":
      addDeclaration(scope, statement.decl, statement, false);
      return append(scope.exports, "default", { node: statement.decl, scope, statement });
    case "ExportDefaultExpression":
      return append(scope.exports, "default", { node: statement.expression, scope, statement });
    case "TsExportAssignment":
      scope.assigned = { node: statement.expression, scope, statement };
      return;
    case "TsImportEqualsDeclaration": {
      const from = statement.moduleRef.expression?.value;
      const entry = from ? { from, name: "*", scope } : { node: statement.moduleRef, scope };
      if (statement.isExport) append(scope.exports, statement.id.value, entry);
      return append(scope.locals, statement.id.value, entry);
    }
    case "ExpressionStatement":
      return addExpression(scope, statement.expression, statement);
    case "VariableDeclaration":
      for (const { init } of statement.declarations) if (init) addExpression(scope, init, statement);
      // In a declaration file, swc was shown `declare` in the place of the `export` before a pattern.
      return addDeclaration(
        scope,
        statement,
        statement,
        exportsAll || scope.file.sourceOf(statement).startsWith("export"),
      );
    default:
      return addDeclaration(scope, statement, statement, exportsAll);
  }
}

export function addStatements(scope: Scope, statements: Node[]): Scope {
  // In a declaration file everything is exported, unless an export list or `export =` says what is.
  const exportsAll = scope.file.language === "declarations" &&
    !statements.some(({ type }) => type === "ExportNamedDeclaration" || type === "TsExportAssignment");
  for (const statement of statements) addStatement(scope, statement, exportsAll);
  return scope;
}
