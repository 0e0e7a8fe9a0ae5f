// Reads a schema through the JSON Schema that the standard interface gives for it.
import { getOwn } from "../../base/objects.ts";
import type { Limits, StandardSchema } from "../../base/schemas.ts";
import { type Node, Part, type Reader } from "./part.ts";

const AMOUNTS = [
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  ...["minLength", "maxLength", "minItems", "maxItems"],
];

/** Each library is told in its own words to go on past what JSON Schema can't say, such as a Date. */
const OPTIONS = {
  target: "draft-2020-12",
  libraryOptions: { unrepresentable: "any", fallback: ({ base }: Node) => base },
};

/** It leaves out the bounds that only say that an integer must be exact, and the pattern that spells a format out. */
export function limitsIn(node: Node): Limits {
  const amounts = AMOUNTS.filter((key) =>
    typeof node[key] === "number" && Math.abs(node[key]) < Number.MAX_SAFE_INTEGER
  );
  const format = /^(regex|starts_with|ends_with|includes|lowercase|uppercase|safeint)$/.test(node.format)
    ? undefined
    : node.format;
  return {
    ...Object.fromEntries(amounts.map((key) => [key, node[key]])),
    ...(format ? { format } : node.pattern && { pattern: node.pattern }),
    ...(node.type === "integer" && { type: "integer" }),
  };
}

function readerFor(root: Node): Reader {
  const referredTo = (reference: string): unknown =>
    reference.split("/").slice(1).reduce((node, key) => getOwn(node, key), root);
  return {
    inner: ({ anyOf = [], oneOf = [], allOf = [], $ref }) => [...anyOf, ...oneOf, ...allOf, $ref && referredTo($ref)],
    below: (node, key) =>
      typeof key === "number"
        ? node.prefixItems?.[key] ?? node.items
        : getOwn(node.properties, key) ?? node.additionalProperties,
    factsOf: (node) => ({
      description: node.description,
      default: "default" in node ? { value: node.default } : undefined,
      limits: limitsIn(node),
    }),
  };
}

/** It is `undefined` if the library gives none. */
export function jsonSchemaOf(schema: StandardSchema, side: "input" | "output"): Part | undefined {
  try {
    const root = schema["~standard"].jsonSchema?.[side](OPTIONS) as Node | undefined;
    return root && new Part(readerFor(root), [root]);
  } catch {
    return undefined;
  }
}
