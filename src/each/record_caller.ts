// What `--each` does with one record: check it without calling, or call the command with it once.

import { keepSecrets, takesSecrets } from "../args/values/secret_values.ts";
import { FailingExitCode, orUsageError } from "../base/errors.ts";
import { secretsKeptBy } from "../base/secrets.ts";
import { andThen, type Eventually } from "../base/thenables.ts";
import type { Caller } from "../call/caller.ts";
import { execute } from "../call/execute.ts";
import { overlappingExitCodes } from "../call/exit_codes.ts";
import type { Job } from "../call/job.ts";
import { prepare, type Prepared, withSchemasRun } from "../call/prepare.ts";
import type { AnyRecord } from "../formats/record.ts";
import { warnOn } from "../io/outcome.ts";
import { RecordBinder } from "./record_binder.ts";
import { EndOfRun } from "./tally.ts";

/** What a single call of a run may have of its own. */
export type Gate = Partial<Pick<Caller, "beforeCall" | "signal" | "finish">>;

const MOST_WARNINGS = 10;

/** Many records may earn the same warning, so each is given once, and only the first few at all. */
function sparingly(warn: (message: string) => unknown): (message: string) => void {
  const warned = new Set<string>();
  return (message) => {
    if (warned.has(message) || warned.size > MOST_WARNINGS) return;
    warned.add(message);
    warn(warned.size > MOST_WARNINGS ? "There are more warnings, which are not shown." : message);
  };
}

/** Each command's question is asked for the first record, and the answer holds for all. A no ends the run. */
function askingOnce(confirm: Caller["confirm"], inputName: string): Caller["confirm"] {
  const answers = new Map<string, Promise<void>>();
  return (command, form, args) => {
    if (!answers.has(command.name)) {
      const question = `${command.confirm} (and likewise for each record of ${inputName})`;
      const answer = confirm({ ...command, confirm: question }, form, args);
      answers.set(command.name, answer.catch((cause) => Promise.reject(new EndOfRun(cause))));
    }
    return answers.get(command.name)!;
  };
}

export class RecordCaller {
  readonly binder: RecordBinder;
  readonly warn: (message: string) => void;
  readonly #caller: Caller;
  readonly #trial: Caller;
  readonly #takesSecrets: boolean;

  /** `inputName` is how a message names the input. */
  constructor(private readonly job: Job, private readonly inputName: string, overlaps: boolean) {
    const { caller } = job;
    this.binder = new RecordBinder(job);
    this.warn = sparingly(warnOn(job.streams));
    this.#takesSecrets = takesSecrets(job.callee.command);
    const exitCodes = overlaps ? overlappingExitCodes() : caller.exitCodes;
    this.#caller = { ...caller, exitCodes, confirm: askingOnce(caller.confirm, inputName), isHurried: true };
    this.#trial = { ...this.#caller, isTrial: true };
  }

  warnOfUnknownKeys(): void {
    const warning = this.binder.newUnknownKeys();
    if (warning) this.warn(`${this.inputName}: ${warning}`);
  }

  #prepare(record: AnyRecord, caller: Caller): Eventually<Prepared> {
    const byPattern = this.binder.preparedByPattern(record);
    if (byPattern) return withSchemasRun(byPattern, caller);

    const bound = this.binder.bind(record);
    if (!caller.isTrial) this.warnOfUnknownKeys();
    // The files that one record names are its own, and are not kept for the whole run.
    return prepare(this.job.callee, bound, { ...caller, sources: { ...caller.sources, opened: [] } });
  }

  /** Throws what a call for this record would throw before it reached the function. */
  check(record: AnyRecord): Eventually<Prepared> {
    return this.#prepare(record, this.#trial);
  }

  /** The caller for calls that have something of their own. */
  through(gate: Gate): Caller {
    return { ...this.#caller, ...gate };
  }

  /** Gives the result or a promise of it, or throws. */
  call(record: AnyRecord, caller: Caller): unknown {
    return caller.exitCodes.during(() =>
      andThen(this.#prepare(record, caller), (prepared) => execute(this.job.callee, prepared, caller))
    );
  }

  /** Throws if a stream has set a failing exit code while it was printed. */
  checkExitCode(): void {
    const status = this.#caller.exitCodes.take();
    if (status) throw new FailingExitCode(status, undefined);
  }

  /**
   * Keeps the secrets of a record's call again, since only the latest are remembered, and gives them. It gives `undefined`
   * where a hook, a step or a file may have brought others.
   */
  secretsOf(record: AnyRecord): string[] | undefined {
    const { callee: { hooks }, request: { steps } } = this.job;
    let mayHaveOthers = steps.length > 0;
    if (!this.#takesSecrets) return mayHaveOthers ? undefined : [];

    const keepAgain = (): void => {
      const { binding, values, isUnread } = this.binder.bind(record);
      keepSecrets(binding.form, values.args);
      mayHaveOthers ||= isUnread || hooks.before.length > 0;
    };
    const secrets = secretsKeptBy(() => orUsageError(keepAgain));
    return mayHaveOthers ? undefined : secrets;
  }
}
