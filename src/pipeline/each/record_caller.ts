// What `--each` does with one record: check it without calling, or call the command with it once.
import type { Bound } from "../../args/matching/overloads.ts";
import { takesSecrets } from "../../args/values/secret_values.ts";
import { orUsageError } from "../../base/errors.ts";
import { secretsKeptBy } from "../../base/secrets.ts";
import type { AnyRecord } from "../../io/records/record.ts";
import type { Job } from "../job.ts";
import {
  type Caller,
  checkRequired,
  checkSchemas,
  finishValues,
  invoke,
  isUnfinished,
  keepSecrets,
  shortcutTo,
} from "../invoke.ts";
import { RecordBinder } from "./record_binder.ts";

/** Stands between one call and the function. */
export interface Gate {
  /** It is the last to be told before the function is called. It may hold the call up, or throw to stop it. */
  beforeCall(): void | Promise<void>;
  /** What the function gets in place of the run's own signal. */
  signal?(): AbortSignal;
}

export class RecordCaller {
  readonly binder: RecordBinder;
  readonly #shortcut: ReturnType<typeof shortcutTo>;
  readonly #takesSecrets: boolean;

  /** `inputName` is how a message names the input. */
  constructor(private readonly job: Job, private readonly inputName: () => string) {
    this.#shortcut = shortcutTo(job.callee);
    this.#takesSecrets = takesSecrets(job.callee.command);
    this.binder = new RecordBinder(job, this.#shortcut !== undefined);
  }

  warnOfUnknownKeys(): void {
    const warning = this.binder.newUnknownKeys();
    if (warning) this.job.caller.warn(`${this.inputName()}: ${warning}`);
  }

  /** The files that one record names are its own, and are not kept for the whole run. */
  #callerThrough(gate?: Gate): Caller {
    const { caller } = this.job;
    return {
      ...caller,
      sources: { ...caller.sources, opened: [] },
      async supplies(form) {
        const supply = await caller.supplies(form);
        return (what) => what === "signal" && gate?.signal ? gate.signal() : supply(what);
      },
      beforeCall(): void | Promise<void> {
        caller.beforeCall?.();
        return gate?.beforeCall();
      },
    };
  }

  /** A hook may still give what is missing, so with one there is nothing to check yet. */
  #checkRequired({ binding }: Bound, args: Bound["values"]["args"]): void {
    const { callee, caller } = this.job;
    if (!callee.hooks.before.length) checkRequired(binding.form, args, caller);
  }

  /** Throws what a call for this record would throw before it reached the function. */
  check(record: AnyRecord): void | Promise<void> {
    if (this.binder.fitsPattern(record)) return;
    const bound = this.binder.bind(record);
    const { callee, caller } = this.job;
    const checkValues = ({ args }: Bound["values"]): void | Promise<void> => {
      const { form } = bound.binding;
      keepSecrets(form, args);
      this.#checkRequired(bound, args);
      if (form.judges && !callee.hooks.before.length) return checkSchemas(bound.binding, args, caller).then(() => {});
    };
    if (!isUnfinished(bound)) return checkValues(bound.values);
    return finishValues(callee, bound, this.#callerThrough()).then(([, values]) => checkValues(values));
  }

  /** Gives the result or a promise of it, or throws. */
  call(record: AnyRecord, gate: Gate): unknown {
    // The first call is made the usual way, which gives the warnings about the command line.
    const given = this.job.caller.hasCalled ? this.binder.callByPattern(record) : undefined;
    if (given) {
      const admitting = gate.beforeCall();
      return admitting ? admitting.then(() => this.#shortcut!(given)) : this.#shortcut!(given);
    }
    const bound = this.binder.bind(record);
    this.warnOfUnknownKeys();
    if (!isUnfinished(bound)) this.#checkRequired(bound, bound.values.args);
    return invoke(this.job.callee, bound, this.#callerThrough(gate));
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
