// Work that mostly has nothing to wait for. With `--each` it is done millions of times, and an `await` would cost more
// than the work.

import { isHolder } from "./objects.ts";

export type Eventually<T> = T | Promise<T>;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isHolder(value) && typeof value.then === "function";

/** Goes on with a value: at once, or when it is there if it is promised. */
export function andThen<T, Next>(value: Eventually<T>, next: (value: T) => Eventually<Next>): Eventually<Next> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value as T);
}
