// What `--each` does with one record: check it without calling, or call the command with it once.

import { type Values, valuesWithPaths } from "../args/values/convert.ts";
import { takesSecrets } from "../args/values/secret_values.ts";
import { remembering } from "../base/collections.ts";
import { FailingExitCode } from "../base/errors.ts";
import { type Secrets, withOwnSecrets } from "../base/secrets.ts";
import { andThen, type Eventually } from "../base/thenables.ts";
import type { Caller, Prepared } from "../call/caller.ts";
import { execute } from "../call/execute.ts";
import { overlappingExitCodes } from "../call/exit_codes.ts";
import { type Job, saysYes } from "../call/job.ts";
import { prepare, withSchemasRun } from "../call/prepare.ts";
import type { AnyRecord } from "../formats/record.ts";
import { warnOn } from "../io/outcome.ts";
import { RecordBinder } from "./record_binder.ts";
import { EndOfRun } from "./tally.ts";

const dryRuns = remembering((_: void) => import("../call/dry_run.ts"));

/** What a single call of a run may have of its own. */
export type Gate = Partial<Pick<Caller, "beforeCall" | "signal" | "finish" | "progress" | "retrying" | "abandoned">>;

/** Each command's question is asked for the first record, and the answer holds for all. A no ends the run. */
function askingOnce(confirm: Caller["confirm"], inputName: string): Caller["confirm"] {
  const answers = new Map<string, Promise<void>>();
  return async (command, form, args) => {
    // A record's own yes answers for that record alone.
    if (saysYes(form, args)) return;
    if (!answers.has(command.name)) {
      const question = `${command.confirm} (and likewise for each record of ${inputName})`;
      const answer = confirm({ ...command, confirm: question }, form, args);
      answers.set(command.name, answer.catch((cause) => Promise.reject(new EndOfRun(cause))));
    }
    await answers.get(command.name);
  };
}

export class RecordCaller {
  readonly binder: RecordBinder;
  readonly #caller: Caller;
  readonly #trial: Caller;
  /** It is there if a record may bring a secret: by a column, a hook or a step. */
  readonly #secrets?: WeakMap<AnyRecord, Secrets>;

  /** `inputName` is how a message names the input. With `overlaps`, several calls run at once. */
  constructor(private readonly job: Job, private readonly inputName: string, overlaps: boolean) {
    const { caller, callee: { command, follow } } = job;
    this.binder = new RecordBinder(job);
    if (takesSecrets(command) || follow) this.#secrets = new WeakMap();
    const exitCodes = overlaps ? overlappingExitCodes() : caller.exitCodes;
    this.#caller = { ...caller, exitCodes, confirm: askingOnce(caller.confirm, inputName), isHurried: true };
    this.#trial = { ...this.#caller, isTrial: true };
  }

  warnOfUnknownKeys(): void {
    const warning = this.binder.newUnknownKeys();
    if (warning) warnOn(this.job.streams)(`${this.inputName}: ${warning}`);
  }

  #secretsOf(record: AnyRecord): Secrets | undefined {
    if (this.#secrets && !this.#secrets.has(record)) this.#secrets.set(record, new Map());
    return this.#secrets?.get(record);
  }

  /** Does some work with the secrets of one record, and of no other. */
  withSecretsOf<T>(record: AnyRecord, work: () => T): T {
    return withOwnSecrets(this.#secretsOf(record), work);
  }

  #prepare(record: AnyRecord, caller: Caller): Eventually<Prepared> {
    const byPattern = this.binder.preparedByPattern(record);
    if (byPattern && !this.job.callee.hooks.before.length) return withSchemasRun(byPattern, caller);
    const bound = byPattern
      ? { binding: byPattern.binding, values: { args: byPattern.args, surplus: [] }, isUnread: false }
      : this.withSecretsOf(record, () => this.binder.bind(record));
    if (!caller.isTrial) this.warnOfUnknownKeys();
    // The files that one record names are its own, and are not kept for the whole run.
    const sources = { ...caller.sources, opened: [] };
    return prepare(this.job.callee, bound, { ...caller, sources, secrets: this.#secretsOf(record) });
  }

  /** Throws what a call for this record would throw before it reached the function. */
  check(record: AnyRecord): Eventually<Prepared> {
    return this.#prepare(record, this.#trial);
  }

  /** The line that `--dry-run` prints in place of a call. */
  async show(record: AnyRecord): Promise<string> {
    const prepared = await this.#prepare(record, { ...this.#caller, isDry: true });
    const { dryRunLine } = await dryRuns();
    return this.withSecretsOf(record, () => dryRunLine(this.job, prepared));
  }

  /** The values that a record gives the function, before any hook or schema, and with each file as its path. */
  valuesOf(record: AnyRecord): Values {
    const byPattern = this.binder.preparedByPattern(record);
    if (byPattern) return { args: byPattern.args, surplus: [] };
    return this.withSecretsOf(record, () => valuesWithPaths(this.binder.bind(record).binding));
  }

  /** The caller for calls that have something of their own. */
  through(gate: Gate): Caller {
    return { ...this.#caller, ...gate };
  }

  /** Gives the result or a promise of it, or throws. */
  call(record: AnyRecord, through: Caller): unknown {
    const caller = this.job.callee.follow ? { ...through, secrets: this.#secretsOf(record) } : through;
    return caller.exitCodes.during(() =>
      andThen(this.#prepare(record, caller), (prepared) => execute(this.job.callee, prepared, caller))
    );
  }

  /** Throws if a stream has set a failing exit code while it was printed. */
  checkExitCode(): void {
    const status = this.#caller.exitCodes.take();
    if (status) throw new FailingExitCode(status, undefined);
  }
}
