// Which object of a union is meant, where its members are given one by one: as options, or as the leaves of a pattern.

import { groupBy, remembering } from "../../base/collections.ts";
import { allSlots, type Form, type Option, type Slot } from "../../base/command_model.ts";
import type { Args } from "../../base/config.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import { getOwn, tagOf } from "../../base/objects.ts";
import { listOf, quote } from "../../base/text.ts";
import { hasKind, isRequired, membersOf, otherValuesOf, type Type, type TypeOf, variantsOf } from "../../base/type.ts";
import { optionNamed } from "../matching/binding.ts";
import { couldBe, isChoice, isOfKind, memberAt, membersByName } from "./members.ts";

type ObjectType = TypeOf<"object">;

export interface ObjectUnion {
  type: Type;
  objects: ObjectType[];
  /** The members that the objects declare differently. */
  disputed: string[];
  /** Those of them that some object declares as a literal, as a `kind` is. */
  deciding: string[];
  /** The whole type, with the members of one object as that declares them. */
  narrowedTo(object: ObjectType): Type;
}

function narrowed(type: Type, object: ObjectType): Type {
  const members = membersOf(type).map((member) => membersByName(object).get(member.name) ?? member);
  const others = variantsOf(type).filter(({ kind }) => kind !== "object");
  return { kind: "union", types: [{ kind: "object", members, values: otherValuesOf(type) }, ...others] };
}

/** It is `undefined` for a type that has no two objects. */
export const objectUnionOf: (type: Type) => ObjectUnion | undefined = remembering((type: Type) => {
  const objects = variantsOf(type).filter((variant) => variant.kind === "object");
  if (objects.length < 2) return undefined;
  const disputed = [...groupBy(objects.flatMap(({ members }) => members), ({ name }) => name)]
    .filter(([, same]) => same.length > 1 && new Set(same.map(({ type }) => JSON.stringify(type))).size > 1);
  return {
    type,
    objects,
    disputed: disputed.map(([name]) => name),
    deciding: disputed.filter(([, same]) => same.some(({ type }) => isChoice(type))).map(([name]) => name),
    narrowedTo: remembering((object: ObjectType) => narrowed(type, object)),
  };
}, new WeakMap());

/** A union that a parameter takes apart. */
export interface Destructured {
  union: ObjectUnion;
  leaves: [key: string, option: Option][];
  /** The members of the parameter's default, over which the given leaves are laid. */
  base: object;
  /** It is passed even if none of its leaves is given. */
  isNeeded: boolean;
}

function destructuredIn(form: Form, slot: Slot | null, isReached: boolean): Destructured[] {
  if (!slot || !("parts" in slot)) return [];
  const isNeeded = isReached && !slot.optional;
  const inner = slot.parts.flatMap((part) => destructuredIn(form, part, isNeeded));
  const union = slot.union && objectUnionOf(slot.union);
  if (!union) return inner;
  const leaves = slot.parts.flatMap((part): Destructured["leaves"] =>
    part?.kind === "value" ? [[part.key!, optionNamed(form, part.option)]] : []
  );
  return [{ union, leaves, base: Object(slot.base), isNeeded }, ...inner];
}

export const destructuredUnions: (form: Form) => Destructured[] = remembering(
  (form: Form) => allSlots(form).flatMap((slot) => destructuredIn(form, slot, true)),
  new WeakMap(),
);

/** The leaves whose type depends on the object that is meant, each with the one that it has in `meant`. */
export function disputedLeaves({ union: { disputed }, leaves }: Destructured, meant: Type): [Option, Type][] {
  return leaves.filter(([key, { configured }]) => disputed.includes(key) && !configured)
    .map(([key, option]) => [option, memberAt(meant, key)!.type]);
}

/** The objects that a value's literal members allow. Those that need no other members than `names` come before the rest. */
export function objectsMeant(objects: ObjectType[], value: Record<string, unknown>, names: string[]): ObjectType[] {
  const ofKind = objects.filter((object) => isOfKind(object, value));
  const content = ofKind.filter(({ members }) =>
    members.every((each) => !isRequired(each) || names.includes(each.name))
  );
  return content.length ? content : ofKind;
}

/** The object that some converted values make of a destructured union. What is supplied is not there yet, but has its key. */
export function objectOfLeaves({ leaves, base }: Destructured, args: Args): Record<string, unknown> {
  const given = leaves.filter(([, { name, supplied }]) => supplied || getOwn(args, name) !== undefined);
  return { ...base, ...Object.fromEntries(given.map(([key, { name }]) => [key, getOwn(args, name)])) };
}

/** What has been given for the members of a union. */
export interface GivenMembers {
  names: string[];
  /** They are held to the type, and none stands for a file or for standard input, which may not have been read yet. */
  isFirm: boolean;
  /** Converts some of them as a type declares them. */
  read(type: Type, names: string[]): Record<string, unknown>;
  /** How a message names one. */
  spell(name: string): string;
}

/** The type by which the members are to be converted, so that together they fit one object. */
export function typeMeant(union: ObjectUnion, { names, isFirm, read, spell }: GivenMembers): Type {
  const { type, narrowedTo } = union;
  const [disputed, deciding] = [union.disputed, union.deciding].map((all) =>
    names.filter((name) => all.includes(name))
  );
  if (!names.length || !union.disputed.length) return type;
  const literals = read(type, deciding);
  // These come from the parameter's default or from JSON for the whole, and are not read again.
  const fixed = Object.fromEntries(Object.entries(literals).filter(([name]) => !names.includes(name)));
  const possible = union.objects.filter((object) => couldBe(object, fixed));
  const meant = objectsMeant(possible, literals, [...Object.keys(fixed), ...names]).map(narrowedTo);
  if (!meant.length && isFirm && !hasKind(type, "unknown")) {
    const others = Object.keys(fixed).filter((name) => union.disputed.includes(name));
    const parts = [...deciding.map(spell), ...others.map((name) => `the member ${quote(name)}`)];
    throw new UsageError(`The values of ${listOf(parts, "and")} do not go together.`);
  }
  if (meant.length < 2) return meant[0] ?? type;

  // Of those that fit, the best is one that reads each word as the whole union would.
  const kindsBy = (type: Type): string => Object.values(read(type, disputed)).map(tagOf).join();
  const loose = kindsBy(type);
  const attempts = meant.map((each) => orUsageError(() => kindsBy(each)));
  const isFitting = (_: Type, at: number): boolean => !(attempts[at] instanceof UsageError);
  return meant[attempts.indexOf(loose)] ?? meant.find(isFitting) ?? meant[0];
}
