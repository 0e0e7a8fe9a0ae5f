// Decides which input goes to which option of one form, and converts them all.
import { collectorOf, type Form, isTypeable, type Option } from "../../base/command_model.ts";
import type { Args } from "../../base/config.ts";
import { UsageError } from "../../base/errors.ts";
import { getOwn, setOwn } from "../../base/objects.ts";
import { escapeControls, quote } from "../../base/text.ts";
import { hasKind, isAny, isList, type Type, UNKNOWN, variantsOf } from "../../base/type.ts";
import { numberListAdvice } from "../values/commas.ts";
import { convert } from "../values/convert.ts";
import type { Read } from "../values/destination.ts";
import { parseJson } from "../values/from_json.ts";
import { Unfit } from "../values/scalars.ts";
import { type Given, type Input, pairFlagsWithValues } from "./flag_values.ts";
import type { Token } from "./tokens.ts";

export interface Surroundings {
  readEnv(variable: string): string | undefined;
  /** A hook is there to take the words that no parameter takes. */
  hasHook: boolean;
  /** The built-in flags, to suggest. */
  builtIns: string[];
}

/** A command line that has been matched to a form, but not yet converted. */
export interface Binding {
  form: Form;
  /** By the option that holds the value. An unknown option has one made up for it. */
  inputs: Map<Option, Input[]>;
  /** The words that are appended to an opaque call. */
  surplus: Input[];
  /** The order of what follows the named arguments: an unknown option's key, or `null` for the next word. */
  tail: (string | null)[];
  positionals: string[];
  afterDashes?: string[];
  warnings: string[];
}

/** More words than parameters. Among overloads, it says that another one was meant. */
export class SurplusWord extends UsageError {}

const textOf = ({ raw }: Input): string => "text" in raw ? raw.text : "-";
const isAfterDashes = ({ raw }: Input): boolean => "literal" in raw;

function optionNamed({ options }: Form, name: string): Option {
  return options.find((option) => option.name === name)!;
}

/** The parameters that words can fill, in order, and the one that takes however many are left. */
export function positionalOptions(form: Form): { single: Option[]; collecting?: Option } {
  const all = form.slots.flatMap((slot) => slot.kind === "value" ? optionNamed(form, slot.option) : []);
  const options = all.filter((option) => isTypeable(option) && !option.counted);
  const last = options.at(-1);
  const collects = last && (last.rest || (!form.appendsWords && variantsOf(last.type).some(isList)));
  return collects ? { single: options.slice(0, -1), collecting: last } : { single: options };
}

/** The option that a value is given to: a member's goes to the object that holds it. */
export function addInput(form: Form, inputs: Binding["inputs"], option: Option, input: Input): void {
  const { memberOf } = option;
  if (!memberOf) inputs.get(option)?.push(input) ?? inputs.set(option, [input]);
  else addInput(form, inputs, optionNamed(form, memberOf.option), { ...input, path: [memberOf.key, ...input.path] });
}

/** The option that stands for one that the form does not name. */
export function unknownOption(form: Form, name: string): Option {
  const { type = UNKNOWN, enforced = false } = collectorOf(form) ?? {};
  return { name, type, enforced };
}

/** Gives the options that have a variable, and no value yet, the variable's. */
export function addVariables(form: Form, inputs: Binding["inputs"], readEnv: Surroundings["readEnv"]): void {
  for (const option of form.options) {
    const text = option.env && readEnv(option.env);
    const isEmptyValue = text === "" && variantsOf(option.type).some(({ kind }) => kind === "string");
    const holder = option.memberOf && inputs.get(optionNamed(form, option.memberOf.option));
    const isGiven = inputs.has(option) || holder?.some(({ path }) => path[0] === option.memberOf!.key);
    if (option.env && (text || isEmptyValue) && !isGiven) {
      addInput(form, inputs, option, {
        path: [],
        raw: { text: text! },
        spelled: `--${option.name}`,
        variable: option.env,
      });
    }
  }
}

function strayWarning(word: Given, to: Option): string {
  const [list, other] = [word.follows!.spelled, `--${to.name}`].map((flag) => escapeControls(flag));
  return `${quote(textOf(word))} goes to ${other}, not to ${list}. To add it to the list, repeat ${list}.`;
}

