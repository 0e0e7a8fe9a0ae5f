// Prints the outcomes of `--each` one after another: a result on stdout, and a failure on stderr.
import { isHolder } from "../../base/objects.ts";
import { interruptedBy } from "../../io/interruption.ts";
import { isBody, isSequence, openPrinter, type Printer, printItems } from "../../io/output.ts";
import { type ProgressBar, progressBar } from "../../io/progress.ts";
import { ClosedPipe } from "../../io/streams.ts";
import { formatOf } from "../../base/flags.ts";
import type { Job } from "../job.ts";
import type { Settled } from "./ordered_calls.ts";
import type { AnyRecord } from "./record_binder.ts";
import type { Tally } from "./tally.ts";

export class ResultPrinter {
  /** It is opened for the first result, because a step of the first call may still choose the format. */
  #printer?: Printer;
  readonly #bar?: ProgressBar;

  /** `total` is the number of records, if that is known. A terminal then gets a progress bar. */
  constructor(private readonly job: Job, private readonly tally: Tally, private readonly total?: number) {
    const { ownsProcess, stderr } = job.streams;
    if (total && ownsProcess && stderr.isTerminal) this.#bar = progressBar();
  }

  /** Prints a result that takes more than one step: the first, one that is a stream, or the body of a response. */
  async #printSlowly(value: unknown): Promise<void> {
    const { request, streams, caller } = this.job;
    this.#printer ??= await openPrinter({ ...streams, source: caller.app.module.url }, formatOf(request.builtIns));
    if (isSequence(value)) return await printItems(value, this.#printer);
    await this.#printer.print(isBody(value) ? await value.text() : value);
  }

  async #printFailure(record: AnyRecord, error: unknown): Promise<void> {
    const { tally } = this;
    if (error instanceof ClosedPipe) return tally.endWith(error);
    const isAborted = interruptedBy !== undefined && Object(error).name === "AbortError";
    const hasEndedRun = tally.fatal !== undefined && error === tally.fatal.error;
    if (isAborted || hasEndedRun) return;
    await tally.report(record, error).catch((error) => tally.endWith(error));
  }

  /** It never throws, and gives a promise only if the outcome can't be printed at once. */
  print(record: AnyRecord, settled: Settled): void | Promise<void> {
    const { tally } = this;
    tally.finished++;
    this.#bar?.update(tally.finished, this.total);
    if ("error" in settled) return this.#printFailure(record, settled.error);
    if (tally.fatal?.error instanceof ClosedPipe) return;
    const { value } = settled;
    try {
      const hasParts = isHolder(value) && (isSequence(value) || isBody(value));
      const printing = this.#printer && !hasParts ? this.#printer.print(value) : this.#printSlowly(value);
      return printing?.catch((error) => this.#printFailure(record, error));
    } catch (error) {
      return this.#printFailure(record, error);
    }
  }

  async end(): Promise<void> {
    this.#bar?.close();
    await this.#printer?.end().catch((error) => this.tally.endWith(error));
  }
}
