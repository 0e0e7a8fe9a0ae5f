// A result as JSON from which it can be made again, so that it prints the same in every format. A value that JSON has is
// itself, and any other is a list that starts with its kind.

import { orNothing } from "../../base/errors.ts";
import { getOwn, isDataObject, isHolder, isPlainObject, isRecord, setOwn, tagOf } from "../../base/objects.ts";
import { knowsSecrets, MASK, withoutSecrets } from "../../base/secrets.ts";
import { DEEPEST_NESTING } from "../../base/type.ts";
import type { AnyFunction } from "../../command/reflect.ts";
import { inspected } from "../../formats/inspected.ts";
import { hasOwnText, publicFormOf } from "../../formats/instances.ts";
import { runtime } from "../../host/runtime.ts";

type Entries = [string, Saved][];
export type Saved = string | number | boolean | null | [kind: string, ...unknown[]];

/** What printing can see of an instance, beside its members. */
interface Looks {
  name: string;
  tag: string;
  json?: Saved;
  text?: string;
  /** How the runtime shows it, where its members do not tell. */
  shown?: string;
}

const CUSTOM_INSPECT = Symbol.for("nodejs.util.inspect.custom");

const buffers = (): typeof import("node:buffer").Buffer =>
  runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer;

export const fromBase64 = (text: string): Uint8Array => Uint8Array.from(buffers().from(text, "base64"));

/** Whether JSON gives a value back exactly. */
export function isExactJson(value: unknown, depth = 0): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (!isHolder(value)) return typeof value === "string" || typeof value === "boolean" || value === null;
  const isPlain = Array.isArray(value) ? Object.keys(value).length === value.length : isPlainObject(value);
  return isPlain && depth < DEEPEST_NESTING && Object.values(value).every((part) => isExactJson(part, depth + 1));
}

class Saver {
  isMasked = false;
  /** The number of each object, in the order in which they were met. */
  readonly #numbers = new Map<object, number>();

