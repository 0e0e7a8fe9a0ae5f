// Reads a schema of valibot's by its own definition, since it gives no JSON Schema.

import { ANY, type Type, unionOf } from "../../base/type.ts";
import {
  allOf,
  type Check,
  type Described,
  enumOf,
  instanceOf,
  limitsOfChecks,
  literalType,
  type Node,
  objectOf,
  oneOf,
  orNull,
  type Reader,
  tupleOf,
  type Walk,
} from "./described.ts";

const PLAIN_KINDS = /^(string|number|bigint|boolean|date|null|file)$/;

function checkOf({ type, requirement }: Node): Check {
  if (/^(min_(value|length)|gt_value)$/.test(type)) return { least: requirement, isExclusive: type === "gt_value" };
  if (/^(max_(value|length)|lt_value)$/.test(type)) return { most: requirement, isExclusive: type === "lt_value" };
  if (type === "length") return { least: requirement, most: requirement };
  if (type === "multiple_of") return { multipleOf: requirement };
  if (type === "regex") return { pattern: requirement };
  return { isInteger: /^(safe_)?integer$/.test(type), format: /^(email|url|uuid)$/.test(type) ? type : undefined };
}

function optional(inner: Described, { default: value }: Node): Described {
  const isShown = value !== undefined && typeof value !== "function";
  return { ...inner, optional: true, initial: isShown ? { get: () => value } : undefined };
}

function ofKind(node: Node, walk: Walk): Described {
  switch (node.type.replace(/^(loose|strict|exact)_|_with_rest$/, "")) {
    case "literal":
      return { type: literalType(node.literal) };
    case "picklist":
      return { type: unionOf(node.options.map((value: unknown) => literalType(value))) };
    case "enum":
      return enumOf(node.enum);
    case "array":
      return { type: { kind: "array", item: walk.read(node.item).type } };
    case "tuple":
      return tupleOf(node.items, walk, node.rest);
    case "object":
      return objectOf(node.entries, walk, node.type === "loose_object" ? { type: "any" } : node.rest);
    case "record":
      return objectOf({}, walk, node.value);
    case "set":
      return { type: { kind: "set", item: walk.read(node.value).type } };
    case "map":
      return { type: { kind: "map", key: walk.read(node.key).type, values: walk.read(node.value).type } };
    case "union":
    case "variant":
      return oneOf(node.options.map(walk.read));
    case "intersect":
      return allOf(node.options.map(walk.read));
    case "optional":
    case "undefinedable":
      return optional(walk.read(node.wrapped), node);
    case "nullish":
      return optional(orNull(walk.read(node.wrapped)), node);
    case "nullable":
      return orNull(walk.read(node.wrapped));
    case "non_optional":
    case "non_nullish":
    case "non_nullable":
      return { ...walk.read(node.wrapped), optional: false };
    case "lazy":
      return walk.read(node.getter(undefined));
    case "instance":
      return instanceOf(node.class.name);
    case "blob":
      return instanceOf("Blob");
    default:
      return PLAIN_KINDS.test(node.type) ? { type: { kind: node.type } as Type } : { type: ANY, optional: true };
  }
}

/** A pipe may start with another. */
const actionsOf = ({ pipe = [] }: Node): Node[] => pipe.length ? [...actionsOf(pipe[0]), ...pipe.slice(1)] : [];

export const valibot: Reader = (node, walk) => {
  const described = ofKind(node, walk);
  const actions = actionsOf(node);
  // What follows a transformation is about its result, and not about the input.
  const end = actions.findIndex(({ kind, type }) => kind === "schema" || /transform$/.test(type));
  return {
    ...described,
    optional: described.optional || "fallback" in node,
    description: actions.findLast(({ type }) => type === "description")?.description ?? described.description,
    limits: limitsOfChecks(node.type, actions.slice(0, end < 0 ? undefined : end).map(checkOf)) ?? described.limits,
  };
};
