// Gives each flag its option and its value.
import {
  collectorOf,
  flagOf,
  type Form,
  isOpenForm,
  isTypeable,
  namesOf,
  type Option,
} from "../../base/command_model.ts";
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
import { choicesNote } from "../values/destination.ts";
import { wholeJson } from "../values/from_text.ts";
import { memberAt } from "../values/members.ts";
import { type Input, isNamedLikeOptions, type Raw } from "./binding.ts";
import type { Flag, Token } from "./tokens.ts";

/** A word, or a flag with its value. `option` is missing for a word and for an unknown option. */
export interface Given extends Input {
  option?: Option;
  /** The name under which an unknown option is passed on. */
  key?: string;
}

/** A flag that names no option. Among overloads, it says that another one was meant. */
export class UnknownOption extends UsageError {
  /** `unlisted` is there if the flag may be meant for a member of an object whose members are not all known. */
  constructor(message: string, readonly unlisted?: { holder: Option; flag: Flag }) {
    super(message);
  }
}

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

/** Whether an option is an object that may have more members than are known. */
export function hasUnknownMembers({ name, type, rest }: Option): boolean {
  if (rest) return false;
  const members = membersOf(type);
  if (members.length) return members.some(({ isGuessed }) => isGuessed);
  return otherValuesOf(type) !== undefined || (isUntyped(type) && isNamedLikeOptions(name));
}

function spellingHint(options: Option[], { name, spelled, word }: Flag, builtIns: string[]): string {
  const isLong = word.startsWith("--");
  const isCluster = !isLong && word.split("=")[0] !== spelled;
  const typed = isCluster ? word.slice(1).split("=")[0] : name.replace(/^no-/, "").split(".")[0];
  const suggest = (flags: string[]): string => didYouMean(typed, flags, escapeControls);
  const own = suggest(options.filter(({ hidden }) => !hidden).map(flagOf));
  const builtIn = typed.length > 3 ? suggest(builtIns.filter((flag) => flag.startsWith("--"))) : "";
  const mayBeValue = !isLong || /\s/.test(name);
  return own || builtIn || (mayBeValue ? ` To pass ${quote(word)} as a value, put -- before it.` : "");
}

function unknownFlag(options: Option[], flag: Flag, builtIns: string[]): UsageError {
  const { spelled, word } = flag;
  if (builtIns.includes(spelled) && word.includes("=")) return new UnknownOption(`${spelled} takes no value.`);
  const holder = word.startsWith("--") && /^[^-.\s]\S*$/.test(flag.name) && options.findLast(hasUnknownMembers);
  const message = `Unknown option ${escapeControls(shorten(spelled, 80))}.${spellingHint(options, flag, builtIns)}`;
  return new UnknownOption(message, holder ? { holder, flag } : undefined);
}

function checkPath({ key, path }: Meaning, flag: Flag): void {
  const refuse = (problem: string): never => {
    throw new UsageError(escapeControls(shorten(flag.spelled, 80)) + problem);
  };
  if (path.length > DEEPEST_NESTING) refuse(` nests deeper than ${DEEPEST_NESTING} levels.`);
  if (path.includes("")) refuse(" has an empty part in its name.");
  if (key === "__proto__" || path.includes("__proto__")) refuse(": __proto__ cannot be set.");
}

/** The name after `no-`, if the flag may be a negation. */
function negatedName(form: Form, { name, value }: Flag): string | undefined {
  const negates = name.startsWith("no-") || (name.startsWith("no_") && !isOpenForm(form));
  return negates && value === undefined ? name.slice("no-".length) : undefined;
}

/** The meaning of a name that no option has, in a form that takes unknown options. */
function passedOn(form: Form, name: string): Meaning | undefined {
  const [key, ...path] = name.split(".");
  const isFree = isOpenForm(form) && !form.options.some(({ name }) => name === key) && /^[^-\s]\S*$/.test(key);
  return isFree ? { key, path } : undefined;
}

