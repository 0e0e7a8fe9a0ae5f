// `A & B` on the type model.

import { type Type, type TypeOf, unionOf, UNKNOWN } from "./type.ts";

function withSchemasOf(type: Type, ...parts: Type[]): Type {
  const schemas = parts.flatMap((part) => "schemas" in part ? part.schemas ?? [] : []);
  const inferred = schemas.filter(({ side }) => side !== "class");
  return inferred.length && (type.kind === "object" || type.kind === "unknown") ? { ...type, schemas: inferred } : type;
}

function eachOf({ types }: TypeOf<"union">, change: (variant: Type) => Type): Type {
  return unionOf(types.map(change));
}

/** Where both have a member, `b`'s comment and type count, as they do for an interface that extends `a`. */
export function intersect(a: Type, b: Type): Type {
  if (a.kind === "union") return eachOf(a, (variant) => intersect(variant, b));
  if (b.kind === "union") return eachOf(b, (variant) => intersect(a, variant));
  if (a.kind === "object" && b.kind === "object") {
    const members = new Map(a.members.map((member) => [member.name, member]));
    for (const member of b.members) {
      const other = members.get(member.name);
      members.set(member.name, { ...other, ...member, optional: member.optional && (other?.optional ?? true) });
    }
    return withSchemasOf({ kind: "object", members: [...members.values()], values: b.values ?? a.values }, a, b);
  }

  // What is not known may have members of its own; a brand on a string or a number changes nothing.
  if (a.kind === "unknown") return withSchemasOf(b.kind === "object" ? { ...b, values: b.values ?? UNKNOWN } : b, a, b);
  if (b.kind === "unknown") return intersect(b, a);
  return a.kind === "object" || b.kind === "literal" ? b : a;
}