  #text(text: string): string {
    const masked = withoutSecrets(text);
    this.isMasked ||= masked !== text;
    return masked;
  }

  #bytes(bytes: Uint8Array): string {
    const buffer = buffers().from(bytes);
    const text = knowsSecrets() ? buffer.toString() : "";
    return (this.#text(text) === text ? buffer : buffers().from(this.#text(text))).toString("base64");
  }

  #entries(record: object): Entries {
    return Object.entries(record).map(([key, value]) => [this.#text(key), this.save(value)]);
  }

  #primitive(value: unknown): Saved {
    if (typeof value === "string") return this.#text(value);
    if (typeof value === "boolean" || value === null) return value;
    if (typeof value === "symbol") return ["symbol", value.description];
    const text = Object.is(value, -0) ? "-0" : String(value);
    if (this.#text(text) !== text) return MASK;
    return isExactJson(value) ? value as number : [typeof value, text];
  }

  #instance(value: Record<string, unknown>): Saved {
    const tag = tagOf(value);
    const shown = publicFormOf(value);
    const entries = this.#entries(isRecord(shown) ? shown : value);
    const json = typeof value.toJSON === "function" ? orNothing(() => (value.toJSON as AnyFunction)()) : undefined;
    const text = hasOwnText(value) ? orNothing(() => this.#text(String(value.toString()))) : undefined;
    const hasOwnLook = tag !== "Object" || CUSTOM_INSPECT in value;
    const looks: Looks = {
      name: String(value.constructor?.name ?? ""),
      tag,
      json: json === undefined ? undefined : this.save(json),
      text,
      shown: hasOwnLook ? this.#text(inspected(value, { isOneLine: true })) : undefined,
    };
    return ["instance", entries, looks];
  }

  #list(items: unknown[]): Saved {
    // A secret's bytes may be a list of numbers.
    const numbers = knowsSecrets() && items.every((item) => typeof item === "number") ? String(items) : "";
    return this.#text(numbers) === numbers
      ? ["array", ...Array.from(items, (item) => this.save(item))]
      : ["array", MASK];
  }

  save(value: unknown): Saved {
    if (!isHolder(value)) return this.#primitive(value);
    if (this.#numbers.has(value)) return ["same", this.#numbers.get(value)];
    this.#numbers.set(value, this.#numbers.size);

    if (typeof value === "function") return ["function", (value as AnyFunction).name];
    if (Array.isArray(value)) return this.#list(value);
    if (value instanceof Map) return ["map", ...Array.from(value, (pair) => pair.map((part) => this.save(part)))];
    if (value instanceof Set) return ["set", ...Array.from(value, (item) => this.save(item))];
    if (value instanceof Date) return ["date", String(value.getTime())];
    if (value instanceof URL) return ["url", this.#text(value.href)];
    if (value instanceof ArrayBuffer) return ["bytes", this.#bytes(new Uint8Array(value)), "ArrayBuffer"];
    if (ArrayBuffer.isView(value)) {
      const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      return ["bytes", this.#bytes(bytes), buffers().isBuffer(value) ? "Buffer" : tagOf(value)];
    }
    if (isDataObject(value)) return [isPlainObject(value) ? "object" : "bare", this.#entries(value)];
    return this.#instance(value);
  }
}

export function saved(value: unknown): { value: Saved; isMasked: boolean } {
  const saver = new Saver();
  return { value: saver.save(value), isMasked: saver.isMasked };
}

function bytesAs(type: string, bytes: Uint8Array): unknown {
  if (type === "Buffer") return buffers().from(bytes);
  if (type === "ArrayBuffer") return bytes.buffer;
  return orNothing(() =>
    Reflect.construct(Reflect.get(globalThis, /Array$/.test(type) ? type : "DataView"), [bytes.buffer])
  ) ?? bytes;
}

function lookAlike({ name, tag, text, shown }: Looks): object {
  const { prototype } = Object.defineProperty(class {}, "name", { value: name });
  if (tag !== "Object") Object.defineProperty(prototype, Symbol.toStringTag, { value: tag });
  if (text !== undefined) Object.defineProperty(prototype, "toString", { value: () => text });
  if (shown !== undefined) Object.defineProperty(prototype, CUSTOM_INSPECT, { value: () => shown });
  return Object.create(prototype);
}

/** A value, or for one that holds others, an empty one. */
function started(kind: string, [first, second]: unknown[]): unknown {
  const text = first as string;
  const makers: Record<string, () => unknown> = {
    number: () => Number(text),
    bigint: () => BigInt(text),
    symbol: () => Symbol(text ?? undefined),
    function: () => Object.defineProperty(() => {}, "name", { value: text }),
    date: () => new Date(Number(text)),
    url: () => URL.canParse(text) ? new URL(text) : Object(text),
    bytes: () => bytesAs(second as string, fromBase64(text)),
    array: () => [],
    map: () => new Map(),
    set: () => new Set(),
    object: () => ({}),
    bare: () => Object.create(null),
    instance: () => lookAlike(second as Looks),
  };
  return getOwn(makers, kind)?.();
}

export function restored(whole: Saved): unknown {
  const objects: unknown[] = [];
  function restore(each: unknown): unknown {
    if (!Array.isArray(each)) return each;
    const [kind, ...parts] = each;
    if (kind === "same") return objects[parts[0]];
    const value = started(kind, parts);
    if (isHolder(value)) objects.push(value);

    if (Array.isArray(value)) parts.forEach((part) => value.push(restore(part)));
    if (value instanceof Set) parts.forEach((part) => value.add(restore(part)));
    if (value instanceof Map) parts.forEach(([key, part]) => value.set(restore(key), restore(part)));
    for (const [key, part] of /^(object|bare|instance)$/.test(kind) ? parts[0] : []) {
      setOwn(value as object, key, restore(part));
    }
    if (kind === "instance" && "json" in parts[1]) {
      const json = restore(parts[1].json);
      Object.defineProperty(Object.getPrototypeOf(value), "toJSON", { value: () => json });
    }
    return value;
  }
  return restore(whole);
}
