// The one way from a command and its values to a result. A command line, a step, a record and an MCP call all take it.
import { warningsFor } from "../advice/warnings.ts";
import { type Call, type Supply, toCall, valueOf, withFlatMembers } from "../args/call.ts";
import type { Binding } from "../args/matching/binding.ts";
import type { Bound } from "../args/matching/overloads.ts";
import type { Sources } from "../args/read_inputs.ts";
import { type Missing, missingError, missingFrom } from "../args/required.ts";
import { type Values, valuesOf } from "../args/values/convert.ts";
import { hasSecrets, keepSecretMembers } from "../args/values/secret_values.ts";
import { remembering } from "../base/collections.ts";
import type { Command, Form, Supplied } from "../base/command_model.ts";
import type { Args, Hooks } from "../base/config.ts";
import { Failure, orNothing } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { keepSecret } from "../base/secrets.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { classNameOf, partsOf, type Type } from "../base/type.ts";
import type { App } from "../command/app.ts";
import type { Entry } from "../command/catalog.ts";
import { isConstructed } from "../command/exports.ts";
import type { AnyFunction } from "../command/reflect.ts";
import type { Settings } from "../command/settings.ts";
import { isDebugging } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import type { KnownClass } from "./instances.ts";

/** Where a call comes from. */
export interface Caller {
  app: App;
  sources: Sources;
  /** Makes ready what a form needs supplied, apart from a callback. */
  supplies(form: Form): Supply | Promise<Supply>;
  warn(message: string): unknown;
  /** Asks the question of a `@confirm`, and throws unless the answer is yes. Without it, nobody is asked. */
  confirm?(command: Command, form: Form, args: Args): Promise<void>;
  /** How to name an option that is missing. */
  spell?(missing: Missing): string;
  /** Is the last to be told before the function is called. It may hold the call up, or throw to stop it. */
  beforeCall?(): void | Promise<void>;
}

/** The hooks of one command, in the order in which they run. */
export interface HookChain {
  stdin?: Hooks["stdin"];
  before: NonNullable<Hooks["before"]>[];
  after: NonNullable<Hooks["after"]>[];
}

/** What is called. */
export interface Callee {
  entry: Entry;
  command: Command;
  hooks: HookChain;
  /** For a step: the class of the object that it is a method of. */
  ownClass?: KnownClass;
}

export const NO_HOOKS: HookChain = { before: [], after: [] };

/** `between` goes on from the command's result, before the hook for all commands sees it. */
export function hooksAround(
  { config }: Entry,
  { pipe }: Settings,
  { between, readsStdin = true }: { between?: Hooks["after"]; readsStdin?: boolean } = {},
): HookChain {
  return {
    stdin: readsStdin ? config.pipe?.stdin ?? pipe.stdin : undefined,
    before: [pipe.before, config.pipe?.before].filter((hook) => hook !== undefined),
    after: [config.pipe?.after, between, pipe.after].filter((hook) => hook !== undefined),
  };
}

function argsFrom(hook: string, returned: unknown, args: Args): Args {
  if (returned === undefined) return args;
  const value = typeof returned === "string" ? orNothing(() => JSON.parse(returned)) : returned;
  if (isRecord(value)) return value;
  const shown = escapeControls(shorten(runtime.inspect(returned), 200));
  throw new Failure(`The ${hook} hook returned ${shown}, but must return the arguments: an object, or JSON for one.`);
}

const holdsClass = (type: Type): boolean => classNameOf(type) !== undefined || partsOf(type).some(holdsClass);

const factsOf = remembering(({ options }: Form) => ({
  takesInstances: options.some(({ type }) => holdsClass(type)),
  secrets: options.filter(hasSecrets),
}), new WeakMap());

const wantsFullTraces = remembering<void, boolean>(isDebugging);

/** Whether the bound values are not yet the ones that the function is to get. */
export const isUnfinished = ({ isUnread, binding }: Bound): boolean => isUnread || factsOf(binding.form).takesInstances;

/** Reads standard input and files, and makes the instances that the parameters want. */
export async function finishValues(callee: Callee, bound: Bound, caller: Caller): Promise<[Binding, Values]> {
  const { app, sources } = caller;
  const reading = bound.isUnread ? await import("../args/read_inputs.ts") : undefined;
  const binding = reading ? await reading.bindingForStdin(bound, sources) : bound.binding;
  const makers = factsOf(binding.form).takesInstances
    ? await (await import("./instances.ts")).makersFor(app, binding.form, callee.ownClass)
    : undefined;
  if (reading) return [binding, await reading.readInputs(binding, sources, makers)];
  return [binding, valuesOf(binding, { read: () => undefined, makers })];
}

async function runEarlyHooks(
  { stdin, before }: HookChain,
  binding: Binding,
  given: Args,
  text?: string,
): Promise<Args> {
  const { positionals, afterDashes } = binding;
  let args = given;
  if (stdin && text !== undefined) args = argsFrom("stdin", await stdin(text, args, positionals, afterDashes), args);
  for (const hook of before) args = argsFrom("before", await hook(args, positionals, afterDashes), args);
  return args;
}

