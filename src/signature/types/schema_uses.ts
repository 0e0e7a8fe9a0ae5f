// Notes where in a parameter's value each schema of its type stands.

import type { SchemaPlace, SchemaUse } from "../../base/schemas.ts";
import { hasKind, membersOf, otherValuesOf, partsOf, type Type, variantsOf } from "../../base/type.ts";

const schemasOf = (type: Type): SchemaPlace[] => "schemas" in type ? type.schemas ?? [] : [];

/** Whether one of a type's alternatives is inferred from a schema, so that its members are not known here. */
export const isInferred = (type: Type): boolean =>
  variantsOf(type).some((each) => schemasOf(each).some(({ side }) => side !== "class"));

const holdsInferred = (type: Type): boolean => isInferred(type) || partsOf(type).some(holdsInferred);

export interface Uses {
  /** An inner one comes before the one around it. */
  uses: SchemaUse[];
  /** A schema stands where it can't be told which values are its own, as in a union. Its type then takes the checker. */
  isLost: boolean;
}

export function schemaUsesIn(whole: Type, isWholeOptional: boolean): Uses {
  const found: Uses = { uses: [], isLost: false };
  function visit(type: Type, at: SchemaUse["at"], isOptional: boolean): void {
    const [variant, ...others] = variantsOf(type).filter(({ kind }) => kind !== "null");
    if (!variant) return;
    if (
      others.length ||
      (variant.kind !== "object" && variant.kind !== "array" && variant.kind !== "tuple" && variant.kind !== "unknown")
    ) {
      found.isLost ||= holdsInferred(type);
      return;
    }

    if (variant.kind === "array") visit(variant.item, [...at, null], false);
    if (variant.kind === "tuple") {
      variant.items.forEach((item, index) => visit(item, [...at, index], index >= variant.required));
    }
    for (const member of membersOf(variant)) visit(member.type, [...at, member.name], member.optional);
    const unplaced = variant.kind === "tuple" ? variant.rest : otherValuesOf(variant);
    if (unplaced && holdsInferred(unplaced)) found.isLost = true;

    const places = schemasOf(variant);
    if (!places.length) return;
    const beside = isInferred(variant) ? membersOf(variant).map(({ name }) => name) : [];
    found.uses.push({
      at,
      places,
      others: beside.length ? beside : undefined,
      isOptional: isOptional || (type.kind === "union" && type.types.some(({ kind }) => kind === "undefined")),
      isNullable: hasKind(type, "null"),
    });
  }
  visit(whole, [], isWholeOptional);
  return found;
}
