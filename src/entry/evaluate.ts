// `--eval`: runs JavaScript with the target's exports in scope. Only the `magicli` command has it, before the target.
import { messageOf, UsageError } from "../base/errors.ts";
import { type BuiltIns, formatOf } from "../base/flags.ts";
import type { Module } from "../base/module.ts";
import { isHolder } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { printOutcome } from "../call/call_once.ts";
import { judged } from "../call/judge.ts";
import { rootOf } from "../command/exports.ts";
import { isClass, ownAncestors } from "../command/reflect.ts";
import { fail, type Outcome } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";
import { edited } from "../load/compiling/transpile.ts";
import { complaintIn, parse, prepareSwc } from "../swc/swc.ts";

export type Evaluation = (scope: object) => Promise<unknown>;

/** The code is a function inside the `with`, so that it may declare a name that the target exports too. */
function compiled(body: string): Evaluation {
  return new Function(`with (arguments[0]) return (async () => {${body}\n})();\n//# sourceURL=--eval`) as Evaluation;
}

/** Statements give the value of the last one, if that is an expression. Finding it takes a parser. */
async function withLastReturned(code: string): Promise<string> {
  await prepareSwc();
  const tree = parse("eval.mjs", code);
  if (typeof tree === "string") throw new SyntaxError(complaintIn(tree).text);
  const last = tree.body.findLast(({ type }) => type !== "EmptyStatement");
  if (last?.type !== "ExpressionStatement") return code;
  return edited({ text: code, origin: tree.origin }, [[last.span.start, last.span.start, ";return "]]);
}

/** It is called before the target loads, so that a syntax error runs nothing. */
export async function compileEvaluation(code: string): Promise<Evaluation> {
  try {
    // Brackets of both kinds rule out code such as `a); (b`, which would close one kind.
    compiled(`[${code}\n]`);
    return compiled(`return (${code}\n);`);
  } catch { /* It is more than one expression. */ }
  try {
    return compiled(await withLastReturned(code));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new UsageError(`The code of --eval has a syntax error: ${escapeControls(messageOf(error))}`);
  }
}

/** The exports by name, the default export also by its own name, and `mod`. Getters run only if they are used. */
function scopeOf(module: Module): object {
  const { value, namespace } = rootOf(module);
  const scope = Object.create(null);
  const provide = (name: string, get: () => unknown): unknown =>
    Object.defineProperty(scope, name, { get, configurable: true });
  const ownName = value.name;
  if (typeof value === "function" && typeof ownName === "string") provide(ownName, () => value);
  const inherited = ownAncestors(value).flatMap(Object.getOwnPropertyNames).filter((name) => !(name in globalThis));
  for (const name of inherited) {
    provide(
      name,
      () => typeof value[name] === "function" && !isClass(value[name]) ? value[name].bind(value) : value[name],
    );
  }
  for (const holder of [value, namespace].filter(isHolder)) {
    for (const name of Object.keys(holder)) provide(name, () => holder[name]);
  }
  const hasOnlyDefault = namespace && Object.keys(namespace).join() === "default";
  provide("mod", () => typeof value === "function" || hasOnlyDefault ? value : module.exports);
  return scope;
}

export async function evaluate(
  evaluation: Evaluation,
  module: Module,
  builtIns: BuiltIns,
  streams: Streams,
): Promise<Outcome> {
  formatOf(builtIns);
  const outcome = { status: 0, called: true, isOver: builtIns.exit };
  try {
    const value = async (): Promise<unknown> => judged(await evaluation(scopeOf(module)), false);
    await printOutcome(value, builtIns, streams, module.url);
    return outcome;
  } catch (error) {
    return { ...outcome, ...await fail(error, streams) };
  }
}
