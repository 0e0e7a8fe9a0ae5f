// `A & B` and `interface B extends A` on the type model.

import {
  alternatives,
  classNameOf,
  isList,
  isNothing,
  type Member,
  type Type,
  type TypeOf,
  unionOf,
  UNKNOWN,
} from "./type.ts";

function withSchemasOf(type: Type, ...parts: Type[]): Type {
  const schemas = parts.flatMap((part) => "schemas" in part ? part.schemas ?? [] : []);
  const inferred = schemas.filter(({ side }) => side !== "class");
  return inferred.length && (type.kind === "object" || type.kind === "unknown") ? { ...type, schemas: inferred } : type;
}

/** Gives the type of a member that two objects have, or nothing if no value could be both. */
type Joining = (a: Type, b: Type) => Type | undefined;

/** Where both have a member, `b`'s comment counts. It gives nothing if a required member could have no value. */
function joinedObjects(a: TypeOf<"object">, b: TypeOf<"object">, join: Joining): Type | undefined {
  const members = new Map<string, Member>(a.members.map((member) => [member.name, member]));
  for (const member of b.members) {
    const other = members.get(member.name);
    const optional = member.optional && (other?.optional ?? true);
    const type = other ? join(other.type, member.type) : member.type;
    if (!type && !optional) return undefined;
    members.set(member.name, { ...other, ...member, type: type ?? { kind: "undefined" }, optional });
  }
  return withSchemasOf({ kind: "object", members: [...members.values()], values: b.values ?? a.values }, a, b);
}

const kindOf = (type: Type): string => type.kind === "literal" ? typeof type.value : type.kind;

function joinedVariants(a: Type, b: Type, join: Joining): Type | undefined {
  if (a.kind === "object" && b.kind === "object") return joinedObjects(a, b, join);
  // What is not known may have members of its own.
  if (a.kind === "unknown") return withSchemasOf(b.kind === "object" ? { ...b, values: b.values ?? UNKNOWN } : b, a, b);
  if (b.kind === "unknown") return joinedVariants(b, a, join);
  // A brand on a string, a list or a date changes nothing.
  if (a.kind === "object") return isNothing(b) ? undefined : b;
  if (b.kind === "object") return joinedVariants(b, a, join);
  if ("item" in a && "item" in b) return { ...a, item: join(a.item, b.item) ?? b.item };
  if (isList(a) && isList(b)) return a.kind === "tuple" ? a : b;
  if (kindOf(a) !== kindOf(b)) return undefined;
  if (a.kind !== "literal") return b;
  return b.kind !== "literal" || a.value === b.value ? a : undefined;
}

function joined(a: Type, b: Type, join: Joining): Type | undefined {
  const all = alternatives(a).flatMap((one) =>
    alternatives(b).flatMap((other) => joinedVariants(one, other, join) ?? [])
  );
  return all.length ? unionOf(all) : undefined;
}

function joinedMembers(a: Type, b: Type): Type | undefined {
  if (classNameOf(b) || JSON.stringify(a) === JSON.stringify(b)) return b;
  return classNameOf(a) ? a : joined(a, b, joinedMembers);
}

/** Where both have a member, `own`'s counts. */
export const extend = (base: Type, own: Type): Type => joined(base, own, (_, type) => type) ?? own;

/** Where no value could be both, the author has meant `b` to override `a`, since nothing checks types before a call. */
export const intersect = (a: Type, b: Type): Type => joined(a, b, joinedMembers) ?? extend(a, b);
