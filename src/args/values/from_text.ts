// Turns one word into a value of a type.
import { firstOf, remembering } from "../../base/collections.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn } from "../../base/objects.ts";
import { unfolded } from "../../base/recursion.ts";
import { quote } from "../../base/text.ts";
import {
  classNameOf,
  hasKind,
  isAny,
  isList,
  itemAt,
  type ScalarKind,
  type Type,
  type TypeOf,
  variantsOf,
} from "../../base/type.ts";
import { type Destination, unfit, wouldBeTruthy } from "./destination.ts";
import { fileFrom, fromJson, hasRoomFor, parseJson, toList } from "./from_json.ts";
import { lacksIn } from "./members.ts";
import { platformClassOf } from "./platform_classes.ts";
import { SCALARS, Unfit, untyped } from "./scalars.ts";

/** A word on its way to being a value. */
interface Word {
  text: string;
  type: Type;
  variants: Type[];
  to: Destination;
  /** It stays text where nothing gives it a type. */
  isLiteral: boolean;
  /** It was found to be JSON for a list or an object. */
  isJson?: boolean;
  /** Why the readings so far did not take it. */
  refusals: (Unfit | UsageError)[];
}

/** One way to read a word. It gives `undefined` to leave the word to the next. */
type Reading = (word: Word) => unknown;

/** After `string`, which takes anything, this is the order in which a union's members are tried. */
const ORDER = ["number", "bigint", "boolean", "date", "url", "regexp", "bytes"] as const;

function exactChoice(choices: TypeOf<"literal">[], text: string): TypeOf<"literal"> | undefined {
  return choices.find(({ value }) => String(value) === text && value === untyped(text)) ??
    choices.find(({ value }) => value === text) ??
    choices.find(({ name }) => name === text);
}

function looseChoice(choices: TypeOf<"literal">[], text: string): TypeOf<"literal"> | undefined {
  const folded = text.toLowerCase();
  const isMeant = ({ value, name }: TypeOf<"literal">): boolean => {
    if (name?.toLowerCase() === folded) return true;
    if (typeof value === "string") return value.toLowerCase() === folded;
    return value === SCALARS[typeof value === "number" ? "number" : "boolean"].read(text);
  };
  const matches = choices.filter(isMeant);
  return new Set(matches.map(({ value }) => value)).size === 1 ? matches[0] : undefined;
}

export function choiceFor(choices: TypeOf<"literal">[], text: string): TypeOf<"literal"> | undefined {
  return exactChoice(choices, text) ?? looseChoice(choices, text);
}

/** Text that is a whole JSON object or array as that value, and any other as `undefined`. */
export function wholeJson(text: string): unknown {
  const json = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  return json instanceof Unfit ? undefined : json;
}

/** Notes a result that is a refusal, and gives any other. */
function accepted(word: Word, result: unknown): unknown {
  if (!(result instanceof Unfit || result instanceof UsageError)) return result;
  word.refusals.push(result);
}

function takesJsonThatOpensWith(variant: Type, opening: string): boolean {
  if (opening !== "[" && opening !== "{") return false;
  if (variant.kind === "map") return true;
  return opening === "[" ? isList(variant) : variant.kind === "object";
}

const asContainer: Reading = (word) => {
  const { text, type, variants, to } = word;
  const opening = text.trimStart()[0];
  if (!variants.some((variant) => takesJsonThatOpensWith(variant, opening))) return undefined;
  const json = accepted(word, parseJson(text));
  if (json === undefined) return undefined;
  word.isJson = true;
  // Where the type takes text too, an object must really fit, or the word is that text.
  const mayBeText = opening === "{" && hasKind(type, "string");
  const value = accepted(word, orUsageError(() => fromJson(type, json, mayBeText ? { ...to, enforced: true } : to)));
  return mayBeText && lacksIn(type, value).length ? undefined : value;
};

const asAnyJson: Reading = ({ text, isLiteral }) => isLiteral ? undefined : wholeJson(text);

const asString: Reading = ({ text, type }) => {
  if (!hasKind(type, "number", "boolean")) return text;
  // Where text will do, a word is something else only if that reads back the same, so `1.10` stays text.
  const plain = untyped(text);
  return hasKind(type, `${typeof plain}` as Type["kind"]) && String(plain) === text ? plain : text;
};

const asScalar = (kind: ScalarKind): Reading => (word) => accepted(word, SCALARS[kind].read(word.text));

