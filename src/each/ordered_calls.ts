// Lets several calls overlap, and hands their outcomes over one at a time, in the order in which they were started.
import { ReadAhead } from "./stream_results.ts";

/** How a call has ended. */
export type Settled = { value: unknown } | { error: unknown };

export interface Slot<Label> {
  label: Label;
  settled?: Settled;
  /** Its outcome has been handed over, and is still being printed. */
  isTaken?: boolean;
}

/** Behind a slow call, at most this many finished ones wait for their turn. That keeps memory flat. */
const MOST_WAITING = 1000;

export class OrderedCalls<Label> {
  readonly #slots: Slot<Label>[] = [];
  #running = 0;
  #isHandingOver = false;
  /** The outcome that is being handed over without having had a slot. */
  #atOnce?: Slot<Label>;
  /** Wakes whoever waits for the calls to move on. */
  #wake?: () => void;

  /** `take` must not throw. While it is at work, as behind a slow reader, no further outcome is handed over. */
  constructor(
    private readonly most: number,
    private readonly take: (label: Label, settled: Settled) => void | Promise<void>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** With one call at a time, the next one starts only when the result of the last has been printed. */
  get hasRoom(): boolean {
    if (this.most === 1) return this.isIdle;
    return this.#running < this.most && this.#slots.length < this.most + MOST_WAITING;
  }

  get isIdle(): boolean {
    return this.#slots.length === 0;
  }

  /** The calls that are not yet done with, in order. */
  get pending(): readonly Slot<Label>[] {
    return this.#atOnce ? [this.#atOnce] : this.#slots;
  }

  /** Resolves when a call has ended or an outcome has been handed over. */
  changed(): Promise<void> {
    return new Promise((resolve) => this.#wake = resolve);
  }

  /** `call` is a promise, or the outcome of a call that has ended already. */
  start(label: Label, call: Promise<unknown> | Settled): void {
    if (this.isIdle && !(call instanceof Promise)) return this.#handOverAtOnce(label, call);
    const slot: Slot<Label> = { label };
    this.#slots.push(slot);
    this.#running++;
    if (!(call instanceof Promise)) return this.#settle(slot, call);
    call.then((value) => this.#settle(slot, { value }), (error) => this.#settle(slot, { error }));
  }

  /** Most calls end at once and are printed at once, and then no promise is needed. */
  #handOverAtOnce(label: Label, settled: Settled): void {
    if ("error" in settled) this.onFailure(settled.error);
    const slot = { label, settled, isTaken: true };
    this.#atOnce = slot;
    const taking = this.take(label, settled);
    this.#atOnce = undefined;
    if (!taking) return;
    this.#slots.push(slot);
    this.#handOver(taking);
  }

  #settle(slot: Slot<Label>, settled: Settled): void {
    slot.settled = settled;
    if ("value" in settled && settled.value instanceof ReadAhead) settled.value.ended.then((end) => this.#release(end));
    else this.#release(settled);
    if (!this.#isHandingOver) this.#handOver();
  }

  /** A call has done all its work, so another may start. */
  #release(ending: object): void {
    if ("error" in ending) this.onFailure(ending.error);
    this.#running--;
    this.#wake?.();
  }

  #dropFirst(): void {
    this.#slots.shift();
    this.#wake?.();
  }

  /** `begun` is there if the first outcome is being taken already. */
  async #handOver(begun?: Promise<void>): Promise<void> {
    this.#isHandingOver = true;
    if (begun) {
      await begun;
      this.#dropFirst();
    }
    while (this.#slots[0]?.settled) {
      this.#slots[0].isTaken = true;
      const taking = this.take(this.#slots[0].label, this.#slots[0].settled);
      if (taking) await taking;
      this.#dropFirst();
    }
    this.#isHandingOver = false;
  }
}
