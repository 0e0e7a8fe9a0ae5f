// Warns of values that are passed on as they are, though they are hardly what the user meant.
import type { Binding, Stray } from "../args/matching/binding.ts";
import { numberListAdvice } from "../args/values/commas.ts";
import { parseJson } from "../args/values/from_json.ts";
import { Unfit } from "../args/values/scalars.ts";
import { flagOf, type Option } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { getOwn, isHolder } from "../base/objects.ts";
import { MASK } from "../base/secrets.ts";
import { escapeControls, quote } from "../base/text.ts";
import { classNameOf, hasKind, isAny, isList, itemAt, type Type, variantsOf } from "../base/type.ts";

/** A value that went to an option. `shown` is how a warning quotes it. */
interface Passed {
  value: unknown;
  shown: string;
  type: Type;
  flag: string;
  isAfterDashes: boolean;
}

type Check = (passed: Passed) => string | undefined;

const FUNCTION_TEXT = /^\s*(async\s*)?((\([^()]*\)|[\w$]+)\s*=>|function\b[^(]*\()/;
const USE_EVAL = "To pass one, write the call with magicli --eval.";

const instanceName = (variant: Type): string | undefined => "label" in variant ? variant.label : classNameOf(variant);

const textForFunction: Check = ({ value, shown, type, flag }) => {
  if (typeof value !== "string" || !hasKind(type, "function") || !FUNCTION_TEXT.test(value)) return undefined;
  return `${shown} is passed to ${flag} as text, not as a function. ${USE_EVAL}`;
};

const textForInstance: Check = ({ value, shown, type, flag }) => {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "null" && kind !== "function");
  if (isHolder(value) || value === null || !variants.length || !variants.every(instanceName)) return undefined;
  const name = escapeControls(instanceName(variants[0])!);
  return `${shown} is passed to ${flag} as it is, not as an instance of ${name}. ${USE_EVAL}`;
};

const textForObject: Check = ({ value, shown, type, flag }) => {
  // Text does fit an object type such as `{ toString(): string }`.
  const refusesText = (variant: Type): boolean => {
    if (variant.kind !== "object") return variant.kind === "null";
    return !variant.members.length || !variant.members.every(({ name }) => name in String.prototype);
  };
  if (typeof value !== "string" || !value || !hasKind(type, "object") || !variantsOf(type).every(refusesText)) {
    return undefined;
  }
  return `${shown} goes to ${flag}, which is declared as an object. It is passed as text.`;
};

const brokenJson: Check = ({ value, shown, type, flag, isAfterDashes }) => {
  if (typeof value !== "string" || !isAny(type) || isAfterDashes || shown === MASK) return undefined;
  const looksLikeJson = /^[\s[]*\{\s*"[^"\n]*"\s*:/.test(value) && /[\]}]$/.test(value.trimEnd());
  const json = looksLikeJson && parseJson(value);
  return json instanceof Unfit ? `${flag} gets text, because ${escapeControls(json.reason!)}.` : undefined;
};

const numbersWithCommas: Check = ({ value, shown, type, flag }) => {
  const [text] = [value].flat();
  if (typeof text !== "string" || hasKind(type, "string", "unknown") || shown === MASK) return undefined;
  const advice = numberListAdvice(type, text, flag);
  return advice && `${quote(text)} is passed to ${flag} as text. ${advice}`;
};

/** Of a list, the first item stands for all. */
const inFirstItem = (check: Check): Check => (passed) => {
  const [list, ...others] = variantsOf(passed.type);
  if (!Array.isArray(passed.value) || !passed.value.length || !list || !isList(list) || others.length) return undefined;
  const [value] = passed.value;
  return check({ ...passed, value, type: itemAt(list, 0), shown: passed.shown === MASK ? MASK : quote(String(value)) });
};

const CHECKS = [textForFunction, textForInstance, textForObject, brokenJson, numbersWithCommas];
const ITEM_CHECKS = [textForFunction, textForInstance].map(inFirstItem);

function warningFor(option: Option, value: unknown, { afterDashes }: Binding): string | undefined {
  const { type, secret } = option;
  const first = Array.isArray(value) ? value[0] : value;
  if (isHolder(first) || ["string", "number", "boolean"].includes(type.kind)) return undefined;
  const shown = secret ? MASK : quote(String(first));
  const isAfterDashes = afterDashes?.includes(value as string) ?? false;
  const passed = { value, shown, type, flag: escapeControls(flagOf(option)), isAfterDashes };
  return [...CHECKS, ...ITEM_CHECKS].map((check) => check(passed)).find(Boolean);
}

function strayWarning({ text, list, goesTo }: Stray): string {
  const [flag, other] = [list, flagOf(goesTo)].map((each) => escapeControls(each));
  const shown = goesTo.secret ? MASK : quote(text);
  return `${shown} goes to ${other}, not to ${flag}. To add it to the list, repeat ${flag}.`;
}

export function warningsFor(binding: Binding, args: Args): string[] {
  const warnings = binding.stray ? [strayWarning(binding.stray)] : [];
  for (const option of binding.inputs.keys()) {
    const warning = warningFor(option, getOwn(args, option.name), binding);
    if (warning) warnings.push(warning);
  }
  return warnings;
}
