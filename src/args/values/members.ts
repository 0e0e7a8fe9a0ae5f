// The members of object types, and the ones that a value lacks.
import { remembering } from "../../base/collections.ts";
import { getOwn, isHolder, isPlainObject } from "../../base/objects.ts";
import { type Findings, foundOnce, unfolded } from "../../base/recursion.ts";
import { findByName } from "../../base/text.ts";
import {
  classNameOf,
  isList,
  isRequired,
  itemAt,
  type Member,
  membersOf,
  otherValuesOf,
  type Type,
  type TypeOf,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";

/** The member that a typed key names, or `undefined` if the type has no room for it. */
export function memberAt(holder: Type, key: string): { name: string; type: Type } | undefined {
  const type = unfolded(holder);
  const known = findByName(membersOf(type), key, ({ name }) => [name]);
  const others = otherValuesOf(type) ?? (variantsOf(type).some(({ kind }) => kind === "unknown") ? UNKNOWN : undefined);
  return known ? { name: known.name, type: unfolded(known.type) } : others && { name: key, type: unfolded(others) };
}

/** The members of an object type by their exact names. */
export const membersByName: (type: TypeOf<"object">) => Map<string, Member> = remembering(
  ({ members }: TypeOf<"object">) => new Map(members.map((member) => [member.name, member])),
  new WeakMap(),
);

export interface Lack {
  path: (string | number)[];
  type: Type;
}

export const isChoice = (type: Type): boolean =>
  type.kind === "union" ? type.types.every(isChoice) : type.kind === "literal" || type.kind === "undefined";

/** What a value is held against. A file of records has millions of values for each type. */
const demandsOf = remembering(({ members }: TypeOf<"object">) => ({
  required: members.filter(isRequired),
  choices: members.filter(({ type }) => isChoice(type)),
}), new WeakMap());

/** Whether no literal member, such as a `kind`, says that the value is of another type in the union. */
export function isOfKind(object: TypeOf<"object">, value: Record<string, unknown>): boolean {
  return demandsOf(object).choices.every(({ name, type }) => {
    const given = getOwn(value, name);
    return given === undefined || isAlready(type, given);
  });
}

/** Whether a value has none of the members that an object type names, and so was hardly meant as that. */
export const isStrangerTo = (type: Type, value: object): boolean =>
  type.kind === "object" && type.members.length > 0 && !type.members.some(({ name }) => Object.hasOwn(value, name));

/** Whether a value is a primitive of one of a type's alternatives, and so needs no converting. */
export function isAlready(type: Type, value: unknown): boolean {
  if (type.kind === "union") return type.types.some((variant) => isAlready(variant, value));
  if (type.kind === "literal") return type.value === value;
  return value === null ? type.kind === "null" : typeof value !== "object" && `${typeof value}` === type.kind;
}

type Found = Findings<Lack[]>;

function addLacks(lacks: Lack[], key: string | number, type: Type | undefined, inner: unknown, found?: Found): void {
  if (!type || typeof inner !== "object") return;
  for (const lack of lacksIn(type, inner, found)) lacks.push({ ...lack, path: [key, ...lack.path] });
}

function lacksOfObject(type: TypeOf<"object">, value: Record<string, unknown>, found?: Found): Lack[] {
  const lacks: Lack[] = [];
  for (const { name, type: wanted } of demandsOf(type).required) {
    if (getOwn(value, name) === undefined) lacks.push({ path: [name], type: wanted });
  }
  for (const key in value) {
    const inner = value[key];
    if (typeof inner === "object") {
      addLacks(lacks, key, membersByName(type).get(key)?.type ?? type.values, inner, found);
    }
  }
  return lacks;
}

/** It gives `undefined` if the value is not of this alternative at all. */
function lacksOfVariant(type: Type, value: unknown, found?: Found): Lack[] | undefined {
  if (type.kind === "object") {
    return isPlainObject(value) && isOfKind(type, value) ? lacksOfObject(type, value, found) : undefined;
  }
  const lacks: Lack[] = [];
  if (isList(type) && (Array.isArray(value) || value instanceof Set)) {
    let index = 0;
    for (const item of value) addLacks(lacks, index, itemAt(type, index++), item, found);
  } else if (type.kind === "map" && value instanceof Map) {
    for (const [key, item] of value) addLacks(lacks, String(key), type.values, item, found);
  } else if (type.kind !== "unknown") return undefined;
  return lacks;
}

/** Whether a converted value could be of a type, but for the members that it lacks. */
export function couldBe(type: Type, value: unknown): boolean {
  if (type.kind === "union") return type.types.some((variant) => couldBe(variant, value));
  // A file may not have been read yet.
  if (type.kind === "unknown" || type.kind === "file" || value === undefined) return true;
  if (Array.isArray(value)) return isList(type) && value.every((item, at) => couldBe(itemAt(type, at), item));
  if (!isHolder(value)) return isAlready(type, value) || classNameOf(type) !== undefined;
  if (!isPlainObject(value)) return true;
  return type.kind === "object" && type.members.every(({ name, type }) => couldBe(type, getOwn(value, name)));
}

/** What a value lacks of the alternative that it comes nearest to. */
function lacksOfUnion({ types }: TypeOf<"union">, value: object, found?: Found): Lack[] {
  const all = types.map((variant) => ({ variant, lacks: lacksOfVariant(variant, value, found)! }))
    .filter(({ lacks }) => lacks).sort((a, b) => a.lacks.length - b.lacks.length);
  if (all.length < 2 || !all.at(-1)!.lacks.length) return all[0]?.lacks ?? [];
  // An alternative that lacks nothing is no excuse for one that does, unless the value's members fit it.
  const likely = all.filter(({ variant }) => couldBe(variant, value));
  const meant = likely.find(({ variant, lacks }) => !lacks.length || !isStrangerTo(variant, value));
  return (meant ?? likely[0] ?? all[0]).lacks;
}

/** The required members that are missing anywhere in a converted value. Of a union, the nearest fit counts. */
export function lacksIn(type: Type, value: unknown, found?: Found): Lack[] {
  if (typeof value !== "object" || value === null) return [];
  const whole = unfolded(type);
  if (whole !== type) {
    const below: Found = found ?? new Map();
    return foundOnce(below, whole, value, [], () => lacksIn(whole, value, below));
  }
  return type.kind === "union" ? lacksOfUnion(type, value, found) : lacksOfVariant(type, value, found) ?? [];
}
