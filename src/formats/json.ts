// JSON that loses nothing. Reading keeps every digit of an integer, and writing says where a value would be dropped.
import { isHolder, isPlainObject, tagOf } from "../base/objects.ts";
import { withoutSecrets } from "../base/secrets.ts";
import { shorten } from "../base/text.ts";
import { hidesData, publicFormOf } from "./instances.ts";

export class NotJson {
  /** Filled in on the way out. */
  path = "";
  constructor(readonly what: string) {}
}

function at(key: string | number, value: unknown, ancestors: Set<object>): string {
  try {
    return write(value, ancestors);
  } catch (error) {
    if (!(error instanceof NotJson)) throw error;
    const isPlain = typeof key === "string" && /^[\w$]+$/.test(key);
    error.path = (isPlain ? `.${key}` : `[${JSON.stringify(key)}]`) + error.path;
    throw error;
  }
}

function writeItems(items: Iterable<unknown>, ancestors: Set<object>): string {
  return `[${Array.from(items, (item, index) => at(index, item, ancestors)).join(",")}]`;
}

function writeEntries(entries: [string, unknown][], ancestors: Set<object>): string {
  const present = entries.filter(([, value]) => value !== undefined);
  return `{${present.map(([key, value]) => `${JSON.stringify(key)}:${at(key, value, ancestors)}`).join(",")}}`;
}

function writeObject(value: object, ancestors: Set<object>, asks: boolean): string {
  if (value instanceof Date && Number.isNaN(value.getTime())) throw new NotJson("an invalid Date");
  if ((asks || value instanceof Date) && "toJSON" in value && typeof value.toJSON === "function") {
    const replacement = value.toJSON();
    // As in JSON.stringify, what it gives is not asked again.
    if (replacement !== value) return write(replacement, ancestors, false);
  }
  if (value instanceof Map && [...value.keys()].every((key) => typeof key === "string")) {
    return writeEntries([...value], ancestors);
  }
  const isTypedArray = ArrayBuffer.isView(value) && Symbol.iterator in value;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set || isTypedArray) {
    return writeItems(value as Iterable<unknown>, ancestors);
  }
  if (hidesData(value)) {
    const shown = publicFormOf(value);
    if (shown === undefined) throw new NotJson("an instance whose data is private");
    return write(shown, ancestors);
  }

  const entries = Object.entries(value);
  const kind = tagOf(value);
  if (/^(Number|String|Boolean|BigInt)$/.test(kind)) return write(value.valueOf(), ancestors);
  // A RegExp, a Promise or an Error keeps what matters out of sight.
  if (kind === "Error" || (kind !== "Object" && !entries.length)) throw new NotJson(`of type ${kind}`);
  return writeEntries(entries.filter(([, member]) => typeof member !== "function"), ancestors);
}

function write(value: unknown, ancestors: Set<object>, asks = true): string {
  if (value === undefined || value === null) return "null";
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function" || typeof value === "symbol") throw new NotJson(`a ${typeof value}`);
  if (typeof value === "number" && !Number.isFinite(value)) throw new NotJson(String(value));
  if (typeof value !== "object") return String(value);
  if (ancestors.has(value)) throw new NotJson("a cycle");
  ancestors.add(value);
  const text = writeObject(value, ancestors, asks);
  ancestors.delete(value);
  return text;
}

function isExactInJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  return typeof value === "string" || typeof value === "boolean" || value === null || value === undefined;
}

/** Plain data that goes deeper than this may be a circle. */
const DEEPEST_LOOK = 4000;

/** The runtime's own writer loses nothing of such data, and is several times as quick. */
function isPlainData(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return isExactInJson(value);
  if (depth > DEEPEST_LOOK) return false;
  if (Array.isArray(value)) {
    for (const item of value) if (!isPlainData(item, depth + 1)) return false;
    return !("toJSON" in value);
  }
  if (!isPlainObject(value)) return false;
  for (const key in value) if (!isPlainData(value[key], depth + 1)) return false;
  return true;
}

/** One line of JSON, or what stood in its way. */
export function toJson(value: unknown): string | NotJson {
  if (isHolder(value) && isPlainData(value)) return JSON.stringify(value);
  try {
    return write(value, new Set());
  } catch (error) {
    if (error instanceof NotJson) return error;
    if (error instanceof RangeError && /call stack/.test(error.message)) return new NotJson("nested too deeply");
    throw error;
  }
}

/** JSON with each of its strings and numbers changed. A pattern for a whole string would overflow on a long one. */
function withTokensChanged(json: string, change: (token: string) => string): string {
  const starts = /"|-?\d[\d.eE+-]*/g;
  const stops = /["\\]/g;
  let changed = "";
  let done = 0;
  for (let match = starts.exec(json); match; match = starts.exec(json)) {
    if (match[0] === '"') {
      stops.lastIndex = starts.lastIndex;
      while (stops.exec(json)?.[0] === "\\") stops.lastIndex++;
      starts.lastIndex = stops.lastIndex || json.length;
    }
    changed += json.slice(done, match.index) + change(json.slice(match.index, starts.lastIndex));
    done = starts.lastIndex;
  }
  return changed + json.slice(done);
}

/** JSON that is still valid once the secrets in its strings and numbers are masked. */
export function jsonWithoutSecrets(json: string): string {
  if (withoutSecrets(json) === json) return json;
  return withTokensChanged(json, (token) => {
    const text = token[0] === '"' ? JSON.parse(token) : token;
    const masked = withoutSecrets(text);
    return masked === text ? token : JSON.stringify(masked);
  });
}

/** Node 20 does not show a reviver the digits, so large integers are put in marked strings first. */
function parseWithLargeNumbers(text: string): unknown {
  const mark = crypto.randomUUID();
  const marked = withTokensChanged(text, (token) => {
    if (token[0] === '"' || Number.isSafeInteger(Number(token))) return token;
    if (/^-?\d+$/.test(token)) return `"${mark}${token}"`;
    if (!Number.isFinite(Number(token))) throw new Error(`${shorten(token, 40)} is too large`);
    return token;
  });
  const isMarked = (value: unknown): value is string => typeof value === "string" && value.startsWith(mark);
  return JSON.parse(marked, (_key, value) => isMarked(value) ? BigInt(value.slice(mark.length)) : value);
}

/** Written out like this, and as two patterns, V8 passes over most of a text, and takes a third of the time. */
const mayHaveLargeNumber = (text: string): boolean =>
  /\d\d\d\d\d\d\d\d\d{8}/.test(text) || /\d[eE][+\d]\d\d/.test(text);

/** Like `JSON.parse`, but an integer that a number can't hold is read as a bigint. */
export function parseExactJson(text: string): unknown {
  const value = JSON.parse(text);
  return mayHaveLargeNumber(text) ? parseWithLargeNumbers(text) : value;
}

/** The parser's complaint, without the part of the text that it quotes. */
export function jsonProblem(message: string): string {
  return `it is not valid JSON (${message.replace(/, .*is not valid JSON$/s, "")})`;
}
