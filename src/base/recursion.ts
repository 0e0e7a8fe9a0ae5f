// A recursive type is read a level or two deep. Where it recurs it has a mark, which is unfolded as far as a value goes.
import { remembering } from "./collections.ts";
import { ANY, membersOf, partsOf, type Type, type TypeOf, unionOf, UNKNOWN } from "./type.ts";

/** Each mark has a copy of the bodies in the cache and in a built tool. This limits the characters of all the copies. */
const LARGEST_COPIES = 200_000;

/** The mark for a type, which a reader knows by `key`. `recurring` gains the keys in the order of their bodies. */
export function recurrence<Key>(recurring: Key[], key: Key): Type {
  if (!recurring.includes(key)) recurring.push(key);
  return { kind: "unknown", recurs: recurring.indexOf(key) };
}

export const isRecurrence = (type: Type): boolean => "recurs" in type;

const marksIn = (type: Type): number =>
  partsOf(type).reduce((count, part) => count + marksIn(part), Number(isRecurrence(type)));

const hasMembers = (type: Type): boolean => membersOf(type).length > 0 || partsOf(type).some(hasMembers);

function withMarks(type: Type, change: (mark: TypeOf<"unknown">) => Type): Type {
  return JSON.parse(
    JSON.stringify(type),
    (_, part) => part?.kind === "unknown" && "recurs" in part ? change(part) : part,
  );
}

/**
 * Gives each mark in a type the bodies that it stands for. Without bodies, the marks become unknown. So do those of a type
 * such as `Json`, which names no member, and so has nothing to convert.
 */
export function tied(type: Type, bodies: Type[]): Type {
  const count = marksIn(type);
  if (!count) return type;
  const isWorthIt = bodies.some(hasMembers) && count * JSON.stringify(bodies).length <= LARGEST_COPIES;
  return withMarks(type, (mark) => isWorthIt ? { ...mark, bodies } : mark.isAny ? ANY : UNKNOWN);
}

const tiedBodies = remembering(
  (bodies: Type[]) => bodies.map((body) => withMarks(body, (mark) => ({ ...mark, bodies }))),
  new WeakMap(),
);

/** `seen` ends the circle of a type that is one of its own alternatives. */
function alternativesOf(type: Type, seen: number[]): Type[] {
  if (type.kind === "union") return type.types.flatMap((each) => alternativesOf(each, seen));
  const { recurs, bodies } = type as TypeOf<"unknown">;
  if (recurs === undefined || !bodies) return [type];
  return seen.includes(recurs) ? [] : alternativesOf(tiedBodies(bodies)[recurs], [...seen, recurs]);
}

const withoutMarks = remembering((type: Type): Type => {
  const isMarked = type.kind === "union" ? type.types.some(isRecurrence) : isRecurrence(type);
  return isMarked ? unionOf(alternativesOf(type, [])) : type;
}, new WeakMap());

/** The type with its bodies in place of the marks among its alternatives. Any other type is given back as it is. */
export function unfolded(type: Type): Type {
  return type.kind === "unknown" || type.kind === "union" ? withoutMarks(type) : type;
}

/** What has been found for each value under each recursive type. */
export type Findings<T> = Map<Type, Map<unknown, T>>;

/**
 * Several alternatives of a union may hold one recursive type, so the work would double at each level. `meanwhile` is what
 * counts where the value holds itself.
 */
export function foundOnce<T>(findings: Findings<T>, type: Type, value: unknown, meanwhile: T, find: () => T): T {
  if (!findings.has(type)) findings.set(type, new Map());
  const byValue = findings.get(type)!;
  if (!byValue.has(value)) byValue.set(value, meanwhile).set(value, find());
  return byValue.get(value)!;
}
