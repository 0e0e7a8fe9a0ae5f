// A result that comes in parts, as a generator's does, is read before its turn to be printed has come.
import { orNothing } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { isBody, isSequence } from "../io/output.ts";
import { GivenUp } from "./retries.ts";

/** All the items of a stream. */
export class Items {
  constructor(readonly list: unknown[]) {}
}

const MOST_WHOLE_ITEMS = 5_000_000;
/** A generator that never waits must still let the event loop turn now and then, or no time limit could end it. */
const TURN_MS = 20;

async function itemsOf(items: Iterable<unknown> | AsyncIterable<unknown>, signal?: AbortSignal): Promise<Items> {
  const list = [];
  let lastTurn = Date.now();
  for await (const item of items) {
    if (list.push(item) > MOST_WHOLE_ITEMS) {
      throw new GivenUp("The stream has more than 5 million items, which is the most that one result may hold.");
    }
    if (Date.now() - lastTurn < TURN_MS) continue;
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    lastTurn = Date.now();
  }
  return new Items(list);
}

/** The content of a response or a file: its text, or its bytes if those are no text. */
export async function contentOfBody(body: Response | Blob): Promise<string | Uint8Array> {
  const bytes = new Uint8Array(await body.arrayBuffer());
  return orNothing(() => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes)) ?? bytes;
}

/** A result once all of it is there. */
export function wholeResult(value: unknown, signal?: AbortSignal): unknown {
  if (!isHolder(value)) return value;
  if (isBody(value)) return contentOfBody(value);
  return isSequence(value) ? itemsOf(value, signal) : value;
}

/** A stream is read no further ahead than this. That keeps memory flat. */
const MOST_AHEAD = 1000;

/** Reads a stream while the results before it are still being printed, so that its work overlaps with theirs. */
export class ReadAhead {
  /** The items that have been read and not yet taken. */
  readonly held: unknown[] = [];
  /** It is there once the stream has ended. */
  ending?: { error?: unknown };
  /** It never rejects. */
  readonly ended: Promise<{ error?: unknown }>;
  #isLeft = false;
  /** Wakes the side that waits: the reader for room, or the taker for an item. */
  #wake?: () => void;

  constructor(items: AsyncIterable<unknown>) {
    const end = (ending: { error?: unknown }) => {
      this.ending = ending;
      this.#wake?.();
      return ending;
    };
    this.ended = this.#read(items).then(() => end({}), (error) => end({ error }));
  }

  #otherSide(): Promise<void> {
    return new Promise((resolve) => this.#wake = resolve);
  }

  async #read(items: AsyncIterable<unknown>): Promise<void> {
    for await (const item of items) {
      this.held.push(item);
      this.#wake?.();
      while (this.held.length >= MOST_AHEAD && !this.#isLeft) await this.#otherSide();
      if (this.#isLeft) return;
    }
  }

  /** No more items are wanted, so the stream is closed. */
  leave(): void {
    this.#isLeft = true;
    this.#wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    while (this.held.length || !this.ending) {
      if (!this.held.length) await this.#otherSide();
      else yield this.#takeOne();
    }
    if ("error" in this.ending) throw this.ending.error;
  }

  #takeOne(): unknown {
    this.#wake?.();
    return this.held.shift();
  }
}