/** With `listsTakeWords`, the words that follow a list's value are its further items. */
export function bind(
  form: Form,
  tokens: readonly Token[],
  surroundings: Surroundings,
  listsTakeWords = false,
): Binding {
  const given = pairFlagsWithValues(form, tokens, surroundings.builtIns)
    .map((each) => listsTakeWords && each.follows ? { ...each.follows, raw: each.raw } : each);
  const warnings: string[] = [];
  const inputs = new Map<Option, Input[]>();
  const unknown = new Map<string, Option>();
  const add = (option: Option, input: Input): void => addInput(form, inputs, option, input);
  const optionFor = ({ option, key }: Given): Option => {
    if (!option && !unknown.has(key!)) unknown.set(key!, unknownOption(form, key!));
    return option ?? unknown.get(key!)!;
  };
  for (const input of given) if (!input.isPositional) add(optionFor(input), input);

  const { single, collecting } = positionalOptions(form);
  const open = single.filter((option) => !inputs.has(option));
  const tail: Binding["tail"] = collecting?.rest && inputs.get(collecting)?.map(() => null) || [];
  const surplus: Input[] = [];
  for (const input of given) {
    if (input.key !== undefined && !tail.includes(input.key)) tail.push(input.key);
    if (!input.isPositional) continue;
    const option = open.shift() ?? collecting;
    if (option && input.follows && input.follows.option !== option && !warnings.length) {
      warnings.push(strayWarning(input, option));
    }
    if (option) add(option, { ...input, spelled: `--${option.name}` });
    else if (form.appendsWords) surplus.push({ ...input, spelled: "an argument" });
    else if (!surroundings.hasHook) throw surplusWord(input, single);
    if (option ? option.rest : form.appendsWords) tail.push(null);
  }

  addVariables(form, inputs, surroundings.readEnv);

  const words = given.filter(({ isPositional }) => isPositional);
  const positionals = words.filter((word) => !isAfterDashes(word)).map(textOf);
  const afterDashes = tokens.some(({ kind }) => kind === "dashes")
    ? words.filter(isAfterDashes).map(textOf)
    : undefined;
  return { form, inputs, surplus, tail, positionals, afterDashes, warnings };
}

function surplusWord(input: Input, parameters: Option[]): UsageError {
  const names = parameters.map(({ name }) => name).join(", ");
  const takes = names ? `takes at most ${parameters.length} (${names})` : "takes none";
  return new SurplusWord(`Unexpected argument ${quote(textOf(input))}: this command ${takes}.`);
}

/** How many of the values are a `-`. */
export function dashesIn({ inputs, surplus }: Binding): number {
  return [...inputs.values(), surplus].flat().filter(({ raw }) => "stdin" in raw).length;
}

export interface Values {
  args: Args;
  surplus: unknown[];
}

/** `strictly` holds values to advisory types too, to find the overload that they fit best. */
export function valuesOf({ inputs, surplus }: Binding, read: Read, strictly = false): Values {
  const args = {};
  for (const [option, own] of inputs) {
    setOwn(args, option.name, convert(strictly ? { ...option, enforced: true } : option, own, read));
  }
  const word: Option = { name: "", type: UNKNOWN, enforced: false };
  return { args, surplus: surplus.map((input) => convert(word, [input], read)) };
}

/** What was passed on as it is, though it is hardly what the user meant. */
export function warningsFor({ inputs, warnings, afterDashes }: Binding, { args }: Values): string[] {
  return [...inputs].reduce((all, [{ name, type }]) => {
    const value = getOwn(args, name);
    const flag = escapeControls(`--${name}`);
    // Text fits `{ toString(): string }`.
    const refusesText = (each: Type): boolean =>
      each.kind === "null" ||
      (each.kind === "object" && !(each.members.length && each.members.every(({ name }) => name in String.prototype)));
    if (typeof value === "string" && value && hasKind(type, "object") && variantsOf(type).every(refusesText)) {
      return [...all, `${quote(value)} goes to ${flag}, which is declared as an object. It is passed as text.`];
    }
    const looksLikeJson = typeof value === "string" && isAny(type) && !afterDashes?.includes(value) &&
      /^[\s[]*\{\s*"[^"\n]*"\s*:/.test(value) && /[\]}]$/.test(value.trimEnd());
    const json = looksLikeJson && parseJson(value);
    if (json instanceof Unfit) return [...all, `${flag} gets text, because ${escapeControls(json.reason!)}.`];
    const [text] = [value].flat();
    const advice = typeof text === "string" && !hasKind(type, "string", "unknown") &&
      numberListAdvice(type, text, flag);
    return advice ? [...all, `${quote(text)} is passed to ${flag} as text. ${advice}`] : all;
  }, warnings);
}
