// When a failed call of `--each` is tried again.

import { firstOf } from "../base/collections.ts";
import { Failure, ownStatusOf, SIGNAL_STATUSES, UsageError } from "../base/errors.ts";
import { interruptedBy } from "../io/interruption.ts";
import { EndOfRun, NOT_CALLED } from "./tally.ts";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;
/** A timer can't wait for longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A call was given up on, so nobody knows what it has done. */
export class GivenUp extends Failure {}

/** A terminal's Ctrl-C reaches a child too, whose failure may be heard before the signal is. */
function isEndedBySignal(error: unknown): boolean {
  const { signal, status, code, exitCode } = Object(error);
  return /^SIG(INT|TERM)$/.test(signal) || [status, code, exitCode].includes(SIGNAL_STATUSES.SIGINT);
}

/** Whether a call that fails so may have acted all the same. After a signal, any error may be how it was cut short. */
export const leavesUnknown = (error: unknown): boolean =>
  error instanceof GivenUp || interruptedBy() !== undefined || isEndedBySignal(error);

export const isFinal = (error: unknown): boolean =>
  error instanceof UsageError || error instanceof EndOfRun || ownStatusOf(error) !== undefined || error === NOT_CALLED;

/** The wait that an error's `Retry-After` header asks for, in seconds or as a date. */
function askedWait(error: unknown): number {
  const holders = [error, Object(error).response, Object(error).cause, Object(Object(error).cause).response];
  const header = firstOf(
    holders.flatMap((each) => Object(each).headers ?? Object(each).responseHeaders ?? []),
    (headers) =>
      typeof headers.get === "function"
        ? headers.get("retry-after")
        : Object.entries(headers).find(([name]) => name.toLowerCase() === "retry-after")?.[1],
  );
  const milliseconds = /^[\d.]+$/.test(String(header))
    ? Number(header) * 1000
    : Date.parse(String(header)) - Date.now();
  return Math.min(milliseconds || 0, LONGEST_TIMER_MS);
}

/** It doubles each time. It is spread a little, so that calls which failed together do not come back together. */
export function pauseAfter(tries: number, error: unknown): number {
  const usual = Math.min(FIRST_PAUSE_MS * 2 ** (tries - 1), LONGEST_PAUSE_MS) * (1 + Math.random() / 4);
  return Math.max(usual, askedWait(error));
}
