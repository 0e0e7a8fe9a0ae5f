// Declarations of what the user's own function returns, read from its body: a factory's object, or a wrapper's function.

import { firstOf } from "../../base/collections.ts";
import { isInstalled } from "../../host/paths.ts";
import { bareName, keyName, type Node, type NodeOf, nodesBelow, parameterName, patternOf } from "../../swc/ast.ts";
import { addStatements, emptyScope, type Located, type Scope } from "../parsing/scope.ts";
import type { Callable, Declaration } from "./declaration.ts";
import { bindTypeParameters, type Context } from "./look_up.ts";

/** The expression that a function ends by returning. */
export function returnedExpression({ node: { body } }: Callable): Node | undefined {
  const last = body?.stmts?.findLast(({ type }) => type !== "FunctionDeclaration");
  const expression = body?.stmts ? last?.type === "ReturnStatement" && last.argument : body;
  return expression || undefined;
}

/** The names in a function's body. A parameter stands for its argument, or else hides what has its name outside. */
function scopeInside(callable: Callable, args: Located[]): Scope {
  const { node } = callable;
  const scope = emptyScope(callable.scope.file, bindTypeParameters(callable, [], true));
  for (const [index, name] of node.params.map(parameterName).entries()) {
    if (name) scope.locals.set(name, args[index] ? [args[index]] : []);
  }
  return addStatements(scope, node.body?.stmts ?? []);
}

/** The same function, with its first parameters filled already. */
export function withoutFirst(count: number, declaration: Declaration | undefined): Declaration | undefined {
  const callables = declaration?.callables?.map((callable) => (
    { doc: declaration.doc, ...callable, wrapped: true, skipped: (callable.skipped ?? 0) + count }
  ));
  return callables?.length ? { doc: declaration!.doc, callables, wraps: declaration!.wraps } : undefined;
}

/** For a call that ends with all of `rest`: the function that gets it, and how many arguments come before. */
function forwarding(call: NodeOf<"CallExpression">, rest: string): [target: Node, skipped: number] | undefined {
  const { callee, arguments: args } = call;
  const last = args.at(-1);
  if (bareName(last?.expression) !== rest || args.slice(0, -1).some(({ spread }) => spread)) return undefined;
  const method = callee.type === "MemberExpression" ? keyName(callee.property) : undefined;
  if (method === "apply" && args.length === 2) return [callee.object!, 0];
  if (!last!.spread) return undefined;
  return method === "call" ? [callee.object!, args.length - 2] : [callee, args.length - 1];
}

/** What a function such as `(...args) => f(...args)` passes its arguments on to. */
function forwardedTo(context: Context, { node, scope }: Callable): Declaration | undefined {
  const patterns = node.params.map(patternOf).filter((pattern: Node) => pattern.value !== "this");
  const [first] = patterns;
  if (patterns.length > 1 || (first && first.type !== "RestElement") || !node.body) return undefined;
  const rest = first ? bareName(first.argument) : "arguments";
  return firstOf(rest ? nodesBelow(node.body, "CallExpression") : [], (call) => {
    const [target, skipped = 0] = forwarding(call, rest!) ?? [];
    return target && withoutFirst(skipped, context.values.ofValue(context, { node: target, scope }));
  });
}

/** A package's code is left to its declarations. */
export function madeBy(
  context: Context,
  callee: Declaration | undefined,
  args: Located[] = [],
): Declaration | undefined {
  const [callable] = callee?.callables ?? [];
  const node = callable && !isInstalled(callable.scope.file.url) ? returnedExpression(callable) : undefined;
  const made = node && context.values.ofValue(context, { node, scope: scopeInside(callable, args) });
  const [returned] = made?.callables ?? [];
  if (!returned || returned.wrapped) return made;
  return forwardedTo(context, returned) ?? { ...made, callables: [{ ...returned, isContextual: true }] };
}
