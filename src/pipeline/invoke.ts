// The one way from a command and its values to a result. A command line, a step and an MCP call all take it.
import { type Supply, toCall } from "../args/call.ts";
import { warningsFor } from "../args/matching/bind.ts";
import type { Bound } from "../args/matching/overloads.ts";
import { type Missing, missingError, missingFrom } from "../args/required.ts";
import type { Form, Supplied } from "../base/command_model.ts";
import type { Args, Hooks } from "../base/config.ts";
import { Failure } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { escapeControls, shorten } from "../base/text.ts";
import type { Entry } from "../command/catalog.ts";
import { isConstructed } from "../command/exports.ts";
import type { AnyFunction } from "../command/reflect.ts";
import type { Settings } from "../command/settings.ts";
import { isDebugging } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import type { InputReader } from "../io/input_reader.ts";
import type { Source } from "../io/streams.ts";

/** Where a call comes from. */
export interface Caller {
  settings: Settings;
  /** Missing where there is none to read. */
  stdin?(): Source;
  /** What has been read so far, by path. */
  opened: [path: string | undefined, InputReader][];
  /** Makes ready what a form needs supplied, apart from a callback. */
  supplies(form: Form): Supply | Promise<Supply>;
  warn(message: string): unknown;
  /** How to name an option that is missing. */
  spell?(missing: Missing): string;
  /** A function ran, so what it started may still be at work. */
  hasCalled?: boolean;
}

/** The hooks of one command, in the order in which they run. */
export interface HookChain {
  stdin?: Hooks["stdin"];
  before: NonNullable<Hooks["before"]>[];
  after: NonNullable<Hooks["after"]>[];
}

export const NO_HOOKS: HookChain = { before: [], after: [] };

/** `between` goes on from the command's result, before the hook for all commands sees it. */
export function hooksAround({ config }: Entry, { pipe }: Settings, between?: Hooks["after"]): HookChain {
  return {
    stdin: config.pipe?.stdin ?? pipe.stdin,
    before: [pipe.before, config.pipe?.before].filter((hook) => hook !== undefined),
    after: [config.pipe?.after, between, pipe.after].filter((hook) => hook !== undefined),
  };
}

function argsFrom(hook: string, returned: unknown, args: Args): Args {
  if (returned === undefined) return args;
  try {
    const value = typeof returned === "string" ? JSON.parse(returned) : returned;
    if (isRecord(value)) return value;
  } catch { /* Reported below. */ }
  const shown = escapeControls(shorten(runtime.inspect(returned), 200));
  throw new Failure(`The ${hook} hook returned ${shown}, but must return the arguments: an object, or JSON for one.`);
}

/** Calls from an empty stack, so that an error which the runtime or the function prints has none of magicli's frames. */
function apply(fn: unknown, self: unknown, args: unknown[]): unknown {
  const bound = Reflect.apply.bind(undefined, fn as AnyFunction, self, args);
  if (isDebugging()) return bound();
  return new Promise((resolve, reject) => {
    // Passing `resolve` itself would let V8 trace the stack through it.
    Promise.resolve().then(bound).then((result) => resolve(result), (error) => reject(error));
  });
}

function call({ node, config }: Entry, args: unknown[], constructorArgs: unknown[]): unknown {
  if (config.value !== undefined) return config.value;
  if (config.action) return apply(config.action, node?.isInstanceMethod ? undefined : node?.holder, args);
  const { value, holder, isInstanceMethod } = node!;
  if (typeof value !== "function") return value;
  if (isConstructed(node!)) return Reflect.construct(value, args);
  const self = isInstanceMethod ? Reflect.construct(holder as unknown as AnyFunction, constructorArgs) : holder;
  return apply(value, self, args);
}

export async function invoke(entry: Entry, bound: Bound, hooks: HookChain, caller: Caller): Promise<unknown> {
  const { binding } = bound;
  const { positionals, afterDashes, form } = binding;
  const read = caller.stdin && (hooks.stdin || bound.isUnread)
    ? await (await import("../args/values/from_input.ts")).readInputs(
      bound,
      caller.stdin,
      caller.opened,
      Boolean(hooks.stdin),
    )
    : undefined;
  const values = read?.values ?? bound.values;
  for (const warning of warningsFor(binding, values)) await caller.warn(warning);

  let { args } = values;
  if (read?.text !== undefined) {
    args = argsFrom("stdin", await hooks.stdin!(read.text, args, positionals, afterDashes), args);
  }
  for (const before of hooks.before) args = argsFrom("before", await before(args, positionals, afterDashes), args);
  const missing = caller.settings.validateRequired === false ? [] : missingFrom(form, args);
  if (missing.length) throw missingError(missing, caller.spell);

  const supply = await caller.supplies(form);
  let calledBack: Promise<unknown> | undefined;
  const withCallback = (what: Supplied): unknown => {
    if (what !== "callback") return supply(what);
    let callback;
    calledBack = new Promise((resolve, reject) => {
      callback = (error: unknown, result: unknown) => error ? reject(error) : resolve(result);
    });
    return callback;
  };
  const { args: list, constructorArgs } = toCall(binding, args, values.surplus, withCallback);
  caller.hasCalled = true;
  const returned = call(entry, list, constructorArgs);
  // With a callback, what the function returns counts only if that is a failure.
  let result =
    await (calledBack ? Promise.race([calledBack, Promise.resolve(returned).then(() => calledBack)]) : returned);
  for (const after of hooks.after) result = await after(result, args, positionals, afterDashes);
  return result;
}
