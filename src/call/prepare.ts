// The first half of every call: bound values become arguments that are known to be right. The function is not called.

import { toCall } from "../args/call.ts";
import type { Binding } from "../args/matching/binding.ts";
import type { Bound } from "../args/matching/overloads.ts";
import { refuseMisreadings } from "../args/misreadings.ts";
import { missingError, missingFrom } from "../args/required.ts";
import { complaintsText, parsedCall } from "../args/schema_checks.ts";
import { type Values, valuesOf } from "../args/values/convert.ts";
import { keepSecrets } from "../args/values/secret_values.ts";
import { remembering } from "../base/collections.ts";
import type { Form, Parser } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { Failure, orNothing, UsageError } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { withOwnSecrets } from "../base/secrets.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { andThen, type Eventually } from "../base/thenables.ts";
import { classNameOf, partsOf, type Type } from "../base/type.ts";
import { runtime } from "../host/runtime.ts";
import type { Callee, Caller, HookChain, Prepared } from "./caller.ts";

// Each `import()` asks the loader's hooks again, which would take longer than all the rest of a record's call.
const inputReaders = remembering((_: void) => import("../args/read_inputs.ts"));
const instances = remembering((_: void) => import("./instances.ts"));

const holdsClass = (type: Type): boolean => classNameOf(type) !== undefined || partsOf(type).some(holdsClass);

export const takesInstances: (form: Form) => boolean = remembering(
  ({ options }: Form) => options.some(({ type }) => holdsClass(type)),
  new WeakMap(),
);

const isUnfinished = ({ isUnread, binding }: Bound): boolean => isUnread || takesInstances(binding.form);
const hasEarlyHooks = ({ stdin, before }: HookChain): boolean => stdin !== undefined || before.length > 0;

/** Reads standard input and files, and makes the instances that the parameters want. */
async function finishValues(
  callee: Callee,
  bound: Bound,
  { app, sources, secrets }: Caller,
): Promise<[Binding, Values]> {
  const reading = bound.isUnread ? await inputReaders() : undefined;
  const binding = reading ? await reading.bindingForStdin(bound, sources) : bound.binding;
  const makers = takesInstances(binding.form)
    ? await (await instances()).makersFor(app, binding.form, callee.ownClass)
    : undefined;
  if (reading) return [binding, await reading.readInputs(binding, sources, makers)];
  return [binding, withOwnSecrets(secrets, () => valuesOf(binding, { read: () => undefined, makers }))];
}

function argsFrom(hook: string, returned: unknown, args: Args): Args {
  if (returned === undefined) return args;
  const value = typeof returned === "string" ? orNothing(() => JSON.parse(returned)) : returned;
  if (isRecord(value)) return value;
  const shown = escapeControls(shorten(runtime.inspect(returned), 200));
  throw new Failure(`The ${hook} hook returned ${shown}, but must return the arguments: an object, or JSON for one.`);
}

/** `text` is standard input, for the hook that takes it. */
async function runHooks({ stdin, before }: HookChain, binding: Binding, given: Args, text?: string): Promise<Args> {
  const { positionals, afterDashes } = binding;
  let args = given;
  if (stdin && text !== undefined) args = argsFrom("stdin", await stdin(text, args, positionals, afterDashes), args);
  for (const hook of before) args = argsFrom("before", await hook(args, positionals, afterDashes), args);
  return args;
}

/** A procedure's library checks its input itself. That is done beforehand too only where something must not happen first. */
function parsersFor({ parsers, providers }: Form, { isTrial, isDry }: Caller): Parser[] | undefined {
  return parsers?.[0].isParsedByLibrary && !isTrial && !isDry && !providers?.length ? undefined : parsers;
}

/** The last step: each parameter that has a schema gets what that gives. */
export function withSchemasRun(prepared: Prepared, caller: Caller): Eventually<Prepared> {
  const { form } = prepared.binding;
  const parsers = parsersFor(form, caller);
  if (!parsers) return prepared;
  return andThen(parsedCall(form, prepared.call, parsers), ({ call, complaints }) => {
    if (complaints.length) throw new UsageError(complaintsText(form, complaints, caller.spell));
    prepared.call = call;
    return prepared;
  });
}

function complete(binding: Binding, { args, surplus }: Values, caller: Caller): Eventually<Prepared> {
  const missing = caller.app.settings.validateRequired === false ? [] : missingFrom(binding.form, args);
  if (missing.length) throw missingError(missing, caller.spell);
  return withSchemasRun({ binding, args, call: toCall(binding, args, surplus) }, caller);
}

function accept(binding: Binding, { args }: Values, { secrets }: Caller): void {
  withOwnSecrets(secrets, () => {
    keepSecrets(binding.form, args);
    refuseMisreadings(binding, args);
  });
}

async function prepareInTurns(callee: Callee, bound: Bound, caller: Caller): Promise<Prepared> {
  const { hooks } = callee;
  const text = hooks.stdin ? await (await inputReaders()).textForHook(caller.sources) : undefined;
  const [binding, values] = isUnfinished(bound)
    ? await finishValues(callee, bound, caller)
    : [bound.binding, bound.values];
  accept(binding, values, caller);
  if (!hasEarlyHooks(hooks)) return await complete(binding, values, caller);

  // A hook may still give what is missing, so a trial can check no more.
  if (caller.isTrial) return { binding, args: values.args, call: toCall(binding, values.args, values.surplus) };
  const args = await runHooks(hooks, binding, values.args, text);
  // It may also have fetched a secret from elsewhere.
  withOwnSecrets(caller.secrets, () => keepSecrets(binding.form, args));
  return await complete(binding, { ...values, args }, caller);
}

/** It waits only if it must, so that the calls of `--each` start in the order of their records. */
export function prepare(callee: Callee, bound: Bound, caller: Caller): Eventually<Prepared> {
  if (isUnfinished(bound) || hasEarlyHooks(callee.hooks)) return prepareInTurns(callee, bound, caller);
  accept(bound.binding, bound.values, caller);
  return complete(bound.binding, bound.values, caller);
}
