// Finds which defaults of zod's are constants. The running schema can't tell, and asking it for one that is a function would
// run that function.

import { groupBy, remembering } from "../base/collections.ts";
import { argumentsOf, keyName, type Node, nodesBelow, unwrap } from "../swc/ast.ts";
import type { Context } from "./declarations/look_up.ts";
import type { Scope } from "./parsing/scope.ts";
import { constantOf } from "./types/constants.ts";

const HAS_DEFAULT = /fault\(/;

/** The argument of the last `.default(…)` in a chain of calls. */
function defaultIn(outer: Node | undefined): Node | undefined {
  const node = outer && unwrap(outer);
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const isDefault = /^(_?de|pre)fault$/.test(keyName(node.callee.property) ?? "");
  return isDefault ? argumentsOf(node).at(-1) : defaultIn(node.callee.object);
}

const defaultsOf = remembering(({ file }: Scope): [key: string, value: Node][] => {
  const holders = HAS_DEFAULT.test(file.text) ? nodesBelow(file.body, "KeyValueProperty", "VariableDeclarator") : [];
  return holders.flatMap((holder): [string, Node][] => {
    const [key, value] = [keyName(holder.key ?? holder.id), defaultIn(holder.value ?? holder.init)];
    return key && value ? [[key, value]] : [];
  });
}, new WeakMap());

/** The keys that have a constant for their default wherever they have one. */
export function fixedDefaultsIn(context: Context): string[] {
  const all = context.program.ownFilesAround(HAS_DEFAULT).flatMap((scope) =>
    defaultsOf(scope).map(([key, node]) => ({ key, isFixed: constantOf(context, { node, scope }).value !== undefined }))
  );
  return [...groupBy(all, ({ key }) => key)].flatMap(([key, uses]) => uses.every(({ isFixed }) => isFixed) ? key : []);
}
