// Prints the outcomes of `--each` one after another: a result on stdout, and a failure on stderr.
import { isHolder } from "../base/objects.ts";
import type { Job } from "../call/job.ts";
import type { AnyRecord } from "../formats/record.ts";
import { isInterruption } from "../io/interruption.ts";
import { isBody, isSequence, printItems } from "../io/output.ts";
import { type ProgressBar, progressBar } from "../io/progress.ts";
import { ClosedPipe, WriteFailure } from "../io/streams.ts";
import type { Settled, Slot } from "./ordered_calls.ts";
import type { RecordCaller } from "./record_caller.ts";
import type { ResultOutput } from "./result_output.ts";
import { contentOfBody, Items, ReadAhead } from "./stream_results.ts";
import { EndOfRun, NOT_CALLED, type Tally } from "./tally.ts";

export class ResultPrinter {
  readonly #bar?: ProgressBar;

  /** `total` is the number of records, if that is known. A terminal then gets a progress bar. */
  constructor(
    { streams: { ownsProcess, stderr } }: Job,
    private readonly output: ResultOutput,
    private readonly records: RecordCaller,
    private readonly tally: Tally,
    private readonly total?: number,
  ) {
    if (total && ownsProcess && stderr.isTerminal) this.#bar = progressBar();
  }

  /** Prints a result that takes more than one step: a stream, or the body of a response. */
  async #printInParts(record: AnyRecord, value: object): Promise<void> {
    const print = (item: unknown) => this.output.print(record, item);
    try {
      if (isSequence(value)) await printItems(value, { print });
      else await print(await contentOfBody(value as Response));
      this.records.checkExitCode();
    } finally {
      if (value instanceof ReadAhead) value.leave();
    }
  }

  async #printFailure(record: AnyRecord, error: unknown): Promise<void> {
    const { tally } = this;
    if (error instanceof ClosedPipe || error instanceof WriteFailure) return tally.endWith(error);
    if (error instanceof EndOfRun || error === NOT_CALLED) return;
    const report = () => this.records.withSecretsOf(record, () => tally.report(record, error));
    // Both are begun at once, since the process may be ending.
    const printing = isInterruption(error)
      ? [tally.reportUnended(record)]
      : [this.output.printError(record, error), report()];
    await Promise.all(printing).catch((error) => tally.endWith(error));
  }

  /** It never throws, and gives a promise only if the outcome can't be printed at once. */
  print(record: AnyRecord, settled: Settled): void | Promise<void> {
    const { tally, output } = this;
    tally.finished++;
    this.#bar?.update(tally.finished, this.total);
    if ("error" in settled) return this.#printFailure(record, settled.error);
    const { value } = settled;
    if (tally.fatal?.error instanceof ClosedPipe) return value instanceof ReadAhead ? value.leave() : undefined;
    try {
      const hasParts = isHolder(value) && (isSequence(value) || isBody(value));
      const printing = hasParts ? this.#printInParts(record, value) : output.print(record, value);
      return printing?.catch((error) => this.#printFailure(record, error));
    } catch (error) {
      return this.#printFailure(record, error);
    }
  }

  /** Prints what there is of one call without waiting for anything, and says whether the call has ended. */
  #printNow({ label: record, settled, isTaken }: Slot<AnyRecord>): boolean {
    const value = settled && "value" in settled ? settled.value : undefined;
    if (value instanceof ReadAhead) {
      this.print(record, { value: new Items(value.held.splice(0)) });
      if (value.ending && "error" in value.ending) this.#printFailure(record, value.ending.error);
      return value.ending !== undefined;
    }
    if (!settled || isSequence(value) || isBody(value)) return false;
    if (!isTaken) this.print(record, settled);
    return true;
  }

  /** The process is ending. Prints the results that wait, and gives the records whose calls have not ended. */
  printAllNow(pending: readonly Slot<AnyRecord>[], isSignalled: boolean): AnyRecord[] {
    this.#bar?.close();
    // A reader that takes nothing must not keep a signal from ending the process.
    if (!this.output.hurry(isSignalled)) return pending.flatMap(({ label, settled }) => settled ? [] : label);
    const unended = pending.filter((slot) => !this.#printNow(slot)).map(({ label }) => label);
    this.end();
    return unended;
  }

  async end(): Promise<void> {
    this.#bar?.close();
    await this.output.end().catch((error) => this.tally.endWith(error));
  }
}
