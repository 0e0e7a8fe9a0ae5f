// Reads a JSON Schema: the one that a library gives through the standard interface, or one that is written by hand.

import { orNothing } from "../../base/errors.ts";
import { getOwn, isRecord } from "../../base/objects.ts";
import type { StandardSchema } from "../../base/schemas.ts";
import { ANY, type Type, unionOf } from "../../base/type.ts";
import {
  allOf,
  type Check,
  type Described,
  instanceOf,
  limitsOfChecks,
  literalType,
  type Node,
  oneOf,
  type Reader,
  tupleOf,
  type Walk,
} from "./described.ts";

/** arktype is told to go on past what JSON Schema can't say, and to name the class of an instance. */
const FALLBACKS = {
  default: ({ base }: Node) => base,
  date: ({ base }: Node) => ({ ...base, instanceOf: "Date" }),
  proto: ({ base, proto }: Node) => ({ ...base, instanceOf: proto.name }),
  domain: ({ base, domain }: Node) => ({ ...base, type: domain }),
};

/** It is `undefined` if the library gives none. */
export function jsonSchemaOf(schema: StandardSchema & Node): Node | undefined {
  const options = { target: "draft-2020-12", libraryOptions: { fallback: FALLBACKS } };
  // arktype has its own way to ask, which is older than the standard's.
  return orNothing(() =>
    schema["~standard"].jsonSchema?.input(options) ?? schema.in?.toJsonSchema({ fallback: FALLBACKS })
  );
}

function ofType(type: string, node: Node, walk: Walk): Described {
  if (type === "integer") return { type: { kind: "number" } };
  if (type === "array") {
    const tuple = node.prefixItems ?? (Array.isArray(node.items) ? node.items : undefined);
    if (!tuple) return { type: { kind: "array", item: walk.read(node.items).type } };
    return tupleOf(tuple, walk, isRecord(node.items) ? node.items : undefined);
  }
  if (type !== "object") {
    return { type: /^(string|number|bigint|boolean|null)$/.test(type) ? { kind: type } as Type : ANY };
  }

  const { properties = {}, required = [], additionalProperties: others } = node;
  const members = Object.entries<Node>(properties)
    .map(([name, inner]) => ({
      ...walk.member(name, inner),
      optional: !required.includes(name) || "default" in Object(inner),
    }));
  const isOpen = others === true || isRecord(others) || (!members.length && others !== false);
  return { type: { kind: "object", members, values: isOpen ? walk.read(others).type : undefined } };
}

function checksOf(node: Node): Check[] {
  return [
    { least: node.minimum ?? node.minLength ?? node.minItems, most: node.maximum ?? node.maxLength ?? node.maxItems },
    { least: node.exclusiveMinimum, most: node.exclusiveMaximum, isExclusive: true },
    {
      multipleOf: node.multipleOf,
      format: node.format,
      pattern: node.pattern && orNothing(() => new RegExp(node.pattern)),
      isInteger: node.type === "integer",
    },
  ];
}

export function jsonSchemaReader(root: Node): Reader {
  function ofNode(node: Node, walk: Walk): Described {
    const { $ref, anyOf, oneOf: exactlyOne, allOf: all, type = node.properties && "object" } = node;
    if ($ref) return walk.read($ref.split("/").slice(1).reduce(getOwn, root));
    if (node.instanceOf) return instanceOf(node.instanceOf);
    if ("const" in node || node.enum) {
      return { type: unionOf((node.enum ?? [node.const]).map((value: unknown) => literalType(value))) };
    }
    if (anyOf ?? exactlyOne) return oneOf((anyOf ?? exactlyOne).map(walk.read));
    if (all && !type) return allOf(all.map(walk.read));
    if (Array.isArray(type)) return oneOf(type.map((each) => ofType(each, node, walk)));
    return type ? ofType(type, node, walk) : { type: ANY };
  }

  return (node, walk) => {
    const described = ofNode(node, walk);
    return {
      ...described,
      description: node.description ?? described.description,
      limits: limitsOfChecks(node.type === "integer" ? "number" : String(node.type), checksOf(node)) ??
        described.limits,
      ...("default" in node && { optional: true, initial: { get: () => node.default } }),
    };
  };
}
