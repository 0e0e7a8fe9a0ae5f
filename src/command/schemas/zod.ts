// Reads a schema of zod's by its own definition. zod 3 and zod/mini give no JSON Schema, and making that of zod 4 runs the
// functions that are defaults, and loses dates, classes and the flags of patterns.

import { orNothing } from "../../base/errors.ts";
import { getOwn } from "../../base/objects.ts";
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
  preprocessed,
  type Reader,
  tupleOf,
  type Walk,
} from "./described.ts";

const PLAIN_KINDS: Record<string, Type> = {
  string: { kind: "string" },
  template_literal: { kind: "string" },
  number: { kind: "number" },
  bigint: { kind: "bigint" },
  boolean: { kind: "boolean" },
  date: { kind: "date" },
  null: { kind: "null" },
  file: { kind: "file" },
  never: { kind: "undefined" },
};

/** These say no more of a text than its pattern does. */
const IS_NO_FORMAT = /^(regex|starts_with|ends_with|includes|lowercase|uppercase)$/;

/** What the two versions call alike. `kind` is in lower case. */
function common(kind: string, def: Node, walk: Walk): Described {
  switch (kind) {
    case "undefined":
    case "void":
      return { type: { kind: "undefined" }, optional: true };
    case "nullable":
      return orNull(walk.read(def.innerType));
    case "catch":
      return { ...walk.read(def.innerType), optional: true };
    case "readonly":
    case "success":
      return walk.read(def.innerType);
    case "lazy":
      return walk.read(def.getter());
    case "union":
    case "discriminatedunion":
      return oneOf([...def.options].map(walk.read));
    case "intersection":
      return allOf([def.left, def.right].map(walk.read));
    case "tuple":
      return tupleOf(def.items, walk, def.rest ?? undefined);
    case "record":
      return objectOf({}, walk, def.valueType);
    case "set":
      return { type: { kind: "set", item: walk.read(def.valueType).type } };
    case "map":
      return { type: { kind: "map", key: walk.read(def.keyType).type, values: walk.read(def.valueType).type } };
    default:
      return { type: getOwn(PLAIN_KINDS, kind) ?? ANY, optional: !Object.hasOwn(PLAIN_KINDS, kind) };
  }
}

function checkOfZod4(def: Node): Check {
  const { check, value, inclusive, format } = def;
  if (check === "greater_than") return { least: value, isExclusive: !inclusive };
  if (check === "less_than") return { most: value, isExclusive: !inclusive };
  if (check === "multiple_of") return { multipleOf: value };
  if (check === "number_format") return { isInteger: /int/.test(format) };
  if (check === "string_format") {
    return IS_NO_FORMAT.test(format) ? { pattern: format === "regex" ? def.pattern : undefined } : { format };
  }
  return { least: def.minimum ?? def.length, most: def.maximum ?? def.length };
}

function ofZod4({ def, bag }: Node, walk: Walk): Described {
  switch (def.type) {
    case "literal":
      return {
        type: unionOf(def.values.map((value: unknown) => literalType(value))),
        optional: def.values.includes(undefined),
      };
    case "enum":
      return enumOf(def.entries);
    case "array":
      return { type: { kind: "array", item: walk.read(def.element).type } };
    case "object":
      return objectOf(def.shape, walk, def.catchall);
    case "optional":
      return { ...walk.read(def.innerType), optional: true };
    case "nonoptional":
      return { ...walk.read(def.innerType), optional: false };
    case "default":
    case "prefault":
      return { ...walk.read(def.innerType), optional: true, initial: { get: () => def.defaultValue, mayRun: true } };
    case "pipe":
      return def.in._zod.def.type === "transform" ? preprocessed(walk.read(def.out)) : walk.read(def.in);
    case "custom":
      return bag?.Class ? instanceOf(bag.Class.name) : { type: ANY, optional: true };
    default:
      return common(def.type, def, walk);
  }
}

export const zod4: Reader = (node, walk) => {
  const { def } = node._zod;
  const described = ofZod4(node._zod, walk);
  const checks = [def, ...(def.checks ?? []).map((check: Node) => check._zod.def)].filter(({ check }) => check);
  // zod/mini has no getter for it.
  const description = node.description ?? Reflect.get(globalThis, "__zod_globalRegistry")?.get(node)?.description;
  return {
    ...described,
    description: description ?? described.description,
    limits: limitsOfChecks(def.type, checks.map(checkOfZod4)) ?? described.limits,
  };
};

function checkOfZod3({ kind, value, inclusive, regex }: Node): Check {
  if (kind === "min") return { least: value, isExclusive: inclusive === false };
  if (kind === "max") return { most: value, isExclusive: inclusive === false };
  if (kind === "length") return { least: value, most: value };
  if (kind === "multipleOf") return { multipleOf: value };
  return {
    isInteger: kind === "int",
    pattern: regex,
    format: /^(email|url|uuid|date|time)$/.test(kind) ? kind : undefined,
  };
}

/** zod 3 hides the class of `instanceof` in a function, and names it only in its complaint. */
function classInComplaint(node: Node): string | undefined {
  const { error } = orNothing(() => node.safeParse(null)) ?? {};
  return /^Input not instance of (\w+)$/.exec(error?.issues[0].message ?? "")?.[1];
}

function ofZod3(kind: string, node: Node, walk: Walk): Described {
  const { _def: def } = node;
  switch (kind) {
    case "literal":
      return { type: literalType(def.value), optional: def.value === undefined };
    case "enum":
      return { type: unionOf(def.values.map((value: unknown) => literalType(value))) };
    case "nativeenum":
      return enumOf(def.values);
    case "array":
      return { type: { kind: "array", item: walk.read(def.type).type } };
    case "object":
      return objectOf(
        def.shape(),
        walk,
        def.unknownKeys === "passthrough" ? { _def: { typeName: "ZodAny" } } : def.catchall,
      );
    case "optional":
      // Here a value that is left out never reaches a default inside.
      return { ...walk.read(def.innerType), optional: true, initial: undefined };
    case "default": {
      const isConstant = /^\(\)\s*=>\s*[\w$]+$/.test(String(def.defaultValue));
      return { ...walk.read(def.innerType), optional: true, initial: { get: def.defaultValue, mayRun: !isConstant } };
    }
    case "branded":
      return walk.read(def.type);
    case "pipeline":
      return walk.read(def.in);
    case "effects": {
      const name = def.schema._def.typeName === "ZodAny" && def.effect.type === "refinement" && classInComplaint(node);
      if (name) return instanceOf(name);
      return def.effect.type === "preprocess" ? preprocessed(walk.read(def.schema)) : walk.read(def.schema);
    }
    default:
      return common(kind, def, walk);
  }
}

export const zod3: Reader = (node, walk) => {
  const { typeName, checks = [], minLength, maxLength, exactLength, description } = node._def;
  const kind = typeName.slice("Zod".length).toLowerCase();
  const described = ofZod3(kind, node, walk);
  const lengths = { least: (minLength ?? exactLength)?.value, most: (maxLength ?? exactLength)?.value };
  return {
    ...described,
    description: description ?? described.description,
    limits: limitsOfChecks(kind, [...checks.map(checkOfZod3), lengths]) ?? described.limits,
  };
};
