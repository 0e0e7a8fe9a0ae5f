// Goes on from a result: `--.name` takes a member and calls it if it is a method, and `--.` calls the result itself.
import { builtInFlags, type BuiltIns, takeBuiltIns } from "../args/matching/built_ins.ts";
import { bindBest } from "../args/matching/overloads.ts";
import type { Step } from "../args/matching/tokens.ts";
import { UsageError } from "../base/errors.ts";
import { isHolder, tagOf } from "../base/objects.ts";
import { type FunctionRef, INSTANCE, RESULT } from "../base/signature.ts";
import { didYouMean } from "../base/suggest.ts";
import { escapeControls, findByName, quote, shorten } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { type Entry, signatureRef } from "../command/catalog.ts";
import { beforeStep, classTexts, isConstructed } from "../command/exports.ts";
import { toCommand } from "../command/read_command.ts";
import { type Holder, textOf } from "../command/reflect.ts";
import { readEnv } from "../host/permissions.ts";
import { type Caller, invoke, NO_HOOKS } from "./invoke.ts";

/** These lead out of a result, to its class or to the engine. */
const BARRED = /^(constructor|prototype|__.*__)$/;
const MOST_SHOWN = 12;
const MOST_ASKED_ABOUT = 60;

const spelled = (name: string): string => `--.${escapeControls(shorten(name, 80))}`;

/** What can be known to be wrong before anything is called. */
export function checkSteps(steps: Step[]): void {
  const barred = steps.find(({ name }) => name.split(".").some((part) => BARRED.test(part)));
  if (barred) throw new UsageError(`${spelled(barred.name)} is not a member that a step may take.`);
}

/** The names on a value and its prototypes, without those that every object or function has. */
function memberNames(value: unknown): string[] {
  const isIndexed = Array.isArray(value) || ArrayBuffer.isView(value) || typeof value === "string";
  const names = new Set(isIndexed ? ["length"] : []);
  const start = isIndexed ? Object.getPrototypeOf(value) : Object(value);
  for (let holder = start; holder && holder !== Object.prototype && holder !== Function.prototype;) {
    for (const name of Object.getOwnPropertyNames(holder)) names.add(name);
    holder = Object.getPrototypeOf(holder);
  }
  const isPart = (name: string): boolean =>
    typeof value === "function" && /^(arguments|caller|length|name)$/.test(name);
  return [...names].filter((name) => !BARRED.test(name) && !isPart(name));
}

function keyFor(value: unknown, typed: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  const isEngines = typeof value === "function" && /^(arguments|caller|call|apply|bind)$/.test(typed);
  return typed in Object(value) && !isEngines ? typed : findByName(memberNames(value), typed, (name) => [name]);
}

const onward = (ref: FunctionRef, ...steps: string[]): FunctionRef => ({
  ...ref,
  steps: [...ref.steps ?? [], ...steps],
});

async function noSuchMember(app: App, ref: FunctionRef, value: unknown, typed: string): Promise<UsageError> {
  if (value === undefined || value === null) {
    return new UsageError(`${spelled(typed)} has nothing to go on from: the result is ${value}.`);
  }
  const all = memberNames(value).filter((name) => name[0] !== "_");
  const asked = all.slice(0, MOST_ASKED_ABOUT);
  const infos = await app.signatures.functions(asked.map((name) => ({ ...onward(ref, name), text: "" })));
  const names = all.filter((_, index) => !infos[index]?.private);
  const shown = names.slice(0, MOST_SHOWN).map((name) => escapeControls(name)).join(", ");
  const choices = names.length ? ` It has ${shown}${names.length > MOST_SHOWN ? ", …" : "."}` : "";
  if (!typed) return new UsageError(`--. calls a result that is a function, and this one is not.${choices}`);
  const call = typeof value === "function" ? " To call it, write --. instead." : "";
  return new UsageError(
    `The result has no member ${quote(typed)}.${didYouMean(typed, names, spelled) || choices}${call}`,
  );
}

/** `builtIns` gets the flags among the steps that no method takes for itself. */
export async function followSteps(
  app: App,
  from: Entry,
  first: unknown,
  steps: Step[],
  caller: Caller,
  builtIns: BuiltIns,
) {
  const { settings, signatures } = app;
  const stepFor = ({ node, config }: Entry): string[] =>
    config.action ? [RESULT] : typeof node?.value !== "function" ? [] : [isConstructed(node) ? INSTANCE : RESULT];
  // What a hook returns is not what the declarations lead to.
  const source = from.config.pipe?.after ? { path: ["\0hook"], text: "" } : signatureRef(from);
  let ref = onward(source, ...stepFor(from));
  let value = first;
  const pending = [...steps];
  for (let step; (step = pending.shift());) {
    const { name, tokens: all } = step;
    const key = name ? keyFor(value, name) : undefined;
    const path = name.split(".");
    if (key === undefined && path.length > 1 && !path.includes("")) {
      pending.unshift(...path.map((name, index) => ({ name, tokens: index < path.length - 1 ? [] : all })));
      continue;
    }
    if (name ? key === undefined : typeof value !== "function") throw await noSuchMember(app, ref, value, name);

    const member = key === undefined ? value : (value as Holder)[key];
    const here = key === undefined ? ref : onward(ref, key);
    const text = typeof member === "function" ? textOf(member) : "";
    const holder = (key === undefined ? undefined : value) as Holder;
    const found = { keys: key === undefined ? [] : [key], path: [], value: member as Holder, holder };
    const node = pending.length ? beforeStep(found) : found;
    const classes = isConstructed(node) ? classTexts(member as object) : undefined;
    const [info] = await signatures.functions([{ ...here, text, stepClasses: classes }]);
    if (info.private) throw await noSuchMember(app, ref, value, name);

    const entry = { name, config: {}, node };
    const { forms } = toCommand(entry, info, settings);
    const [{ json, table, raw, exit, ...others }, tokens] = takeBuiltIns(all, settings, forms);
    Object.assign(
      builtIns,
      ...Object.entries({ json, table, raw, exit }).map(([flag, isOn]) => isOn && { [flag]: true }),
    );
    try {
      if (Object.keys(others).length) throw new UsageError("only --json, --table, --raw and --exit can follow a step.");
      const bound = bindBest(forms, tokens, { readEnv, hasHook: false, builtIns: builtInFlags(settings) });
      value = await invoke(entry, bound, NO_HOOKS, caller);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${spelled(name)}: ${error.message}`) : error;
    }
    ref = onward(here, ...stepFor(entry));
  }
  return value;
}

/** For a result of which printing shows nothing: how to go on from it. */
export function hintFor(result: unknown): string | undefined {
  if (typeof result === "function") return "The result is a function. To call it, add --. and its arguments.";
  if (!isHolder(result) || tagOf(result) !== "Object") return undefined;
  const isMethod = (name: string): boolean => {
    for (let holder = result; holder; holder = Object.getPrototypeOf(holder)) {
      const found = Object.getOwnPropertyDescriptor(holder, name);
      if (found) return typeof found.value === "function";
    }
    return false;
  };
  const names = memberNames(result).filter((name) => name[0] !== "_");
  const methods = names.filter(isMethod);
  if (!methods.length || Object.keys(result).some((name) => names.includes(name) && !isMethod(name))) return undefined;
  return `The result has only methods. To call one, add it as a step: ${methods.slice(0, 3).map(spelled).join(", ")}${
    methods.length > 3 ? ", …" : ""
  }`;
}
