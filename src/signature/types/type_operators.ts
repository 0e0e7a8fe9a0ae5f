// TypeScript's built-in types and operators, on the type model.
import { getOwn } from "../../base/objects.ts";
import {
  alternatives,
  hasKind,
  isFunction,
  isList,
  isUntyped,
  itemAt,
  type Member,
  membersOf,
  otherValuesOf,
  partsOf,
  type Type,
  unionOf,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";

type Operator = (...types: Type[]) => Type;

export const ANY_OBJECT: Type = { kind: "object", members: [], values: UNKNOWN };

const each = (type: Type, change: (variant: Type) => Type | Type[]): Type =>
  unionOf(alternatives(type).flatMap(change));

/** The keys in a union of literals, or `undefined` if it has other alternatives. */
export function literalKeys(type: Type): string[] | undefined {
  const keys = variantsOf(type).flatMap((key) => key.kind === "literal" ? String(key.value) : []);
  return keys.length === variantsOf(type).length ? keys : undefined;
}

function withMembers(type: Type, change: (members: Member[]) => Member[]): Type {
  return each(type, (variant) => {
    if (variant.kind !== "object") return variant;
    return { kind: "object", members: change(variant.members), values: variant.values };
  });
}

function isAssignable(type: Type, to: Type): boolean {
  return alternatives(to).some((target) => {
    if (type.kind === "literal") {
      return target.kind === "literal" ? target.value === type.value : target.kind === `${typeof type.value}`;
    }
    if (type.kind !== "object" || target.kind !== "object") return target.kind === type.kind;
    const fits = ({ name, type: wanted }: Member): boolean =>
      type.members.some((member) =>
        member.name === name && !member.optional && alternatives(member.type).every((one) => isAssignable(one, wanted))
      );
    return target.members.every(fits);
  });
}

function selecting(keep: boolean): Operator {
  return (type, keys) => {
    const names = literalKeys(keys);
    // With keys that are not known, any member may be among those that are left out.
    if (!names) return BUILT_INS.Partial(type);
    return withMembers(type, (members) => members.filter(({ name }) => names.includes(name) === keep));
  };
}

const BOOLEANS: Type[] = [{ kind: "literal", value: true }, { kind: "literal", value: false }];

function filtering(keep: boolean): Operator {
  return (type, by) => {
    if (by.kind === "unknown") return type;
    const spelledOut = alternatives(type).flatMap((one) => one.kind === "boolean" ? BOOLEANS : one);
    return unionOf(spelledOut.filter((one) => one.kind === "unknown" || isAssignable(one, by) === keep));
  };
}

/** Whether `isAssignable` knows all that fits a type. */
function isPlainTarget(type: Type): boolean {
  if (type.kind === "union") return type.types.every(isPlainTarget);
  if (type.kind !== "object") return type.kind !== "unknown" && !partsOf(type).length;
  return !type.values && type.members.every((member) => !member.optional && isPlainTarget(member.type));
}

/** Whether the operators here would only come near what TypeScript's own make of these operands. */
export function isBeyondOperator(name: string, [type, by]: Type[]): boolean {
  if (name === "Partial" || name === "Required") return type !== undefined && hasKind(type, "tuple");
  return (name === "Extract" || name === "Exclude") && by !== undefined && !isPlainTarget(by);
}

const fixed = (type: Type): Operator => () => type;
const listOf = (kind: "array" | "set" | "iterable" | "asyncIterable" | "stream"): Operator => (item) => ({
  kind,
  item,
});
const mapOf: Operator = (key, values) => ({ kind: "map", key, values });
const optionality = (optional: boolean): Operator => (type) =>
  withMembers(type, (members) => members.map((member) => ({ ...member, optional })));

const BUILT_INS: Record<string, Operator> = {
  String: fixed({ kind: "string" }),
  Number: fixed({ kind: "number" }),
  Boolean: fixed({ kind: "boolean" }),
  BigInt: fixed({ kind: "bigint" }),
  Date: fixed({ kind: "date" }),
  URL: fixed({ kind: "url" }),
  RegExp: fixed({ kind: "regexp" }),
  Uint8Array: fixed({ kind: "bytes" }),
  BufferSource: fixed({ kind: "bytes" }),
  ArrayBufferView: fixed({ kind: "bytes" }),
  ArrayBufferLike: fixed({ kind: "unknown", label: "ArrayBuffer" }),
  File: fixed({ kind: "file" }),
  Blob: fixed({ kind: "file" }),
  Function: fixed({ kind: "function" }),
  Object: fixed(ANY_OBJECT),
  PropertyKey: fixed({ kind: "union", types: [{ kind: "string" }, { kind: "number" }] }),
  ...Object.fromEntries(["Lowercase", "Uppercase", "Capitalize"].map((name) => [name, fixed({ kind: "string" })])),
  Array: listOf("array"),
  ReadonlyArray: listOf("array"),
  ArrayLike: listOf("array"),
  Set: listOf("set"),
  ReadonlySet: listOf("set"),
  Iterable: listOf("iterable"),
  IterableIterator: listOf("iterable"),
  AsyncIterable: listOf("asyncIterable"),
  AsyncIterableIterator: listOf("asyncIterable"),
  AsyncGenerator: listOf("asyncIterable"),
  ReadableStream: listOf("stream"),
  Map: mapOf,
  ReadonlyMap: mapOf,
  Record(keys, values) {
    const members = literalKeys(keys)?.map((name) => ({ name, type: values, optional: false }));
    return members ? { kind: "object", members } : { kind: "object", members: [], values };
  },
  Partial: optionality(true),
  Required: optionality(false),
  Readonly: (type) => type,
  NoInfer: (type) => type,

  Pick: selecting(true),
  Omit: selecting(false),
  Extract: filtering(true),
  Exclude: filtering(false),
  NonNullable: (type) => each(type, (one) => one.kind === "null" || one.kind === "undefined" ? [] : one),
};

/** An object type, unless its members are how declarations say "an array" or "anything that counts as a number". */
export function objectType(members: Member[], values: Type | undefined, isNumbered: boolean): Type {
  const onlyMember = members.length === 1 ? members[0].name : undefined;
  if (values && isNumbered && onlyMember === "length") return { kind: "array", item: values };
  const object: Type = { kind: "object", members, values };
  return onlyMember === "valueOf" ? unionOf([{ kind: "number" }, object]) : object;
}

/** A class by its public fields, the later of two with one name counting, and the parameters of its constructor. */
export function classType(name: string, fields: Member[], parameters: Pick<Member, "type" | "optional">[] = []): Type {
  const data = fields.filter(({ type }) => !isFunction(type));
  const members = [...new Map(data.map((field) => [field.name, field])).values()];
  if (!members.length) return { kind: "unknown", label: name, isClass: true };
  const [first, ...others] = parameters;
  const takesWord = first !== undefined && others.every(({ optional }) => optional) &&
    (isUntyped(first.type) || hasKind(first.type, "string", "number", "bigint", "literal"));
  return { kind: "object", members, className: name, takesWord };
}

/** A function type by the name of its first parameter, and how that parameter's type is written. */
export function functionType(name = "", type = ""): Type {
  const isErrorFirst = /^_?err(or)?$/i.test(name) || (/^_?e$/.test(name) && /Error|Exception/.test(type));
  return isErrorFirst ? { kind: "function", isErrorFirst } : { kind: "function" };
}

/** A global type by its name, or `undefined` if the model has no form for it. */
export function builtInType(name: string, typeArguments: () => Type[]): Type | undefined {
  const operator = getOwn(BUILT_INS, name);
  return operator?.(...typeArguments(), UNKNOWN, UNKNOWN);
}

export function keysOf(type: Type): Type {
  if (type.kind !== "object") return UNKNOWN;
  return type.values ? { kind: "string" } : unionOf(type.members.map(({ name }) => ({ kind: "literal", value: name })));
}

/** `Type[Index]` */
export function indexed(type: Type, index: Type): Type {
  return each(index, (key) => {
    if (isList(type)) {
      if (key.kind === "literal") return typeof key.value === "number" ? itemAt(type, key.value) : UNKNOWN;
      return type.kind === "tuple" ? [...type.items, ...type.rest ? [type.rest] : []] : type.item;
    }
    const member = key.kind === "literal" ? membersOf(type).find(({ name }) => name === String(key.value)) : undefined;
    if (!member) return otherValuesOf(type) ?? UNKNOWN;
    return member.optional ? [member.type, { kind: "undefined" }] : member.type;
  });
}
