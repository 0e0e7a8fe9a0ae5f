// Bytes become text: UTF-8, or UTF-16 with a byte order mark.
import { UsageError } from "../base/errors.ts";

export const MOST_HELD_BYTES = 256 * 1024 * 1024;

const LINE_FEED = 0x0a;
const BYTE_ORDER_MARK = "\ufeff";

export function tooMuch(what: string): UsageError {
  return new UsageError(
    `${what} is larger than 256 MiB, which is the most that is held in memory. ` +
      `A parameter of type AsyncIterable<string> or ReadableStream takes any amount, piece by piece.`,
  );
}

function notText(what: string, encoding: string): UsageError {
  const name = encoding === "utf-8" ? "UTF-8" : "UTF-16";
  return new UsageError(`${what} is not valid ${name}. Convert it first (iconv -t UTF-8), or take it as a Uint8Array.`);
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return "utf-8";
}

export function concat(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** The text without its byte order mark and one final line end. */
export function decodeText(bytes: Uint8Array, title = "Standard input"): string {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.endsWith("\n") ? text.slice(0, text.endsWith("\r\n") ? -2 : -1) : text;
  } catch {
    throw notText(title, encoding);
  }
}

/** Splits text into lines as its bytes arrive. It holds only the line that is not yet complete. */
export class LineDecoder {
  #utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  #utf16?: TextDecoder;
  /** The first bytes, until there are enough to tell the encoding. */
  #start?: Uint8Array = new Uint8Array();
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  /** How many lines have been given out. */
  count = 0;

  constructor(private readonly title = "Standard input") {}

  /** The lines that a chunk completes. `null` is the end of the input. */
  *push(chunk: Uint8Array | null): Generator<string> {
    const bytes = this.#asUtf8(chunk);
    const end = chunk ? bytes.lastIndexOf(LINE_FEED) + 1 : bytes.length;
    if (end || !chunk) {
      const block = concat([...this.#held.splice(0), bytes.subarray(0, end)]);
      this.#heldBytes = 0;
      for (const line of this.#split(block)) {
        const text = this.count === 0 && line[0] === BYTE_ORDER_MARK ? line.slice(1) : line;
        this.count++;
        const isOnlyMark = !chunk && line === BYTE_ORDER_MARK;
        if (!isOnlyMark) yield text.endsWith("\r") ? text.slice(0, -1) : text;
      }
    }
    this.#held.push(bytes.slice(end));
    this.#heldBytes += bytes.length - end;
    if (this.#heldBytes > MOST_HELD_BYTES) throw tooMuch(this.#nextLine);
  }

  get #nextLine(): string {
    return `${this.title} line ${this.count + 1}`;
  }

  #asUtf8(chunk: Uint8Array | null): Uint8Array {
    let bytes = chunk ?? new Uint8Array();
    if (this.#start) {
      bytes = concat([this.#start, bytes]);
      this.#start = bytes;
      if (chunk && bytes.length < 2 && bytes[0] !== LINE_FEED) return new Uint8Array();
      this.#start = undefined;
      if (encodingOf(bytes) !== "utf-8") {
        this.#utf16 = new TextDecoder(encodingOf(bytes), { fatal: true, ignoreBOM: true });
      }
    }
    try {
      return this.#utf16 ? new TextEncoder().encode(this.#utf16.decode(bytes, { stream: Boolean(chunk) })) : bytes;
    } catch {
      throw notText(this.title, "utf-16");
    }
  }

  /** One line at a time: an array of them would outlive a garbage collection, and that makes the heap grow. */
  *#split(block: Uint8Array): Generator<string> {
    let text;
    try {
      text = this.#utf8.decode(block);
    } catch {
      return yield* this.#upToFault(block);
    }
    for (let start = 0, end; start < text.length; start = end + 1) {
      end = text.indexOf("\n", start);
      if (end < 0) end = text.length;
      yield text.slice(start, end);
    }
  }

  *#upToFault(block: Uint8Array): Generator<string> {
    for (let start = 0, end; start < block.length; start = end + 1) {
      end = block.indexOf(LINE_FEED, start);
      if (end < 0) end = block.length;
      let line;
      try {
        line = this.#utf8.decode(block.subarray(start, end));
      } catch {
        throw notText(this.#nextLine, "utf-8");
      }
      yield line;
    }
  }
}
