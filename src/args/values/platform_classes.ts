// The platform's own classes that can be made from a word or from JSON.
import { getOwn, isRecord } from "../../base/objects.ts";
import type { Type } from "../../base/type.ts";
import { toJson } from "../../formats/json.ts";
import { runtime } from "../../host/runtime.ts";

export interface PlatformClass {
  /** What a message says that it takes. */
  expected: string;
  /** It holds bytes, so a word is never read as JSON for it, and a file is not decoded. */
  isBinary?: boolean;
  /** It throws for a value that it does not take. */
  make(value: unknown): unknown;
}

const isNumbers = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => typeof item === "number");

function toBytes(value: unknown): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === "string") return new TextEncoder().encode(value);
  if (isNumbers(value) && value.every((byte) => byte === (byte & 255))) return Uint8Array.from(value);
  throw new TypeError();
}

/** The entries of an object, or a list of pairs. A list as a value stands for a repeated name. */
function toPairs(value: unknown): [string, string][] {
  const entries: unknown[] = isRecord(value) ? Object.entries(value) : value as unknown[];
  return entries.flatMap((pair) => {
    if (!Array.isArray(pair) || pair.length !== 2 || [pair[1]].flat().some((each) => typeof each === "object")) {
      throw new TypeError();
    }
    return [pair[1]].flat().map((each): [string, string] => [String(pair[0]), String(each)]);
  });
}

const headerLines = (text: string): unknown[] =>
  text.split(/\r?\n/).filter((line) => line.trim()).map((line) => /^([^:]+):(.*)$/.exec(line)?.slice(1));

function toFormData(value: unknown): FormData {
  const form = new FormData();
  for (const [name, text] of typeof value === "string" ? new URLSearchParams(value) : toPairs(value)) {
    form.append(name, text);
  }
  return form;
}

/** A body that is no text is sent as JSON. */
function toRequest(value: unknown): Request {
  if (!isRecord(value)) return new Request(value as string);
  const { url, body, method = body === undefined ? "GET" : "POST", headers: given = {}, ...others } = value;
  if (Object.keys(others).length) throw new TypeError();
  const headers = new Headers(toPairs(given));
  const isJson = body !== undefined && typeof body !== "string";
  if (isJson && !headers.has("content-type")) headers.set("content-type", "application/json");
  return new Request(url as string, {
    method: method as string,
    headers,
    body: isJson ? toJson(body) as string : body,
  });
}

function numbersAs(name: string): PlatformClass {
  const make = (value: unknown): unknown => {
    const array: ArrayLike<number> = Reflect.construct(Reflect.get(globalThis, name), [isNumbers(value) ? value : []]);
    const isKept = isNumbers(value) && (name.startsWith("Float") || value.every((item, at) => array[at] === item));
    if (!isKept) throw new TypeError();
    return array;
  };
  return { expected: `a JSON array of numbers that fit a ${name}`, make };
}

const CLASSES: Record<string, PlatformClass> = {
  Buffer: {
    expected: "text, or bytes",
    isBinary: true,
    make: (value) => runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(toBytes(value)),
  },
  ArrayBuffer: { expected: "text, or bytes", isBinary: true, make: (value) => toBytes(value).slice().buffer },
  URLSearchParams: {
    expected: "a query such as a=1&b=2, or a JSON object",
    make: (value) => new URLSearchParams(typeof value === "string" ? value : toPairs(value)),
  },
  Headers: {
    expected: 'a header such as "Accept: text/html", or a JSON object',
    make: (value) => new Headers(toPairs(typeof value === "string" ? headerLines(value) : value)),
  },
  FormData: { expected: "fields such as a=1&b=2, or a JSON object", make: toFormData },
  Request: { expected: "a URL, or a JSON object with url, method, headers and body", make: toRequest },
};

/** How to make a value for one alternative of a type, if that is such a class. */
export function platformClassOf(variant: Type): PlatformClass | undefined {
  if (variant.kind !== "unknown" || !variant.label || variant.isClass) return undefined;
  const isOfNumbers = /^(Int8|(Uint|Int)(16|32)|Float(32|64))Array$/.test(variant.label);
  return isOfNumbers ? numbersAs(variant.label) : getOwn(CLASSES, variant.label);
}
