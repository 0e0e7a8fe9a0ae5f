// The one way in which bytes become text. The encoding is the one that a byte order mark declares, or that the user
// names, or else UTF-8. Nothing is guessed.

import { concat } from "../base/collections.ts";
import { UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";

/** Bytes from standard input or from a file. */
export interface ByteInput {
  /** How a message names it: within a sentence, and at the start of one. */
  name: string;
  title: string;
  /** What `--encoding` says. */
  encoding?: string;
  chunks(): AsyncIterable<Uint8Array>;
  whole(): Promise<Uint8Array>;
}

export type Decoding = Pick<ByteInput, "title" | "encoding">;

export const MOST_HELD_BYTES = 256 * 1024 * 1024;

const MARKS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };
const NO_BYTES: Uint8Array = new Uint8Array();

export function tooMuch(what: string): UsageError {
  return new UsageError(
    `${what} is larger than 256 MiB, which is the most that is held in memory. ` +
      `A parameter of type AsyncIterable<string> or ReadableStream takes any amount, piece by piece.`,
  );
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new UsageError(`--encoding takes a name such as windows-1252 or shift_jis, not ${quote(encoding)}.`);
  }
}

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Decodes bytes as they arrive, and drops the byte order mark. */
export class Decoder {
  #decoder?: TextDecoder;
  /** The first bytes, while they may still be the start of a mark. */
  #start = NO_BYTES;
  #line = 1;

  constructor(private readonly input: Decoding) {}

  /** The text of the next bytes. `null` is the end. */
  push(chunk: Uint8Array | null): string {
    let bytes = chunk ?? NO_BYTES;
    if (!this.#decoder) {
      if (this.#start.length) bytes = concat([this.#start, bytes]);
      const [declared, mark = []] = Object.entries(MARKS)
        .find(([, mark]) => mark.every((byte, at) => at >= bytes.length || byte === bytes[at])) ?? [];
      const isCutShort = bytes.length < mark.length;
      if (isCutShort && chunk) {
        this.#start = Uint8Array.from(bytes);
        return "";
      }
      this.#decoder = decoderFor((isCutShort ? undefined : declared) ?? this.input.encoding ?? "utf-8");
    }

    try {
      // Without `stream`, some versions of Node take windows-1252 for Latin-1.
      const text = this.#decoder.decode(bytes, { stream: true }) + (chunk ? "" : this.#decoder.decode());
      this.#line += lineEndsIn(text);
      return text;
    } catch {
      throw this.#refusal(bytes, this.#decoder.encoding);
    }
  }

  #refusal(bytes: Uint8Array, encoding: string): UsageError {
    const lossy = new TextDecoder(encoding).decode(bytes);
    // A mark at the very start may be only the rest of a character that began in the bytes before these.
    const line = this.#line + lineEndsIn(lossy.slice(0, Math.max(lossy.indexOf("\ufffd", 3), 0)));
    return new UsageError(
      `${this.input.title} line ${line} is not valid ${encoding.toUpperCase()}. ` +
        "Save it as UTF-8, or name its encoding, as in --encoding=windows-1252.",
    );
  }
}

export function decodeWhole(bytes: Uint8Array, input: Decoding): string {
  const decoder = new Decoder(input);
  return decoder.push(bytes) + decoder.push(null);
}
