// Calls one command: its values, the hooks around it, and the function itself.
import { missingError, missingFrom, toCall } from "./args/call.ts";
import type { Binding } from "./args/bind.ts";
import { valuesWithStdin } from "./args/from_stdin.ts";
import type { Args, Hooks } from "./base/config.ts";
import { Failure } from "./base/errors.ts";
import { isRecord } from "./base/records.ts";
import { escapeControls, shorten } from "./base/text.ts";
import type { Entry } from "./command/catalog.ts";
import type { AnyFunction } from "./command/reflect.ts";
import type { Settings } from "./command/settings.ts";
import { decodeText } from "./io/decode.ts";
import type { Stdin } from "./io/stdin.ts";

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
  const shown = escapeControls(shorten(Deno.inspect(returned), 200));
  throw new Failure(`The ${hook} hook returned ${shown}, but must return the arguments: an object, or JSON for one.`);
}

function call({ node, config }: Entry, args: unknown[], constructorArgs: unknown[]): unknown {
  if (config.value !== undefined) return config.value;
  if (config.action) return Reflect.apply(config.action, node?.isInstanceMethod ? undefined : node?.holder, args);
  const { value, holder, isInstanceMethod } = node!;
  const self = isInstanceMethod ? Reflect.construct(holder as unknown as AnyFunction, constructorArgs) : holder;
  return Reflect.apply(value as unknown as AnyFunction, self, args);
}

export interface Invocation {
  entry: Entry;
  binding: Binding;
  settings: Settings;
  stdin: Stdin;
  /** Runs before a missing option is reported. */
  onMissing(): Promise<void>;
  /** Runs just before the function. */
  onCall(): void;
}

export async function invoke({ entry, binding, settings, stdin, onMissing, onCall }: Invocation): Promise<unknown> {
  const hooks = hooksAround(entry, settings);
  const { positionals, afterDashes, form } = binding;
  const piped = hooks.stdin && !stdin.source.isTerminal ? await stdin.whole() : undefined;
  const values = await valuesWithStdin(binding, stdin);
  let { args } = values;
  if (hooks.stdin && piped?.length) {
    args = argsFrom("stdin", await hooks.stdin(decodeText(piped), args, positionals, afterDashes), args);
  }
  for (const before of hooks.before) args = argsFrom("before", await before(args, positionals, afterDashes), args);

  const missing = settings.validateRequired === false ? [] : missingFrom(form, args);
  if (missing.length) {
    await onMissing();
    throw missingError(missing);
  }
  const { args: list, constructorArgs } = toCall(binding, args, values.surplus);
  onCall();
  let value = await call(entry, list, constructorArgs);
  for (const after of hooks.after) value = await after(value, args, positionals, afterDashes);
  return value;
}
