// The keys of the records that a function is declared to return, which are the header of its CSV.
import type { Returned } from "../../base/signature.ts";
import { isFunction, isList, itemAt, membersOf, type Type, unionOf, variantsOf } from "../../base/type.ts";
import type { Located } from "../parsing/scope.ts";
import { readType } from "../types/read_type.ts";
import { type Context, typeArguments } from "./look_up.ts";

function awaitedType(context: Context, located: Located): Type {
  const [inner] = located.node.typeName?.value === "Promise" ? typeArguments(located) : [];
  return readType(context, inner ?? located);
}

const withoutNull = (types: Type[]): Type[] => types.flatMap(variantsOf).filter(({ kind }) => kind !== "null");

/** `declared` has the return type of each overload. */
export function recordIn(context: Context, declared: Located[]): Returned["record"] {
  const results = withoutNull(declared.map((located) => awaitedType(context, located)));
  const records = withoutNull(results.map((type) => isList(type) ? itemAt(type, 0) : type));
  // An instance of a class may well print as something other than its fields.
  const isPlain = records.every((type) => type.kind === "object" && !type.className);
  const members = isPlain ? membersOf(unionOf(records)) : [];
  if (!members.length || members.some(({ type }) => isFunction(type))) return undefined;
  return { keys: members.map(({ name }) => name), isList: results.some(isList) };
}
