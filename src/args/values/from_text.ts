// One word becomes a value of a type.
import { orUsageError, UsageError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { hasKind, isAny, isList, itemAt, type Type, type TypeOf, variantsOf } from "../../base/type.ts";
import { type Destination, unfit, wouldBeTruthy } from "./destination.ts";
import { fileFrom, fromJson, hasRoomFor, parseJson, toList } from "./from_json.ts";
import { SCALARS, Unfit, untyped } from "./scalars.ts";

/** After `string`, which takes anything, this is the order in which a union's members are tried. */
const ORDER = ["number", "bigint", "boolean", "null", "date", "url", "regexp", "bytes"] as const;

function exactChoice(choices: TypeOf<"literal">[], text: string): TypeOf<"literal"> | undefined {
  return choices.find(({ value }) => value === untyped(text)) ?? choices.find(({ value }) => value === text) ??
    choices.find(({ name }) => name === text);
}

function looseChoice(choices: TypeOf<"literal">[], text: string): TypeOf<"literal"> | undefined {
  const folded = text.toLowerCase();
  const matches = choices.filter(({ value, name }) =>
    name?.toLowerCase() === folded ||
    (typeof value === "string"
      ? value.toLowerCase() === folded
      : value === SCALARS[`${typeof value}` as "number"].read(text))
  );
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

/** The JSON in a word, if it is an array or an object that one of the variants could take. */
function containerIn(variants: Type[], text: string): unknown {
  const opening = text.trimStart()[0];
  const takes = (type: Type): boolean =>
    opening === "[" ? isList(type) || type.kind === "map" : opening === "{" && /^(object|map)$/.test(type.kind);
  return variants.some(takes) ? parseJson(text) : undefined;
}

/** `isLiteral` keeps a word as text where nothing gives it a type. */
export function fromText(type: Type, text: string, to: Destination, isLiteral = false): unknown {
  const variants = variantsOf(type);
  const has = (kind: Type["kind"]): boolean => hasKind(type, kind);
  const choices = variants.filter((variant) => variant.kind === "literal");
  const exact = exactChoice(choices, text);
  if (exact) return exact.value;

  const json = containerIn(variants, text);
  const isJson = json !== undefined && !(json instanceof Unfit);
  const whole = isJson ? orUsageError(() => fromJson(type, json, to)) : undefined;
  if (isJson && !(whole instanceof UsageError)) return whole;

  const anyValue = isAny(type) && !isLiteral ? wholeJson(text) : undefined;
  if (anyValue) return anyValue;

  const plain = untyped(text);
  if (has("string")) return typeof plain !== "string" && has(`${typeof plain}` as "number") ? plain : text;
  const loose = looseChoice(choices, text);
  if (loose) return loose.value;
  const failures = json instanceof Unfit ? [json] : [];
  for (const kind of ORDER.filter(has)) {
    const value = SCALARS[kind].read(text);
    if (!(value instanceof Unfit)) return value;
    failures.push(value);
  }

  if (has("file")) return fileFrom(text, to);

  // One word is also a list of one item; but a JSON array is an item only of a list of lists.
  const holdsLists = (list: Type): boolean => isList(list) && variantsOf(itemAt(list, 0)).some(isList);
  const lists = variants.filter(isList).filter((list) => hasRoomFor(list, 1) && (!isJson || holdsLists(list)));
  const singles = lists.map((list) =>
    orUsageError(() => toList(list, [fromText(itemAt(list, 0), text, to, isLiteral)]))
  );
  const single = singles.find((result) => !(result instanceof UsageError));
  if (single) return single;

  if (has("unknown") || (!to.enforced && !wouldBeTruthy(type, text))) return isLiteral ? text : plain;
  const isBrokenJson = json instanceof Unfit;
  throw whole ?? (variants.length === 1 && !isBrokenJson && singles[0] ||
    unfit(to, quote(text), type, failures.find(({ reason }) => reason)?.reason));
}
