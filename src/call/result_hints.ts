// Hints about a result: how to go on from it, and what a step that names no member may have meant.
import { UsageError } from "../base/errors.ts";
import { isHolder, tagOf } from "../base/objects.ts";
import type { FunctionRef } from "../base/signature.ts";
import { didYouMean } from "../base/suggest.ts";
import { firstFew, namesToEnd, quote } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { memberNames, onward, stepFlag } from "../command/results.ts";
import { isShownByText } from "../io/output.ts";

const MOST_SHOWN = 12;
const MOST_ASKED_ABOUT = 60;

const publicNames = (value: unknown): string[] => memberNames(value).filter((name) => name[0] !== "_");

/** It is told without running a getter. */
function isMethodOf(value: object, name: string): boolean {
  for (let holder = value; holder; holder = Object.getPrototypeOf(holder)) {
    const found = Object.getOwnPropertyDescriptor(holder, name);
    if (found) return typeof found.value === "function";
  }
  return false;
}

export function hintFor(result: unknown): string | undefined {
  if (typeof result === "function") return "The result is a function. To call it, add --. and its arguments.";
  if (isShownByText(result)) return "This is the result's own text. For its data, add --json.";
  if (!isHolder(result) || tagOf(result) !== "Object") return undefined;
  const names = publicNames(result);
  const methods = names.filter((name) => isMethodOf(result, name));
  const hasData = Object.keys(result).some((name) => names.includes(name) && !methods.includes(name));
  if (!methods.length || hasData) return undefined;
  return `The result has only methods. To call one, add it as a step: ${firstFew(methods.map(stepFlag), 3).join(", ")}`;
}

/** `ref` leads to the value's declaration, which says which of its members are private. */
export async function noSuchMember(app: App, ref: FunctionRef, value: unknown, typed: string): Promise<UsageError> {
  if (value === undefined || value === null) {
    return new UsageError(`${stepFlag(typed)} has nothing to go on from: the result is ${value}.`);
  }
  const all = publicNames(value);
  const asked = all.slice(0, MOST_ASKED_ABOUT).map((name) => ({ ...onward(ref, name), text: "" }));
  const infos = await app.signatures.functions(asked);
  const names = all.filter((_, index) => !infos[index]?.private);
  const choices = names.length ? ` It has ${namesToEnd(names, MOST_SHOWN)}` : "";
  if (!typed) return new UsageError(`--. calls a result that is a function, and this one is not.${choices}`);
  const call = typeof value === "function" ? " To call it, write --. instead." : "";
  return new UsageError(
    `The result has no member ${quote(typed)}.${didYouMean(typed, names, stepFlag) || choices}${call}`,
  );
}
