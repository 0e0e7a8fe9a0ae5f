// Refuses a value that no type is held against, where it can hardly be what the user meant. `:=` passes it all the same.

import { distinctBy, firstOf } from "../base/collections.ts";
import { flagOf, type Option } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { getOwn, isHolder } from "../base/objects.ts";
import { escapeControls, quote, shellWord, shorten } from "../base/text.ts";
import {
  classNameOf,
  hasKind,
  isAny,
  isFunction,
  isList,
  itemAt,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../base/type.ts";
import type { Binding, Input } from "./matching/binding.ts";
import { numberListAdvice } from "./values/commas.ts";
import { parseJson } from "./values/from_json.ts";
import { isAlready, memberAt } from "./values/members.ts";
import { SCALARS, Unfit } from "./values/scalars.ts";
import { isSecretAt } from "./values/secret_values.ts";

/** A plain value that went to an option, or to a member of one. */
interface Passed {
  value: unknown;
  type: Type;
  flag: string;
  /** It came after `--`, or is a secret, so it is not taken for JSON. */
  isVerbatim: boolean;
}

/** Gives the cause, if the value is misread. */
type Check = (passed: Passed) => string | undefined | false;

const FUNCTION_TEXT = /^\s*(?:async\s*)?(?:(?:\([^()]*\)|[\w$]+)\s*=>|function\b[^(]*\()/;
const USE_EVAL = "To pass one, write the call with magicli --eval.";

const instanceName = (variant: Type): string | undefined => "label" in variant ? variant.label : classNameOf(variant);

const textForFunction: Check = ({ value, type }) => {
  if (typeof value !== "string" || !hasKind(type, "function")) return undefined;
  return (isFunction(type) || FUNCTION_TEXT.test(value)) && `it is text, and not a function. ${USE_EVAL}`;
};

const textForInstance: Check = ({ type }) => {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "null" && kind !== "function");
  if (!variants.length || !variants.every(instanceName)) return undefined;
  return `it is not an instance of ${
    escapeControls(instanceName(variants[0])!)
  }. Supply one with magicli --with=FILE, or write the call with --eval.`;
};

const textForObject: Check = ({ value, type }) => {
  // Text does fit an object type such as `{ toString(): string }`.
  const refusesText = (variant: Type): boolean => {
    if (variant.kind !== "object") return variant.kind === "null";
    return !variant.members.length || !variant.members.every(({ name }) => name in String.prototype);
  };
  const isMisread = typeof value === "string" && value && hasKind(type, "object") &&
    variantsOf(type).every(refusesText);
  return Boolean(isMisread) && "expected a JSON object.";
};

const brokenJson: Check = ({ value, type, isVerbatim }) => {
  if (typeof value !== "string" || !isAny(type) || isVerbatim) return undefined;
  const looksLikeJson = /^[\s[]*\{\s*"[^"\n]*"\s*:/.test(value) && /[\]}]$/.test(value.trimEnd());
  const json = looksLikeJson && parseJson(value);
  return json instanceof Unfit && `${escapeControls(json.reason!)}.`;
};

const numbersWithCommas: Check = ({ value, type, flag, isVerbatim }) => {
  const [text] = [value].flat();
  if (typeof text !== "string" || hasKind(type, "string", "unknown") || isVerbatim) return undefined;
  const advice = numberListAdvice(type, text, flag);
  if (advice) return `expected a number. ${advice}`;
  const number = hasKind(type, "number") ? SCALARS.number.read(text) : undefined;
  return number instanceof Unfit && text.includes(",") && number.reason && `${number.reason}.`;
};

/** Of a list, the first item stands for all. */
const inFirstItem = (check: Check): Check => (passed) => {
  const [list, ...others] = variantsOf(passed.type);
  if (!list || !isList(list) || others.length) return undefined;
  return check({ ...passed, value: (passed.value as unknown[])[0], type: itemAt(list, 0) });
};

const VALUE_CHECKS = [textForFunction, textForInstance, textForObject, brokenJson, numbersWithCommas];
const LIST_CHECKS = [inFirstItem(textForFunction), inFirstItem(textForInstance), numbersWithCommas];

/** Why a converted value can hardly be what was meant, if that is so. */
export function misreadingOf(passed: Passed): string | undefined {
  const { value, type } = passed;
  const first = Array.isArray(value) ? value[0] : value;
  if (isHolder(first) || first === null || first === undefined) return undefined;
  if (isAlready(type, value) && !(type.kind === "union" && hasKind(type, "function"))) return undefined;
  return firstOf(Array.isArray(value) ? LIST_CHECKS : VALUE_CHECKS, (check) => check(passed));
}

function refuseMisreading(option: Option, { raw, path, fallback }: Input, whole: unknown): void {
  let [type, value] = [option.type, whole];
  for (const key of path) {
    const member = memberAt(type, key);
    [type, value] = [member?.type ?? UNKNOWN, getOwn(Object(value), member?.name ?? key)];
  }
  if (Object.hasOwn(SCALARS, type.kind) && (type.kind !== "number" || typeof value === "number")) return;

  const isHidden = Boolean(option.secret || option.env && fallback) || isSecretAt(option.type, path);
  const flag = escapeControls([flagOf(option), ...path].join("."));
  const isVerbatim = isHidden || "literal" in raw || "value" in raw;
  const cause = misreadingOf({ value, type, flag, isVerbatim });
  if (!cause) return;

  const exactly = isHidden ? "JSON" : escapeControls(shellWord(shorten(JSON.stringify(value), 80)));
  const shown = isHidden ? "" : ` ${quote(String([value].flat()[0]))}`;
  throw new UsageError(`Invalid value${shown} for ${flag}: ${cause} To pass it as it is, write ${flag}:=${exactly}`);
}

export function refuseMisreadings({ inputs }: Binding, args: Args): void {
  for (const [option, own] of inputs) {
    for (const input of distinctBy(own, ({ path }) => path.join("."))) {
      if (!("json" in input.raw)) refuseMisreading(option, input, getOwn(args, option.name));
    }
  }
}
