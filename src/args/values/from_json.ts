// Turns JSON into a value of a type. JSON has types of its own, so a string in it is never turned into a number.
import { streamOf } from "../../base/collections.ts";
import { messageOf, orUsageError, UsageError } from "../../base/errors.ts";
import { isHolder, isRecord, setOwn } from "../../base/objects.ts";
import { foundOnce, unfolded } from "../../base/recursion.ts";
import { didYouMean, misspelled, nearMiss } from "../../base/suggest.ts";
import { escapeControls, quote, shorten } from "../../base/text.ts";
import {
  classNameOf,
  hasKind,
  isAny,
  isList,
  isRequired,
  itemAt,
  type ListType,
  type Type,
  type TypeOf,
  variantsOf,
} from "../../base/type.ts";
import { jsonProblem, parseExactJson } from "../../formats/json.ts";
import { runtime } from "../../host/runtime.ts";
import { type Destination, destinationName, inside, unfit, wouldBeTruthy } from "./destination.ts";
import { isAlready, isOfKind, isStrangerTo, lacksIn, membersByName } from "./members.ts";
import { platformClassOf } from "./platform_classes.ts";
import { isExactNumber, SCALARS, Unfit } from "./scalars.ts";

/** Converting a value that is nested more deeply would overflow the stack. */
const MOST_RECURRENCES = 300;

/** An integer that a number can't hold is read as a bigint. Returns an `Unfit` for what is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch (error) {
    return new Unfit(jsonProblem(messageOf(error)));
  }
}

function showJson(json: unknown): string {
  if (typeof json === "string") return quote(json);
  return typeof json === "bigint"
    ? `${json}`
    : escapeControls(shorten(runtime.inspect(json, { isOneLine: true }), 200));
}

async function* asynchronously(items: unknown[]): AsyncGenerator<unknown> {
  yield* items;
}

/** The items of each list that can be gone through only once, for whoever must look at them before the call. */
export const itemsOfList: WeakMap<object, unknown[]> = new WeakMap();
/** Likewise, the JSON that each of the platform's objects was made from. */
export const madeFrom: WeakMap<object, unknown> = new WeakMap();

/** The collection that a list type stands for. */
export function toList(list: ListType, items: unknown[]): unknown {
  if (list.kind === "set") return new Set(items);
  if (list.kind !== "asyncIterable" && list.kind !== "stream") return items;
  const lazy = list.kind === "stream" ? streamOf(items) : asynchronously(items);
  itemsOfList.set(lazy, items);
  return lazy;
}

export function hasRoomFor(list: ListType, count: number): boolean {
  return list.kind !== "tuple" || (count >= list.required && (count <= list.items.length || Boolean(list.rest)));
}

/** A Map's key, which JSON and dotted options can only give as text. */
export function toKey(type: Type, key: string, to: Destination): unknown {
  const isNumeric = variantsOf(type).every((variant) =>
    variant.kind === "number" || (variant.kind === "literal" && typeof variant.value === "number")
  );
  const number = isNumeric ? SCALARS.number.read(key) : key;
  return fromJson(type, number instanceof Unfit ? key : number, { ...to, where: `a key of ${to.where}` });
}

/** A key that is nearly a member's name. It is refused even where the type is only advice. */
class NearMiss extends UsageError {}

export function unknownMember(to: Destination, key: string, names: string[]): UsageError {
  const hint = didYouMean(key, names, escapeControls) ||
    (names.length ? ` It has ${escapeControls(shorten(names.join(", "), 200))}.` : "");
  return new UsageError(`${destinationName(to)} has no member ${quote(key)}.${hint}`);
}

/** TypeScript lets an object have more members than its type, so only what looks like a slip is refused. */
export function refuseSlip({ members, values }: TypeOf<"object">, key: string, keys: string[], to: Destination): void {
  if (!members.length || (to.isExact && (values || !to.enforced))) return;
  const unused = members.map(({ name }) => name).filter((name) => !keys.includes(name));
  const listsAll = to.enforced && !values && !to.isData && !to.isFromComment;
  const isSlip = listsAll ? misspelled(key, unused).length > 0 || !members.some(isRequired) : nearMiss(key, unused);
  if (!isSlip) return;
  const error = unknownMember(to, key, unused);
  throw nearMiss(key, unused) ? new NearMiss(error.message) : error;
}

/** An item. Most are primitives that fit, and those need no destination of their own. */
function fromPart(type: Type, json: unknown, to: Destination, key: string | number): unknown {
  return isAlready(type, json) ? json : fromJson(type, json, inside(to, key));
}

