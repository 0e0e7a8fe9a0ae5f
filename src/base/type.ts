// The one type model: plain, serializable data that conversion, help, schemas and completion all read.
import { groupBy, remembering } from "./collections.ts";
import { copyOfJson } from "./objects.ts";
import type { Limits, SchemaPlace } from "./schemas.ts";

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

export type ScalarKind = "string" | "number" | "bigint" | "boolean" | "null" | "date" | "url" | "regexp" | "bytes";

/** A type has `schemas` only while it is being read: they are what it is inferred from. */
export type Type =
  /**
   * `label` names a type that is known to exist, but whose insides are not read. `isClass` says that it is a class of the
   * module's or of a package's. `isAny` says that the type is declared to take any value, which is more than not being known.
   * Where a type recurs, it is `bodies[recurs]`, and recursion.ts unfolds that.
   */
  | {
    kind: "unknown";
    label?: string;
    isClass?: true;
    isAny?: true;
    schemas?: SchemaPlace[];
    recurs?: number;
    bodies?: Type[];
  }
  | { kind: ScalarKind }
  /** A `file` is a `File` or a `Blob`. */
  | { kind: "undefined" | "file" }
  | { kind: "function"; isErrorFirst?: true }
  /** `name` is an enum member's name. */
  | { kind: "literal"; value: string | number | boolean; name?: string }
  | { kind: "array" | "set" | "iterable" | "asyncIterable" | "stream"; item: Type }
  /** `names` are the labels of the items, where they have them. */
  | { kind: "tuple"; items: Type[]; required: number; rest?: Type; names?: (string | undefined)[] }
  /**
   * `values` is the type of the members that are not listed, where others are expected. With a `className`, the members
   * are the public fields of that class, and `takesWord` says that its constructor takes one plain value.
   */
  | {
    kind: "object";
    members: Member[];
    values?: Type;
    className?: string;
    takesWord?: boolean;
    schemas?: SchemaPlace[];
  }
  | { kind: "map"; key: Type; values: Type }
  | { kind: "union"; types: Type[] };

export type TypeOf<Kind extends Type["kind"]> = Type & { kind: Kind };
export type ListType = TypeOf<"array" | "set" | "iterable" | "asyncIterable" | "stream" | "tuple">;

export interface Default {
  /** As it is shown in help. */
  text: string;
  /** Its value, as far as it is written out literally. */
  value?: Json;
  /** The default is made of literals alone, so `value` is exactly what the function would get. */
  isWhole?: boolean;
  /** It is a schema's, which fills it in by itself. */
  isOnlyShown?: boolean;
}

/** What a comment or a schema says about a parameter or a member. */
export interface Notes {
  description?: string;
  aliases?: string[];
  env?: string;
  /** The export that gives the values for Tab to offer. */
  complete?: string;
  deprecated?: string;
  hidden?: boolean;
  /** Its value and its default are never shown. */
  secret?: boolean;
  default?: Default;
  /** What a schema holds its value to. */
  limits?: Limits;
}

export interface Member extends Notes {
  name: string;
  type: Type;
  optional: boolean;
  /** No type declares it, but the function's body reads it. */
  isGuessed?: boolean;
}

/** How deep a type or a dotted option may nest. */
export const DEEPEST_NESTING = 32;

export const UNKNOWN: Type = { kind: "unknown" };
/** In place of the type of a parameter that `--with` supplies, which is never read. */
export const UNREAD_TYPE: Type = { kind: "object", members: [{ name: "supplied", type: UNKNOWN, optional: true }] };
export const ANY: Type = { kind: "unknown", isAny: true };

/** Every alternative of a type, `undefined` included. */
export const alternatives = (type: Type): Type[] => type.kind === "union" ? type.types : [type];

export const isNothing = ({ kind }: Type): boolean => kind === "null" || kind === "undefined";

/** The alternatives of a type that someone could supply. */
export function variantsOf(type: Type): Type[] {
  if (type.kind === "union") return type.types.filter(({ kind }) => kind !== "undefined");
  return type.kind === "undefined" ? [] : [type];
}

export function unionOf(types: readonly Type[]): Type {
  const all = types.flatMap((type) => type.kind === "union" ? type.types : [type]);
  const kinds = groupBy(all, ({ kind }) => kind);
  const distinct = new Map<string, Type>();
  for (const type of all) {
    // Writing out a large type takes long, and one that is alone of its kind repeats no other.
    distinct.set(kinds.get(type.kind)!.length > 1 ? JSON.stringify(type) : type.kind, type);
  }
  const truths = [true, false].map((value) => JSON.stringify({ kind: "literal", value }));
  if (truths.every((key) => distinct.has(key))) {
    for (const key of truths) distinct.delete(key);
    return unionOf([...distinct.values(), { kind: "boolean" }]);
  }
  const members = [...distinct.values()];
  return members.length > 1 ? { kind: "union", types: members } : members[0] ?? { kind: "undefined" };
}

/** `any`, and what could not be resolved, may be `undefined` for all we know. */
export function admitsUndefined(type: Type): boolean {
  if (type.kind === "union") return type.types.some(admitsUndefined);
  if (type.kind !== "unknown") return type.kind === "undefined";
  return type.bodies ? admitsUndefined(type.bodies[type.recurs!]) : !type.label;
}

