// What a running schema says that it takes, in magicli's own terms. Each library has a reader that gives this.

import { firstOf } from "../../base/collections.ts";
import { intersect } from "../../base/intersection.ts";
import { getOwn, isHolder } from "../../base/objects.ts";
import { recurrence, tied } from "../../base/recursion.ts";
import type { Limits } from "../../base/schemas.ts";
import {
  ANY,
  DEEPEST_NESTING,
  isList,
  type Member,
  type Notes,
  type Type,
  unionOf,
  UNKNOWN,
  variantsOf,
} from "../../base/type.ts";
import { toJson } from "../../formats/json.ts";
import { allEnv } from "../../host/permissions.ts";

// deno-lint-ignore no-explicit-any -- Each library has its own shapes, and they are told apart as they are read.
export type Node = Record<string, any>;

export interface Described {
  type: Type;
  /** The schema does without it, or fills it in. */
  optional?: boolean;
  description?: string;
  limits?: Limits;
  /** Gives its default. With `mayRun`, that may be by running the user's function. */
  initial?: { get(): unknown; mayRun?: boolean };
}

/** How a library's reader goes on to the schemas inside one. */
export interface Walk {
  read(node: Node): Described;
  member(name: string, node: Node): Member;
}

export type Reader = (node: Node, walk: Walk) => Described;

/** A lazy schema may make a new node each time that it is asked for itself. */
const MOST_NODES = 5000;
/** A shorter value of a variable may be part of a default by chance. */
const SHORTEST_PART = 8;

function isFromEnvironment(value: unknown): boolean {
  if (isHolder(value)) return Object.values(value).some(isFromEnvironment);
  const text = String(value);
  const isIn = (variable: string): boolean =>
    variable.length >= SHORTEST_PART ? text.includes(variable) : text === variable;
  return typeof value === "string" && text.length > 2 && Object.values(allEnv()).some(isIn);
}

/** What help shows of a part. A default is shown only if it is a constant that the author has written. */
export function notesOfPart({ description, limits, initial }: Described, isFixed: boolean): Notes {
  const value = initial && (isFixed || !initial.mayRun) ? initial.get() : undefined;
  const text = value === undefined || value instanceof Date || isFromEnvironment(value) ? undefined : toJson(value);
  const shown = typeof text === "string" ? { text, value: JSON.parse(text), isOnlyShown: true } : undefined;
  return { ...(description && { description }), ...(limits && { limits }), ...(shown && { default: shown }) };
}

/** `fixedDefaults` are the keys whose default is known to be a constant. */
export function describeWith(reader: Reader, root: Node, fixedDefaults: readonly string[]): Described {
  const above = new Set<Node>();
  const [types, recurring] = [new Map<Node, Type>(), [] as Node[]];
  let count = 0;
  const walk: Walk = {
    read(node): Described {
      count++;
      if (above.has(node)) return { type: { ...ANY, ...recurrence(recurring, node) }, optional: true };
      if (!isHolder(node) || above.size > DEEPEST_NESTING || count > MOST_NODES) {
        return { type: ANY, optional: true };
      }
      above.add(node);
      const described = reader(node, walk);
      above.delete(node);
      types.set(node, described.type);
      return described;
    },
    member(name, node): Member {
      const described = walk.read(node);
      const notes = notesOfPart(described, fixedDefaults.includes(name));
      return { ...notes, name, type: described.type, optional: Boolean(described.optional) };
    },
  };
  const whole = walk.read(root);
  return { ...whole, type: tied(whole.type, recurring.map((node) => types.get(node)!)) };
}

export function literalType(value: unknown, name?: string): Type {
  if (value === null || value === undefined) return { kind: value === null ? "null" : "undefined" };
  if (typeof value === "bigint") return { kind: "bigint" };
  return { kind: "literal", value: value as string, ...(name !== undefined && name !== value && { name }) };
}

/** The members of an enum, without the way back that TypeScript adds for numbers. */
export function enumOf(entries: Record<string, unknown>): Described {
  const own = Object.entries(entries).filter(([, value]) => typeof entries[String(value)] !== "number");
  return { type: unionOf(own.map(([name, value]) => literalType(value, name))) };
}

export function objectOf(shape: Node, walk: Walk, others?: Node): Described {
  const members = Object.entries(shape).map(([name, node]) => walk.member(name, node));
  const values = others && walk.read(others).type;
  return { type: { kind: "object", members, values: values?.kind === "undefined" ? undefined : values } };
}

