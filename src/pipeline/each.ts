// `--each`: calls the command once for each record of a file or of standard input, and prints the results in order.
import type { Bound } from "../args/matching/overloads.ts";
import { messageOf, SIGNAL_STATUSES, statusOf, UsageError } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { quote } from "../base/text.ts";
import { interruptedBy, interruption } from "../io/interruption.ts";
import { isBody, isSequence, openPrinter, type Printer, printItems } from "../io/output.ts";
import { type ProgressBar, progressBar } from "../io/progress.ts";
import { report } from "../io/report.ts";
import { ClosedPipe } from "../io/streams.ts";
import { formatOf, type Job } from "./call_command.ts";
import { type EachInput, eachInput } from "./each_input.ts";
import { call, type Caller, checkRequired, finishValues, invoke, isUnfinished, keepSecrets } from "./invoke.ts";
import { OrderedCalls, type Settled } from "./ordered_calls.ts";
import type { Outcome } from "./outcome.ts";
import { type AnyRecord, RecordBinder } from "./record_binder.ts";

const MOST_JOBS = 10_000;
const MOST_WARNINGS = 10;
/** A run that never waits must still let the event loop turn now and then, or it would not hear Ctrl-C. */
const TURN_MS = 50;

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function jobsOf(text = "1"): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS) return Number(text);
  throw new UsageError(`--jobs takes a whole number from 1 to ${MOST_JOBS}, not ${quote(text)}.`);
}

/** One run of `--each`. */
class Each {
  readonly #input: EachInput;
  readonly #caller: Caller;
  readonly #calls: OrderedCalls<AnyRecord>;
  readonly #binder: RecordBinder;
  #printer?: Printer;
  #bar?: ProgressBar;
  readonly #warned = new Set<string>();
  /** The number of records, if a file has been gone through. */
  #total?: number;
  readonly #counts = { taken: 0, called: 0, failed: 0 };
  /** The status of the first failure. */
  #status = 0;
  /** No further call is started. */
  #isStopped = false;
  /** What has ended the whole run, and is about no one record. */
  #fatal?: { error: unknown };
  #lastStarted?: AnyRecord;

