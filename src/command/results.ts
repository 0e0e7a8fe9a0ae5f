// What a step can take from a result, and the way to its declaration.
import { orNothing } from "../base/errors.ts";
import {
  type FunctionInfo,
  type FunctionRef,
  type Hop,
  RESULT,
  type Signatures,
  UNSEEN_TEXT,
} from "../base/signature.ts";
import { camelCase, escapeControls, findByName, shorten } from "../base/text.ts";
import { calledWithNew, type Entry, signatureRef } from "./entry.ts";
import { beforeStep } from "./exports.ts";
import { worksBothWays } from "./reflect.ts";

/** These lead out of a result, to its class or to the engine. */
export const BARRED_MEMBER = /^(constructor|prototype|__.*__)$/;

export const stepFlag = (name: string): string => `--.${escapeControls(shorten(name, 80))}`;

export const onward = (ref: FunctionRef, ...hops: Hop[]): FunctionRef => ({
  ...ref,
  steps: [...ref.steps ?? [], ...hops],
});

/** Where the declaration of a command's result is. What a hook returns is not what the declarations lead to. */
export function resultRef(entry: Entry): FunctionRef {
  const source = entry.config.pipe?.after
    ? { path: [entry.name], text: "", isOutsideSource: true }
    : signatureRef(entry);
  return onward(source, ...entry.kind.hopsToResult);
}

/** Where no declaration is found, all that the reader can say is that the parameters are not known. */
const isDeclared = ({ overloads: [first], private: isPrivate }: FunctionInfo): boolean =>
  !isPrivate && !(first.opaque && !first.parameters.length);

/** The method that the types have under a step's name on what `holder` leads to. With no name, it is that itself. */
async function declaredMethod(
  signatures: Signatures,
  holder: FunctionRef,
  name: string,
): Promise<[FunctionRef, FunctionInfo] | undefined> {
  for (const key of new Set([name, camelCase(name)])) {
    const ref = { ...onward(holder, ...key ? [key] : []), text: UNSEEN_TEXT };
    const [info] = await signatures.functions([ref], "with results");
    if (isDeclared(info)) return [ref, info];
  }
}

/** The method that the types have for the last of some steps from a command's result. */
export async function declaredStep(
  signatures: Signatures,
  entry: Entry,
  steps: string[],
): Promise<FunctionInfo | undefined> {
  const names = steps.flatMap((name) => name.split("."));
  let holder = resultRef(entry);
  for (const name of names.slice(0, -1)) {
    const [method, info] = await declaredMethod(signatures, holder, name) ?? [];
    const staysOnObject = /^(void|undefined)$/.test(info?.returns?.type ?? "");
    if (!staysOnObject) holder = method ? onward(method, RESULT) : onward(holder, name);
  }
  return (await declaredMethod(signatures, holder, names.at(-1)!))?.[1];
}

/** A function as it is called before a step: with `new` if it looks like a constructor, or if only that gives the method. */
export async function entryBeforeStep(signatures: Signatures, entry: Entry, step: string): Promise<Entry> {
  const { node } = entry;
  if (!node) return entry;
  const constructed = calledWithNew(entry, true);
  if (beforeStep(node).constructs) return constructed;
  if (node.isInstanceMethod || entry.config.action || !worksBothWays(node.value)) return entry;
  const [name] = step.split(".");
  const isOnResult = await declaredMethod(signatures, resultRef(entry), name);
  return !isOnResult && await declaredMethod(signatures, resultRef(constructed), name) ? constructed : entry;
}

/** The names on a value and its prototypes, without those that every object or function has. */
export function memberNames(value: unknown): string[] {
  const isIndexed = Array.isArray(value) || ArrayBuffer.isView(value) || typeof value === "string";
  const names = new Set(isIndexed ? ["length"] : []);
  let holder = isIndexed ? Object.getPrototypeOf(value) : Object(value);
  while (holder && holder !== Object.prototype && holder !== Function.prototype) {
    for (const name of Object.getOwnPropertyNames(holder)) names.add(name);
    holder = Object.getPrototypeOf(holder);
  }
  const isEngines = (name: string): boolean =>
    typeof value === "function" && /^(arguments|caller|length|name)$/.test(name);
  return [...names].filter((name) => !BARRED_MEMBER.test(name) && !isEngines(name));
}

/** The member that a step's name stands for, exactly or in kebab-case. */
export function keyFor(value: unknown, typed: string): string | undefined {
  if (value === undefined || value === null) return undefined;
  const isEngines = typeof value === "function" && /^(arguments|caller|call|apply|bind)$/.test(typed);
  if (isEngines) return undefined;
  if (typed in Object(value)) return typed;
  // A Proxy may have members that it does not list.
  const unlisted = orNothing(() => Object(value)[camelCase(typed)]) === undefined ? undefined : camelCase(typed);
  return findByName(memberNames(value), typed, (name) => [name]) ?? unlisted;
}