/** `parts` keeps what the items say of themselves, for a rest parameter that is spread. */
export function tupleOf(nodes: Node[], walk: Walk, rest?: Node): Described & { parts: Member[] } {
  const parts = nodes.map((node, at) => walk.member(String(at), node));
  const required = parts.findLastIndex(({ optional }) => !optional) + 1;
  return {
    type: { kind: "tuple", items: parts.map(({ type }) => type), required, rest: rest && walk.read(rest).type },
    parts,
  };
}

/** Each branch is described as itself. Limits count for the whole only where there is no other branch to contradict them. */
export function oneOf(branches: Described[]): Described {
  const filled = branches.filter(({ type }) => variantsOf(type).some(({ kind }) => kind !== "null"));
  return {
    ...(filled.length === 1 && filled[0]),
    type: unionOf(branches.map(({ type }) => type)),
    optional: branches.some(({ optional }) => optional),
  };
}

export const allOf = (parts: Described[]): Described => ({ type: parts.map(({ type }) => type).reduce(intersect) });

export const orNull = (inner: Described): Described => ({ ...inner, type: unionOf([inner.type, { kind: "null" }]) });

/** What stands before a schema to prepare its value gets a word as the text that it is, and JSON as it is given. */
export function preprocessed(inner: Described): Described {
  const containers = variantsOf(inner.type).filter((each) => isList(each) || each.kind === "object");
  return { ...inner, type: unionOf([{ kind: "string" }, ...containers, UNKNOWN]), optional: inner.optional ?? false };
}

const CLASSES: Record<string, Type> = {
  Date: { kind: "date" },
  URL: { kind: "url" },
  RegExp: { kind: "regexp" },
  Uint8Array: { kind: "bytes" },
  File: { kind: "file" },
  Blob: { kind: "file" },
};

/** `instanceof`. The platform's classes and the target's own can be made from a word. */
export function instanceOf(name: string): Described {
  const isPlatforms = name in globalThis || name === "Buffer";
  return { type: getOwn(CLASSES, name) ?? { kind: "unknown", label: name, ...(!isPlatforms && { isClass: true }) } };
}

/** The JSON Schema keyword for each kind of bound, by what is bounded. */
const BOUNDS: Record<string, [least: keyof Limits, most: keyof Limits]> = {
  number: ["minimum", "maximum"],
  string: ["minLength", "maxLength"],
  array: ["minItems", "maxItems"],
};

/** One check of a schema. */
export interface Check {
  least?: unknown;
  most?: unknown;
  isExclusive?: boolean;
  multipleOf?: unknown;
  format?: string;
  pattern?: RegExp;
  isInteger?: boolean;
}

/** Of two bounds, the tighter counts. One that only says that an integer must be exact is left out. */
export function limitsOfChecks(kind: string, checks: Check[]): Limits | undefined {
  const limits: Record<string, unknown> = {};
  const isAmount = (value: unknown): value is number =>
    typeof value === "number" && Math.abs(value) < Number.MAX_SAFE_INTEGER;
  for (const [at, side] of (["least", "most"] as const).entries()) {
    const sign = at ? 1 : -1;
    const [tightest] = checks.filter((check) => isAmount(check[side]))
      .sort((a, b) =>
        sign * (Number(a[side]) - Number(b[side])) || Number(b.isExclusive ?? false) - Number(a.isExclusive ?? false)
      );
    const key = tightest?.isExclusive ? ["exclusiveMinimum", "exclusiveMaximum"][at] : getOwn(BOUNDS, kind)?.[at];
    if (tightest && key) limits[key] = tightest[side];
  }

  const format = firstOf(checks, ({ format }) => format);
  const pattern = firstOf(checks, ({ pattern }) => pattern);
  const multipleOf = checks.map((check) => check.multipleOf).find(isAmount);
  if (format) limits.format = format;
  else if (pattern) {
    Object.assign(limits, { pattern: pattern.source, flags: pattern.flags.replace(/[dguy]/g, "") || undefined });
  }
  if (multipleOf) limits.multipleOf = multipleOf;
  if (checks.some(({ isInteger }) => isInteger)) limits.type = "integer";
  return Object.keys(limits).length ? limits : undefined;
}
