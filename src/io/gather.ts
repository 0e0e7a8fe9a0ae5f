// Gathers the items of a fast run into few writes. The rule: what is held is written before anything could notice, that
// is, before the function prints, waits or pauses, before a signal ends the process, and before the process exits.
import { whenReadyAsync, writeAll } from "../host/blocking.ts";
import { disk } from "../host/files.ts";
import type { Cancel, Signal } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";
import { hasOwnListener, watchBlockers, watchOutput } from "../host/user_output.ts";
import { isListening } from "./interruption.ts";
import { type Sink, writeFailure } from "./streams.ts";

/** A run is fast once this many items have come within that long. Shorter ones would not repay setting up. */
const FAST_ITEMS = 2048;
const FAST_MS = 100;
const MOST_HELD = 60_000;
const LONGEST_HOLD_MS = 20;
/** After a signal, a reader that takes nothing gets this long. */
const LAST_WRITE_MS = 1000;
const SIGNALS: Signal[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Under Deno, what a module has imported by name from Node can't be watched. With these, it may write unseen. */
const UNSEEN_WRITERS =
  /\bimport\s*\{[^}]*\b(write|writeSync|spawn|spawnSync|execSync|execFileSync)\b[^}]*\}\s*from\s*["'](node:)?(fs|child_process)["']/;

const encoder = new TextEncoder();
const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Gatherer implements Sink {
  readonly isTerminal: boolean;
  #held = "";
  /** How many items have come since `#countedSince`. */
  #count = 0;
  #countedSince = Date.now();
  /** When the event loop last had a turn. A signal is heard only then, and a generator that never waits gives it none. */
  #lastTurn = Date.now();
  /** While items are being gathered: what undoes the setting up. */
  #undo?: Cancel[];
  #writing?: Promise<void>;
  /** What the function printed while a write was under way. */
  #putOff: (() => void)[] = [];
  #failure?: Error;
  #mayGather?: boolean;

  /** `stdout` is the process's, and `source` the URL of the module that gives the items. */
  constructor(private readonly stdout: Sink, private readonly source = "") {
    this.isTerminal = stdout.isTerminal;
  }

  write(chunk: string | Uint8Array): void | Promise<void> {
    if (this.#failure) throw this.#failure;
    if (this.#writing) return this.#writing.then(() => this.write(chunk));
    this.#count++;
    if (!this.#undo && this.#count >= FAST_ITEMS) this.#startIfFast();
    const isTurnDue = Date.now() - this.#lastTurn > LONGEST_HOLD_MS;
    if (this.#undo && typeof chunk === "string") {
      this.#held += chunk;
      return isTurnDue || this.#held.length >= MOST_HELD ? this.#send() : undefined;
    }
    const awaitsSignal = this.#undo !== undefined || isListening("SIGINT");
    return this.stdout.write(chunk) ?? (isTurnDue && awaitsSignal ? this.#turn() : undefined);
  }

  async #turn(): Promise<void> {
    await pause(0);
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
      const hasPaused = this.#count === countBefore && !this.#writing;
      countBefore = this.#count;
      if (hasPaused) this.#stop();
    }, LONGEST_HOLD_MS / 2);
    this.#undo = [
      () => clearInterval(timer),
      watchOutput((print) => this.#makeWayFor(print)),
      runtime.onExit(() => this.#flush()),
      ...SIGNALS.map((signal) => runtime.onSignal(signal, () => this.#signalled(signal))),
    ];
  }

  #mayWriteUnseen(): boolean {
    return runtime.name === "deno" && this.source.startsWith("file:") &&
      UNSEEN_WRITERS.test(disk.text(this.source) ?? "");
  }

  /** Returns `true` if the function's own output must wait for a write that is under way. */
  #makeWayFor(print: (() => void) | undefined): boolean {
    const mustWait = this.#writing !== undefined && print !== undefined;
    if (mustWait) this.#putOff.push(print);
    else this.#flush();
    return mustWait;
  }

  #takeHeld(): Uint8Array {
    const bytes = encoder.encode(this.#held);
    this.#held = "";
    return bytes;
  }

  #flush(): void {
    try {
      if (this.#held) writeAll(runtime.stdout, this.#takeHeld());
      for (const print of this.#putOff.splice(0)) print();
    } catch (error) {
      this.#failure = writeFailure(error);
    }
  }

  /** Writes what is held without blocking, so that a signal is still heard while the reader takes nothing. */
  #send(): Promise<void> {
    const send = async (bytes: Uint8Array): Promise<void> => {
      try {
        while (bytes.length) bytes = bytes.subarray(await whenReadyAsync(() => runtime.stdout.write(bytes)));
      } catch (error) {
        this.#failure = writeFailure(error);
      }
    };
    this.#writing = send(this.#takeHeld()).then(() => {
      this.#writing = undefined;
      this.#lastTurn = Date.now();
      this.#flush();
    });
    return this.#writing;
  }

  async #signalled(signal: Signal): Promise<void> {
    if (hasOwnListener(signal) || isListening(signal)) return;
    const written = this.#writing ?? this.#send();
    // No further item is asked for.
    this.#writing = written.then(() => {
      this.#writing = new Promise(() => {});
      return this.#writing;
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
    this.#flush();
  }

  /** A write is under way, which means that the reader is behind. */
  get isWaiting(): boolean {
    return this.#writing !== undefined;
  }

  /** The process is ending, so what is held, and whatever still comes, is written at once. */
  hurry(): void {
    this.#mayGather = false;
    this.#writing = undefined;
    this.#stop();
  }

  /** Writes what is held. */
  async end(): Promise<void> {
    if (this.#undo) {
      await this.#writing;
      await this.#send();
      // A signal that has come but is not yet heard would go with its listener.
      await pause(0);
      await this.#writing;
      this.#stop();
    }
    if (this.#failure) throw this.#failure;
  }
}
