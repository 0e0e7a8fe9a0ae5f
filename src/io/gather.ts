// Gathers the items of a fast run into few writes. The rule: what is held is written before anything could notice, that
// is, before the function prints, waits or pauses, before a signal ends the process, and before the process exits.
import { disk } from "../host/files.ts";
import type { Cancel, Signal } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";
import { hasOwnListener, watchBlockers, watchOutput } from "../host/user_output.ts";
import { HeldOutput } from "./held_output.ts";
import { isListening } from "./interruption.ts";
import type { Sink } from "./streams.ts";

/** A run is fast once this many items have come within that long. Shorter ones would not repay setting up. */
const FAST_ITEMS = 2048;
const FAST_MS = 100;
const MOST_HELD = 60_000;
const LONGEST_HOLD_MS = 20;
/** Reading the clock takes longer than gathering an item. */
const ITEMS_PER_LOOK = 4;
/** After a signal, a reader that takes nothing gets this long. */
const LAST_WRITE_MS = 1000;
const SIGNALS: Signal[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Under Deno, what a module has imported by name from Node can't be watched. With these, it may write unseen. */
const UNSEEN_WRITERS =
  /\bimport\s*\{[^}]*\b(write|writeSync|spawn|spawnSync|execSync|execFileSync)\b[^}]*\}\s*from\s*["'](node:)?(fs|child_process)["']/;

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** It passes each item straight on until the run is fast. Then it gathers, until the run pauses or ends. */
export class Gatherer implements Sink {
  readonly isTerminal: boolean;
  readonly #held = new HeldOutput();
  /** How many items have come since `#countedSince`. */
  #count = 0;
  #countedSince = Date.now();
  /** When the event loop last had a turn. A signal is heard only then, and a generator that never waits gives it none. */
  #lastTurn = Date.now();
  /** While items are being gathered: what undoes the setting up. */
  #undo?: Cancel[];
  #mayGather?: boolean;

  /** `stdout` is the process's, and `source` the URL of the module that gives the items. */
  constructor(private readonly stdout: Sink, private readonly source = "") {
    this.isTerminal = stdout.isTerminal;
  }

  write(chunk: string | Uint8Array): void | Promise<void> {
    if (this.#held.failure) throw this.#held.failure;
    if (this.#held.writing) return this.#held.writing.then(() => this.write(chunk));
    this.#count++;
    if (!this.#undo && this.#count >= FAST_ITEMS) this.#startIfFast();
    const looksAtClock = !this.#undo || this.#count % ITEMS_PER_LOOK === 0;
    const isTurnDue = looksAtClock && Date.now() - this.#lastTurn > LONGEST_HOLD_MS;
    if (this.#undo && typeof chunk === "string") {
      this.#held.text += chunk;
      return isTurnDue || this.#held.text.length >= MOST_HELD ? this.#turn(this.#held.send()) : undefined;
    }
    const awaitsSignal = this.#undo !== undefined || isListening("SIGINT");
    return this.stdout.write(chunk) ?? (isTurnDue && awaitsSignal ? this.#turn(pause(0)) : undefined);
  }

  /** Waits for something that gives the event loop a turn. */
  async #turn(waiting: Promise<void>): Promise<void> {
    await waiting;
    this.#lastTurn = Date.now();
  }

  #startIfFast(): void {
    const isFast = Date.now() - this.#countedSince < FAST_MS;
    this.#count = 0;
    this.#countedSince = Date.now();
    this.#mayGather ??= !this.isTerminal && !this.#mayWriteUnseen();
    if (!isFast || !this.#mayGather) return;

    watchBlockers();
    let countBefore = -1;
    const timer = setInterval(() => {
      const hasPaused = this.#count === countBefore && !this.#held.writing;
      countBefore = this.#count;
      if (hasPaused) this.#stop();
    }, LONGEST_HOLD_MS / 2);
    this.#undo = [
      () => clearInterval(timer),
      watchOutput((print) => this.#held.makeWayFor(print)),
      runtime.onExit(() => this.#held.flush()),
      ...SIGNALS.map((signal) => runtime.onSignal(signal, () => this.#signalled(signal))),
    ];
  }

  #mayWriteUnseen(): boolean {
    return runtime.name === "deno" && this.source.startsWith("file:") &&
      UNSEEN_WRITERS.test(disk.text(this.source) ?? "");
  }

  async #signalled(signal: Signal): Promise<void> {
    if (hasOwnListener(signal) || isListening(signal)) return;
    const written = this.#held.writing ?? this.#held.send();
    // No further item is asked for.
    this.#held.writing = written.then(() => {
      this.#held.writing = new Promise(() => {});
      return this.#held.writing;
    });
    await Promise.race([written, pause(LAST_WRITE_MS)]);
    runtime.endBy(signal);
  }

  /** The signal listeners go first, so that a signal has its usual effect while the last write blocks. */
  #stop(): void {
    for (const undo of this.#undo ?? []) undo();
    this.#undo = undefined;
    this.#count = 0;
    this.#countedSince = Date.now();
    this.#held.flush();
  }

  /** A write is under way, which means that the reader is behind. */
  get isWaiting(): boolean {
    return this.#held.writing !== undefined;
  }

  /** The process is ending, so what is held, and whatever still comes, is written at once. */
  hurry(): void {
    this.#mayGather = false;
    this.#held.writing = undefined;
    this.#stop();
  }

  /** Writes what is held. */
  async end(): Promise<void> {
    if (this.#undo) {
      await this.#held.writing;
      await this.#held.send();
      // A signal that has come but is not yet heard would go with its listener.
      await pause(0);
      await this.#held.writing;
      this.#stop();
    }
    if (this.#held.failure) throw this.#held.failure;
  }
}
