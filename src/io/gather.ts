// Gathers the items of a fast run into few writes. Whatever could notice that empties the buffer first: a write of the
// function's own, a wait, a signal, the end of the process.
import { whenReadyAsync, writeAll } from "../host/blocking.ts";
import { disk } from "../host/files.ts";
import type { Cancel, Signal } from "../host/interface.ts";
import { runtime } from "../host/runtime.ts";
import { hasOwnListener, intercept, watchBlockers, type Write } from "../host/user_output.ts";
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
  readonly isTerminal = false;
  #held = "";
  #count = 0;
  /** When the count began, or, while gathering, when the oldest item that is held came. */
  #since = Date.now();
  #lastTurn = 0;
  /** What ends the gathering. */
  #undo: Cancel[] = [];
  #writing?: Promise<void>;
  /** What the function printed while a write was under way. */
  #deferred: Write[] = [];
  #failure?: Error;

  #writesUnseen?: boolean;

  /** `stdout` is the process's, and `source` the URL of the module that gives the items. */
  constructor(private readonly stdout: Sink, private readonly source = "") {}

  write(chunk: string | Uint8Array): void | Promise<void> {
    if (this.#failure) throw this.#failure;
    if (this.#writing) return this.#writing.then(() => this.write(chunk));
    this.#count++;
    if (!this.#undo.length || typeof chunk !== "string") {
      if (this.#count >= FAST_ITEMS && !this.#undo.length) this.#consider();
      // A signal is heard only when the event loop turns, which a generator that never waits would not let it do.
      const needsTurn = this.#undo.length > 0 && Date.now() - this.#lastTurn > LONGEST_HOLD_MS;
      return this.stdout.write(chunk) ?? (needsTurn ? this.#turn() : undefined);
    }
    const now = Date.now();
    if (!this.#held) this.#since = now;
    this.#held += chunk;
    if (this.#held.length >= MOST_HELD || now - this.#since > LONGEST_HOLD_MS) return this.#send();
    if (now - this.#lastTurn > 5 * LONGEST_HOLD_MS) return this.#send();
  }

  #turn(): Promise<void> {
    this.#lastTurn = Date.now();
    return pause(0);
  }

  #consider(): void {
    const isFast = Date.now() - this.#since < FAST_MS;
    [this.#count, this.#since] = [0, Date.now()];
    this.#writesUnseen ??= runtime.name === "deno" && this.source.startsWith("file:") &&
      UNSEEN_WRITERS.test(disk.text(this.source) ?? "");
    if (!isFast || this.#writesUnseen) return;
    watchBlockers();
    this.#lastTurn = Date.now();
    let seen = -1;
    const timer = setInterval(() => {
      if (this.#count === seen && !this.#writing && !this.#held) this.#stop();
      else if (this.#held && !this.#writing) this.#send();
      seen = this.#count;
    }, LONGEST_HOLD_MS / 4);
    this.#undo = [
      () => clearInterval(timer),
      intercept((write) => this.#writing && write ? this.#deferred.push(write) > 0 : this.#flush()),
      runtime.onExit(() => this.#flush()),
      ...SIGNALS.map((signal) => runtime.onSignal(signal, () => this.#signalled(signal))),
    ];
  }

  #take(): Uint8Array {
    const bytes = encoder.encode(this.#held);
    this.#held = "";
    return bytes;
  }

  #flush(): void {
    try {
      if (this.#held) writeAll(runtime.stdout, this.#take());
    } catch (error) {
      this.#failure = writeFailure(error);
    }
  }

  /** Not synchronous, so that a signal is still heard while the reader takes nothing. */
  #send(): Promise<void> {
    const send = async (bytes: Uint8Array): Promise<void> => {
      while (bytes.length) bytes = bytes.subarray(await whenReadyAsync(() => runtime.stdout.write(bytes)));
    };
    this.#lastTurn = Date.now();
    return this.#writing = send(this.#take()).catch((error) => void (this.#failure = writeFailure(error))).then(() => {
      this.#writing = undefined;
      for (const write of this.#deferred.splice(0)) write.redo(write.stream);
    });
  }

  async #signalled(signal: Signal): Promise<void> {
    if (hasOwnListener(signal) || isListening(signal)) return this.#writing ? undefined : this.#flush();
    const written = this.#writing ?? this.#send();
    // No further item is asked for.
    this.#writing = written.then(() => this.#writing = new Promise(() => {}));
    await Promise.race([written, pause(LAST_WRITE_MS)]);
    runtime.endBy(signal);
  }

  #stop(): void {
    for (const undo of this.#undo.splice(0)) undo();
    [this.#count, this.#since] = [0, Date.now()];
  }

  /** Writes what is held. */
  async end(): Promise<void> {
    if (!this.#undo.length) return;
    await this.#writing;
    if (this.#held) await this.#send();
    // A signal that has come but is not yet heard would go with its listener.
    await pause(0);
    await this.#writing;
    this.#stop();
    if (this.#failure) throw this.#failure;
  }
}
