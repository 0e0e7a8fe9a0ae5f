// Reads a schema of zod's or valibot's by its own definition. Only zod 4 gives a JSON Schema, and even that does not
// show every transform.
import { getOwn } from "../../base/objects.ts";
import type { StandardSchema } from "../../base/schemas.ts";
import { toJson } from "../../formats/json.ts";
import { limitsIn } from "./json_schema.ts";
import { type Facts, type Node, Part, type Reader } from "./part.ts";

const called = (value: unknown): unknown => typeof value === "function" ? value() : value;

/** A default such as the time or a random id is made anew for each call, so there is no value to show. */
function defaultFrom(make: () => unknown): Facts["default"] {
  const [value, again] = [make(), make()];
  const isFixed = typeof value !== "function" && !(value instanceof Date) && toJson(value) === toJson(again);
  return isFixed ? { value } : {};
}

/** The JSON Schema keyword for each kind of bound, by what is bounded. */
const BOUNDS: Record<string, [least: string, most: string]> = {
  number: ["minimum", "maximum"],
  string: ["minLength", "maxLength"],
  array: ["minItems", "maxItems"],
};

function bounded(kind: string, least: unknown, most: unknown): Node {
  const [leastKey, mostKey] = getOwn(BOUNDS, kind) ?? [];
  return leastKey && mostKey ? { [leastKey]: least, [mostKey]: most } : {};
}

const ZOD_4: Reader = {
  inner: ({ _zod: { def } }) => [def.innerType, def.in, def.left, def.right, called(def.getter), ...def.options ?? []],
  below: ({ _zod: { def } }, key) =>
    typeof key === "number"
      ? def.element ?? def.items?.[key] ?? def.rest
      : getOwn(def.shape, key) ?? def.valueType ?? def.catchall,
  factsOf: ({ _zod: { def }, description }) => ({
    description,
    default: /^(de|pre)fault$/.test(def.type) ? defaultFrom(() => def.defaultValue) : undefined,
    changes: def.type === "pipe" || def.type === "transform",
  }),
};

function limitsOfZod3(def: Node): Node {
  const checks: Node[] = def.checks ?? [];
  const check = (kind: string): Node | undefined => checks.find((each) => each.kind === kind);
  const [least, most] = [def.minLength ?? check("min"), def.maxLength ?? check("max")];
  const inclusive = [least, most].map((bound) => bound?.inclusive === false ? undefined : bound?.value);
  return {
    ...bounded(def.typeName.slice("Zod".length).toLowerCase(), inclusive[0], inclusive[1]),
    exclusiveMinimum: least?.inclusive === false ? least.value : undefined,
    exclusiveMaximum: most?.inclusive === false ? most.value : undefined,
    format: checks.find(({ kind }) => /^(email|url|uuid)$/.test(kind))?.kind,
    pattern: check("regex")?.regex.source,
    type: check("int") && "integer",
  };
}

const ZOD_3: Reader = {
  inner({ _def: def }) {
    const branded = def.typeName === "ZodBranded" ? def.type : undefined;
    return [def.innerType, def.schema, def.in, def.left, def.right, branded, called(def.getter), ...def.options ?? []];
  },
  below({ _def: def }, key) {
    if (typeof key === "string") return getOwn(def.shape?.(), key) ?? def.valueType;
    return def.typeName === "ZodArray" ? def.type : def.items?.[key] ?? def.rest;
  },
  factsOf: ({ _def: def }) => ({
    description: def.description,
    default: def.typeName === "ZodDefault" ? defaultFrom(def.defaultValue) : undefined,
    limits: limitsIn(limitsOfZod3(def)),
    changes: def.typeName === "ZodPipeline" || (def.effect !== undefined && def.effect.type !== "refinement"),
  }),
};

/** What these give is a value that they would take too. */
const TIDYING = /^(trim\w*|to_(lower|upper)_case|normalize|brand|flavor|readonly)$/;

function factsOfValibot(node: Node): Facts {
  const pipe: Node[] = node.pipe?.slice(1) ?? [];
  const action = (type: RegExp): Node | undefined => pipe.find((each) => type.test(each.type));
  const [least, most] = [/^min_(value|length)$/, /^max_(value|length)$/].map((type) => action(type)?.requirement);
  return {
    description: action(/^description$/)?.description,
    default: node.default === undefined ? undefined : defaultFrom(() => node.default),
    limits: limitsIn({
      ...bounded(node.type, least, most),
      format: action(/^(email|url|uuid)$/)?.type,
      pattern: action(/^regex$/)?.requirement.source,
      type: action(/^(safe_)?integer$/) && "integer",
    }),
    changes: pipe.some(({ kind, type }) => kind === "transformation" && !TIDYING.test(type)),
  };
}

const VALIBOT: Reader = {
  inner: (node) =>
    [node.wrapped, node.getter?.(), ...node.options ?? [], ...node.pipe ?? []].filter((each) =>
      each?.kind === "schema"
    ),
  below: (node, key) =>
    typeof key === "number"
      ? node.item ?? node.items?.[key] ?? node.rest
      : getOwn(node.entries, key) ?? node.value ?? node.rest,
  factsOf: factsOfValibot,
};

/** It is `undefined` for another library. */
export function definitionOf(schema: StandardSchema): Part | undefined {
  const { _zod, _def, "~standard": { vendor } } = schema as Node;
  if (vendor === "valibot") return new Part(VALIBOT, [schema]);
  if (vendor !== "zod" || !(_zod?.def || _def?.typeName)) return undefined;
  return new Part(_zod ? ZOD_4 : ZOD_3, [schema]);
}