/** Makes sure that no report shows the secrets among the values, or the defaults that stand in for them. */
export function keepSecrets(form: Form, args: Args): void {
  for (const option of factsOf(form).secrets) {
    const values = [valueOf(option, withFlatMembers(form, args)), option.default?.value];
    if (option.secret) keepSecret(values);
    else values.forEach((value) => keepSecretMembers(option.type, value));
  }
}

export function checkRequired(form: Form, args: Args, { app, spell }: Caller): void {
  const missing = app.settings.validateRequired === false ? [] : missingFrom(form, args);
  if (missing.length) throw missingError(missing, spell);
}

const loadSchemaChecks = remembering((_: void) => import("../args/schema_checks.ts"));

/** Throws if a schema rejects a value. Otherwise it gives the function that adds the schemas' defaults to a call. */
export async function checkSchemas(binding: Binding, args: Args, { spell }: Caller): Promise<(given: Call) => Call> {
  return await (await loadSchemaChecks()).checkSchemas(binding, args, spell);
}

/** Calls from an empty stack, so that an error which the runtime or the function prints has none of magicli's frames. */
function apply(fn: unknown, self: unknown, args: unknown[]): unknown {
  const bound = Reflect.apply.bind(undefined, fn as AnyFunction, self, args);
  if (wantsFullTraces()) return bound();
  return new Promise((resolve, reject) => {
    // Passing `resolve` itself would let V8 trace the stack through it.
    Promise.resolve().then(bound).then((result) => resolve(result), (error) => reject(error));
  });
}

const isConstructedNode = remembering(isConstructed, new WeakMap());

/** `applying` is how a function is called on its `this`. */
function call({ node, config }: Entry, { args, constructorArgs }: Call, applying = apply): unknown {
  if (config.value !== undefined) return config.value;
  if (config.action) return applying(config.action, node?.isInstanceMethod ? undefined : node?.holder, args);
  const { value, holder, isInstanceMethod } = node!;
  if (typeof value !== "function") return value;
  if (isConstructedNode(node!)) return Reflect.construct(value, args);
  const self = isInstanceMethod ? Reflect.construct(holder as unknown as AnyFunction, constructorArgs) : holder;
  return applying(value, self, args);
}

/** Calls the function. If it takes a callback, the result is what that gets, and what it returns counts only as a failure. */
function callWith(entry: Entry, callFor: (supply: Supply) => Call, supply: Supply): unknown {
  let calledBack: Promise<unknown> | undefined;
  const supplyCallbackToo = (what: Supplied): unknown => {
    if (what !== "callback") return supply(what);
    let callback;
    calledBack = new Promise((resolve, reject) => {
      callback = (error: unknown, result: unknown) => error ? reject(error) : resolve(result);
    });
    return callback;
  };
  const returned = call(entry, callFor(supplyCallbackToo));
  return calledBack ? Promise.race([calledBack, Promise.resolve(returned).then(() => calledBack)]) : returned;
}

export async function invoke(callee: Callee, bound: Bound, caller: Caller): Promise<unknown> {
  const { entry, command, hooks } = callee;
  const { sources } = caller;
  const text = hooks.stdin ? await (await import("../args/read_inputs.ts")).textForHook(sources) : undefined;
  const [binding, values] = isUnfinished(bound)
    ? await finishValues(callee, bound, caller)
    : [bound.binding, bound.values];
  const { form, positionals, afterDashes } = binding;
  keepSecrets(form, values.args);
  for (const warning of warningsFor(binding, values.args)) await caller.warn(warning);

  const hasEarlyHooks = hooks.stdin || hooks.before.length > 0;
  const args = hasEarlyHooks ? await runEarlyHooks(hooks, binding, values.args, text) : values.args;
  // A hook may have fetched a secret from elsewhere.
  if (hasEarlyHooks) keepSecrets(form, args);
  checkRequired(form, args, caller);
  const withDefaults = form.judges ? await checkSchemas(binding, args, caller) : (given: Call) => given;
  if (command.confirm !== undefined) await caller.confirm?.(command, form, args);

  const supplying = caller.supplies(form);
  const supply = typeof supplying === "function" ? supplying : await supplying;
  const admitting = caller.beforeCall?.();
  if (admitting) await admitting;
  let result = await callWith(entry, (supply) => withDefaults(toCall(binding, args, values.surplus, supply)), supply);
  for (const after of hooks.after) result = await after(result, args, positionals, afterDashes);
  return result;
}

/**
 * A quicker way to the same result, for arguments that are known to be right. There is one only for a command for which
 * `invoke` would have nothing more to do: no overloads, hooks, question, secrets, schemas, instances or supplies.
 */
export function shortcutTo({ entry, command, hooks }: Callee): ((given: Call) => unknown) | undefined {
  const [form, ...overloads] = command.forms;
  const { secrets, takesInstances } = factsOf(form);
  const supplied = form.options.filter((option) => option.supplied);
  const extras = [overloads, hooks.before, hooks.after, secrets, supplied].flat();
  if (extras.length || hooks.stdin || command.confirm !== undefined || form.judges || takesInstances) return undefined;
  return (given) => call(entry, given, Reflect.apply as never);
}
