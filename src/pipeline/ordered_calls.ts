// Lets several calls overlap, and hands their outcomes over one at a time, in the order in which they were started.

/** How a call has ended. */
export type Settled = { value: unknown } | { error: unknown };

interface Slot<Label> {
  label: Label;
  settled?: Settled;
}

/** Behind a slow call, at most this many finished ones wait for their turn. That keeps memory flat. */
const MOST_WAITING = 1000;

export class OrderedCalls<Label> {
  readonly #slots: Slot<Label>[] = [];
  #running = 0;
  #isHandingOver = false;
  /** Wakes whoever waits for the calls to move on. */
  #wake?: () => void;

  /** `take` must not throw. While it is at work, as behind a slow reader, no further outcome is handed over. */
  constructor(
    private readonly most: number,
    private readonly take: (label: Label, settled: Settled) => void | Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** With one call at a time, the next one starts only when the result of the last has been printed. */
  get hasRoom(): boolean {
    if (this.most === 1) return this.isIdle;
    return this.#running < this.most && this.#slots.length < this.most + MOST_WAITING;
  }

  get isIdle(): boolean {
    return this.#slots.length === 0;
  }

  /** Resolves when a call has ended or an outcome has been handed over. */
  changed(): Promise<void> {
    return new Promise((resolve) => this.#wake = resolve);
  }

  start(label: Label, call: Promise<unknown>): void {
    const slot: Slot<Label> = { label };
    this.#slots.push(slot);
    this.#running++;
    call.then((value) => this.#settle(slot, { value }), (error) => {
      this.onError(error);
      this.#settle(slot, { error });
    });
  }

  #settle(slot: Slot<Label>, settled: Settled): void {
    slot.settled = settled;
    this.#running--;
    if (!this.#isHandingOver) this.#handOver();
    this.#wake?.();
  }

  async #handOver(): Promise<void> {
    this.#isHandingOver = true;
    while (this.#slots[0]?.settled) {
      const taking = this.take(this.#slots[0].label, this.#slots[0].settled);
      if (taking) await taking;
      this.#slots.shift();
      this.#wake?.();
    }
    this.#isHandingOver = false;
  }
}
