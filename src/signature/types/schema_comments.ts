// Reads the comments on a schema's members, which the running schema knows nothing of. They may hold `@secret` and `@env`.

import type { Notes } from "../../base/type.ts";
import { isInstalled } from "../../host/paths.ts";
import {
  argumentsOf,
  dottedName,
  isFunctionNode,
  keyName,
  memberName,
  type Node,
  type NodeOf,
  unwrap,
  valueOf,
  walk,
} from "../../swc/ast.ts";
import { type Context, isFromPackage, onward } from "../declarations/look_up.ts";
import { notesOf } from "../parsing/doc_comment.ts";
import type { Located } from "../parsing/scope.ts";
import { variableAt } from "./schema_reference.ts";

/** Schemas that share parts can be reached by very many paths. */
const MOST_VARIABLES = 20_000;

/** The expression that an object literal has under a key, also in shorthand. */
function memberOf(object: Node, key: string): Node | undefined {
  const property = unwrap(object).properties?.find((each: Node) => memberName(each) === key);
  return valueOf(property) ?? property;
}

/** The expression that `a` or `a.b` stands for. Where a key leads into no object literal, it is the one that has the key. */
function expressionNamed(context: Context, name: Located): Located | undefined {
  const path = dottedName(name.node) ?? [];
  if (isFromPackage(context, name.scope, path[0])) return undefined;
  const { variable, keys = [] } = variableAt(context, name, path) ?? {};
  if (!variable) return undefined;
  const node = keys.reduce((holder, key) => memberOf(holder, key) ?? holder, variable.node.init ?? variable.node);
  return { node, scope: variable.scope };
}

/** By the dotted names of the members. A schema that one of these is made from counts too, if it is the project's own. */
function commentsIn(context: Context, schemas: Located[]): Map<string, Notes> {
  const found = new Map<string, Notes>();
  let budget = MOST_VARIABLES;

  function visitMembers({ node, scope }: Located<NodeOf<"ObjectExpression">>, above: string, within: Node[]): void {
    for (const property of node.properties) {
      if (property.type === "SpreadElement") visit({ node: property.arguments, scope }, above, within);
      const name = property.type === "SpreadElement" ? undefined : memberName(property);
      if (name === undefined) continue;
      const notes = notesOf(scope.file.docOf(property));
      if (Object.keys(notes).length) found.set(above + name, { ...found.get(above + name), ...notes });
      visit({ node: valueOf(property) ?? property, scope }, `${above}${name}.`, within);
    }
  }

  function visit({ node: top, scope }: Located, above: string, within: Node[]): void {
    if (isInstalled(scope.file.url) || within.includes(top) || budget-- <= 0) return;
    const inside = [...within, top];
    walk([top], (node) => {
      // The name after a dot has no scope.
      const isName = node.type === "Identifier" ? node.ctxt !== undefined : dottedName(node) !== undefined;
      const named = isName && expressionNamed(context, { node, scope });
      if (named) visit(named, above, inside);
      if (node.type === "ObjectExpression") visitMembers({ node, scope }, above, inside);
      // A function may make a schema, as a factory and `lazy` do. One that is handed a value only checks or changes that.
      const isCallback = isFunctionNode(node) && node !== top && node.params.length > 0;
      return !isName && node.type !== "ObjectExpression" && !isCallback;
    });
  }

  for (const schema of schemas) visit(schema, "", []);
  return found;
}

const asRecord = (comments: [string, Notes][]): Record<string, Notes> | undefined =>
  comments.length ? Object.fromEntries(comments) : undefined;

/** For the schema that a variable holds, or has at `keys`. */
export function commentsOnMembers(
  context: Context,
  { node, scope }: Located,
  keys: string[],
): Record<string, Notes> | undefined {
  const prefix = keys.map((key) => `${key}.`).join("");
  const own = [...commentsIn(context, [{ node: node.init ?? node, scope }])].filter(([name]) =>
    name.startsWith(prefix)
  );
  return asRecord(own.map(([name, notes]) => [name.slice(prefix.length), notes]));
}

/** The schemas that a procedure is given for its input: by `.input(…)` anywhere in its chain, or in a tool's definition. */
function inputsOf(from: Context, { node: outer, scope }: Located): Located[] {
  const [context, node] = [onward(from), unwrap(outer)];
  if (!context || isInstalled(scope.file.url)) return [];
  if (node.type === "ObjectExpression") {
    const schema = memberOf(node, "inputSchema") ?? memberOf(node, "parameters");
    return schema ? [{ node: schema, scope }] : [];
  }
  if (node.type !== "CallExpression") {
    const named = expressionNamed(context, { node, scope });
    return named ? inputsOf(context, named) : [];
  }
  const { object, property } = node.callee;
  const given = argumentsOf(node).map((each) => ({ node: each, scope }));
  return [
    ...object ? inputsOf(context, { node: object, scope }) : [],
    ...keyName(property) === "input" ? given : given.flatMap((each) => inputsOf(context, each)),
  ];
}

/** For the input of the procedure that an expression makes. */
export function commentsOnInput(context: Context, procedure: Located): Record<string, Notes> | undefined {
  return asRecord([...commentsIn(context, inputsOf(context, procedure))]);
}
