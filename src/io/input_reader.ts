// Standard input, or a file in its place, read only when it is asked for: whole, as bytes, or line by line.
import { concat } from "../base/collections.ts";
import { UsageError } from "../base/errors.ts";
import { escapeControls, quote } from "../base/text.ts";
import { type ByteInput, Decoder, MOST_HELD_BYTES, tooMuch } from "../formats/decode.ts";
import { LineSplitter } from "../formats/lines.ts";
import { type Source, sourceOfBytes } from "./streams.ts";

/** Turns a line into an item, or into `SKIP`. */
export type LineReader = (line: string, number: number) => unknown;

export const SKIP: unique symbol = Symbol("skip");

/** An async generator takes several turns for each item, so one that is already there is handed out past it. */
export function flattened<T>(batches: AsyncIterable<Generator<T>>): AsyncGenerator<T> {
  let batch: Generator<T> | undefined;
  const all = (async function* (): AsyncGenerator<T> {
    for await (batch of batches) for (const item of batch) yield item;
  })();
  const inTurn = all.next.bind(all);
  let waiting = 0;
  all.next = () => {
    try {
      const step = waiting ? undefined : batch?.next();
      if (step && !step.done) return Promise.resolve(step);
    } catch (error) {
      return all.throw(error);
    }
    waiting++;
    return inTurn().finally(() => waiting--);
  };
  return all;
}

/** A file is closed even if its reader leaves early, since Windows can't remove one that is open. */
export class InputReader implements ByteInput {
  #whole?: Promise<Uint8Array>;
  /** A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake. */
  fault?: UsageError;

  /** A `-` has asked for it, and not only a hook. */
  isClaimed = false;

  readonly name: string;
  readonly title: string;

  constructor(public source: Source, path?: string, readonly encoding?: string) {
    this.name = path === undefined ? "stdin" : escapeControls(path);
    this.title = path === undefined ? "Standard input" : `The file ${quote(path)}`;
  }

  /** Every byte. It can be asked for again, so a hook and a `-` both get it. */
  whole(): Promise<Uint8Array> {
    this.#whole ??= this.#readWhole();
    return this.#whole;
  }

  async #readWhole(): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this.chunks()) {
      size += chunk.length;
      if (size > MOST_HELD_BYTES) throw tooMuch(this.title);
      chunks.push(chunk);
    }
    const whole = concat(chunks);
    this.source = { ...sourceOfBytes(whole), isTerminal: this.source.isTerminal };
    return whole;
  }

  /** The first chunk, which is still there to be read. */
  async peek(): Promise<Uint8Array> {
    const { source } = this;
    const waiting = [(await source.read())?.slice() ?? null];
    const [first] = waiting;
    const next = <T>(read: () => T): T | Uint8Array | null => waiting.length ? waiting.pop()! : read();
    const readSync = source.readSync && (() => next(source.readSync!));
    this.source = { ...source, read: async () => await next(source.read), readSync };
    return first ?? new Uint8Array();
  }

  /** Gives a function for the items that a chunk completes. `null` is the end. */
  #itemReader(read: LineReader): (chunk: Uint8Array | null) => Generator<unknown> {
    const [decoder, lines] = [new Decoder(this), new LineSplitter()];
    const noteFault = (error: UsageError): void => void (this.fault = error);
    const { title } = this;
    return function* (chunk) {
      try {
        for (const line of lines.push(decoder.push(chunk), !chunk)) {
          const item = read(line, lines.count);
          if (item !== SKIP) yield item;
        }
        if (lines.held.length > MOST_HELD_BYTES) throw tooMuch(`${title} line ${lines.count + 1}`);
      } catch (error) {
        if (error instanceof UsageError) noteFault(error);
        throw error;
      }
    };
  }

  /** Needs a source that can be read synchronously, which any is after `whole()`. */
  *linesSync(read: LineReader): Generator<unknown> {
    const itemsOf = this.#itemReader(read);
    let chunk;
    try {
      do {
        chunk = this.source.readSync!();
        yield* itemsOf(chunk);
      } while (chunk);
    } finally {
      this.source.close?.();
    }
  }

  async *#batches(read: LineReader): AsyncGenerator<Generator<unknown>> {
    const itemsOf = this.#itemReader(read);
    let chunk;
    try {
      do {
        chunk = await this.source.read();
        yield itemsOf(chunk);
      } while (chunk);
    } finally {
      this.source.close?.();
    }
  }

  lines(read: LineReader): AsyncGenerator<unknown> {
    return flattened(this.#batches(read));
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    try {
      for (let chunk = await this.source.read(); chunk; chunk = await this.source.read()) yield chunk.slice();
    } finally {
      this.source.close?.();
    }
  }
}
