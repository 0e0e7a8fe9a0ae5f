// Decodes a file as people and their programs save it: UTF-8, UTF-16 or Windows-1252, with any kind of line end.
import { UsageError } from "../../base/errors.ts";
import { concat } from "../decode.ts";

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte order mark, UTF-16 shows in the zero byte of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}

export class SavedText {
  #decoder?: TextDecoder;
  /** While all has been ASCII, the encoding is still open. These are the last bytes, which may have begun a character. */
  #undecided?: Uint8Array = new Uint8Array();
  #endedInReturn = false;

  constructor(private readonly title: string, private readonly warn: (message: string) => unknown) {}

  /** The text of the next bytes, with line feeds for line ends. `null` is the end. */
  push(chunk: Uint8Array | null): string {
    let text = this.#decode(chunk);
    if (text.includes("\0")) {
      throw new UsageError(`${this.title} is not text. Save it as CSV or as another kind of text.`);
    }
    if (!text) return text;
    const startsWithRest = this.#endedInReturn && text[0] === "\n";
    this.#endedInReturn = text.endsWith("\r");
    if (startsWithRest) text = text.slice(1);
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }

  #decode(chunk: Uint8Array | null): string {
    const held = this.#undecided ?? new Uint8Array();
    let bytes = chunk ?? new Uint8Array();
    if (!this.#decoder) {
      bytes = concat([held, bytes]);
      this.#undecided = bytes;
      if (chunk && bytes.length < 2 && bytes[0] !== 0x0a) return "";
      this.#undecided = new Uint8Array();
      this.#decoder = new TextDecoder(encodingOf(bytes), { fatal: true });
    }
    try {
      const text = this.#decoder.decode(bytes, { stream: chunk !== null });
      this.#noteDecoded(text, bytes);
      return text;
    } catch {
      return this.#decodeAsWindows(bytes);
    }
  }

  #noteDecoded(text: string, bytes: Uint8Array): void {
    if (!this.#undecided) return;
    const isAscii = this.#decoder!.encoding === "utf-8" && !/[^\0-\x7f]/.test(text);
    const tail = concat([this.#undecided, bytes.subarray(-3)]);
    this.#undecided = isAscii ? tail.subarray(tail.findLastIndex((byte) => byte < 0x80) + 1) : undefined;
  }

  #decodeAsWindows(bytes: Uint8Array): string {
    const all = concat([this.#undecided ?? new Uint8Array(), bytes]);
    // A character that is right in UTF-8 says that the file is that, with a fault in it.
    const hasUtf8 = /[^\0-\x7f\ufffd]/.test(new TextDecoder("utf-8", { ignoreBOM: true }).decode(all));
    if (!this.#undecided || this.#decoder!.encoding !== "utf-8" || hasUtf8) {
      throw new UsageError(`${this.title} mixes encodings, or is damaged. Save it again as UTF-8.`);
    }
    this.warn(`${this.title} is not UTF-8, so it is read as Windows-1252. If letters look wrong, save it as UTF-8.`);
    this.#undecided = undefined;
    this.#decoder = new TextDecoder("windows-1252");
    // Without `stream`, some versions of Node take this encoding for Latin-1.
    return this.#decoder.decode(all, { stream: true });
  }
}