/** Whether one of a type's alternatives is of one of these kinds. */
export function hasKind(type: Type, ...kinds: Type["kind"][]): boolean {
  const isOne = ({ kind }: Type): boolean => kind !== "undefined" && kinds.includes(kind);
  return type.kind === "union" ? type.types.some(isOne) : isOne(type);
}

export function isList(type: Type): type is ListType {
  return "item" in type || type.kind === "tuple";
}

export function itemAt(list: ListType, index: number): Type {
  return list.kind === "tuple" ? list.items[index] ?? list.rest ?? UNKNOWN : list.item;
}

/** Whether every alternative, `null` aside, passes the test. */
function isOnly(type: Type, test: (variant: Type) => boolean): boolean {
  const variants = variantsOf(type).filter(({ kind }) => kind !== "null");
  return variants.length > 0 && variants.every(test);
}

export function isBooleanLike(type: Type): boolean {
  return type.kind === "boolean" || (type.kind === "literal" && typeof type.value === "boolean");
}

export const isBoolean = (type: Type): boolean => isOnly(type, isBooleanLike);
export const isFunction = (type: Type): boolean => isOnly(type, ({ kind }) => kind === "function");
export const isUntyped = (type: Type): boolean => isOnly(type, ({ kind }) => kind === "unknown");

export const isAny = (type: Type): boolean => variantsOf(type).some((variant) => "isAny" in variant);
export const isSignal = (type: Type): boolean =>
  isOnly(type, (each) => "label" in each && each.label === "AbortSignal");
export const isErrorFirst = (type: Type): boolean => isOnly(type, (variant) => "isErrorFirst" in variant);

const membersOfUnion = remembering((type: Type): Member[] => {
  const objects = variantsOf(type).filter((variant) => variant.kind === "object");
  if (objects.length < 2) return objects[0]?.members ?? [];
  const byName = groupBy(objects.flatMap(({ members }) => members), ({ name }) => name);
  return [...byName.values()].map((same) => ({
    ...same[0],
    ...(same.some(({ secret }) => secret) && { secret: true }),
    type: unionOf(same.map((member) => member.type)),
    optional: same.length < objects.length || same.some((member) => member.optional),
  }));
}, new WeakMap());

/** The known members of an object type, or of all the object types in a union. */
export function membersOf(type: Type): Member[] {
  if (type.kind === "union") return membersOfUnion(type);
  return type.kind === "object" ? type.members : [];
}

/** For a part of an object whose type in a union is not known yet: each member fits one of them, and none is required. */
export function partOf(type: Type): Type {
  if (variantsOf(type).filter(({ kind }) => kind === "object").length < 2) return type;
  return { kind: "object", members: membersOf(type).map((member) => ({ ...member, optional: true })), values: UNKNOWN };
}

/** The type of the members that an object type or a Map does not list. */
export function otherValuesOf(type: Type): Type | undefined {
  const types = variantsOf(type).flatMap((variant) => "values" in variant ? variant.values ?? [] : []);
  return types.length ? unionOf(types) : undefined;
}

export function isRequired(member: Member): boolean {
  return !member.optional && !admitsUndefined(member.type);
}

/** A type's literal alternatives. An enum's member shows its name and its value, since either may be typed. */
export function choicesOf(type: Type): string[] {
  return variantsOf(type).filter((variant) => variant.kind === "literal")
    .map(({ name, value }) => name === undefined || name === value ? `${value}` || '""' : `${name}=${value}`);
}

/** The name of the class that one alternative of a type is an instance of. */
export function classNameOf(variant: Type): string | undefined {
  if (variant.kind === "object") return variant.className;
  return variant.kind === "unknown" && variant.isClass ? variant.label : undefined;
}

/** The types directly inside a type: its alternatives, its items or its members. */
export function partsOf(type: Type): Type[] {
  if (type.kind === "union") return type.types;
  if (type.kind === "tuple") return [...type.items, ...type.rest ? [type.rest] : []];
  if (type.kind === "object") return [...type.members.map(({ type }) => type), ...type.values ? [type.values] : []];
  if (type.kind === "map") return [type.key, type.values];
  return "item" in type ? [type.item] : [];
}

/** Whether a type has a secret member, at any depth. */
export const holdsSecret: (type: Type) => boolean = remembering((type: Type): boolean => {
  if (type.kind === "unknown") return type.bodies?.some(holdsSecret) ?? false;
  return (type.kind === "object" && type.members.some(({ secret }) => secret)) || partsOf(type).some(holdsSecret);
}, new WeakMap());

/** The value that members are laid over when they are given one by one. */
export const baseOf = (initial: Default | undefined): Json | undefined =>
  initial?.isOnlyShown ? undefined : copyOfJson(initial?.value);

/** The default of a parameter or a member, unless that would give a secret away. */
export function shownDefault(notes: Notes & { type: Type }): Default | undefined {
  return notes.default && !notes.secret && !holdsSecret(notes.type) ? notes.default : undefined;
}
