// Says what a function's result stands for: a value, or a failure. The status, `--retries`, the journal and MCP all go by this.

import type { ChildProcess } from "node:child_process";
import { FailedResult, Failure, orNothing } from "../base/errors.ts";
import { packageOf } from "../base/module.ts";
import { isDataObject, tagOf } from "../base/objects.ts";
import { andThen, isThenable } from "../base/thenables.ts";
import type { AnyFunction } from "../command/reflect.ts";
import type { Caller } from "./caller.ts";
import { endOfNodeChild } from "./node_child.ts";

type Result = Record<string, unknown>;

/** What few results need is loaded only for those. */
const children = () => import("./children.ts");

const has = (result: Result, ...keys: string[]): boolean => keys.every((key) => key in result);
const hasMethods = (result: Result, ...keys: string[]): boolean =>
  keys.every((key) => typeof result[key] === "function");

/** A child process, as Node, Deno, Bun, execa and zx give one while it runs or once it has ended. */
function isChild(result: Result): boolean {
  if (isDataObject(result) && !has(result, "output") && !has(result, "escapedCommand")) {
    return has(result, "success", "code", "signal") &&
      Object.keys(result).every((key) => /^(success|code|signal|std(out|err))$/.test(key));
  }
  return has(result, "pid", "status", "signal") || has(result, "success", "code", "signal") ||
    has(result, "failed", "escapedCommand") || has(result, "exitCode", "stdall") ||
    (has(result, "pid") && hasMethods(result, "kill") &&
      (has(result, "spawnargs") || isThenable(result.status ?? result.exited)));
}

function thrownFor(error: unknown): unknown {
  // Many a result holds its error as plain data, whose message is all that a person needs.
  const isTold = isDataObject(error) && typeof error.message === "string" && !("issues" in error);
  return isTold
    ? Object.assign(new Failure(error.message as string), { code: error.code })
    : error ?? new Failure("The result is an error.");
}

/** A result of neverthrow's or of a library like it. */
function unwrapped(result: Result): unknown {
  const { isErr, unwrapErr, unwrap } = result as Record<string, AnyFunction | undefined>;
  if (isErr!.call(result)) throw thrownFor("error" in result ? result.error : unwrapErr?.call(result));
  return "value" in result || !unwrap ? result.value : unwrap.call(result);
}

const EFFECT_3 = Symbol.for("effect/Effect");

/** Its options and results can be run too, but they are data. */
const isEffect = (result: Result): boolean =>
  typeof result.pipe === "function" && (EFFECT_3 in result || "~effect/Effect" in result) &&
  !/^(Option|Either)$/.test(String(result._tag && Object(orNothing(() => (result.toJSON as AnyFunction)()))._id));

async function runEffect(effect: Result, { app }: Caller): Promise<unknown> {
  const { Effect } = await packageOf<{ Effect: { runPromise: AnyFunction } }>(app.module, "effect");
  return await Effect.runPromise(effect);
}

const isObservable = (result: Result): boolean =>
  hasMethods(result, "subscribe", "pipe") && !(Symbol.asyncIterator in result);

function refuseResponse(response: Response): void {
  const { status, statusText } = response;
  if (status < 400) return;
  const failure = new FailedResult(`The response has the status ${`${status} ${statusText}`.trim()}.`, 1, response);
  throw Object.assign(failure, { response });
}

/** `isForStep` says that a step is to go on from the result, and so needs it as it is. */
export function judged(result: unknown, isForStep: boolean, caller: Caller): unknown {
  if (typeof result !== "object" || result === null) return result;
  if (Array.isArray(result)) {
    return result.some(isThenable) ? Promise.all(result).then((items) => judged(items, isForStep, caller)) : result;
  }

  const members = result as Result;
  if (isChild(members)) {
    const watched = "spawnargs" in result && !isForStep ? endOfNodeChild(result as ChildProcess) : undefined;
    return children().then(({ outputOfChild }) => outputOfChild(members, isForStep, watched));
  }
  if (result instanceof Error) throw result;
  const judgeAgain = (value: unknown): unknown => judged(value, false, caller);
  if (!isForStep && typeof members.isErr === "function") return andThen(unwrapped(members), judgeAgain);
  if (!isForStep && isEffect(members)) return runEffect(members, caller).then(judgeAgain);
  if (!isForStep && isObservable(members)) return import("./observables.ts").then(({ itemsOf }) => itemsOf(members));
  if (typeof members.status === "number" && tagOf(result) === "Response") refuseResponse(result as Response);
  return result;
}
