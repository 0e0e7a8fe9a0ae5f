// Plain data with marks in it, which is copied quickly with other values in their places.

/** Stands for the value at an index. */
export class Mark {
  constructor(readonly index: number) {}
}
import { Hole } from "../args/call.ts";
import { isHolder, isPlainObject } from "../base/objects.ts";

export type Builder = (values: unknown[]) => unknown;

/**
 * Gives a function that copies a value, with the value for each mark in its place. It gives `undefined` if the
 * value holds anything but plain data, since each call must get its own copy.
 */
export function builderFor(value: unknown): Builder | undefined {
  if (value instanceof Mark) {
    const { index } = value;
    return (values) => values[index];
  }
  if (!isHolder(value) || value instanceof Hole) return () => value;
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;
  const keys = Object.keys(value);
  const parts = Object.values(value).map(builderFor);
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
