// Reads the comments on a schema's members, which the running schema knows nothing of. They may hold `@secret` and `@env`.

import type { Notes } from "../../base/type.ts";
import { isInstalled } from "../../host/paths.ts";
import { isFunctionNode, keyName, type Node, walk } from "../../swc/ast.ts";
import { type Context, lookUp } from "../declarations/look_up.ts";
import { notesOf } from "../parsing/doc_comment.ts";
import type { Located } from "../parsing/scope.ts";

/** By the dotted names of the members. A schema that this one is made from counts too, if it is the project's own. */
export function commentsOnMembers(
  context: Context,
  variable: Located,
  keys: string[],
): Record<string, Notes> | undefined {
  const found = new Map<string, Notes>();
  const prefix = keys.map((key) => `${key}.`).join("");
  let budget = MOST_VARIABLES;

  function visit({ node: top, scope }: Located, above: string, within: Node[]): void {
    if (isInstalled(scope.file.url) || within.includes(top) || budget-- <= 0) return;
    const inside = [...within, top];
    walk([top], (node) => {
      const isMember = node.type === "KeyValueProperty";
      const name = isMember ? keyName(node.key) : undefined;
      const notes = name === undefined ? {} : notesOf(scope.file.docOf(node));
      if (Object.keys(notes).length) found.set(above + name, { ...found.get(above + name), ...notes });
      if (name !== undefined) visit({ node: node.value as Node, scope }, `${above}${name}.`, inside);
      if (node.type === "Identifier" && node.ctxt !== undefined) {
        const declared = lookUp({ ...context, view: "types" }, scope, [node.value])
          .find(({ node }) => node.type === "VariableDeclarator" && node.init);
        if (declared) visit({ node: declared.node.init!, scope: declared.scope }, above, inside);
      }
      return !isMember && !isFunctionNode(node);
    });
  }

  visit({ node: variable.node.init ?? variable.node, scope: variable.scope }, "", []);
  const own = [...found].flatMap(([name, notes]): [string, Notes][] =>
    name.startsWith(prefix) ? [[name.slice(prefix.length), notes]] : []
  );
  return own.length ? Object.fromEntries(own) : undefined;
}

/** Schemas that share parts can be reached by very many paths. */
const MOST_VARIABLES = 20_000;