/** `builtIns` are only suggested. */
export function meaningOf(form: Form, flag: Flag, builtIns: string[] = []): Meaning {
  const options = form.options.filter(isTypeable);
  const direct = findOption(options, flag.name);
  const positive = direct ? undefined : negatedName(form, flag);
  const known = positive === undefined ? direct : findOption(options, positive);
  const meaning = known ?? passedOn(form, positive ?? flag.name);
  if (!meaning) throw unknownFlag(options, flag, builtIns);
  checkPath(meaning, flag);
  return { ...meaning, negated: positive !== undefined };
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
type Taken = [values: Raw[], used: number];

/** What follows `=` or `:=`. */
function attachedValue({ value = "", isJson }: Flag): Raw {
  if (!isJson) return { text: value };
  return value[0] === "@" ? { file: value.slice(1) } : { json: value };
}

function booleanValue({ spelled }: Flag, next: string | undefined = ""): Taken {
  if (/^(true|false)$/i.test(next)) return [[{ text: next }], 1];
  if (!/^(yes|no|on|off)$/i.test(next)) return [[{ on: true }], 0];
  throw new UsageError(
    `${quote(next)} after ${spelled} is ambiguous. Write ${spelled}=${next} to give the option that value, ` +
      `or put -- before ${next} to pass it as an argument.`,
  );
}

export function needsValue(form: Form, meaning: Meaning): boolean {
  const { option, negated } = meaning;
  return !negated && !option?.counted && !standsAlone(typeFor(form, meaning), option?.rest);
}

/** A list takes the words up to the next flag, unless the first is all of it: standard input, or a JSON array. */
function takesAllWords(type: Type, [first]: string[]): boolean {
  const lists = variantsOf(type).filter(isList);
  const isOfLists = lists.some((list) => variantsOf(itemAt(list, 0)).some(isList));
  const isWhole = first === "-" || (!isOfLists && Array.isArray(wholeJson(first ?? "")));
  return lists.length > 0 && !isWhole;
}

/** `following` are the words between the flag and the next one. */
function valuesFor(form: Form, flag: Flag, meaning: Meaning, following: string[]): Taken {
  const { option, negated, path } = meaning;
  if (flag.value !== undefined) {
    const more = option?.greedy && !flag.isJson ? following : [];
    return [[attachedValue(flag), ...more.map(rawOf)], more.length];
  }

  const type = typeFor(form, meaning);
  if (negated || option?.counted) return [[{ on: !negated }], 0];
  const available = flag.isInner ? [] : following;
  if (isBoolean(type)) return booleanValue(flag, available[0]);

  const takesAll = (option?.greedy && !path.length) || takesAllWords(type, available);
  const words = takesAll ? available : available.slice(0, 1);
  if (words.length) return [words.map(rawOf), words.length];
  if (option?.greedy) return [[{ json: "[]" }], 0];
  if (standsAlone(type, option?.rest)) return [[{ on: true }], 0];

  const name = escapeControls(flag.spelled);
  const choices = choicesNote(type);
  throw new UsageError(`${name} needs a value${choices}. If the value starts with a dash, write ${name}=VALUE.`);
}

export const wordsTakenBy = (...flag: Parameters<typeof valuesFor>): number => valuesFor(...flag)[1];

/** The words that stand side by side from `start` on. */
export function wordsFrom(tokens: readonly Token[], start: number): string[] {
  const words: string[] = [];
  for (let token = tokens[start]; token?.kind === "word"; token = tokens[start + words.length]) words.push(token.text);
  return words;
}

/** Everything on the command line, in the order typed. */
export function pairFlagsWithValues(form: Form, tokens: readonly Token[], builtIns: string[] = []): Given[] {
  const given: Given[] = [];

  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];

    if ("text" in token) {
      const raw = token.kind === "literal" ? { text: token.text, literal: true } : rawOf(token.text);
      given.push({ path: [], raw, spelled: "", isPositional: true });
    } else if (token.kind === "flag") {
      const meaning = meaningOf(form, token, builtIns);
      const [raws, used] = valuesFor(form, token, meaning, wordsFrom(tokens, index + 1));
      const { option, key, path } = meaning;
      const isIndirect = option && !path.length && (token.name.length === 1 || meaning.negated);
      const spelled = isIndirect ? flagOf(option) : token.spelled;
      for (const raw of raws) given.push({ option, key, path, raw, spelled });
      index += used;
    }
  }
  return given;
}
