// Calls one command: its values, the hooks around it, and the function itself.
import { dashesIn } from "../args/bind.ts";
import { toCall } from "../args/call.ts";
import type { Bound } from "../args/overloads.ts";
import { missingError, missingFrom } from "../args/required.ts";
import type { Args, Hooks } from "../base/config.ts";
import { Failure } from "../base/errors.ts";
import { isRecord } from "../base/records.ts";
import { escapeControls, shorten } from "../base/text.ts";
import type { Entry } from "../command/catalog.ts";
import type { AnyFunction } from "../command/reflect.ts";
import type { Settings } from "../command/settings.ts";
import { isDebugging } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import type { Source } from "../io/streams.ts";

/** The hooks of one command, in the order in which they run. */
interface Pipeline {
  stdin?: Hooks["stdin"];
  before: NonNullable<Hooks["before"]>[];
  after: NonNullable<Hooks["after"]>[];
}

export function hooksAround({ config }: Entry, { pipe }: Settings): Pipeline {
  return {
    stdin: config.pipe?.stdin ?? pipe.stdin,
    before: [pipe.before, config.pipe?.before].filter((hook) => hook !== undefined),
    after: [config.pipe?.after, pipe.after].filter((hook) => hook !== undefined),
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

/** Calls from an empty stack, so that an error which Deno or the function prints has none of magicli's frames. */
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
  const self = isInstanceMethod ? Reflect.construct(holder as unknown as AnyFunction, constructorArgs) : holder;
  return apply(value, self, args);
}

export interface Invocation {
  entry: Entry;
  bound: Bound;
  settings: Settings;
  stdin(): Source;
  /** Runs just before the function. */
  onCall(): void;
  print(result: unknown): Promise<void>;
}

export async function invoke({ entry, bound, settings, stdin, onCall, print }: Invocation): Promise<void> {
  const { binding } = bound;
  const { positionals, afterDashes, form } = binding;
  const hooks = hooksAround(entry, settings);
  const piped = hooks.stdin || dashesIn(binding)
    ? await (await import("../args/from_stdin.ts")).readPiped(bound, stdin(), Boolean(hooks.stdin))
    : undefined;
  const values = piped?.values ?? bound.values;

  try {
    let { args } = values;
    if (piped?.text !== undefined) {
      args = argsFrom("stdin", await hooks.stdin!(piped.text, args, positionals, afterDashes), args);
    }
    for (const before of hooks.before) args = argsFrom("before", await before(args, positionals, afterDashes), args);

    const missing = settings.validateRequired === false ? [] : missingFrom(form, args);
    if (missing.length) throw missingError(missing);
    const { args: list, constructorArgs } = toCall(binding, args, values.surplus);
    onCall();
    let result = await call(entry, list, constructorArgs);
    for (const after of hooks.after) result = await after(result, args, positionals, afterDashes);
    await print(result);
  } catch (error) {
    throw piped?.stdin.fault ?? error;
  }
  if (piped?.stdin.fault) throw piped.stdin.fault;
}
