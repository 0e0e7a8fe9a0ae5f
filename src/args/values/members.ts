// The members of object types, and the ones that a value lacks.
import { getOwn, isPlainObject } from "../../base/objects.ts";
import { findByName } from "../../base/text.ts";
import {
  isList,
  isRequired,
  itemAt,
  membersOf,
  otherValuesOf,
  type Type,
  type TypeOf,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";

/** The member that a typed key names, or `undefined` if the type has no room for it. */
export function memberAt(type: Type, key: string): { name: string; type: Type } | undefined {
  const known = findByName(membersOf(type), key, ({ name }) => [name]);
  const others = otherValuesOf(type) ?? (variantsOf(type).some(({ kind }) => kind === "unknown") ? UNKNOWN : undefined);
  return known ?? (others && { name: key, type: others });
}

export interface Lack {
  path: (string | number)[];
  type: Type;
}

/** Whether no literal member, such as a `kind`, says that the value is of another type in the union. */
export function isOfKind({ members }: TypeOf<"object">, value: Record<string, unknown>): boolean {
  return members.every(({ name, type }) => {
    const choices = variantsOf(type);
    const given = getOwn(value, name);
    return given === undefined || choices.some((choice) => choice.kind !== "literal" || choice.value === given);
  });
}

function lacksOfVariant(type: Type, value: unknown): Lack[] | undefined {
  const below = (key: string | number, type: Type, inner: unknown): Lack[] =>
    lacksIn(type, inner).map((lack) => ({ ...lack, path: [key, ...lack.path] }));
  if (type.kind === "unknown") return [];
  if (isList(type) && (Array.isArray(value) || value instanceof Set)) {
    return [...value].flatMap((item, index) => below(index, itemAt(type, index), item));
  }
  if (type.kind === "map" && value instanceof Map) {
    return [...value].flatMap(([key, item]) => below(String(key), type.values, item));
  }
  if (type.kind !== "object" || !isPlainObject(value) || !isOfKind(type, value)) return undefined;
  const absent = type.members.filter((member) => isRequired(member) && getOwn(value, member.name) === undefined);
  return [
    ...absent.map(({ name, type }) => ({ path: [name], type })),
    ...Object.entries(value).flatMap(([key, inner]) => below(key, memberAt(type, key)?.type ?? UNKNOWN, inner)),
  ];
}

/** The required members that are missing anywhere in a converted value. Of a union, the nearest fit counts. */
export function lacksIn(type: Type, value: unknown): Lack[] {
  if (typeof value !== "object" || value === null) return [];
  const attempts = variantsOf(type).map((variant) => lacksOfVariant(variant, value)).filter((lacks) => !!lacks);
  return attempts.sort((a, b) => a.length - b.length)[0] ?? [];
}
