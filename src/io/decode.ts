// The one way in which bytes become text: as UTF-8 or UTF-16, or where a guess is welcome, as Windows-1252.
import { UsageError } from "../base/errors.ts";

export const MOST_HELD_BYTES = 256 * 1024 * 1024;

const LINE_FEED = 0x0a;
/** This many bytes are enough to tell the encoding, even with no line end among them. */
const LONGEST_START = 64 * 1024;
const NO_BYTES: Uint8Array = new Uint8Array();

export function tooMuch(what: string): UsageError {
  return new UsageError(
    `${what} is larger than 256 MiB, which is the most that is held in memory. ` +
      `A parameter of type AsyncIterable<string> or ReadableStream takes any amount, piece by piece.`,
  );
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

/** Bytes that are no text. `before` is what could be read of the latest ones. */
class NotText extends UsageError {
  constructor(what: string, readonly encoding: string, readonly before = "") {
    super(`${what} is not valid ${encoding}. Convert it first (iconv -t UTF-8), or take it as a Uint8Array.`);
  }
}

/** It is `undefined` while too few bytes have come. Data has no zeros of its own, but other text may. */
function encodingOf(start: Uint8Array, isWhole: boolean, isData: boolean): string | undefined {
  const [first, second] = start;
  // A reader of lines must not have to wait for what follows an empty first one.
  if (first === LINE_FEED && !(isData && second === 0)) return "utf-8";
  if (!isWhole && start.length < 2) return undefined;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a byte order mark, UTF-16 shows in the zero byte of its first character, and of its first line end.
  if (start.length < 2 || (first === 0) === (second === 0)) return "utf-8";
  const [encoding, toZero] = first === 0 ? ["utf-16be", -1] : ["utf-16le", 1];
  if (isData) return encoding;
  const lineEnd = start.subarray(0, LONGEST_START).indexOf(LINE_FEED);
  if (lineEnd >= 0 && lineEnd + toZero < start.length) return start[lineEnd + toZero] === 0 ? encoding : "utf-8";
  return isWhole || start.length > LONGEST_START ? "utf-8" : undefined;
}

/** Where the last character of some UTF-8 starts if it is not complete, or else their length. */
function endOfWholeCharacters(bytes: Uint8Array): number {
  const tail = bytes.subarray(-3);
  const lead = tail.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
  const needed = [0xc0, 0xe0, 0xf0].filter((least) => tail[lead] >= least).length + 1;
  return lead >= 0 && tail.length - lead < needed ? bytes.length - tail.length + lead : bytes.length;
}

const decoderFor = (encoding: string, fatal = true): TextDecoder =>
  new TextDecoder(encoding, { fatal, ignoreBOM: true });

/** Decodes bytes as they arrive, and drops the byte order mark. */
export class Decoder {
  #decoder?: TextDecoder;
  /** The bytes that have come and can't be decoded yet. */
  #held = NO_BYTES;
  #isAtStart = true;
  #isAscii = true;

  /** With `warn`, the bytes are data, which a spreadsheet may have saved as Windows-1252. Other text is not guessed at. */
  constructor(private readonly title: string, private readonly warn?: (message: string) => unknown) {}

  /** The text of the next bytes. `null` is the end. */
  push(chunk: Uint8Array | null): string {
    const bytes = this.#held.length ? concat([this.#held, chunk ?? NO_BYTES]) : chunk ?? NO_BYTES;
    const encoding = this.#decoder?.encoding ?? encodingOf(bytes, !chunk, Boolean(this.warn));
    let end = encoding ? bytes.length : 0;
    if (encoding === "utf-8" && chunk) end = endOfWholeCharacters(bytes);
    this.#held = Uint8Array.from(bytes.subarray(end));
    if (!encoding) return "";
    this.#decoder ??= decoderFor(encoding);
    const text = this.#decode(bytes.subarray(0, end), !chunk);
    const hasMark = this.#isAtStart && text[0] === "\ufeff";
    this.#isAtStart &&= text === "";
    return hasMark ? text.slice(1) : text;
  }

  #decode(bytes: Uint8Array, isLast: boolean): string {
    const { encoding } = this.#decoder!;
    // Without `stream`, some versions of Node take Windows-1252 for Latin-1.
    const stream = encoding === "windows-1252" || (encoding !== "utf-8" && !isLast);
    try {
      const text = this.#decoder!.decode(bytes, { stream });
      this.#isAscii &&= text.length === bytes.length;
      return text;
    } catch {
      if (encoding !== "utf-8") throw new NotText(this.title, "UTF-16");
      return this.#decodeAsWindows(bytes);
    }
  }

  #decodeAsWindows(bytes: Uint8Array): string {
    const lossy = decoderFor("utf-8", false).decode(bytes);
    if (!this.warn) throw new NotText(this.title, "UTF-8", lossy.split("\ufffd", 1)[0]);
    // A character that is right in UTF-8 says that the file is that, with a fault in it.
    if (!this.#isAscii || /[^\0-\x7f\ufffd]/.test(lossy)) {
      throw new UsageError(`${this.title} mixes encodings, or is damaged. Save it again as UTF-8.`);
    }
    this.warn(`${this.title} is not UTF-8, so it is read as Windows-1252. If letters look wrong, save it as UTF-8.`);
    this.#decoder = decoderFor("windows-1252");
    return this.#decode(bytes, false);
  }
}

export function decodeWhole(bytes: Uint8Array, title = "Standard input", warn?: (message: string) => unknown): string {
  const decoder = new Decoder(title, warn);
  return decoder.push(bytes) + decoder.push(null);
}

export function withoutLineEnd(text: string): string {
  return text.endsWith("\n") ? text.slice(0, text.endsWith("\r\n") ? -2 : -1) : text;
}

/** The text without one final line end. */
export const decodeText = (bytes: Uint8Array, title?: string): string => withoutLineEnd(decodeWhole(bytes, title));

/** Splits text into lines as its bytes arrive. It holds only the line that is not yet complete. */
export class LineDecoder {
  readonly #decoder: Decoder;
  #held = "";
  /** How many lines have been given out. */
  count = 0;

  constructor(private readonly title = "Standard input") {
    this.#decoder = new Decoder(title);
  }

  /** The lines that a chunk completes. `null` is the end of the input. */
  *push(chunk: Uint8Array | null): Generator<string> {
    let text;
    try {
      text = this.#decoder.push(chunk);
    } catch (error) {
      if (!(error instanceof NotText)) throw error;
      yield* this.#split(error.before);
      throw new NotText(this.#nextLine, error.encoding);
    }
    yield* this.#split(text);
    if (!chunk && this.#held) yield* this.#split("\n");
    if (this.#held.length > MOST_HELD_BYTES) throw tooMuch(this.#nextLine);
  }

  get #nextLine(): string {
    return `${this.title} line ${this.count + 1}`;
  }

  /** One line at a time: an array of them would outlive a garbage collection, and that makes the heap grow. */
  *#split(text: string): Generator<string> {
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      const line = this.#held + text.slice(start, end);
      this.#held = "";
      this.count++;
      start = end + 1;
      yield line.endsWith("\r") ? line.slice(0, -1) : line;
    }
    this.#held += text.slice(start);
  }
}
