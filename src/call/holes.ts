// Puts what magicli supplies in the holes that a prepared call has for it.

import { Hole } from "../args/call.ts";
import { remembering } from "../base/collections.ts";
import { allSlots, type Call, type Form, type Option, type Slot } from "../base/command_model.ts";
import { isPlainObject, setOwn } from "../base/objects.ts";
import type { Caller } from "./caller.ts";

const depthOf = (slot: Slot | null): number =>
  slot && "parts" in slot ? 1 + Math.max(0, ...slot.parts.map(depthOf)) : 1;

/** How deep in a list of arguments a form's holes can lie. It is 0 for a form that has none. */
const depthOfHoles = remembering((form: Form): number => {
  const supplied = form.options.filter((option) => option.supplied);
  if (!supplied.length && !form.container) return 0;
  return Math.max(1, ...allSlots(form).map(depthOf)) + Number(supplied.some(({ memberOf }) => memberOf));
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

export function listWithSupplies(form: Form, args: unknown[], supply: (option: Option) => unknown): unknown[] {
  return filled(args, supply, depthOfHoles(form)) as unknown[];
}

export function withSupplies(form: Form, call: Call, supply: (option: Option) => unknown): Call {
  if (!hasHoles(form)) return call;
  return {
    args: listWithSupplies(form, call.args, supply),
    constructorArgs: listWithSupplies(form, call.constructorArgs, supply),
    instanceOf: filled(call.instanceOf, supply, 0),
  };
}

/** What magicli passes for an option that can't be typed, a callback aside. */
export function supplyOf({ supplied, wired }: Option, caller: Caller): unknown {
  if (supplied === "signal") return caller.signal();
  if (supplied === "progress") return caller.onProgress();
  const { provided, app: { wiring } } = caller;
  return provided?.has(wired!) ? provided.get(wired!) : wiring?.values.get(wired!);
}
