// Mends what esbuild's output would change about names. It renames what two modules both declare, and gives the old
// names back through a helper. A function that is sent elsewhere as text can't reach that helper, so each call of it is
// removed, or written out where it is needed.
import { type Edit, edited, parseText } from "../../load/compiling/transpile.ts";
import { argumentsOf, bareName, isClassNode, keyName, type Node, nodesOf, walk } from "../../swc/ast.ts";

const NAME_HELPER = /^var __name = \(target, value\) => __defProp\(/m;
const EXPORT_HELPER = /^var __export = \(target, all\) => \{$/m;

/** The name that a call of the helper gives. Any other node gives none. */
function nameGivenBy(call: Node | undefined): string | undefined {
  const isHelperCall = call?.type === "CallExpression" && bareName(call.callee) === "__name";
  return isHelperCall ? keyName(argumentsOf(call)[1]) : undefined;
}

/** The name that the language itself gives to each function or class that stands as a value, by that value's node. */
function naturalNames(body: Node[]): Map<Node, string | undefined> {
  const names = new Map<Node, string | undefined>();
  walk(body, (node) => {
    const [target, value] = [node.id ?? node.left ?? node.key, node.init ?? node.right ?? node.value];
    const isNaming =
      /^(VariableDeclarator|AssignmentPattern(Property)?|KeyValueProperty|ClassProperty)$/.test(node.type) ||
      node.operator === "=";
    if (isNaming && typeof value === "object" && value) names.set(value, keyName(target));
  });
  return names;
}

function nameEdits(body: Node[]): Edit[] {
  const natural = naturalNames(body);
  const edits: Edit[] = [];
  const removed = new Set<Node>();
  const remove = (node: Node): void => {
    removed.add(node);
    edits.push([node.span.start, node.span.end, ""]);
  };
  walk(body, (node) => {
    if (removed.has(node)) return false;
    if (isClassNode(node)) {
      const block = nodesOf(node.body, "StaticBlock").find(({ body }) =>
        nameGivenBy(body.stmts[0]?.expression) !== undefined
      );
      const own = node.identifier?.value ?? natural.get(node);
      if (block?.body.stmts.length === 1 && nameGivenBy(block.body.stmts[0].expression) === own) remove(block);
    }
    const call = node.type === "ExpressionStatement" ? node.expression : undefined;
    if (call && nameGivenBy(call) !== undefined && bareName(argumentsOf(call)[0]) === nameGivenBy(call)) {
      remove(node);
      return false;
    }
    const name = nameGivenBy(node);
    if (node.type !== "CallExpression" || name === undefined) return true;
    const { span, callee, arguments: [{ expression: value }] } = node;
    if ((value.identifier?.value ?? natural.get(node)) === name) {
      edits.push([callee.span.start, callee.span.end, ""], [value.span.end, span.end, ")"]);
    } else {
      const descriptor = `, "name", { value: ${JSON.stringify(name)}, configurable: true })`;
      edits.push([callee.span.start, callee.span.end, "Object.defineProperty"], [value.span.end, span.end, descriptor]);
    }
  });
  return edits;
}

export function withOwnNames(code: string): string {
  // esbuild's helpers come before the comment that starts the first module.
  const start = Math.max(code.search(/^\/\/ /m), 0);
  const helpers = code.slice(0, start)
    .replace(
      EXPORT_HELPER,
      '$&\n  Object.defineProperty(target, Symbol.toStringTag, { value: "Module", configurable: true });',
    );
  if (!NAME_HELPER.test(helpers)) return helpers + code.slice(start);
  const file = parseText("bundle.mjs", code.slice(start));
  return helpers + edited(file, nameEdits(file.body));
}
