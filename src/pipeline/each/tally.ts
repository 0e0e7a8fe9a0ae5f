// Keeps count of one run of `--each`, reports its failures, and says how it has ended.
import { messageOf, SIGNAL_STATUSES, statusOf, UsageError } from "../../base/errors.ts";
import { interruptedBy } from "../../io/interruption.ts";
import { report } from "../../io/report.ts";
import type { Reports } from "../../io/streams.ts";
import type { Outcome } from "../outcome.ts";
import type { EachInput } from "./each_input.ts";
import type { AnyRecord } from "./record_binder.ts";

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class Tally {
  /** How many calls have been started. */
  called = 0;
  /** How many records have had their result printed or their failure reported. */
  finished = 0;
  lastStarted?: AnyRecord;
  /** No further call is started. */
  isStopped = false;
  /** What has ended the whole run, and is about no one record. */
  fatal?: { error: unknown };
  #failed = 0;
  /** The status of the first failure. */
  #status = 0;

  constructor(
    private readonly input: EachInput,
    private readonly stderr: Reports,
    private readonly keepsGoing: boolean,
  ) {}

  #placeOf(record: AnyRecord): string {
    return `${this.input.name} ${"isItem" in record ? "item" : "line"} ${record.line}`;
  }

  /** Ends the run for a reason that is about no one record. */
  endWith(error: unknown): void {
    this.fatal ??= { error };
    this.isStopped = true;
  }

  /** A failure stops new calls at once, though its report has to wait for the results before it. */
  noteFailure(): void {
    if (!this.keepsGoing) this.isStopped = true;
  }

  async report(record: AnyRecord, error: unknown): Promise<void> {
    this.#failed++;
    this.#status ||= statusOf(error);
    this.noteFailure();
    await this.stderr.write(report(error, { place: this.#placeOf(record) }));
  }

  /** What stderr is told at the end, if the run did not simply succeed. */
  #summary(): string | undefined {
    const calls = this.called === 1 ? "1 call was made" : `${this.called} calls were made`;
    const place = this.lastStarted ? `after ${this.#placeOf(this.lastStarted)}` : "at the start";
    if (interruptedBy) return `Interrupted ${place}. ${calls}.`;
    if (!this.#failed) return undefined;
    if (this.keepsGoing) return `${this.#failed} of ${plural(this.finished, "record")} failed.`;
    return this.called ? `${calls}. To go on after a failure, add --keep-going.` : `${calls}.`;
  }

  /** Throws what has ended the whole run, or else gives its outcome. */
  async conclude(): Promise<Outcome> {
    const { error } = this.fatal ?? {};
    if (error instanceof UsageError && this.finished > 1) {
      throw new UsageError(`${messageOf(error)} Before that, ${plural(this.called, "call")} had been made.`);
    }
    if (this.fatal) throw error;
    const summary = this.#summary();
    if (summary) await this.stderr.write(`${summary}\n`);
    if (interruptedBy) return { status: SIGNAL_STATUSES[interruptedBy], isOver: true };
    // Standard input may still be open, and would keep the process alive.
    const isOver = this.isStopped && !this.input.isFile;
    return { status: this.#failed && this.keepsGoing ? 1 : this.#status, isOver };
  }
}
