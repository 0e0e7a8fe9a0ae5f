// A property's JSON Schema, in the forms that hosts take and at a size that a model can read.
import { isRecord } from "../base/objects.ts";
import { joinDescriptions } from "../base/text.ts";
import type { Schema } from "../describe/schema.ts";

/** A longer schema loses its deepest members. A call is still checked against all of them. */
const MOST_CHARACTERS = 20_000;
const DEPTHS = [Infinity, 3, 2, 1];

const distinct = (schemas: unknown[]): unknown[] => [
  ...new Map(schemas.map((each) => [JSON.stringify(each), each])).values(),
];

/** Hosts refuse an `enum` of anything but strings. */
function withChoices(schema: Schema, choices: unknown[]): Schema {
  if (choices.every((choice) => typeof choice === "string")) return { ...schema, enum: choices };
  const types = distinct(choices.map((choice) => ({ type: choice === null ? "null" : typeof choice })));
  const listed = `One of: ${choices.map((each) => JSON.stringify(each)).join(", ")}`;
  return {
    ...schema,
    ...(!schema.type && !schema.anyOf && (types.length > 1 ? { anyOf: types } : types[0] as Schema)),
    description: joinDescriptions([schema.description as string, listed]),
  };
}

/** Hosts refuse tuples, and arrays without `items`. `depth` is how many levels of members are kept. */
function toDepth(schema: unknown, depth: number): unknown {
  if (!isRecord(schema)) return schema;
  const { enum: choices, prefixItems, items, anyOf, properties, additionalProperties, not: _not, ...rest } = schema;
  const result: Schema = rest;
  if (Array.isArray(anyOf)) result.anyOf = distinct(anyOf.map((each) => toDepth(each, depth)));
  if (depth > 0) result.additionalProperties = toDepth(additionalProperties, depth - 1);
  else delete result.required;
  if (depth > 0 && isRecord(properties)) {
    const members = Object.entries(properties).map(([key, inner]) => [key, toDepth(inner, depth - 1)]);
    result.properties = Object.fromEntries(members);
  }
  if (rest.type === "array") {
    const listed = Array.isArray(prefixItems) ? prefixItems : [];
    const kinds = distinct([...listed, ...items ? [items] : []].map((each) => toDepth(each, depth)));
    result.items = kinds.length > 1 ? { anyOf: kinds } : kinds[0] ?? {};
    result.maxItems = items === false ? listed.length : rest.maxItems;
  }
  return Array.isArray(choices) ? withChoices(result, choices) : result;
}

/** The first level of members is kept, however many they are. */
export function hostSchema(schema: Schema): unknown {
  return DEPTHS.map((depth) => toDepth(schema, depth)).find((each, index) =>
    index === DEPTHS.length - 1 || JSON.stringify(each).length <= MOST_CHARACTERS
  );
}