/** One word is also a list of one item. A JSON array is an item only of a list of lists. */
const asListOfOne: Reading = (word) => {
  const { text, variants, to, isLiteral, isJson } = word;
  for (const list of variants.filter(isList)) {
    const item = unfolded(itemAt(list, 0));
    // A type that is a list of itself would be wrapped without end.
    if (item !== itemAt(list, 0) && variantsOf(item).some(isList)) continue;
    if (!hasRoomFor(list, 1) || (isJson && !variantsOf(item).some(isList))) continue;
    const value = orUsageError(() => toList(list, [fromText(item, text, to, isLiteral)]));
    if (!(value instanceof UsageError)) return value;
    if (variants.length === 1 && !word.refusals.length) word.refusals.push(value);
  }
};

const asInstance: Reading = ({ text, variants, to }) => {
  for (const variant of variants) {
    const platform = platformClassOf(variant);
    if (platform) return fromJson(variant, platform.isBinary ? text : wholeJson(text) ?? text, to);
    const instance = to.makers?.fromWord(variant, text, to);
    if (instance !== undefined) return instance;
  }
};

/** What is left is passed as it looks, where no type is held against it. Some code takes text in place of an instance. */
const asItLooks: Reading = ({ text, type, variants, to, isLiteral }) => {
  const mayBeInstance = variants.some(classNameOf) && !/^\s*\{/.test(text);
  const isFree = hasKind(type, "unknown") || mayBeInstance || (!to.enforced && !wouldBeTruthy(type, text));
  if (isFree) return isLiteral ? text : untyped(text);
};

/** `any` admits `null` too, but there a word after `--` stays text. */
const asNull: Reading = ({ text, type, isLiteral }) =>
  text === "null" && (hasKind(type, "null") || (isAny(type) && !isLiteral)) ? null : undefined;

/** The ways to read a word that a type has, in the order in which they are tried. */
function readingsOf(type: Type): Reading[] {
  const variants = variantsOf(type);
  const choices = variants.filter((variant) => variant.kind === "literal");
  const hasList = variants.some(isList);
  const readings: (Reading | false)[] = [
    asNull,
    choices.length > 0 && (({ text }) => exactChoice(choices, text)?.value),
    (hasList || hasKind(type, "object", "map")) && asContainer,
    isAny(type) && asAnyJson,
    hasKind(type, "string") && asString,
    choices.length > 0 && (({ text }) => looseChoice(choices, text)?.value),
    ...ORDER.filter((kind) => hasKind(type, kind)).map(asScalar),
    hasKind(type, "file") && (({ text, to }) => fileFrom(text, to)),
    hasList && asListOfOne,
    asInstance,
    asItLooks,
  ];
  return readings.filter((reading) => reading !== false);
}

function read(word: Word, readings: Reading[]): unknown {
  for (const reading of readings) {
    const value = reading(word);
    if (value !== undefined) return value;
  }
  // An error names the part of the word that is at fault, which says more than the type of the whole does.
  const { refusals, to, text, type } = word;
  const reason = firstOf(refusals, (each) => each instanceof Unfit && each.reason);
  throw refusals.find((each) => each instanceof UsageError) ?? unfit(to, quote(text), type, reason);
}

/** `isLiteral` keeps a word as text where nothing gives it a type. */
type WordReader = (text: string, to: Destination, isLiteral?: boolean) => unknown;

/** Turns a type into a function once, since a file of records has millions of cells for one type. */
export const wordReaderFor: (type: Type) => WordReader = remembering((type: Type): WordReader => {
  const [variants, readings] = [variantsOf(type), readingsOf(type)];
  const inFull: WordReader = (text, to, isLiteral = false) =>
    read({ text, type, variants, to, isLiteral, refusals: [] }, readings);
  // A type with one plain alternative has only one way to read a word, and the rest is about refusing it.
  const only = variants.length === 1 ? getOwn(SCALARS, variants[0].kind) : undefined;
  if (!only) return inFull;
  return (text, to, isLiteral) => {
    const value = only.read(text);
    return value instanceof Unfit ? inFull(text, to, isLiteral) : value;
  };
}, new WeakMap());

export function fromText(type: Type, text: string, to: Destination, isLiteral = false): unknown {
  return wordReaderFor(unfolded(type))(text, to, isLiteral);
}
