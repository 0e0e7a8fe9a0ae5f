// Plain questions about swc's tree.
import type { CallNode, ClassNode, FunctionNode, Node, NodeOf, NodeType } from "./tree.ts";

export type { CallableNode, CallNode, ClassNode, Node, NodeOf, SignatureNode } from "./tree.ts";

export function isNode<Kind extends NodeType>(node: Node | undefined, ...kinds: Kind[]): node is NodeOf<Kind> {
  return kinds.includes(node?.type as Kind);
}

/** The nodes of these kinds. */
export function nodesOf<Kind extends NodeType>(nodes: readonly Node[], ...kinds: Kind[]): NodeOf<Kind>[] {
  return nodes.filter((node) => isNode(node, ...kinds));
}

const WRAPPERS = new Set<NodeType>([
  "ParenthesisExpression",
  "TsAsExpression",
  "TsSatisfiesExpression",
  "TsConstAssertion",
  "TsNonNullExpression",
  "TsTypeAssertion",
  "TsInstantiation",
]);

export function isFunctionNode(node: Node): node is FunctionNode {
  return isNode(node, "FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression", "MethodProperty");
}

export const isClassNode = (node: Node): node is ClassNode => isNode(node, "ClassDeclaration", "ClassExpression");
export const isCallNode = (node: Node): node is CallNode => isNode(node, "CallExpression", "NewExpression");

/** The expressions that a call is given. Any other node has none. */
export function argumentsOf(node: Node): Node[] {
  return isCallNode(node) ? (node.arguments ?? []).map(({ expression }) => expression) : [];
}

/** The name of a node that is only a name. */
export const bareName = (node: Node | undefined): string | undefined =>
  node?.type === "Identifier" ? node.value : undefined;

/** A parameter, whether it is a function's, a type's or a constructor's property. */
export const patternOf = (parameter: Node): Node => parameter.pat ?? parameter.param ?? parameter;

/** The name that a parameter binds, unless it is taken apart. */
export function parameterName(parameter: Node): string | undefined {
  const pattern = patternOf(parameter);
  return bareName(pattern.left ?? pattern.argument ?? pattern);
}

/** The variables that a pattern declares. */
export function namesBoundBy(pattern: Node | undefined): string[] {
  if (!pattern) return [];
  if (pattern.type === "Identifier") return [pattern.value];
  if (pattern.type === "AssignmentPatternProperty") return [pattern.key.value];
  if (pattern.type === "ArrayPattern") return pattern.elements.flatMap(namesBoundBy);
  if (pattern.type === "KeyValuePatternProperty") return namesBoundBy(pattern.value);
  return pattern.properties?.flatMap(namesBoundBy) ?? namesBoundBy(pattern.left ?? pattern.argument);
}

/** The property of an object literal that has this key. */
export function propertyOf(object: Node | undefined, name: string): Node | undefined {
  return object?.type === "ObjectExpression" ? object.properties.find(({ key }) => keyName(key) === name) : undefined;
}

/** The expression after the colon of a property. */
export const valueOf = (property: Node | undefined): Node | undefined =>
  property?.type === "KeyValueProperty" ? property.value : undefined;

/** An expression without the parentheses and assertions around it. */
export function unwrap(node: Node): Node {
  return WRAPPERS.has(node.type) ? unwrap(node.expression!) : node;
}

/** Visits every node below `root`, in no particular order, and not below a node for which `visit` returns `false`. */
export function walk(root: Node | Node[], visit: (node: Node) => boolean | void): void {
  const pending = [root] as Node[];
  while (pending.length) {
    const node = pending.pop()!;
    if (node.type && visit(node) === false) continue;
    for (const field in node) {
      const child: unknown = node[field as keyof Node];
      if (typeof child === "object" && child !== null && field !== "span") pending.push(child as Node);
    }
  }
}

/** Whether any node passes the test. The search does not go below a node that `isEntered` refuses. */
export function hasNode(root: Node | Node[], test: (node: Node) => unknown, isEntered = (_: Node) => true): boolean {
  let found = false;
  walk(root, (node) => {
    found ||= Boolean(test(node));
    return !found && isEntered(node);
  });
  return found;
}

/** Every node of these kinds, at any depth and in no particular order. */
export function nodesBelow<Kind extends NodeType>(root: Node | Node[], ...kinds: Kind[]): NodeOf<Kind>[] {
  const nodes: NodeOf<Kind>[] = [];
  walk(root, (node) => {
    if (isNode(node, ...kinds)) nodes.push(node);
  });
  return nodes;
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
  const [argument] = argumentsOf(node);
  if (node.type !== "CallExpression" || !argument) return undefined;
  const callee = dottedName(node.callee)?.at(-1);
  if (callee === "require") return argument.type === "StringLiteral" ? argument.value : undefined;
  return /^_+(interop|import|toESM)/.test(callee ?? "") ? requiredSpecifier(argument) : undefined;
}

/** swc gives each scope a number. This is the one for names that no scope in the file declares. */
const UNDECLARED = 1;

/** Whether a node is a variable that the file does not declare, such as `require`. */
export function isGlobalName(node: Node | undefined, name: string | undefined = bareName(node)): boolean {
  return node?.type === "Identifier" && node.ctxt === UNDECLARED && node.value === name;
}

/** The name under which one specifier of an `export` statement exports. */
export const exportedName = ({ exported, name, orig }: Node): string => (exported ?? name ?? orig)!.value;
