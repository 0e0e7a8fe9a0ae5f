// Turns the values of the options, by name, into the arguments of a call.
import { remembering } from "../base/collections.ts";
import {
  type Call,
  collectorOf,
  type Form,
  leavesOf,
  type Option,
  type Slot,
  standInFor,
} from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { copyOfJson, getOwn, isPlainObject, isRecord, setOwn } from "../base/objects.ts";
import { baseOf, classNameOf, isRequired, type Json, membersOf, variantsOf } from "../base/type.ts";
import { type Binding, optionNamed } from "./matching/binding.ts";

/** Stands among the arguments for what magicli supplies. That is made only when the function is called. */
export class Hole {
  constructor(readonly option: Option) {}
}

/** What the arguments are built from. */
interface Material {
  args: Args;
  options: Map<string, Option>;
  /** The names among `args` that the form has no option for. */
  unknown: string[];
  /** The object rest that takes those. */
  collector?: Slot;
}

type Pattern = Slot & { kind: "object" | "array" };

/** Arguments lie on the stack, which holds only a few more. */
const MOST_ARGUMENTS = 100_000;

/** What is looked up in a form at every call. With `--each`, one form has millions of calls. */
const indexOf = remembering((form: Form) => ({
  options: new Map(form.options.map((option) => [option.name, option])),
  members: form.options.filter(({ memberOf }) => memberOf),
  collector: collectorOf(form),
}), new WeakMap());

/** An option's value. A required object whose members are given one by one is there even when none of them is. */
export function valueOf({ name, type, demanded, memberOf }: Option, args: Args): unknown {
  if (memberOf) return getOwn(getOwn(args, memberOf.option), memberOf.key);
  const value = getOwn(args, name);
  if (value !== undefined || !demanded) return value;
  const isPlainObject = variantsOf(type).every((variant) => variant.kind === "object" && !classNameOf(variant));
  return isPlainObject && membersOf(type).length ? {} : undefined;
}

/** A hook may set a member by its flat name, as a user would. This moves such a value into its object. */
export function withFlatMembers(form: Form, given: Args): Args {
  let args = given;
  for (const { name, memberOf } of indexOf(form).members) {
    if (getOwn(given, name) === undefined) continue;
    const { option, key } = memberOf!;
    const whole = getOwn(args, option) ?? baseOf(optionNamed(form, option).default);
    args = { ...args, [option]: { ...whole, [key]: given[name] } };
  }
  return args;
}

/** A supplied member joins an object that is passed anyway, or one that is as good as leaving the parameter out. */
function withSuppliedMembers(form: Form, given: Args): Args {
  let args = given;
  for (const member of indexOf(form).members) {
    const { supplied, memberOf } = member;
    if (!supplied) continue;
    const { option, key } = memberOf!;
    const holder = optionNamed(form, option);
    const mayBeEmpty = variantsOf(holder.type).some((each) => each.kind === "object" && !each.members.some(isRequired));
    const whole = valueOf(holder, args) ??
      (holder.default || mayBeEmpty ? copyOfJson(standInFor(holder.default)) : undefined);
    if (!isPlainObject(whole) || Object.hasOwn(whole, key)) continue;
    args = { ...args, [option]: { ...whole, [key]: new Hole(member) } };
  }
  return args;
}

const isRest = (slot: Slot | null): slot is Slot & { kind: "value" } => slot?.kind === "value" && Boolean(slot.rest);

function withoutTrailingUndefined(values: unknown[]): unknown[] {
  while (values.length && values.at(-1) === undefined) values.pop();
  return values;
}

/** The values of a list of slots, up to its rest element. `base` has those that a default gives. */
function fixedItems(material: Material, slots: (Slot | null)[], base: Json[] = []): unknown[] {
  return slots.filter((slot) => !isRest(slot)).map((slot, index) => valueFor(material, slot, base[index]));
}

