// The text of a file of data as people and their programs save it, with a line feed for any kind of line end.
import { UsageError } from "../base/errors.ts";
import { Decoder, type Decoding } from "./decode.ts";

export class SavedText {
  readonly #decoder: Decoder;
  #endedInReturn = false;
  /** Whether the first line ends in a bare line feed. A return is then no line end, and one in a cell is that cell's. */
  #keepsReturns?: boolean;

  constructor(private readonly input: Decoding) {
    this.#decoder = new Decoder(input);
  }

  /** The text of the next bytes. `null` is the end. */
  push(chunk: Uint8Array | null): string {
    let text = this.#decoder.push(chunk);
    if (text.includes("\0")) {
      const remedy = "Save it as CSV or as another kind of text. If it is UTF-16, add --encoding=utf-16le.";
      throw new UsageError(`${this.input.title} is not text. ${remedy}`);
    }
    const lineEnd = this.#keepsReturns === undefined ? /[\r\n]/.exec(text)?.[0] : undefined;
    if (lineEnd) this.#keepsReturns = lineEnd === "\n";
    if (!text || this.#keepsReturns) return text;
    const startsWithRest = this.#endedInReturn && text[0] === "\n";
    this.#endedInReturn = text.endsWith("\r");
    if (startsWithRest) text = text.slice(1);
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }
}
