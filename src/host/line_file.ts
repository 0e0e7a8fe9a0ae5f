// A file of lines that only grows, that only its owner may read, and that one process has at a time.
import type { Buffer } from "node:buffer";
import { type LockedFile, openLocked, OWNER_ONLY } from "./locked_file.ts";
import { runtime } from "./runtime.ts";

const LINE_FEED = 0x0a;
const WINDOW_BYTES = 16 * 1024;

const fs = runtime.builtIn<typeof import("node:fs")>("fs");

const buffers = runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer;

const encoder = new TextEncoder();
/** A new buffer for each line would take longer than writing it. */
const scratch = new Uint8Array(WINDOW_BYTES);

export interface Line {
  text: string;
  /** Where the next line starts. */
  next: number;
  /** It has its line end. */
  isWhole: boolean;
}

export class LineFile {
  readonly #file: LockedFile;
  /** The part of the file that was read last, and where that starts. Lines are mostly asked for in order. */
  #window: Buffer = buffers.alloc(0);
  #windowStart = 0;

  constructor(private readonly path: string, onlyReads = false) {
    const isOther = fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (isOther) throw new Error("It is not a regular file.");
    this.#file = openLocked(path, onlyReads);
  }

  get isLocked(): boolean {
    return this.#file.isLocked;
  }

  /** The milliseconds since the last write. */
  get age(): number {
    return Date.now() - fs.statSync(this.path).mtimeMs;
  }

  /** For a file that was there before, with whatever mode. */
  keepFromOthers(): void {
    if (runtime.os !== "windows") fs.chmodSync(this.path, OWNER_ONLY);
  }

  bytesAt(position: number, most: number): Buffer {
    const buffer = buffers.allocUnsafe(most);
    return buffer.subarray(0, this.#file.readAt(position, buffer));
  }

  /** Moves the window to a position, and widens it until it has a line end or reaches the end of the file. */
  #moveWindow(position: number): void {
    let size = WINDOW_BYTES;
    this.#window = this.bytesAt(position, size);
    while (this.#window.length === size && !this.#window.includes(LINE_FEED)) {
      size *= 4;
      this.#window = this.bytesAt(position, size);
    }
    this.#windowStart = position;
  }

  #lineEndAfter(position: number): number {
    const offset = position - this.#windowStart;
    return offset < 0 ? -1 : Uint8Array.prototype.indexOf.call(this.#window, LINE_FEED, offset);
  }

  /** The line that starts at a position, or `undefined` at the end of the file. */
  lineAt(position: number): Line | undefined {
    let found = this.#lineEndAfter(position);
    if (found < 0) {
      this.#moveWindow(position);
      found = this.#lineEndAfter(position);
    }
    if (!this.#window.length) return undefined;
    const end = found < 0 ? this.#window.length : found;
    const text = this.#window.toString("utf8", position - this.#windowStart, end);
    return { text, next: this.#windowStart + end + 1, isWhole: found >= 0 };
  }

  /** It is one write, so that no other process's line can get into the middle of it. */
  append(text: string): void {
    const fits = text.length * 3 <= scratch.length;
    const bytes = fits ? scratch : buffers.from(text);
    const length = fits ? encoder.encodeInto(text, scratch).written : bytes.length;
    if (this.#file.append(bytes.subarray(0, length)) < length) throw new Error("There is no room for it.");
  }

  close(): void {
    this.#file.close();
  }
}
