// What can be shown of an instance whose data is private.

import { remembering } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { isDataObject, isRecord, tagOf } from "../base/objects.ts";

export const hasOwnText = (value: object): boolean =>
  typeof value.toString === "function" && ![{}.toString, [].toString].includes(value.toString);

/** The names of the getters that a value's classes have, and whether one of those declares a private field. */
const factsOf = remembering((prototype: object) => {
  const getters = new Set<string>();
  let hasPrivateFields = false;
  for (let each = prototype; each && each !== Object.prototype; each = Object.getPrototypeOf(each)) {
    const members = Object.getOwnPropertyDescriptors(each);
    for (const [name, { get }] of Object.entries(members)) if (get && name[0] !== "_") getters.add(name);
    hasPrivateFields ||= /\.#[\w$]/.test(String(each.constructor));
  }
  return { getters: [...getters], hasPrivateFields };
}, new WeakMap());

/** Whether an instance has data that its own members do not show. */
export function hidesData(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value) || isDataObject(value) || tagOf(value) !== "Object" || "toJSON" in value) return false;
  const { getters, hasPrivateFields } = factsOf(Object.getPrototypeOf(value));
  const hasFields = Object.values(value).some((member) => typeof member !== "function");
  return hasFields
    ? hasPrivateFields && getters.length > 0
    : hasPrivateFields || getters.length > 0 || hasOwnText(value);
}

/** Such an instance as the record of its fields and getters, or else as its own text. It is `undefined` for any other. */
export function publicFormOf(value: unknown): Record<string, unknown> | string | undefined {
  if (!hidesData(value)) return undefined;
  const { getters } = factsOf(Object.getPrototypeOf(value));
  // A getter that gives another of the same class, such as `negated`, would lead on without end.
  const entries = getters.map((name) => [name, orNothing(() => value[name])] as const)
    .filter(([, member]) => member !== undefined && Object(member).constructor !== value.constructor);
  if (entries.length) return { ...value, ...Object.fromEntries(entries) };
  return hasOwnText(value) ? String(value.toString()) : undefined;
}
