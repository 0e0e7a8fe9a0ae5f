// Calls for a record as `--journal`, `--rate`, `--retries` and `--timeout` ask.
import { Failure, ownStatusOf, UsageError } from "../base/errors.ts";
import type { AnyRecord } from "../formats/record.ts";
import { isInterruption } from "../io/interruption.ts";
import { type EachSettings, needsWholeResults } from "./each_settings.ts";
import type { Journal } from "./journal/journal.ts";
import type { Gate, RecordCaller } from "./record_caller.ts";
import { wholeResult } from "./stream_results.ts";
import { EndOfRun, NOT_CALLED, type Tally } from "./tally.ts";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;

class TimedOut extends Failure {}

/** Whether a call that fails so may have acted all the same. */
const leavesUnknown = (error: unknown): boolean => error instanceof TimedOut || isInterruption(error);

/** It doubles each time. It is spread a little, so that calls which failed together do not come back together. */
const pauseAfter = (tries: number): number =>
  Math.min(FIRST_PAUSE_MS * 2 ** (tries - 1), LONGEST_PAUSE_MS) * (1 + Math.random() / 4);

export class CarefulCalls {
  /** The records whose first call has not begun yet. */
  readonly notBegun: Set<AnyRecord> = new Set();
  /** What aborts each of the calls that have a time limit. */
  readonly #controllers = new Set<AbortController>();
  /** Resolves when the last call that waits for the rate has had its turn. */
  #queue = Promise.resolve();
  #lastStart = -Infinity;

  constructor(
    private readonly records: RecordCaller,
    private readonly settings: EachSettings,
    private readonly tally: Tally,
    private readonly journal?: Journal,
  ) {}

  /** A call with a time limit has a signal of its own, which Ctrl-C must reach too. */
  abortAll(): void {
    for (const controller of this.#controllers) controller.abort();
  }

  /** It ends early if the run stops. */
  #pause(milliseconds: number): Promise<void> {
    const { stopListeners, isStopped } = this.tally;
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        stopListeners.delete(end);
        resolve();
      };
      const timer = setTimeout(end, isStopped ? 0 : milliseconds);
      stopListeners.add(end);
    });
  }

  /** Calls start evenly, and none makes up for time that another has lost. */
  #turn(rate: number): Promise<void> {
    const untilNext = (): number => this.#lastStart + 1000 / rate - performance.now();
    this.#queue = this.#queue.then(async () => {
      while (untilNext() > 0 && !this.tally.isStopped) await this.#pause(untilNext());
      this.#lastStart = performance.now();
    });
    return this.#queue;
  }

  /** Starts the time limit of a call that begins now. It gives the function that ends the limit. */
  #limit(controller: AbortController, giveUp: (error: TimedOut) => void): () => void {
    const { timeout } = this.settings;
    const timer = setTimeout(() => {
      this.tally.hasAbandoned = true;
      giveUp(new TimedOut(`The call did not end within ${timeout} s, so it is not known whether it acted.`));
      controller.abort(new DOMException("The call has timed out.", "TimeoutError"));
    }, timeout! * 1000);
    this.#controllers.add(controller);
    return () => {
      clearTimeout(timer);
      this.#controllers.delete(controller);
    };
  }

  #result(record: AnyRecord, gate: Gate): unknown {
    const finish = needsWholeResults(this.settings) ? wholeResult : undefined;
    return this.records.call(record, this.records.through({ ...gate, finish }));
  }

  /** `gate` is passed before the time begins to run. */
  #resultInTime(record: AnyRecord, gate: Gate): Promise<unknown> {
    const controller = new AbortController();
    let endLimit: (() => void) | undefined;
    return new Promise((resolve, reject) => {
      const beforeCall = async (): Promise<void> => {
        await gate.beforeCall!();
        endLimit = this.#limit(controller, reject);
      };
      Promise.resolve(this.#result(record, { beforeCall, signal: () => controller.signal })).then(resolve, reject);
    }).finally(() => endLimit?.());
  }

  async #attempt(record: AnyRecord, key: string | undefined): Promise<unknown> {
    const { settings: { rate, timeout }, tally, journal, records } = this;
    let hasBegun = false;
    const begin = (): void => {
      if (tally.isStopped) throw NOT_CALLED;
      journal?.noteBegin(key!, record.line);
      hasBegun = true;
      this.notBegun.delete(record);
      tally.called++;
    };
    const gate = { beforeCall: rate === undefined ? begin : () => this.#turn(rate).then(begin) };
    try {
      const value = await (timeout === undefined ? this.#result(record, gate) : this.#resultInTime(record, gate));
      journal?.noteEnd(key!, { value }, records.secretsOf(record));
      return value;
    } catch (error) {
      if (hasBegun && !leavesUnknown(error)) journal?.noteEnd(key!, { error }, records.secretsOf(record));
      throw error;
    }
  }

  #mayRetry(error: unknown): boolean {
    if (leavesUnknown(error)) return this.settings.redoesUnknown;
    const isFinal = error instanceof UsageError || error instanceof EndOfRun || ownStatusOf(error) !== undefined;
    return !isFinal && error !== NOT_CALLED;
  }

  async #withRetries(record: AnyRecord, key: string | undefined): Promise<unknown> {
    let lastError: unknown = NOT_CALLED;
    this.notBegun.add(record);
    try {
      for (let tries = 1;; tries++) {
        try {
          return await this.#attempt(record, key);
        } catch (error) {
          // A retry that never began leaves the record with the failure that it had.
          if (error !== NOT_CALLED) lastError = error;
          if (tries > this.settings.retries || !this.#mayRetry(error)) throw lastError;
        }
        await this.#pause(pauseAfter(tries));
      }
    } finally {
      this.notBegun.delete(record);
    }
  }

  /** Gives the result or a promise of it, or throws. */
  call(record: AnyRecord): unknown {
    const { key, earlier } = "problem" in record ? {} : this.journal?.lookUp(record) ?? {};
    if (earlier === "unknown" && !this.settings.redoesUnknown) {
      throw new Failure(
        "An earlier call began and never ended, so it may have acted. To call again, add --redo-unknown.",
      );
    }
    if (typeof earlier !== "object") return this.#withRetries(record, key);
    this.tally.saved++;
    return earlier.value;
  }
}
