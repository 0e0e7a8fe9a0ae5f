// Keeps count of one run of `--each`, tells stderr what goes wrong in it, and says how it has ended.
import { messageOf, SIGNAL_STATUSES, statusOf, type Unprintable, UsageError } from "../base/errors.ts";
import { escapeControls } from "../base/text.ts";
import { inspected } from "../formats/inspected.ts";
import { toJson } from "../formats/json.ts";
import type { AnyRecord } from "../formats/record.ts";
import { interruptedBy } from "../io/interruption.ts";
import type { Outcome } from "../io/outcome.ts";
import { report } from "../io/report.ts";
import { ClosedPipe, type Reports } from "../io/streams.ts";
import type { EachInput } from "./each_input.ts";
import type { EachSettings } from "./each_settings.ts";

/** Is thrown in a record's call for a reason that ends the whole run, and is about no one record. */
export class EndOfRun {
  constructor(readonly cause: unknown) {}
}

/** Is thrown for a record that was still waiting for its turn when the run stopped. */
export const NOT_CALLED: unique symbol = Symbol("not called");

const MOST_MISTAKES = 20;
const CLOSED_PIPE_STATUS = 141;

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class Tally {
  /** How many calls have been started. */
  called = 0;
  /** How many records have had their result printed or their failure reported. */
  finished = 0;
  /** How many results were taken from the journal. */
  saved = 0;
  /** How many records the check of the file has refused. */
  mistakes = 0;
  lastStarted?: AnyRecord;
  /** No further call is started. */
  isStopped = false;
  /** Some record was not called, or may not have been. */
  hasLeftRecords = true;
  /** A call was given up on, and may never end. */
  hasAbandoned = false;
  /** What has ended the whole run. */
  fatal?: { error: unknown };
  /** Each is called once, when the run stops. */
  readonly stopListeners: Set<() => void> = new Set();
  #failed = 0;
  #unprinted = 0;
  /** The status of the first failure. */
  #status = 0;

  constructor(
    private readonly input: EachInput,
    private readonly stderr: Reports,
    private readonly settings: EachSettings,
  ) {}

  #placeOf(record: AnyRecord): string {
    return `${this.input.name} ${"isItem" in record ? "item" : "line"} ${record.line}`;
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    for (const listener of this.stopListeners) listener();
  }

  /** Ends the run for a reason that is about no one record. */
  endWith(error: unknown): void {
    this.fatal ??= { error };
    this.stop();
  }

  /** A failure stops new calls at once, though its report has to wait for the results before it. */
  noteFailure(error: unknown): void {
    if (error instanceof EndOfRun) this.endWith(error.cause);
    else if (!this.settings.keepsGoing) this.stop();
  }

  async report(record: AnyRecord, error: unknown): Promise<void> {
    this.#failed++;
    this.#status ||= statusOf(error);
    this.noteFailure(error);
    await this.stderr.write(report(error, { place: this.#placeOf(record) }));
  }

  /** For a record that the check of the file has refused. */
  async reportMistake(record: AnyRecord, error: UsageError): Promise<void> {
    this.mistakes++;
    if (this.mistakes <= MOST_MISTAKES) await this.report(record, error);
  }

  async reportUnended(record: AnyRecord): Promise<void> {
    await this.stderr.write(
      `warning: ${this.#placeOf(record)}: The call began and did not end, so it may have acted.\n`,
    );
  }

  /** The call has succeeded, so its result must not be lost. */
  async reportUnprinted(record: AnyRecord, { message }: Unprintable, result: unknown): Promise<void> {
    this.#unprinted++;
    const json = toJson(result);
    const whole = typeof json === "string" ? json : inspected(result, { isOneLine: true });
    const note = `${this.#placeOf(record)}: ${message} The call succeeded, and its result is:`;
    await this.stderr.write(`warning: ${note}\n${escapeControls(whole)}\n`);
  }

  #summaryOfCalls(): string | undefined {
    const calls = this.called === 1 ? "1 call was made" : `${this.called} calls were made`;
    const place = this.lastStarted ? `after ${this.#placeOf(this.lastStarted)}` : "at the start";
    if (interruptedBy()) return `Interrupted ${place}. ${calls}.`;
    if (this.mistakes > MOST_MISTAKES) return `There are ${this.mistakes - MOST_MISTAKES} more mistakes. ${calls}.`;
    if (!this.#failed) return undefined;
    if (this.settings.keepsGoing) return `${this.#failed} of ${plural(this.finished, "record")} failed.`;
    return this.called || this.saved ? `${calls}. To go on after a failure, add --keep-going.` : `${calls}.`;
  }

  /** Tells stderr how the run went, unless it simply succeeded. */
  async sumUp(): Promise<void> {
    const lines = [
      this.saved && `${plural(this.saved, "result")} came from ${escapeControls(this.settings.journal!)}.`,
      this.#unprinted && `${plural(this.#unprinted, "result")} did not fit the output, and went to stderr.`,
      this.#summaryOfCalls(),
    ].filter(Boolean);
    if (lines.length) await this.stderr.write(`${lines.join("\n")}\n`);
  }

  /** Throws what has ended the whole run, or else gives its outcome. */
  async conclude(): Promise<Outcome> {
    const { error } = this.fatal ?? {};
    if (error instanceof UsageError && this.called) {
      throw new UsageError(`${messageOf(error)} Before that, ${plural(this.called, "call")} had been made.`);
    }
    // Nobody reads any more, but a script must still learn that some records were left.
    if (error instanceof ClosedPipe) {
      return { status: this.hasLeftRecords ? CLOSED_PIPE_STATUS : this.#status, isOver: true };
    }
    if (this.fatal) throw error;
    await this.sumUp();
    const signal = interruptedBy();
    if (signal) return { status: SIGNAL_STATUSES[signal], isOver: true };
    // Standard input may still be open, and would keep the process alive.
    const isOver = this.hasAbandoned || (this.isStopped && !this.input.isFile);
    const status = this.#failed && this.settings.keepsGoing ? 1 : this.#status;
    return { status: status || Number(this.#unprinted > 0), isOver };
  }
}
