// Starts a call for each record, and sees to it that no finished result is lost, however the run ends.
import { UsageError } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { isThenable } from "../base/thenables.ts";
import type { Caller } from "../call/caller.ts";
import type { Job } from "../call/job.ts";
import type { AnyRecord } from "../formats/record.ts";
import type { Cancel } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";
import { beforeEndBySignal, interruptedBy, interruption } from "../io/interruption.ts";
import { isBody } from "../io/output.ts";
import type { CarefulCalls } from "./careful_calls.ts";
import type { EachInput } from "./each_input.ts";
import { type EachSettings, needsWholeResults } from "./each_settings.ts";
import type { Journal } from "./journal/journal.ts";
import { OrderedCalls, type Settled } from "./ordered_calls.ts";
import type { RecordCaller } from "./record_caller.ts";
import type { ResultOutput } from "./result_output.ts";
import { ResultPrinter } from "./result_printer.ts";
import { contentOfBody, ReadAhead } from "./stream_results.ts";
import type { Tally } from "./tally.ts";

/** The parts of one run. */
export interface Parts {
  job: Job;
  settings: EachSettings;
  input: EachInput;
  records: RecordCaller;
  output: ResultOutput;
  tally: Tally;
}

/** What is to be called. */
export interface Work {
  batches: AsyncGenerator<AnyRecord[]>;
  /** The number of records, if that is known. */
  total?: number;
  journal?: Journal;
}

/** A run that never waits must still let the event loop turn now and then, or it would not hear Ctrl-C. */
const TURN_MS = 50;

/** A bad first record is reported when its turn comes, like any other. */
function ignoreUsageError(error: unknown): void {
  if (!(error instanceof UsageError)) throw error;
}

const isAsyncSequence = (value: unknown): value is AsyncIterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.asyncIterator in value;

/** With several calls at once, a result that comes in parts must not wait for its turn to do its work. */
function begun(value: unknown): unknown {
  if (isAsyncSequence(value)) return new ReadAhead(value);
  return isHolder(value) && isBody(value) ? contentOfBody(value) : value;
}

class Run {
  readonly #results: ResultPrinter;
  readonly #calls: OrderedCalls<AnyRecord>;
  readonly #caller: Caller;
  /** The record whose function is at work right now, and has not returned anything yet. */
  #calling?: AnyRecord;

  constructor(
    private readonly parts: Parts,
    private readonly work: Work,
    private readonly careful?: CarefulCalls,
  ) {
    const { job, settings, records, output, tally } = parts;
    this.#results = new ResultPrinter(job, output, records, tally, work.total);
    this.#calls = new OrderedCalls(
      settings.jobs,
      (record, settled) => this.#results.print(record, settled),
      (error) => tally.noteFailure(error),
    );
    this.#caller = records.through({ beforeCall: () => void tally.called++ });
  }

  /** Gives the outcome of a call that ends at once, and a promise for any other. */
  #call(record: AnyRecord): Promise<unknown> | Settled {
    const { records, settings, output } = this.parts;
    try {
      const value = this.careful ? this.careful.call(record) : records.call(record, this.#caller);
      const isPromised = isThenable(value);
      if (!isPromised && (settings.jobs === 1 || !isAsyncSequence(value))) return { value };
      const result = settings.jobs === 1 ? Promise.resolve(value) : Promise.resolve(value).then(begun);
      return output.isOpen ? result : result.then((value) => output.open().then(() => value));
    } catch (error) {
      return { error };
    }
  }

  /** Standard input may have nothing to give for a long time, and a failure or a signal must not wait for it. */
  async #nextBatch(batches: AsyncGenerator<AnyRecord[]>): Promise<AnyRecord[] | undefined> {
    const { isStopped, stopListeners } = this.parts.tally;
    if (isStopped) return undefined;
    let giveUp!: () => void;
    return await new Promise<AnyRecord[] | undefined>((resolve, reject) => {
      giveUp = () => resolve(undefined);
      stopListeners.add(giveUp);
      batches.next().then(({ value }) => resolve(value), reject);
    }).finally(() => stopListeners.delete(giveUp));
  }

  /** Starts a call for each record, for as long as the run goes on. */
  async #startCalls(): Promise<void> {
    const { input, records, tally } = this.parts;
    const { batches, total } = this.work;
    let lastTurn = Date.now();
    let started = 0;
    for (let batch = await this.#nextBatch(batches); batch; batch = await this.#nextBatch(batches)) {
      for (const record of batch) {
        if (!tally.lastStarted && !input.isFile) await records.binder.askSecrets(record).catch(ignoreUsageError);
        while (!this.#calls.hasRoom) await this.#calls.changed();
        if (Date.now() - lastTurn > TURN_MS) {
          await new Promise((resolve) => setTimeout(resolve));
          lastTurn = Date.now();
        }
        if (tally.isStopped) return;
        tally.lastStarted = record;
        this.#calling = record;
        const call = this.#call(record);
        this.#calling = undefined;
        this.#calls.start(record, call);
        started++;
        tally.hasLeftRecords = started !== total;
      }
    }
    tally.hasLeftRecords &&= tally.isStopped;
  }

  async toItsEnd(): Promise<void> {
    await this.#startCalls().catch((error) => this.parts.tally.endWith(error));
    while (!this.#calls.isIdle) await this.#calls.changed();
    await this.#results.end();
  }

  /** The process is ending under the run, so there is no time to wait for anything. */
  sayLastWords(isSignalled: boolean): void {
    const { tally } = this.parts;
    const unended = [...this.#results.printAllNow(this.#calls.pending, isSignalled), this.#calling ?? []].flat();
    for (const record of unended.filter((each) => !this.careful?.notBegun.has(each))) tally.reportUnended(record);
    if (interruptedBy()) tally.sumUp();
    // The function has ended the process, and its own status of 0 would say that all was done.
    else runtime.exitCode ||= 1;
  }
}

/** Calls `listener` once if the process ends. It is told whether a signal is the reason. */
function onSuddenEnd(listener: (isSignalled: boolean) => void): Cancel {
  const hear = (isSignalled: boolean): void => {
    cancel();
    listener(isSignalled);
  };
  const cancels = [runtime.onExit(() => hear(false)), beforeEndBySignal(() => hear(true))];
  const cancel = (): void => cancels.forEach((each) => each());
  return cancel;
}

async function carefulCalls(parts: Parts, journal?: Journal): Promise<CarefulCalls | undefined> {
  const { records, settings, tally } = parts;
  if (!needsWholeResults(settings) && settings.rate === undefined) return undefined;
  return new (await import("./careful_calls.ts")).CarefulCalls(records, settings, tally, journal);
}

export async function callAll(parts: Parts, work: Work): Promise<void> {
  const { job: { streams: { ownsProcess } }, tally } = parts;
  const { journal } = work;
  const careful = await carefulCalls(parts, journal);
  const run = new Run(parts, work, careful);
  const stopWatching = !ownsProcess ? undefined : onSuddenEnd((isSignalled) => {
    journal?.close();
    run.sayLastWords(isSignalled);
  });
  const interrupt = (): void => {
    tally.stop();
    careful?.abortAll();
  };
  if (ownsProcess) interruption().addEventListener("abort", interrupt);
  try {
    await run.toItsEnd();
  } finally {
    stopWatching?.();
  }
}
