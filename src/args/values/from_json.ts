// JSON becomes a value of a type. JSON has types of its own, so a string in it is never turned into a number.
import { streamOf } from "../../base/collections.ts";
import { messageOf, orUsageError, UsageError } from "../../base/errors.ts";
import { isRecord, setOwn } from "../../base/objects.ts";
import { didYouMean, misspelled } from "../../base/suggest.ts";
import { escapeControls, quote, shorten } from "../../base/text.ts";
import {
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
import { runtime } from "../../host/runtime.ts";
import { type Destination, destinationName, inside, unfit, wouldBeTruthy } from "./destination.ts";
import { isOfKind, lacksIn } from "./members.ts";
import { isExactNumber, SCALARS, Unfit } from "./scalars.ts";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Node 20 does not show a reviver the digits, so large integers are put in marked strings first. */
function parseExactly(text: string): unknown {
  const mark = crypto.randomUUID();
  const marked = text.replace(STRING_OR_NUMBER, (token) => {
    if (token[0] === '"' || Number.isSafeInteger(Number(token))) return token;
    if (/^-?\d+$/.test(token)) return `"${mark}${token}"`;
    if (!Number.isFinite(Number(token))) throw new Error(`${shorten(token, 40)} is too large`);
    return token;
  });
  const isMarked = (value: unknown): value is string => typeof value === "string" && value.startsWith(mark);
  return JSON.parse(marked, (_key, value) => isMarked(value) ? BigInt(value.slice(mark.length)) : value);
}

/** An integer that a number can't hold is read as a bigint. Returns an `Unfit` for what is not JSON. */
export function parseJson(text: string): unknown {
  try {
    const value = JSON.parse(text);
    return /\d{16}|\de\+?\d{3}/i.test(text) ? parseExactly(text) : value;
  } catch (error) {
    return new Unfit(`it is not valid JSON (${messageOf(error).replace(/, .*is not valid JSON$/s, "")})`);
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

/** The collection that a list type stands for. */
export function toList(list: ListType, items: unknown[]): unknown {
  if (list.kind === "set") return new Set(items);
  if (list.kind === "asyncIterable") return asynchronously(items);
  return list.kind === "stream" ? streamOf(items) : items;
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

export function unknownMember(to: Destination, key: string, names: string[]): UsageError {
  const hint = didYouMean(key, names, escapeControls) ||
    (names.length ? ` It has ${escapeControls(shorten(names.join(", "), 200))}.` : "");
  return new UsageError(`${destinationName(to)} has no member ${quote(key)}.${hint}`);
}

function toObject({ members, values }: TypeOf<"object">, json: Record<string, unknown>, to: Destination): object {
  const object = {};
  for (const [key, inner] of Object.entries(json)) {
    const member = members.find(({ name }) => name === key);
    if (to.isFromModel && member && isLeftOut(inner, member.type, !isRequired(member))) continue;
    const type = member?.type ?? values;
    if (!type && to.enforced && !to.isData) {
      // TypeScript lets an object have more members than its type, so only what looks like a slip is refused.
      const unused = members.map(({ name }) => name).filter((name) => !Object.hasOwn(json, name));
      const isSlip = misspelled(key, unused).length > 0 || (members.length > 0 && !members.some(isRequired));
      if (isSlip) throw unknownMember(to, key, unused);
    }
    setOwn(object, key, type ? fromJson(type, inner, inside(to, key)) : inner);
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

function asVariant(type: Type, json: unknown, to: Destination): unknown {
  if (isList(type)) {
    if (!Array.isArray(json) || !hasRoomFor(type, json.length)) return new Unfit();
    return toList(type, json.map((item, index) => fromJson(itemAt(type, index), item, inside(to, index))));
  }
  switch (type.kind) {
    case "unknown":
      return json;
    case "literal":
      return asLiteral(type, json);
    case "null":
      return json === null ? null : new Unfit();
    case "number":
      if (typeof json === "bigint") {
        return isExactNumber(json) ? Number(json) : new Unfit("it is too large to be exact");
      }
      return typeof json === "number" ? json : new Unfit();
    case "bigint":
      return typeof json === "object" ? new Unfit() : SCALARS.bigint.read(String(json));
    case "string":
    case "boolean":
      return `${typeof json}` === type.kind ? json : new Unfit();
    case "bytes":
      if (Array.isArray(json) && json.every((byte) => typeof byte === "number" && byte === (byte & 255))) {
        return Uint8Array.from(json);
      }
      return typeof json === "string" ? SCALARS.bytes.read(json) : new Unfit();
    case "date":
    case "url":
    case "regexp":
      return typeof json === "string" ? SCALARS[type.kind].read(json) : new Unfit();
    case "file":
      return typeof json === "string" ? fileFrom(json, to) : new Unfit();
    case "object":
      return isRecord(json) ? toObject(type, json, to) : new Unfit();
    case "map": {
      const isPairs = Array.isArray(json) && json.every((pair) => Array.isArray(pair) && pair.length === 2);
      if (!isPairs && !isRecord(json)) return new Unfit();
      return new Map((isPairs ? json as unknown[][] : Object.entries(json)).map(([key, value]) => [
        isPairs ? fromJson(type.key, key, to) : toKey(type.key, key as string, to),
        fromJson(type.values, value, inside(to, String(key))),
      ]));
    }
    default:
      return new Unfit();
  }
}

/** What JSON already is comes first; a type that is not known, last. */
function rank(type: Type, json: unknown): number {
  if (type.kind === "object" && isRecord(json)) return isOfKind(type, json) ? 0 : 2;
  return type.kind === "unknown"
    ? 3
    : type.kind === "file"
    ? 2
    : type.kind === `${typeof json}` || type.kind === "literal"
    ? 0
    : 1;
}

export function fromJson(type: Type, json: unknown, to: Destination): unknown {
  if (to.isFromModel && typeof json === "string") json = unquoted(type, json);
  const variants = variantsOf(type).sort((a, b) => rank(a, json) - rank(b, json));
  const strict = variants.length > 1 ? { ...to, enforced: true } : to;
  const results: unknown[] = [];
  for (const variant of variants) {
    const result = orUsageError(() => asVariant(variant, json, strict));
    const fits = !(result instanceof Unfit || result instanceof UsageError);
    if (fits && (variants.length === 1 || !lacksIn(variant, result).length)) return result;
    results.push(result);
  }
  // The first that is more than unfit: a value that only lacks members, or an error that names the part at fault.
  const nearest = results.find((result) => !(result instanceof Unfit));
  if (nearest !== undefined && !(nearest instanceof UsageError)) return nearest;
  if (nearest && strict.enforced === to.enforced) throw nearest;
  if (!to.enforced && !wouldBeTruthy(type, json)) return json;
  throw unfit(to, showJson(json), type, (results as Unfit[]).find(({ reason }) => reason)?.reason);
}
