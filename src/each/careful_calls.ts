// Calls for a record as `--journal`, `--rate`, `--retries` and `--timeout` ask.
import type { Progress } from "../call/caller.ts";
import type { AnyRecord } from "../formats/record.ts";
import { type EachSettings, needsWholeResults } from "./each_settings.ts";
import type { Journal } from "./journal/journal.ts";
import type { Gate, RecordCaller } from "./record_caller.ts";
import { GivenUp, isFinal, leavesUnknown, pauseAfter } from "./retries.ts";
import { wholeResult } from "./stream_results.ts";
import { NOT_CALLED, type Tally } from "./tally.ts";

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
  #limit(controller: AbortController, giveUp: (error: GivenUp) => void): () => void {
    const { timeout } = this.settings;
    const timer = setTimeout(() => {
      this.tally.hasAbandoned = true;
      giveUp(new GivenUp(`The call did not end within ${timeout} s, so it is not known whether it acted.`));
      controller.abort(new DOMException("The call has timed out.", "TimeoutError"));
    }, timeout! * 1000);
    this.#controllers.add(controller);
    return () => {
      clearTimeout(timer);
      this.#controllers.delete(controller);
    };
  }

  #result(record: AnyRecord, gate: Gate): unknown {
    const finish = needsWholeResults(this.settings)
      ? (result: unknown) => wholeResult(result, gate.signal?.())
      : undefined;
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
      Promise.resolve(
        this.#result(record, { ...gate, beforeCall, signal: () => controller.signal, abandoned: controller.signal }),
      ).then(
        resolve,
        reject,
      );
    }).finally(() => endLimit?.());
  }

  async #attempt(record: AnyRecord, key: string | undefined, progress: Progress): Promise<unknown> {
    const { settings: { rate, timeout }, tally, journal, records } = this;
    let hasBegun = false;
    const begin = (): void => {
      if (tally.isStopped) throw NOT_CALLED;
      journal?.noteBegin(key!, record.line);
      hasBegun = true;
      this.notBegun.delete(record);
      tally.called++;
    };
    const beforeCall = rate === undefined ? begin : () => this.#turn(rate).then(begin);
    const gate = { beforeCall, progress, retrying: (step: () => unknown) => this.#retrying(step) };
    try {
      const value = await (timeout === undefined ? this.#result(record, gate) : this.#resultInTime(record, gate));
      if (journal) records.withSecretsOf(record, () => journal.noteEnd(key!, { value }));
      return value;
    } catch (error) {
      // Only a call that has surely not succeeded is noted as failed, since the next run repeats such a call.
      const mayHaveActed = leavesUnknown(error) || (progress.hasFailedLate && progress.hasActed);
      if (journal && hasBegun && !mayHaveActed) records.withSecretsOf(record, () => journal.noteEnd(key!, { error }));
      throw error;
    }
  }

  /** `mayRepeat` is asked after each failure that could be tried again. */
  async #retrying(attempt: () => unknown, mayRepeat = (): boolean => true): Promise<unknown> {
    const { retries, redoesUnknown } = this.settings;
    let lastError: unknown = NOT_CALLED;
    for (let tries = 1;; tries++) {
      try {
        return await attempt();
      } catch (error) {
        // A retry that never began leaves the record with the failure that it had.
        if (error !== NOT_CALLED) lastError = error;
        const isAllowed = !isFinal(error) && (redoesUnknown || !leavesUnknown(error)) && mayRepeat();
        if (tries > retries || !isAllowed) throw lastError;
      }
      await this.#pause(pauseAfter(tries, lastError));
      if (this.tally.isStopped) throw lastError;
    }
  }

  async #withRetries(record: AnyRecord, key: string | undefined): Promise<unknown> {
    // A step is tried again by itself, since the function before it has succeeded.
    const progress: Progress = {};
    this.notBegun.add(record);
    try {
      return await this.#retrying(() => this.#attempt(record, key, progress), () => !progress.hasFailedLate);
    } finally {
      this.notBegun.delete(record);
    }
  }

  /** Gives the result or a promise of it, or throws. */
  call(record: AnyRecord): unknown {
    const { key, earlier } = this.journal?.lookUp(record) ?? {};
    if (!earlier) return this.#withRetries(record, key);
    this.tally.saved++;
    return earlier.value;
  }
}
