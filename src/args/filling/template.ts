// Plain data with holes in it, which is copied quickly with other values in the holes. A hole is marked by a symbol.
import { isHolder, isPlainObject } from "../../base/objects.ts";

type Builder = (values: unknown[]) => unknown;

/**
 * Gives a function that copies a value, with `values[n]` in the place of `marks[n]`. It gives `undefined` if the
 * value holds anything but plain data, since each call must get its own copy.
 */
export function builderFor(value: unknown, marks: symbol[]): Builder | undefined {
  if (typeof value === "symbol") {
    const index = marks.indexOf(value);
    return (values) => values[index];
  }
  if (!isHolder(value)) return () => value;
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;
  const keys = Object.keys(value);
  const parts = Object.values(value).map((part) => builderFor(part, marks));
  if (!parts.every((part) => part !== undefined) || keys.includes("__proto__")) return undefined;
  if (Array.isArray(value)) {
    return (values) => {
      const array = new Array(parts.length);
      for (let at = 0; at < parts.length; at++) array[at] = parts[at](values);
      return array;
    };
  }
  return (values) => {
    const object: Record<string, unknown> = {};
    for (let at = 0; at < keys.length; at++) object[keys[at]] = parts[at](values);
    return object;
  };
}
