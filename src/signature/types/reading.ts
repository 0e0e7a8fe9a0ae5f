// The state of reading one type: how deep it goes, what it may cost, and what is left to the checker.
import { isRecurrence, tied } from "../../base/recursion.ts";
import { DEEPEST_NESTING, hasKind, isAny, type Type, UNKNOWN, variantsOf } from "../../base/type.ts";
import type { Node } from "../../swc/ast.ts";
import type { Context } from "../declarations/look_up.ts";
import { isInferred } from "./schema_uses.ts";

export interface Reading {
  context: Context;
  /** How many more levels of members and items are read. */
  levels: number;
  /** The declarations that are being expanded without type arguments. Meeting one again means that it is recursive. */
  expanding: Node[];
  /** The references with type arguments that are being expanded since the last of those. */
  applying: Node[];
  /** The type of each declaration that has been expanded, and those that have recurred. */
  declarations: { types: Map<Node, Type>; recurring: Node[] };
  budget: { steps: number };
  /** The members at the top whose types are not to be read. */
  unread?: readonly string[];
}

/** A type that takes more steps than this is read again, less deeply. */
const MOST_STEPS = 20_000;

export const deeper = (reading: Reading): Reading => ({ ...reading, levels: reading.levels - 1, unread: undefined });

/** Spends one step of the budget, and says whether there was one. */
export function takeStep({ budget }: Reading): boolean {
  budget.steps--;
  return budget.steps >= 0;
}

/** `type` is the best that can be said without the checker. */
export function doubtful({ context }: Reading, type: Type = UNKNOWN): Type {
  context.program.doubts++;
  return type;
}

/** An operator that gives nothing for a class, say, has met its limit. For a type that is free, there is no more to know. */
export function unlessLost(reading: Reading, operand: Type, result: Type): Type {
  if (isInferred(operand)) return doubtful(reading);
  return !isAny(operand) && (hasKind(operand, "unknown") || hasKind(result, "unknown")) && !isAny(result)
    ? doubtful(reading, result)
    : result;
}

/** What is joined to a recursive type has members that are not read yet. Each alternative of the result takes a step. */
export function joinedBy(reading: Reading, join: (a: Type, b: Type) => Type, types: Type[]): Type {
  if (types.length > 1 && types.some(isRecurrence)) doubtful(reading);
  return types.reduce((a, b) => {
    reading.budget.steps -= variantsOf(a).length * variantsOf(b).length;
    return takeStep(reading) ? join(a, b) : a;
  });
}

/** Reads a type as deeply as its steps allow. */
export function withinBudget(context: Context, attempt: (reading: Reading) => Type): Type {
  for (const levels of [DEEPEST_NESTING, 3, 2, 1, 0]) {
    const budget = { steps: MOST_STEPS };
    const declarations: Reading["declarations"] = { types: new Map(), recurring: [] };
    const doubtsBefore = context.program.doubts;
    const type = attempt({
      context: { ...context, hops: 0 },
      levels,
      expanding: [],
      applying: [],
      declarations,
      budget,
    });
    // An operator that has met a mark has raised a doubt, and may have left the mark as it was.
    const recurring = context.program.doubts > doubtsBefore ? [] : declarations.recurring;
    if (budget.steps >= 0) return tied(type, recurring.map((node) => declarations.types.get(node) ?? UNKNOWN));
  }
  return UNKNOWN;
}
