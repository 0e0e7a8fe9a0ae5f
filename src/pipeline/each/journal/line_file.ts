// A file of lines that only grows, and that several processes may have open.
import { writeAll } from "../../../host/blocking.ts";
import type { Log } from "../../../host/interface.ts";
import { concat } from "../../../io/decode.ts";

const LINE_FEED = 0x0a;
const WINDOW_BYTES = 16 * 1024;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export interface Line {
  text: string;
  /** Where the next line starts. */
  next: number;
  /** It has its line end. */
  isWhole: boolean;
}

export class LineFile {
  /** The part of the file that was read last, and where that starts. Lines are mostly asked for in order. */
  #window: Uint8Array = new Uint8Array();
  #windowStart = 0;
  readonly #scratch = new Uint8Array(WINDOW_BYTES);

  constructor(private readonly log: Log) {}

  bytesAt(position: number, most: number): Uint8Array {
    const buffer = new Uint8Array(most);
    return buffer.subarray(0, this.log.readAt(buffer, position));
  }

  /** Moves the window to a position, and widens it until it has a line end or reaches the end of the file. */
  #moveWindow(position: number): void {
    const parts = [this.bytesAt(position, WINDOW_BYTES)];
    let length = parts[0].length;
    while (parts.at(-1)!.length && !parts.at(-1)!.includes(LINE_FEED)) {
      parts.push(this.bytesAt(position + length, WINDOW_BYTES));
      length += parts.at(-1)!.length;
    }
    this.#window = parts.length > 1 ? concat(parts) : parts[0];
    this.#windowStart = position;
  }

  /** The line that starts at a position, or `undefined` at the end of the file. */
  lineAt(position: number): Line | undefined {
    const lineEnd = (): number =>
      position < this.#windowStart ? -1 : this.#window.indexOf(LINE_FEED, position - this.#windowStart);
    if (lineEnd() < 0) this.#moveWindow(position);
    if (!this.#window.length) return undefined;
    const found = lineEnd();
    const end = found < 0 ? this.#window.length : found;
    const text = decoder.decode(this.#window.subarray(position - this.#windowStart, end));
    return { text, next: this.#windowStart + end + 1, isWhole: found >= 0 };
  }

  /** It is one write, so that no other process's line can get into the middle of it. */
  append(text: string): void {
    const scratch = this.#scratch;
    const fits = text.length * 3 <= scratch.length;
    writeAll(this.log, fits ? scratch.subarray(0, encoder.encodeInto(text, scratch).written) : encoder.encode(text));
  }

  close(): void {
    this.log.close();
  }
}
