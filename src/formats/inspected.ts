// Shows any value whole, in a size like its own. The runtime writes an object out once for each way that leads to it,
// and among objects that all refer to each other, those ways are past counting.

import { reachable, remembering } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { isHolder, tagOf } from "../base/objects.ts";
import type { InspectOptions } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";

/** The runtime may write this many objects, or ten for each that there is. */
const MOST_REPEATED = 10_000;

/** Stands for an object that is written out in another place. */
const SEEN = { [Symbol.for("nodejs.util.inspect.custom")]: () => "[shown elsewhere]" };

function partsIn(value: object): object[] {
  if (ArrayBuffer.isView(value)) return [];
  const own = Object.values(Object.getOwnPropertyDescriptors(value)).flatMap((each) =>
    each.enumerable ? [each.value] : []
  );
  const held = value instanceof Map ? [...value].flat() : value instanceof Set ? [...value] : [];
  return [...own, ...held].filter((part) => typeof part === "object" && part !== null);
}

/** Whether writing out every way through a value would take more than so many steps. */
function hasMoreWaysThan(most: number, root: object, partsOf: (value: object) => object[]): boolean {
  let steps = 0;
  const above = new Set<object>();
  function visit(value: object): void {
    steps++;
    if (steps > most || above.has(value)) return;
    above.add(value);
    partsOf(value).forEach(visit);
    above.delete(value);
  }
  // A way that is too long for the stack is one too many.
  return !orNothing(() => (visit(root), steps <= most));
}

/** A copy in which each object stands once, as near to the top as it can. */
function withEachOnce(root: object): object {
  const copies = new Map<object, object>();
  function copyOf(value: unknown): unknown {
    if (typeof value !== "object" || value === null || !/^(Object|Array|Map|Set)$/.test(tagOf(value))) return value;
    if (copies.has(value)) return SEEN;
    const empty = tagOf(value) === "Object" ? Object.create(Object.getPrototypeOf(value)) : [];
    copies.set(value, value instanceof Map ? new Map() : empty);
    return copies.get(value);
  }

  const top = copyOf(root) as object;
  for (const [value, copy] of copies) {
    if (value instanceof Map) value.forEach((part, key) => (copy as typeof value).set(copyOf(key), copyOf(part)));
    const members = Object.entries(value instanceof Set ? [...value] : value);
    for (const [key, part] of members) Object.defineProperty(copy, key, { value: copyOf(part), enumerable: true });
  }
  return top;
}

export function inspected(value: unknown, options: Pick<InspectOptions, "colors" | "isOneLine">): string {
  if (!isHolder(value)) return runtime.inspect(value, { ...options, isWhole: true });
  const partsOf = remembering(partsIn);
  const most = MOST_REPEATED + 10 * reachable<object>([value], partsOf).length;
  const shown = hasMoreWaysThan(most, value, partsOf) ? withEachOnce(value) : value;
  return runtime.inspect(shown, { ...options, isWhole: true });
}
