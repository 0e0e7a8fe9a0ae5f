// The values, by name, become a call's arguments.
import {
  collectorOf,
  type Form,
  leavesOf,
  type Option,
  type Slot,
  standInFor,
  type Supplied,
} from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { getOwn, isRecord, setOwn } from "../base/objects.ts";
import { isRequired, type Json, membersOf, variantsOf } from "../base/type.ts";
import type { Binding } from "./matching/bind.ts";

/** Arguments lie on the stack, which holds only a few more. */
const MOST_ARGUMENTS = 100_000;

/** A required object whose members are given one by one is there even when none of them is. */
export function valueOf({ name, type, demanded, memberOf }: Option, args: Args): unknown {
  if (memberOf) return getOwn(getOwn(args, memberOf.option), memberOf.key);
  const isImplied = demanded && membersOf(type).length && variantsOf(type).every(({ kind }) => kind === "object");
  const value = getOwn(args, name);
  return value === undefined && isImplied ? {} : value;
}

/** A hook may set a member by its flat name, as a user would. */
export function withFlatMembers({ options }: Form, args: Args): Args {
  const merged = { ...args };
  for (const { name, memberOf } of options) {
    if (!memberOf || getOwn(args, name) === undefined) continue;
    const whole = getOwn(merged, memberOf.option) ??
      options.find(({ name }) => name === memberOf.option)!.default?.value;
    setOwn(merged, memberOf.option, { ...whole, [memberOf.key]: args[name] });
  }
  return merged;
}

function withoutTrailingUndefined(values: unknown[]): unknown[] {
  return values.slice(0, values.findLastIndex((value) => value !== undefined) + 1);
}

export interface Call {
  args: unknown[];
  constructorArgs: unknown[];
}

export type Supply = (what: Supplied) => unknown;

/** A supplied member joins an object that is passed anyway, or one that is as good as leaving the parameter out. */
function withSuppliedMembers({ options }: Form, given: Args, supply: Supply): Args {
  const args = { ...given };
  for (const { supplied, memberOf } of options) {
    if (!supplied || !memberOf) continue;
    const holder = options.find(({ name }) => name === memberOf.option)!;
    const mayBeEmpty = variantsOf(holder.type).some((each) => each.kind === "object" && !each.members.some(isRequired));
    const whole = valueOf(holder, args) ?? (holder.default || mayBeEmpty ? standInFor(holder.default) : undefined);
    const isPlain = isRecord(whole) && Object.getPrototypeOf(whole) === Object.prototype;
    if (isPlain && !Object.hasOwn(whole, memberOf.key)) {
      setOwn(args, holder.name, { ...whole, [memberOf.key]: supply(supplied) });
    }
  }
  return args;
}

export function toCall({ form, tail }: Binding, given: Args, surplus: unknown[], supply: Supply): Call {
  const args = withSuppliedMembers(form, withFlatMembers(form, given), supply);
  const options = new Map(form.options.map((option) => [option.name, option]));
  const unknown = Object.keys(args).filter((key) => !options.has(key) && args[key] !== undefined);
  const collector = collectorOf(form);
  const suppliedFor = (slot: Slot): Supplied | undefined =>
    "option" in slot ? options.get(slot.option)!.supplied : undefined;
  const read = (name: string): unknown => valueOf(options.get(name)!, args);
  const asList = (value: unknown): unknown[] => value === undefined ? [] : Array.isArray(value) ? value : [value];
  const isGiven = (slot: Slot): boolean =>
    slot.kind === "value" ? getOwn(args, slot.option) !== undefined : slot === collector && unknown.length > 0;

  function build(slot: Slot | null, inherited?: Json): unknown {
    if (!slot || slot.kind === "others") return undefined;
    if (slot.kind === "value") {
      const [value, supplied] = [read(slot.option), suppliedFor(slot)];
      return value !== undefined ? value : supplied ? supply(supplied) : inherited;
    }
    const leaves = leavesOf(slot.parts);
    const isLeftOut = !leaves.some(isGiven) && (slot.optional || inherited !== undefined);
    if (isLeftOut && (inherited !== undefined || slot.standIn === undefined || !leaves.some(suppliedFor))) {
      return inherited;
    }
    const base = isLeftOut ? slot.standIn : inherited ?? slot.base;
    if (slot.kind === "array") return buildList(slot.parts, Array.isArray(base) ? base : []);
    const object: Record<string, Json> = isRecord(base) ? { ...base } : {};
    for (const part of slot.parts) {
      if (part === collector) unknown.forEach((key) => setOwn(object, key, args[key]));
      if (!part || part.kind === "others") continue;
      const value = build(part, getOwn(object, part.key!));
      if (value !== undefined) setOwn(object, part.key!, value);
    }
    return object;
  }

  const isRest = (slot: Slot | null): slot is Slot & { kind: "value" } => slot?.kind === "value" && Boolean(slot.rest);
  function buildList(slots: (Slot | null)[], base: Json[] = [], arrange = (rest: unknown[]) => rest): unknown[] {
    const fixed = slots.filter((slot) => !isRest(slot)).map((slot, index) => build(slot, base[index]));
    const rest = slots.filter(isRest).flatMap((slot) => asList(read(slot.option)));
    if (slots === form.slots && rest.length > MOST_ARGUMENTS) {
      throw new UsageError(
        `A rest parameter takes at most 100,000 values, not ${rest.length}. An array takes any number.`,
      );
    }
    return withoutTrailingUndefined([...fixed, ...arrange(rest)]);
  }

  /** Words and unknown options keep the order in which they were typed; what hooks added comes last. */
  function interleave(rest: unknown[]): unknown[] {
    const words = [...rest, ...surplus].reverse();
    const appended = form.appendsOptions && !collector ? unknown : [];
    const typed = tail.flatMap((key) => key === null ? words.splice(-1) : appended.includes(key) ? [args[key]] : []);
    return [...typed, ...words.reverse(), ...appended.filter((key) => !tail.includes(key)).map((key) => args[key])];
  }

  return { args: buildList(form.slots, [], interleave), constructorArgs: buildList(form.constructorSlots ?? []) };
}
