// The second half of every call: it is made, and its outcome is judged. A function that waits for nothing gives its
// result at once, and any other gives a promise.

import { complaintsAbout, complaintsText } from "../args/schema_checks.ts";
import { remembering } from "../base/collections.ts";
import type { Form, Option } from "../base/command_model.ts";
import { FailingExitCode, ownStatuses, UsageError } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { RejectedInput } from "../base/schemas.ts";
import { andThen } from "../base/thenables.ts";
import type { Apply } from "../command/entry.ts";
import { isDebugging } from "../host/permissions.ts";
import { isSequence } from "../io/output.ts";
import type { Callee, Caller, Prepared } from "./caller.ts";
import { supplyOf, withSupplies } from "./holes.ts";
import { judged } from "./judge.ts";

const wantsFullTraces = remembering<void, boolean>(isDebugging);

/** Calls from an empty stack, so that an error which the runtime or the function prints has none of magicli's frames. */
const applyAfresh: Apply = (fn, self, args) => {
  const bound = Reflect.apply.bind(undefined, fn, self, args);
  if (wantsFullTraces()) return bound();
  return new Promise((resolve, reject) => {
    // Passing `resolve` itself would let V8 trace the stack through it.
    Promise.resolve().then(bound).then((result) => resolve(result), (error) => reject(error));
  });
};

/** What a procedure's library rejects is a mistake in the options, as it would be for any schema. */
function refuse(error: unknown, form: Form, { spell }: Caller): never {
  if (!(error instanceof RejectedInput)) throw error;
  throw new UsageError(complaintsText(form, complaintsAbout(form, form.parsers![0], error.issues), spell));
}

/** Calls the function. If it takes a callback, the result is what that gets, and what it returns counts only as a failure. */
function callFunction({ entry }: Callee, { binding, call }: Prepared, caller: Caller): unknown {
  let calledBack: Promise<unknown> | undefined;
  const supply = (option: Option): unknown => {
    if (option.supplied !== "callback") return supplyOf(option, caller);
    let callback;
    calledBack = new Promise((resolve, reject) => {
      callback = (error: unknown, result: unknown) => error ? reject(error) : resolve(result);
    });
    return callback;
  };

  const apply = caller.isHurried ? Reflect.apply : applyAfresh;
  const returned = entry.kind.call(entry, withSupplies(binding.form, call, supply), apply);
  if (binding.form.parsers?.[0].isParsedByLibrary) {
    return (returned as Promise<unknown>).catch((error) => refuse(error, binding.form, caller));
  }
  return calledBack ? Promise.race([calledBack, Promise.resolve(returned).then(() => calledBack)]) : returned;
}

/** Takes a result through the command's hook, the steps, and the hook for all commands. */
async function goOn(given: unknown, { hooks, follow }: Callee, prepared: Prepared, caller: Caller): Promise<unknown> {
  const { args, binding: { positionals, afterDashes } } = prepared;
  let result = given;
  try {
    for (const hook of hooks.after) result = await hook(result, args, positionals, afterDashes);
    if (follow) result = await follow(result, caller);
    for (const hook of hooks.last) result = await hook(result, args, positionals, afterDashes);
    return caller.finish ? await caller.finish(result) : result;
  } catch (error) {
    // A stream does its work only as it is read, so one that the function has given fails as the function's own.
    if (caller.progress && (follow || result !== given || !isSequence(given))) caller.progress.hasFailedLate = true;
    throw error;
  }
}

/** A failing exit code makes a failure of any result. After a throw, it must not be left to count against the next call. */
function withExitCode(work: () => unknown, { exitCodes }: Caller): unknown {
  const succeed = (result: unknown): unknown => {
    const status = exitCodes.take();
    if (status) throw new FailingExitCode(status, result);
    return result;
  };
  const fail = (error: unknown): never => {
    const status = exitCodes.take();
    if (status && isHolder(error)) ownStatuses.set(error, status);
    throw error;
  };

  let result;
  try {
    result = work();
  } catch (error) {
    fail(error);
  }
  return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
}

function perform(callee: Callee, prepared: Prepared, caller: Caller): unknown {
  const { entry, hooks, follow, isFollowed = false } = callee;
  const succeed = (result: unknown): unknown => {
    if (caller.progress && entry.kind.isCommand) caller.progress.hasActed = true;
    if (follow || hooks.after.length || hooks.last.length) return goOn(result, callee, prepared, caller);
    return caller.finish ? caller.finish(result) : result;
  };
  const judge = (value: unknown): unknown =>
    andThen(judged(value, isFollowed || follow !== undefined, caller), succeed);
  return withExitCode(() => andThen(callFunction(callee, prepared, caller), judge), caller);
}

function performInProviders(callee: Callee, prepared: Prepared, caller: Caller): unknown {
  if (!prepared.binding.form.providers?.length) return perform(callee, prepared, caller);
  return caller.around!(prepared, caller, (inside) => perform(callee, prepared, inside));
}

async function ask({ command }: Callee, { binding, args, call }: Prepared, caller: Caller): Promise<void> {
  if (await (command.asksIf?.(call.args) ?? true)) await caller.confirm(command, binding.form, args);
  await caller.beforeCall?.();
}

export function execute(callee: Callee, prepared: Prepared, caller: Caller): unknown {
  const admitted = callee.command.confirm === undefined ? caller.beforeCall?.() : ask(callee, prepared, caller);
  if (!admitted) return performInProviders(callee, prepared, caller);
  return admitted.then(() => performInProviders(callee, prepared, caller));
}
