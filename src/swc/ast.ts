// swc's tree. Its published typings lag behind the tree that it returns, so nodes are typed loosely.

export interface Node {
  type: string;
  span: { start: number; end: number };
  // deno-lint-ignore no-explicit-any
  [field: string]: any;
}

const FUNCTIONS = new Set(["FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression", "MethodProperty"]);
const WRAPPERS = new Set([
  "ParenthesisExpression",
  "TsAsExpression",
  "TsSatisfiesExpression",
  "TsConstAssertion",
  "TsNonNullExpression",
  "TsTypeAssertion",
  "TsInstantiation",
]);

export function isFunctionNode(node: Node): boolean {
  return FUNCTIONS.has(node.type);
}

/** An expression without the parentheses and assertions around it. */
export function unwrap(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrap(node.expression) : node;
}

/** Visits every node below `root`, in no particular order, and not below a node for which `visit` returns `false`. */
export function walk(root: Node | Node[], visit: (node: Node) => boolean | void): void {
  const pending = [root] as Node[];
  while (pending.length) {
    const node = pending.pop()!;
    if (node.type && visit(node) === false) continue;
    for (const field in node) {
      const child = node[field];
      if (typeof child === "object" && child !== null && field !== "span") pending.push(child);
    }
  }
}

/** The name in a property key, or after a dot, unless it is computed at run time. */
export function keyName(key: Node | undefined): string | undefined {
  if (key?.type === "Computed") return key.expression.type === "Identifier" ? undefined : keyName(key.expression);
  return key && /^(Identifier|StringLiteral|NumericLiteral)$/.test(key.type) ? String(key.value) : undefined;
}

/** The name of a member of an object literal, a class or an interface. */
export function memberName(member: Node): string | undefined {
  return member.computed && member.key.type === "Identifier" ? undefined : keyName(member.key ?? member);
}

/** `a.b.c` as its parts, in an expression or in a type. */
export function dottedName(node: Node): string[] | undefined {
  if (node.type === "Identifier") return [node.value];
  if (node.type !== "MemberExpression" && node.type !== "TsQualifiedName") return undefined;
  const start = dottedName(node.object ?? node.left);
  const last = keyName(node.property ?? node.right);
  return start && last !== undefined ? [...start, last] : undefined;
}

/** The type that a node is annotated with. */
export function annotationOf(node: Node | undefined): Node | undefined {
  return node?.typeAnnotation?.typeAnnotation;
}

/** Where a node starts. A property of an object literal has no span, only its key has. */
export function startOf(node: Node): number {
  return Math.min((node.span ?? node.key?.span ?? node.spread).start, node.decorators?.[0]?.span.start ?? Infinity);
}

/** The specifier in `require("...")`, also inside a transpiler's interop helper. */
export function requiredSpecifier(node: Node): string | undefined {
  const argument = node.type === "CallExpression" ? node.arguments[0]?.expression : undefined;
  const callee = argument && dottedName(node.callee)?.at(-1);
  if (callee === "require") return argument.type === "StringLiteral" ? argument.value : undefined;
  return /^_+(interop|import|toESM)/.test(callee ?? "") ? requiredSpecifier(argument) : undefined;
}

/** swc gives each scope a number. This is the one for names that no scope in the file declares. */
const UNDECLARED = 1;

/** Whether a node is a variable that the file does not declare, such as `require`. */
export function isGlobalName(node: Node | undefined, name: string = node?.value): boolean {
  return node?.type === "Identifier" && node.ctxt === UNDECLARED && node.value === name;
}