function restItems({ options, args }: Material, slots: (Slot | null)[]): unknown[] {
  const slot = slots.find(isRest);
  const value = slot && valueOf(options.get(slot.option)!, args);
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

function listFor(material: Material, slots: (Slot | null)[], base?: Json[]): unknown[] {
  return withoutTrailingUndefined([...fixedItems(material, slots, base), ...restItems(material, slots)]);
}

function objectFor(material: Material, { parts }: Pattern, base: Json | undefined): object {
  const object: Record<string, Json> = isRecord(base) ? { ...base } : {};
  for (const part of parts) {
    if (part === material.collector) {
      for (const key of material.unknown) setOwn(object, key, material.args[key]);
    } else if (part && part.kind !== "others") {
      const value = valueFor(material, part, getOwn(object, part.key!));
      if (value !== undefined) setOwn(object, part.key!, value);
    }
  }
  return object;
}

/** The value for a destructuring pattern. One of which nothing is given is left out where it may be. */
function patternFor(material: Material, slot: Pattern, inherited: Json | undefined): unknown {
  const { args, options, unknown, collector } = material;
  const leaves = leavesOf(slot.parts);
  const isGiven = (leaf: Slot): boolean =>
    leaf.kind === "value" ? getOwn(args, leaf.option) !== undefined : leaf === collector && unknown.length > 0;
  let base = inherited ?? copyOfJson(slot.base);
  if (!leaves.some(isGiven) && (slot.optional || inherited !== undefined)) {
    const needsSupplies = leaves.some((leaf) => leaf.kind === "value" && options.get(leaf.option)!.supplied);
    if (inherited !== undefined || slot.standIn === undefined || !needsSupplies) return inherited;
    base = copyOfJson(slot.standIn);
  }
  if (slot.kind === "object") return objectFor(material, slot, base);
  return listFor(material, slot.parts, Array.isArray(base) ? base : []);
}

/** `inherited` is what the default of a pattern around the slot has in this place. */
function valueFor(material: Material, slot: Slot | null, inherited?: Json): unknown {
  if (!slot || slot.kind === "others") return undefined;
  if (slot.kind !== "value") return patternFor(material, slot, inherited);
  const option = material.options.get(slot.option)!;
  const value = valueOf(option, material.args);
  if (value !== undefined) return value;
  return option.supplied ? new Hole(option) : inherited;
}

/** What follows the named arguments. Words and unknown options keep the order in which they were typed. */
function tailFor(material: Material, { form, tail }: Binding, surplus: unknown[]): unknown[] {
  const rest = restItems(material, form.slots);
  if (rest.length > MOST_ARGUMENTS) {
    throw new UsageError(
      `A rest parameter takes at most 100,000 values, not ${rest.length}. An array takes any number.`,
    );
  }
  const appended = form.appendsOptions && !material.collector ? material.unknown : [];
  if (!appended.length) return surplus.length ? [...rest, ...surplus] : rest;

  const words = [...rest, ...surplus];
  const typed = tail.flatMap((key) => {
    if (key === null) return words.splice(0, 1);
    return appended.includes(key) ? [material.args[key]] : [];
  });
  const addedByHooks = appended.filter((key) => !tail.includes(key)).map((key) => material.args[key]);
  return [...typed, ...words, ...addedByHooks];
}

export function toCall(binding: Binding, given: Args, surplus: unknown[]): Call {
  const { form } = binding;
  const { options, collector } = indexOf(form);
  const args = withSuppliedMembers(form, withFlatMembers(form, given));
  const takesUnknown = form.appendsOptions || collector !== undefined;
  const unknown = takesUnknown ? Object.keys(args).filter((key) => !options.has(key) && args[key] !== undefined) : [];
  const material = { args, options, unknown, collector };
  const call: Call = {
    args: withoutTrailingUndefined(fixedItems(material, form.slots).concat(tailFor(material, binding, surplus))),
    constructorArgs: form.constructorSlots ? listFor(material, form.constructorSlots) : [],
  };
  // `use` follows these, so none of them is left out.
  if (form.providers) call.providerArgs = form.providers.map(({ slots }) => fixedItems(material, slots));
  if (form.container) call.instanceOf = new Hole(form.container);
  return call;
}
