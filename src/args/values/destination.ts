// Where a value is going, and the words for one that does not fit there.
import { UsageError } from "../../base/errors.ts";
import type { Findings } from "../../base/recursion.ts";
import { escapeControls, firstFew, listOf, shorten } from "../../base/text.ts";
import { choicesOf, isBoolean, isBooleanLike, isList, type Type, variantsOf } from "../../base/type.ts";
import type { Lack } from "./members.ts";
import { platformClassOf } from "./platform_classes.ts";
import { SCALARS } from "./scalars.ts";

export interface Destination {
  /** `--box.w`, `--ids[2]` or `--rows (stdin line 3)` */
  where: string;
  /** Where the text came from, if not from the command line. */
  source?: string;
  enforced: boolean;
  /** The value was written after `:=`, so nothing is second-guessed. */
  isExact?: boolean;
  /** The type is from a comment, which need not list every member. */
  isFromComment?: boolean;
  /** Members that the type does not know are expected, as in rows of data. */
  isData?: boolean;
  /** The value is a model's: JSON that may have a number or a list as text, and that names no file. */
  isFromModel?: boolean;
  /** Gives the value that a file holds, or with no path, standard input. */
  read?: Read;
  /** The value is a secret, or holds one, so no message may show it. */
  isSecret?: boolean;
  /** It is there only in the last conversion before a call, since making an instance runs the user's code. */
  makers?: Makers;
  /** How often a type has recurred on the way here, and what has been converted and found lacking below the first time. */
  recursion?: { depth: number; converted: Findings<unknown>; lacks: Findings<Lack[]> };
}

/** Makes instances of the target's own classes. */
export interface Makers {
  /** It gives `undefined` unless the variant is a class that can be made from one word. */
  fromWord(variant: Type, text: string, to: Destination): unknown;
  /** The value with each plain object that stands for an instance made into one. */
  withInstances(type: Type, value: unknown, to: Destination): unknown;
}

export type Read = (type: Type, to: Destination, path?: string) => unknown;

const MOST_CHOICES = 40;

export function inside(to: Destination, key: string | number): Destination {
  return { ...to, where: typeof key === "number" ? `${to.where}[${key}]` : `${to.where}.${key}` };
}

export function destinationName({ where, source }: Destination): string {
  return escapeControls(shorten(where, 200)) + (source ? ` (${source})` : "");
}

function expectation(type: Type): string[] {
  if (type.kind === "tuple") {
    const count = [...new Set([type.required, type.items.length])].join(" to ");
    return [`an array of ${type.rest ? `${type.required} or more` : count} items`];
  }
  if (isList(type)) return ["an array"];
  if (type.kind === "object" || type.kind === "map") return ["a JSON object"];
  if (type.kind === "unknown") return [platformClassOf(type)?.expected ?? []].flat();
  if (type.kind === "file") return ["a file"];
  if (type.kind === "function") return ["a function, which only --eval can give"];
  return Object.hasOwn(SCALARS, type.kind) ? [SCALARS[type.kind as keyof typeof SCALARS].expected] : [];
}

/** `shown` is the value as the message quotes it. `reason` may quote a part of it, so both are left out for a secret. */
export function invalid(to: Destination, shown: string, reason?: string, expected?: string): UsageError {
  const value = shown && !to.isSecret ? ` ${shown}` : "";
  const causes = [to.isSecret ? undefined : reason && escapeControls(reason), expected && `expected ${expected}`];
  const cause = causes.filter(Boolean).join("; ");
  return new UsageError(`Invalid value${value} for ${destinationName(to)}${cause && `: ${cause}`}.`);
}

/** The error for a value that is not of a type. */
export function unfit(to: Destination, shown: string, type: Type, reason?: string): UsageError {
  const choices = firstFew(choicesOf(type), MOST_CHOICES).map((choice) => escapeControls(choice));
  const kinds = [...new Set(variantsOf(type).flatMap(expectation))];
  const expected = listOf([...kinds, ...choices.length > 1 ? [`one of ${choices.join(", ")}`] : choices]);
  return invalid(to, shown, reason, expected || "no value");
}

/** Where a type is a switch, or a switch or an options object, any text would count as `true`. */
export function wouldBeTruthy(type: Type, value: unknown): boolean {
  const others = variantsOf(type).filter((variant) => !isBooleanLike(variant));
  const isSwitch = others.length < variantsOf(type).length && others.every(({ kind }) => /^(null|object)$/.test(kind));
  return isSwitch && typeof value === "string" && value !== "";
}

const MOST_CHOICES_IN_NOTE = 12;

/** ` (one of: a, b)`, if nothing else would do. */
export function choicesNote(type: Type): string {
  const choices = variantsOf(type).every(({ kind }) => kind === "literal") && !isBoolean(type) ? choicesOf(type) : [];
  return choices.length ? ` (one of: ${escapeControls(firstFew(choices, MOST_CHOICES_IN_NOTE).join(", "))})` : "";
}
