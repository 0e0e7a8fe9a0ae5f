// The text of a file of data as people and their programs save it, with a line feed for any kind of line end.
import { UsageError } from "../../base/errors.ts";
import { Decoder } from "../decode.ts";

export class SavedText {
  readonly #decoder: Decoder;
  #endedInReturn = false;

  constructor(private readonly title: string, warn: (message: string) => unknown) {
    this.#decoder = new Decoder(title, warn);
  }

  /** The text of the next bytes. `null` is the end. */
  push(chunk: Uint8Array | null): string {
    let text = this.#decoder.push(chunk);
    if (text.includes("\0")) {
      throw new UsageError(`${this.title} is not text. Save it as CSV or as another kind of text.`);
    }
    if (!text) return text;
    const startsWithRest = this.#endedInReturn && text[0] === "\n";
    this.#endedInReturn = text.endsWith("\r");
    if (startsWithRest) text = text.slice(1);
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }
}
