// The stdout of `--each`: results in the chosen format, alone or beside their records.
import { FailedResult, messageOf, Unprintable } from "../base/errors.ts";
import { formatOf } from "../base/flags.ts";
import { withoutPrivateValues, withoutSecrets } from "../base/secrets.ts";
import type { Returned } from "../base/signature.ts";
import { escapeControls } from "../base/text.ts";
import type { Job } from "../call/job.ts";
import { signatureRef } from "../command/entry.ts";
import { inspected } from "../formats/inspected.ts";
import type { AnyRecord } from "../formats/record.ts";
import { openPrinter, type Printer } from "../io/output.ts";
import type { EachSettings } from "./each_settings.ts";
import type { RecordCaller } from "./record_caller.ts";
import { Items, wholeResult } from "./stream_results.ts";
import type { Tally } from "./tally.ts";
import { inputOf, type Pair, PairColumns, type Placed } from "./with_input.ts";

type Writing = void | Promise<void>;

/** A hook or a step turns the result into something that the command's declaration does not describe. */
async function declaredRecord({ callee: { entry, hooks, follow }, caller: { app } }: Job): Promise<Returned["record"]> {
  if (follow || hooks.after.length || hooks.last.length) return undefined;
  const [info] = await app.signatures.functions([signatureRef(entry)], "with results");
  return info.returns?.record;
}

/** Writes each in turn, and waits only if a write has to. */
function inTurn<T>(items: T[], write: (item: T) => Writing, start = 0): Writing {
  for (let at = start; at < items.length; at++) {
    const writing = write(items[at]);
    if (writing) return writing.then(() => inTurn(items, write, at + 1));
  }
}

export class ResultOutput {
  #opening?: Promise<void>;
  #printer?: Printer;
  /** It is there when records are printed beside their results in columns. */
  #columns?: PairColumns<AnyRecord>;

  constructor(
    private readonly job: Job,
    private readonly settings: EachSettings,
    private readonly records: RecordCaller,
    private readonly tally: Tally,
  ) {}

  get isOpen(): boolean {
    return this.#printer !== undefined;
  }

  /** Settles the format. A step may still choose that, so with steps this waits for the first call. */
  open(): Promise<void> {
    const open = async (): Promise<void> => {
      const { request, streams, caller } = this.job;
      const format = formatOf(request.builtIns);
      const hasPairColumns = this.settings.withInput && (format === "csv" || format === "table");
      const { keys = [], isList = false } = (hasPairColumns || format === "csv") && await declaredRecord(this.job) ||
        {};
      if (hasPairColumns) this.#columns = new PairColumns(isList ? [] : keys, format === "table");
      const output = { ...streams, source: caller.app.module.url };
      this.#printer = await openPrinter(output, format, hasPairColumns ? [] : keys);
    };
    this.#opening ??= open();
    return this.#opening;
  }

  /** Is told of each record of a file before any is printed, since the columns must have room for all their keys. */
  expect(record: AnyRecord): void {
    this.#columns?.expect(record);
  }

  #write(record: AnyRecord, item: unknown): Writing {
    try {
      return this.#printer!.print(item);
    } catch (error) {
      if (!(error instanceof Unprintable)) throw error;
      return this.#reportUnprinted(record, error, item);
    }
  }

  #reportUnprinted(record: AnyRecord, error: Unprintable, item: unknown): Promise<void> {
    return this.records.withSecretsOf(record, () => this.tally.reportUnprinted(record, error, item));
  }

  readonly #writeRow = ({ label, pair, row, fits }: Placed<AnyRecord>): Writing => {
    if (!fits) this.#reportUnprinted(label, new Unprintable("The header has no room for all of its keys."), pair);
    return this.#write(label, row);
  };

  #writePair(record: AnyRecord, outcome: Omit<Pair, "input">): Writing {
    const { records, job } = this;
    const input = records.withSecretsOf(
      record,
      () => inputOf(record, job.callee.command.forms, records.binder.line.binding),
    );
    if (!this.#columns) return this.#write(record, { input, ...outcome });
    this.#columns.expect(record);
    return inTurn(this.#columns.add(record, { input, ...outcome }), this.#writeRow);
  }

  print(record: AnyRecord, value: unknown): Writing {
    if (!this.isOpen) return this.open().then(() => this.print(record, value));
    const items = value instanceof Items ? value.list : undefined;
    if (this.settings.withInput) return this.#writePair(record, { result: items ?? value ?? null });
    return items ? inTurn(items, (item) => this.#write(record, item)) : this.#write(record, value);
  }

  /** What there is of a failed call's result. In a format it would pass for a record, so there it goes to stderr. */
  async #printFailed(record: AnyRecord, result: unknown): Promise<void> {
    const whole = await wholeResult(result);
    if (whole === undefined || whole === "") return;
    if (!formatOf(this.job.request.builtIns)) return await this.print(record, whole);
    const text = typeof whole === "string" ? whole.trimEnd() : inspected(whole, { isOneLine: true });
    const masked = this.records.withSecretsOf(record, () => withoutSecrets(text));
    await this.job.streams.stderr.write(`${escapeControls(masked, "\n\t")}\n`);
  }

  /** A failure has a line of its own only where every record is to have one. */
  async printError(record: AnyRecord, error: unknown): Promise<void> {
    if (error instanceof FailedResult && !this.settings.withInput) return await this.#printFailed(record, error.result);
    if (!this.settings.withInput || !this.settings.keepsGoing) return;
    if (!this.isOpen) await this.open();
    const message = typeof Object(error).message === "string" ? Object(error).message : messageOf(error);
    await this.#writePair(record, { error: this.records.withSecretsOf(record, () => withoutPrivateValues(message)) });
  }

  /** From now on, everything is written at once. It says whether that can be done, if it `mustNotBlock`. */
  hurry(mustNotBlock: boolean): boolean {
    const gatherer = this.#printer?.gatherer;
    if (mustNotBlock && gatherer?.isWaiting) return false;
    gatherer?.hurry();
    return true;
  }

  async end(): Promise<void> {
    const writing = inTurn(this.#columns?.rest() ?? [], this.#writeRow);
    if (writing) await writing;
    await this.#printer?.end();
  }
}
