// What `--each` does with one record: check it without calling, or call the command with it.
import type { Bound } from "../../args/matching/overloads.ts";
import { isHolder } from "../../base/objects.ts";
import type { Job } from "../job.ts";
import { call, type Caller, checkRequired, finishValues, invoke, isUnfinished, keepSecrets } from "../invoke.ts";
import type { Settled } from "./ordered_calls.ts";
import type { AnyRecord, RecordBinder } from "./record_binder.ts";
import type { Tally } from "./tally.ts";

export class RecordCaller {
  constructor(
    private readonly job: Job,
    private readonly binder: RecordBinder,
    private readonly tally: Tally,
    /** How a message names the input. */
    private readonly inputName: string,
  ) {}

  warnOfUnknownKeys(): void {
    const warning = this.binder.newUnknownKeys();
    if (warning) this.job.caller.warn(`${this.inputName}: ${warning}`);
  }

  /** The files that one record names are its own, and are not kept for the whole run. */
  #callerForOneRecord(): Caller {
    const { caller } = this.job;
    return Object.create(caller, { sources: { value: { ...caller.sources, opened: [] } } });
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
    const checkValues = ({ args }: Bound["values"]): void => {
      keepSecrets(bound.binding.form, args);
      this.#checkRequired(bound, args);
    };
    if (!isUnfinished(bound)) return checkValues(bound.values);
    return finishValues(this.job.callee, bound, this.#callerForOneRecord()).then(([, values]) => checkValues(values));
  }

  /** Gives the outcome of a call that ends at once, and a promise for any other. */
  call(record: AnyRecord): Promise<unknown> | Settled {
    const { job: { callee, caller }, tally } = this;
    try {
      // The first call is made the usual way, which asks the question of a `@confirm` and gives the warnings.
      const byPattern = tally.finished > 0 && caller.hasCalled ? this.binder.callByPattern(record) : undefined;
      if (byPattern) {
        tally.called++;
        const value = call(callee.entry, byPattern, Reflect.apply as never);
        return isHolder(value) && typeof value.then === "function" ? Promise.resolve(value) : { value };
      }
      const bound = this.binder.bind(record);
      this.warnOfUnknownKeys();
      if (!isUnfinished(bound)) this.#checkRequired(bound, bound.values.args);
      tally.called++;
      return invoke(callee, bound, bound.isUnread ? this.#callerForOneRecord() : caller);
    } catch (error) {
      return { error };
    }
  }
}
