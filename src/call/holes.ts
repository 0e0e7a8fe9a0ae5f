// Puts what magicli supplies in the holes that a prepared call has for it.

import { Hole } from "../args/call.ts";
import { remembering } from "../base/collections.ts";
import type { Call, Form, Option, Slot } from "../base/command_model.ts";
import { isPlainObject, setOwn } from "../base/objects.ts";

const depthOf = (slot: Slot | null): number =>
  slot && "parts" in slot ? 1 + Math.max(0, ...slot.parts.map(depthOf)) : 1;

/** How deep in a list of arguments a form's holes can lie. It is 0 for a form that has none. */
const depthOfHoles = remembering(({ options, slots, constructorSlots = [] }: Form): number => {
  const supplied = options.filter((option) => option.supplied);
  if (!supplied.length) return 0;
  return Math.max(...[...slots, ...constructorSlots].map(depthOf)) + Number(supplied.some(({ memberOf }) => memberOf));
}, new WeakMap());

export const hasHoles = (form: Form): boolean => depthOfHoles(form) > 0;

/** Only what holds a hole is copied, so that any other value stays the very one that a hook has given. */
function filled(value: unknown, supply: (option: Option) => unknown, depth: number): unknown {
  if (value instanceof Hole) return supply(value.option);
  if (!depth || !(Array.isArray(value) || isPlainObject(value))) return value;

  let copy: object | undefined;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const part = (value as Record<string, unknown>)[key];
    const next = filled(part, supply, depth - 1);
    if (Object.is(next, part)) continue;
    copy ??= Array.isArray(value) ? [...value] : { ...value };
    setOwn(copy, key as string, next);
  }
  return copy ?? value;
}

export function withSupplies(form: Form, call: Call, supply: (option: Option) => unknown): Call {
  return hasHoles(form) ? filled(call, supply, depthOfHoles(form) + 1) as Call : call;
}
