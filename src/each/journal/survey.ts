// Compares the input of a resumed run with its journal before any call. A finished record that was changed, as by saving
// the file again, looks like a new one, and calling it would repeat its act.

import { type History, NOT_DONE } from "./history.ts";
import type { KeyTable } from "./key_table.ts";

export class Survey {
  readonly #nextKey: ReturnType<KeyTable["counter"]>;
  /** By a line of the earlier input: how many records have acted there that have not been met yet. */
  readonly #unmetAt: number[];
  readonly #acted: number;
  #met = 0;
  /** The lines of the records that the journal has never seen. */
  readonly #newLines: number[] = [];

  constructor(private readonly history: History) {
    this.#nextKey = history.keys.counter();
    this.#unmetAt = history.actedAt.slice();
    this.#acted = history.actedAt.reduce((sum, count) => sum + count, 0);
  }

  /** Every record that has acted has been met, so any other is surely new. */
  get isSettled(): boolean {
    return this.#met === this.#acted;
  }

  meet(digest: string, line: number): void {
    const { calls, lines } = this.history;
    const { number } = this.#nextKey(digest);
    if (calls.get(number) !== NOT_DONE) {
      this.#met++;
      this.#unmetAt[lines.get(number)]--;
    } else if (!lines.get(number)) {
      this.#newLines.push(line);
    }
  }

  /** At the end of the input: the line of a record that may be a finished one in another form, if there is one. */
  get doubtfulLine(): number | undefined {
    if (this.isSettled) return undefined;
    // Version 1 knew a record by its text, so there any change at all makes a new one.
    const isAnyDoubtful = this.#met === 0 || this.history.header!.version === 1;
    return this.#newLines.find((line) => isAnyDoubtful || this.#unmetAt[line] > 0);
  }
}