function toObject(whole: TypeOf<"object">, json: Record<string, unknown>, to: Destination): object {
  const members = membersByName(whole);
  const keys = Object.keys(json);
  // A copy of the whole is much quicker than a new object that gains its members one by one.
  const object = { ...json };
  for (const key of keys) {
    const member = members.get(key);
    const inner = json[key];
    if (!member) refuseSlip(whole, key, keys, to);
    const type = member?.type ?? whole.values;
    if (to.isFromModel && member && isLeftOut(inner, member.type, !isRequired(member))) delete object[key];
    else if (type && !isAlready(type, inner)) setOwn(object, key, fromJson(type, inner, inside(to, key)));
  }
  return object;
}

/** From a shell, text is a file's path. From a model it is the content, so that no tool can be made to read a file. */
export function fileFrom(text: string, to: Destination): unknown {
  if (to.read) return to.read({ kind: "file" }, to, text);
  const [, type, encoded] = /^data:([^;,]*)(?:;[^;,]*)*;base64,([\w+/]*={0,2})$/.exec(text) ?? [];
  try {
    const content = encoded === undefined ? text : Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0));
    return new File([content], to.where, { type });
  } catch {
    throw unfit(to, quote(text), { kind: "file" }, "its base64 is broken");
  }
}

/** What a model meant by text where the type takes none: a number, a boolean, or JSON. */
function unquoted(type: Type, text: string): unknown {
  if (hasKind(type, "string", "file", "date", "url", "regexp", "bytes")) return text;
  if (/^\s*[[{]/.test(text) && variantsOf(type).some((each) => isList(each) || /^(object|map)$/.test(each.kind))) {
    const json = parseJson(text);
    return json instanceof Unfit ? text : json;
  }
  const isChoice = variantsOf(type).some((each) =>
    each.kind === "literal" && (each.value === text || each.name === text)
  );
  if (isChoice || hasKind(type, "unknown")) return text;
  const takes = (kind: "number" | "boolean"): boolean =>
    variantsOf(type).some((each) => each.kind === kind || (each.kind === "literal" && `${typeof each.value}` === kind));
  const values = (["number", "boolean"] as const).filter(takes).map((kind) => SCALARS[kind].read(text));
  return values.find((value) => !(value instanceof Unfit)) ?? text;
}

/** A model sends `null` for what it means to leave out. */
export function isLeftOut(value: unknown, type: Type, isOptional: boolean): boolean {
  return value === null && isOptional && !hasKind(type, "null") && !isAny(type);
}

function asLiteral(type: TypeOf<"literal">, json: unknown): unknown {
  return json === type.value || (json === type.name && type.name !== undefined) ? type.value : new Unfit();
}

function asList(list: ListType, json: unknown, to: Destination): unknown {
  if (!Array.isArray(json) || !hasRoomFor(list, json.length)) return new Unfit();
  return toList(list, json.map((item, index) => fromPart(itemAt(list, index), item, to, index)));
}

function asNumber(json: unknown): unknown {
  if (typeof json === "bigint") return isExactNumber(json) ? Number(json) : new Unfit("it is too large to be exact");
  return typeof json === "number" ? json : new Unfit();
}

function asBytes(json: unknown): unknown {
  const isBytes = Array.isArray(json) && json.every((byte) => typeof byte === "number" && byte === (byte & 255));
  if (isBytes) return Uint8Array.from(json);
  return typeof json === "string" ? SCALARS.bytes.read(json) : new Unfit();
}

/** A Map is written as an object, or as a list of pairs. */
function asMap(type: TypeOf<"map">, json: unknown, to: Destination): unknown {
  const valueAt = (key: unknown, value: unknown): unknown => fromPart(type.values, value, to, String(key));
  if (isRecord(json)) {
    return new Map(Object.entries(json).map(([key, value]) => [toKey(type.key, key, to), valueAt(key, value)]));
  }
  const isPairs = Array.isArray(json) && json.every((pair) => Array.isArray(pair) && pair.length === 2);
  return isPairs
    ? new Map(json.map(([key, value]) => [fromJson(type.key, key, to), valueAt(key, value)]))
    : new Unfit();
}

/** A plain value for one of the target's classes makes an instance where it can, and is otherwise passed as it is. */
function asInstance(type: Type, json: unknown, to: Destination): unknown {
  if (typeof json !== "string" && typeof json !== "number") return type.kind === "unknown" ? json : new Unfit();
  return to.makers?.fromWord(type, String(json), to) ?? json;
}

function asUnknown(type: Type, json: unknown, to: Destination): unknown {
  if (classNameOf(type)) return asInstance(type, json, to);
  const platform = platformClassOf(type);
  try {
    if (!platform || json === null) return json;
    const made = platform.make(json) as object;
    madeFrom.set(made, json);
    return made;
  } catch {
    return to.enforced ? new Unfit() : json;
  }
}

function asVariant(type: Type, json: unknown, to: Destination): unknown {
  if (isList(type)) return asList(type, json, to);
  switch (type.kind) {
    case "unknown":
      return asUnknown(type, json, to);
    case "literal":
      return asLiteral(type, json);
    case "null":
      return json === null ? null : new Unfit();
    case "number":
      return asNumber(json);
    case "bigint":
      return typeof json === "object" ? new Unfit() : SCALARS.bigint.read(String(json));
    case "string":
    case "boolean":
      return `${typeof json}` === type.kind ? json : new Unfit();
    case "bytes":
      return asBytes(json);
    case "date":
    case "url":
    case "regexp":
      return typeof json === "string" ? SCALARS[type.kind].read(json) : new Unfit();
    case "file":
      return typeof json === "string" ? fileFrom(json, to) : new Unfit();
    case "object":
      if (isRecord(json)) return toObject(type, json, to);
      return type.className ? asInstance(type, json, to) : new Unfit();
    case "map":
      return asMap(type, json, to);
    default:
      return new Unfit();
  }
}

/** The order in which a union's alternatives are tried. What the JSON already is comes first, and what is not known last. */
function rank(type: Type, json: unknown): number {
  if (type.kind === "object" && isRecord(json)) {
    if (!isOfKind(type, json)) return 2;
    // It comes after the objects that share a member with the value, and still before a Map.
    return isStrangerTo(type, json) ? 0.5 : 0;
  }
  if (type.kind === `${typeof json}` || type.kind === "literal") return 0;
  if (type.kind === "unknown" || classNameOf(type)) return 3;
  return type.kind === "file" ? 2 : 1;
}

/** The value as the alternative that it fits, or else why it fits none. */
function asBestVariant(variants: Type[], json: unknown, to: Destination): unknown {
  const results: unknown[] = [];
  const isWhole = (variant: Type, result: unknown): boolean => !lacksIn(variant, result, to.recursion?.lacks).length;
  for (const variant of variants.toSorted((a, b) => rank(a, json) - rank(b, json))) {
    // An object with a slip in it must not get past as a value of no type.
    if (variant.kind === "unknown" && !to.isExact && results.some((each) => each instanceof NearMiss)) continue;
    const result = orUsageError(() => asVariant(variant, json, { ...to, enforced: true }));
    if (!(result instanceof Unfit || result instanceof UsageError) && isWhole(variant, result)) return result;
    results.push(result);
  }
  // A value that only lacks members, or an error that names the part at fault, says more than that it is unfit.
  const nearest = results.find((result) => !(result instanceof Unfit));
  if (nearest instanceof UsageError && (to.enforced || (nearest instanceof NearMiss && !to.isExact))) throw nearest;
  if (nearest !== undefined && !(nearest instanceof UsageError)) return nearest;
  return results.find((result) => result instanceof Unfit && result.reason) ?? new Unfit();
}

/** `type` has been unfolded where it recurs. */
function fromRecurring(type: Type, json: unknown, to: Destination): unknown {
  const { depth, converted, lacks } = to.recursion ?? { depth: 0, converted: new Map(), lacks: new Map() };
  if (depth > MOST_RECURRENCES) {
    throw new UsageError(`${destinationName(to)} is nested more than ${MOST_RECURRENCES} levels deep.`);
  }
  const convert = () => fromJson(type, json, { ...to, recursion: { depth: depth + 1, converted, lacks } });
  if (!to.enforced || !isHolder(json)) return convert();
  const result = foundOnce(converted, type, json, json, () => orUsageError(convert));
  if (result instanceof UsageError) throw result;
  return result;
}

export function fromJson(type: Type, given: unknown, to: Destination): unknown {
  if (isAlready(type, given)) return given;
  if (unfolded(type) !== type) return fromRecurring(unfolded(type), given, to);
  const json = to.isFromModel && typeof given === "string" ? unquoted(type, given) : given;
  const variants = variantsOf(type);
  const result = variants.length === 1 ? asVariant(variants[0], json, to) : asBestVariant(variants, json, to);
  if (!(result instanceof Unfit)) return result;
  if (!to.enforced && (to.isExact || !wouldBeTruthy(type, json))) return json;
  throw unfit(to, showJson(json), type, result.reason);
}
