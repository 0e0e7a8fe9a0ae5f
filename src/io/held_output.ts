// Text for the process's stdout that is held back, and the two ways to let it go: at once, or without blocking.
import { whenReadyAsync, writeAll } from "../host/blocking.ts";
import { runtime } from "../host/runtime.ts";
import { writeFailure } from "./streams.ts";

const encoder = new TextEncoder();

export class HeldOutput {
  text = "";
  /** The write that is under way, which means that the reader is behind. */
  writing?: Promise<void>;
  /** A write may fail where nobody waits for it, so its error is kept for the next one who does. */
  failure?: Error;
  /** What the function printed while a write was under way. */
  readonly #putOff: (() => void)[] = [];

  #take(): Uint8Array {
    const bytes = encoder.encode(this.text);
    this.text = "";
    return bytes;
  }

  /** Writes the text, and blocks until the reader has taken it. */
  flush(): void {
    try {
      if (this.text) writeAll(runtime.stdout, this.#take());
      for (const print of this.#putOff.splice(0)) print();
    } catch (error) {
      this.failure = writeFailure(error);
    }
  }

  /** Writes the text without blocking, so that a signal is still heard while the reader takes nothing. */
  send(): Promise<void> {
    const write = async (bytes: Uint8Array): Promise<void> => {
      try {
        while (bytes.length) bytes = bytes.subarray(await whenReadyAsync(() => runtime.stdout.write(bytes)));
      } catch (error) {
        this.failure = writeFailure(error);
      }
    };
    this.writing = write(this.#take()).then(() => {
      this.writing = undefined;
      this.flush();
    });
    return this.writing;
  }

  /** Lets the text go before the function's own output. Returns `true` if that must wait for a write that is under way. */
  makeWayFor(print: (() => void) | undefined): boolean {
    const mustWait = this.writing !== undefined && print !== undefined;
    if (mustWait) this.#putOff.push(print);
    else this.flush();
    return mustWait;
  }
}
