// Gives each flag its option and its value.
import { collectorOf, type Form, isOpenForm, isTypeable, namesOf, type Option } from "../../base/command_model.ts";
import { UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/suggest.ts";
import { escapeControls, findByName, quote, shorten } from "../../base/text.ts";
import {
  DEEPEST_NESTING,
  isBoolean,
  isBooleanLike,
  isList,
  isUntyped,
  itemAt,
  membersOf,
  otherValuesOf,
  type Type,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";
import { memberAt } from "../values/members.ts";
import type { Flag, Token } from "./tokens.ts";

/** A value as it was given. `literal` text came after `--`; `on` is what a flag says when it has no value. */
export type Raw =
  | { text: string; literal?: boolean }
  | { json: string }
  | { on: boolean }
  | { stdin: true }
  | { file: string }
  /** From a model, already parsed. */
  | { value: unknown };

export interface Input {
  /** The members that a dotted option leads through. */
  path: string[];
  raw: Raw;
  /** How a message names it. */
  spelled: string;
  isPositional?: boolean;
  /** The environment variable that it came from. */
  variable?: string;
}

/** A word, or a flag with its value. `option` is missing for a word and for an unknown option. */
export interface Given extends Input {
  option?: Option;
  /** The name under which an unknown option is passed on. */
  key?: string;
  /** For a word: the flag of a list whose value it follows, as the second name of a shell's glob does. */
  follows?: Given;
}

/** A flag that names no option. Among overloads, it says that another one was meant. */
export class UnknownOption extends UsageError {}

interface Meaning {
  option?: Option;
  key?: string;
  path: string[];
  negated?: boolean;
}

function findOption(options: Option[], name: string): Meaning | undefined {
  const whole = findByName(options, name, namesOf);
  const [first, ...path] = name.split(".");
  const option = whole ?? (path.length ? findByName(options, first, namesOf) : undefined);
  return option && { option, path: whole ? [] : path };
}

/** How to give a member to an options object whose members are not all known. */
function dottedHint(options: Option[], name: string): string {
  const holder = options.findLast(({ name, type, rest }) =>
    !rest && (membersOf(type).some(({ isGuessed }) => isGuessed) ||
      (!membersOf(type).length &&
        (otherValuesOf(type) || (isUntyped(type) && /^(opt(ion)?s|config|settings)$/.test(name)))))
  );
  return holder
    ? ` To set it in ${escapeControls(holder.name)}, write ${escapeControls(shorten(`--${holder.name}.${name}`, 80))}.`
    : "";
}

function unknownOption(options: Option[], { name, spelled, word }: Flag, builtIns: string[]): UsageError {
  if (builtIns.includes(spelled) && word.includes("=")) return new UnknownOption(`${spelled} takes no value.`);
  const shown = options.filter(({ hidden }) => !hidden).map(({ name }) => name);
  const isCluster = !word.startsWith("--") && word.split("=")[0] !== spelled;
  const typed = isCluster ? word.slice(1).split("=")[0] : name.replace(/^no-/, "").split(".")[0];
  const long = builtIns.filter((flag) => flag.startsWith("--")).map((flag) => flag.slice(2));
  const show = (name: string): string => `--${escapeControls(name)}`;
  const dotted = word.startsWith("--") && /^[^-.\s]\S*$/.test(name)
    ? dottedHint(options, name.replace(/^no-/, ""))
    : "";
  const hint = didYouMean(typed, shown, show) || (typed.length > 3 && didYouMean(typed, long, show)) ||
    (word.startsWith("--") && !/\s/.test(name) ? "" : ` To pass ${quote(word)} as a value, put -- before it.`);
  return new UnknownOption(`Unknown option ${escapeControls(shorten(spelled, 80))}.${hint}${dotted}`);
}

/** `builtIns` are only suggested. */
export function meaningOf(form: Form, flag: Flag, builtIns: string[] = []): Meaning {
  const options = form.options.filter(isTypeable);
  const negates = flag.name.startsWith("no-") || (flag.name.startsWith("no_") && !isOpenForm(form));
  const positive = flag.value === undefined && negates ? flag.name.slice("no-".length) : undefined;
  const direct = findOption(options, flag.name);
  const known = direct ?? (positive === undefined ? undefined : findOption(options, positive));
  const [key, ...path] = (positive ?? flag.name).split(".");
  const isOpen = isOpenForm(form) && !form.options.some(({ name }) => name === key);
  if (!known && !(isOpen && /^[^-\s]\S*$/.test(key))) throw unknownOption(options, flag, builtIns);

  const meaning: Meaning = { ...known ?? { key, path }, negated: !direct && positive !== undefined };
  if (!meaning.path.length && meaning.key !== "__proto__") return meaning;
  const name = escapeControls(shorten(flag.spelled, 80));
  if (meaning.path.length > DEEPEST_NESTING) {
    throw new UsageError(`${name} nests deeper than ${DEEPEST_NESTING} levels.`);
  }
  if (meaning.path.includes("")) throw new UsageError(`${name} has an empty part in its name.`);
  if ([meaning.key, ...meaning.path].includes("__proto__")) throw new UsageError(`${name}: __proto__ cannot be set.`);
  return meaning;
}

/** The type of the value that a flag takes. */
export function typeFor(form: Form, { option, path }: Meaning): Type {
  const start = option?.type ?? collectorOf(form)?.type ?? UNKNOWN;
  return path.reduce((type, key) => memberAt(type, key)?.type ?? UNKNOWN, start);
}

/** Whether a flag with no value after it means `true`. */
function standsAlone(type: Type, isRest = false): boolean {
  return variantsOf(type).some((variant) =>
    variant.kind === "unknown" || isBooleanLike(variant) ||
    (isList(variant) && (isRest ? standsAlone(itemAt(variant, 0)) : isBoolean(itemAt(variant, 0))))
  );
}

const rawOf = (text: string): Raw => text === "-" ? { stdin: true } : { text };

/** The values of one flag, and how many of the words that follow it they used up. */
function valuesFor(flag: Flag, meaning: Meaning, type: Type, following: string[]): [Raw[], used: number] {
  const { value, isJson, spelled } = flag;
  const { option, negated, path } = meaning;
  const [next] = following;
  if (value !== undefined) {
    const more = option?.greedy && !isJson ? following : [];
    return [[
      !isJson ? { text: value } : value[0] === "@" ? { file: value.slice(1) } : { json: value },
      ...more.map(rawOf),
    ], more.length];
  }
  if (negated || option?.counted) return [[{ on: !negated }], 0];
  if (isBoolean(type)) {
    if (/^(true|false)$/i.test(next)) return [[{ text: next }], 1];
    if (!/^(yes|no|on|off)$/i.test(next)) return [[{ on: true }], 0];
    throw new UsageError(
      `${quote(next)} after ${spelled} is ambiguous. Write ${spelled}=${next} to give the option that value, ` +
        `or put -- before ${next} to pass it as an argument.`,
    );
  }
  const words = option?.greedy && !path.length ? following : following.slice(0, 1);
  if (words.length) return [words.map(rawOf), words.length];
  if (option?.greedy) return [[{ json: "[]" }], 0];
  if (standsAlone(type, option?.rest)) return [[{ on: true }], 0];
  const name = escapeControls(spelled);
  throw new UsageError(`${name} needs a value. If the value starts with a dash, write ${name}=VALUE.`);
}

function wordsAfter(tokens: readonly Token[], index: number, most: number): string[] {
  const words: string[] = [];
  for (let token; words.length < most && (token = tokens[++index])?.kind === "word";) words.push(token.text);
  return words;
}

/** Everything on the command line, in the order typed. */
export function pairFlagsWithValues(form: Form, tokens: readonly Token[], builtIns: string[] = []): Given[] {
  const given: Given[] = [];
  let follows: Given | undefined;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    if (token.kind !== "word") follows = undefined;
    if ("text" in token) {
      const raw = token.kind === "literal" ? { text: token.text, literal: true } : rawOf(token.text);
      given.push({ path: [], raw, spelled: "", isPositional: true, follows });
    } else if (token.kind === "flag") {
      const meaning = meaningOf(form, token, builtIns);
      const following = wordsAfter(tokens, index, token.isInner ? 0 : meaning.option?.greedy ? Infinity : 1);
      const type = typeFor(form, meaning);
      const [raws, used] = valuesFor(token, meaning, type, following);
      const { option, key, path } = meaning;
      const isIndirect = option && !path.length && (token.name.length === 1 || meaning.negated);
      const spelled = isIndirect ? `--${option.name}` : token.spelled;
      for (const raw of raws) given.push({ option, key, path, raw, spelled });
      index += used;
      if (option && "text" in raws[0] && variantsOf(type).some(isList)) follows = given.at(-1);
    }
  }
  return given;
}