  constructor(private readonly job: Job) {
    const { request, caller, streams } = job;
    const warn = (message: string): void => this.#warn(message);
    this.#binder = new RecordBinder(job);
    this.#input = eachInput(request, this.#binder.bindLine(), streams, warn);
    this.#calls = new OrderedCalls(
      jobsOf(request.builtIns.jobs),
      (record, settled) => this.#take(record, settled),
      () => {
        if (!request.builtIns.keepGoing) this.#isStopped = true;
      },
    );
    const { confirm } = caller;
    const answers = new Map<unknown, Promise<void>>();
    this.#caller = Object.assign(caller, {
      warn,
      confirm: (...[command, form, args]: Parameters<NonNullable<Caller["confirm"]>>) => {
        const scope = ` (and likewise for each record of ${this.#input.name})`;
        const ask = async (): Promise<void> =>
          await confirm!({ ...command, confirm: command.confirm + scope }, form, args);
        if (!answers.has(command.name)) answers.set(command.name, ask().catch((error) => this.#endWith(error, true)));
        return answers.get(command.name)!;
      },
    });
  }

  #warn(message: string): void {
    if (this.#warned.has(message) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(message);
    this.job.caller.sources!.warn(message);
  }

  /** Ends the run for a reason that is about no one record. With `rethrows`, the call that met it ends too. */
  #endWith(error: unknown, rethrows = false): void {
    this.#fatal ??= { error };
    this.#isStopped = true;
    if (rethrows) throw error;
  }

  #placeOf(record: AnyRecord): string {
    return `${this.#input.name} ${"isItem" in record ? "item" : "line"} ${record.line}`;
  }

  #warnOfUnknownKeys(): void {
    const warning = this.#binder.newUnknownKeys();
    if (warning) this.#warn(`${this.#input.name}: ${warning}`);
  }

  /** Throws what a call for this record would throw before it reached the function. */
  #check(record: AnyRecord): void | Promise<void> {
    const { callee } = this.job;
    if (this.#binder.fitsPattern(record)) return;
    const bound = this.#binder.bind(record);
    const checkValues = (args: Bound["values"]["args"]): void => {
      keepSecrets(bound.binding.form, args);
      // A hook may still give what is missing.
      if (!callee.hooks.before.length) checkRequired(bound.binding.form, args, this.#caller);
    };
    if (!isUnfinished(bound)) return checkValues(bound.values.args);
    return finishValues(callee, bound, this.#ownCaller()).then(([, { args }]) => checkValues(args));
  }

  /** The files that one record names are its own, and are not kept for the whole run. */
  #ownCaller(): Caller {
    return Object.create(this.#caller, { sources: { value: { ...this.#caller.sources, opened: [] } } });
  }

  /** Goes through a whole file without calling. Returns `false` if a record is bad, which it has then reported. */
  async #checkFile(): Promise<boolean> {
    let total = 0;
    for await (const records of await this.#input.open()) {
      for (const record of records) {
        total++;
        try {
          if (total === 1) await this.#binder.askSecrets(record);
          const checking = this.#check(record);
          if (checking) await checking;
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
          if (this.job.request.builtIns.keepGoing) continue;
          this.#warnOfUnknownKeys();
          await this.#report(record, error);
          return false;
        }
      }
    }
    this.#total = total;
    if (!total) this.#warn(`${this.#input.name} has no records, so nothing is called.`);
    this.#warnOfUnknownKeys();
    return true;
  }

  async #report(record: AnyRecord, error: unknown): Promise<void> {
    this.#counts.failed++;
    this.#status ||= statusOf(error);
    this.#isStopped ||= !this.job.request.builtIns.keepGoing;
    await this.job.streams.stderr.write(report(error, { place: this.#placeOf(record) }));
  }

  /** Gives the outcome of a call that ends at once, and a promise for any other. */
  #call(record: AnyRecord): Promise<unknown> | Settled {
    const { callee } = this.job;
    try {
      const byPattern = this.#isWarm ? this.#binder.callByPattern(record) : undefined;
      if (byPattern) {
        this.#counts.called++;
        const value = call(callee.entry, byPattern, Reflect.apply as never);
        return isHolder(value) && typeof value.then === "function" ? Promise.resolve(value) : { value };
      }
      const bound = this.#binder.bind(record);
      this.#warnOfUnknownKeys();
      if (!callee.hooks.before.length && !isUnfinished(bound)) {
        checkRequired(bound.binding.form, bound.values.args, this.#caller);
      }
      this.#counts.called++;
      return invoke(callee, bound, bound.isUnread ? this.#ownCaller() : this.#caller);
    } catch (error) {
      return { error };
    }
  }

  /** A first call has been made the usual way, which asks the question of a `@confirm` and gives the warnings. */
  get #isWarm(): boolean {
    return this.#counts.taken > 0 && this.#caller.hasCalled === true;
  }

  /** Prints a result that takes more than one step: the first, one that is a stream, or the body of a response. */
  async #printSlowly(value: unknown): Promise<void> {
    const { request, streams, caller } = this.job;
    this.#printer ??= await openPrinter({ ...streams, source: caller.app.module.url }, formatOf(request.builtIns));
    if (isSequence(value)) return await printItems(value, this.#printer);
    await this.#printer.print(isBody(value) ? await value.text() : value);
  }

  async #takeFailure(record: AnyRecord, error: unknown): Promise<void> {
    if (error instanceof ClosedPipe) return this.#endWith(error);
    const isAborted = interruptedBy !== undefined && Object(error).name === "AbortError";
    if (error !== this.#fatal?.error && !isAborted) {
      await this.#report(record, error).catch((error) => this.#endWith(error));
    }
  }

  #take(record: AnyRecord, settled: Settled): void | Promise<void> {
    this.#counts.taken++;
    this.#bar?.update(this.#counts.taken, this.#total);
    if ("error" in settled) return this.#takeFailure(record, settled.error);
    if (this.#fatal?.error instanceof ClosedPipe) return;
    const { value } = settled;
    try {
      const isPlain = this.#printer && !(isHolder(value) && (isSequence(value) || isBody(value)));
      const printing = isPlain ? this.#printer!.print(value) : this.#printSlowly(value);
      return printing?.catch((error) => this.#takeFailure(record, error));
    } catch (error) {
      return this.#takeFailure(record, error);
    }
  }

  /** Starts a call for each record, for as long as the run goes on. */
  async #startCalls(signal: AbortSignal | undefined): Promise<void> {
    const batches = await this.#input.open();
    let wake = (): void => {};
    signal?.addEventListener("abort", () => wake());
    const isOver = (): boolean => this.#isStopped || Boolean(signal?.aborted);
    let lastTurn = Date.now();
    while (!isOver()) {
      // Standard input may have nothing to give for a long time, and a failure or a signal must not wait for it.
      const next = batches.next();
      let batch: IteratorResult<AnyRecord[]> | undefined;
      while (!batch && !isOver()) {
        batch = await new Promise((resolve, reject) => {
          wake = () => resolve(undefined);
          next.then(resolve, reject);
          this.#calls.changed().then(wake);
        });
      }
      if (!batch || batch.done) return;
      for (const record of batch.value) {
        if (!this.#lastStarted && !this.#input.isFile) await this.#binder.askSecrets(record).catch(ignoreUsageError);
        while (!this.#calls.hasRoom) await this.#calls.changed();
        if (Date.now() - lastTurn > TURN_MS) {
          await new Promise((resolve) => setTimeout(resolve));
          lastTurn = Date.now();
        }
        if (isOver()) return;
        this.#lastStarted = record;
        this.#calls.start(record, this.#call(record));
      }
    }
  }

  /** What stderr is told at the end, if the run did not simply succeed. */
  #summary(): string | undefined {
    const { called, failed, taken } = this.#counts;
    const calls = called === 1 ? "1 call was made" : `${called} calls were made`;
    const place = this.#lastStarted ? `after ${this.#placeOf(this.#lastStarted)}` : "at the start";
    if (interruptedBy) return `Interrupted ${place}. ${calls}.`;
    if (failed && this.job.request.builtIns.keepGoing) return `${failed} of ${plural(taken, "record")} failed.`;
    return failed ? `${calls}.${called ? " To go on after a failure, add --keep-going." : ""}` : undefined;
  }

  run(): Promise<Outcome> {
    return this.#run().finally(() => this.#input.close());
  }

  async #run(): Promise<Outcome> {
    const { streams, request } = this.job;
    if (!this.#input.isFile || await this.#checkFile()) {
      if (this.#total && streams.ownsProcess && streams.stderr.isTerminal) this.#bar = progressBar();
      await this.#startCalls(streams.ownsProcess ? interruption() : undefined).catch((error) => this.#endWith(error));
      while (!this.#calls.isIdle) await this.#calls.changed();
      this.#bar?.close();
      await this.#printer?.end().catch((error) => this.#endWith(error));
    }

    const { error } = this.#fatal ?? {};
    if (error instanceof UsageError && this.#lastStarted && this.#counts.taken > 1) {
      throw new UsageError(`${messageOf(error)} Before that, ${plural(this.#counts.called, "call")} had been made.`);
    }
    if (this.#fatal) throw error;
    const summary = this.#summary();
    if (summary) await streams.stderr.write(`${summary}\n`);
    if (interruptedBy) return { status: SIGNAL_STATUSES[interruptedBy], isOver: true };
    // Standard input may still be open, and would keep the process alive.
    const isOver = this.#isStopped && !this.#input.isFile;
    return { status: this.#status && request.builtIns.keepGoing ? 1 : this.#status, isOver };
  }
}

/** A bad first record is reported when its turn comes, like any other. */
function ignoreUsageError(error: unknown): void {
  if (!(error instanceof UsageError)) throw error;
}

export function callForEach(job: Job): Promise<Outcome> {
  // Standard input is the records' own, or could be read only for the first call, so the hook for it does not run.
  job.callee.hooks.stdin = undefined;
  return new Each(job).run();
}
