// The flags that go with `--each`, checked and as numbers.
import { UsageError } from "../base/errors.ts";
import type { BuiltIns } from "../base/flags.ts";
import { quote } from "../base/text.ts";

export interface EachSettings {
  jobs: number;
  retries: number;
  /** In seconds. */
  timeout?: number;
  /** In calls a second. */
  rate?: number;
  journal?: string;
  redoesUnknown: boolean;
  keepsGoing: boolean;
  withInput: boolean;
}

const MOST_JOBS = 10_000;
const MOST_RETRIES = 1000;
/** A timer can't wait for longer than about 24 days. */
const LARGEST_AMOUNT = 1_000_000;

function wholeNumber(flag: string, text: string, least: number, most: number): number {
  if (/^(0|[1-9]\d*)$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`${flag} takes a whole number from ${least} to ${most}, not ${quote(text)}.`);
}

function amount(flag: string, unit: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const isInRange = Number(text) >= 1 / LARGEST_AMOUNT && Number(text) <= LARGEST_AMOUNT;
  if (/^(?:\d*\.)?\d+$/.test(text) && isInRange) return Number(text);
  throw new UsageError(`${flag} takes a number of ${unit}, such as 30 or 0.5, not ${quote(text)}.`);
}

export function eachSettings(flags: BuiltIns): EachSettings {
  const { jobs = "1", retries = "0", timeout, rate, journal, redoUnknown = false } = flags;
  if (journal === "" || journal === "-") throw new UsageError("--journal needs a file, as in --journal=run.jsonl");
  if (redoUnknown && journal === undefined && timeout === undefined) {
    throw new UsageError("--redo-unknown goes with --journal or --timeout, and neither is given.");
  }
  return {
    jobs: wholeNumber("--jobs", jobs, 1, MOST_JOBS),
    retries: wholeNumber("--retries", retries, 0, MOST_RETRIES),
    timeout: amount("--timeout", "seconds", timeout),
    rate: amount("--rate", "calls a second", rate),
    journal,
    redoesUnknown: redoUnknown,
    keepsGoing: Boolean(flags.keepGoing),
    withInput: Boolean(flags.withInput),
  };
}

/** Whether a call counts only once all of its result is there, so that a stream is read to its end before it prints. */
export function needsWholeResults({ retries, timeout, journal, withInput }: EachSettings): boolean {
  return retries > 0 || timeout !== undefined || journal !== undefined || withInput;
}
