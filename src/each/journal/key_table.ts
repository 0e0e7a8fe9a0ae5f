// A number for each key of a journal. A Map of half a million such strings is slow, and takes 100 MB more.
import { DIGEST_LENGTH } from "./digests.ts";

/** A slot has two numbers that stand for its key, and then its value. */
const SLOT = 3;
/** So many hexadecimal digits fit in a number, with room to add a count. */
const DIGITS = 12;

function numberAt(key: string, start: number): number {
  let number = 0;
  for (let at = start; at < start + DIGITS; at++) {
    const code = key.charCodeAt(at);
    number = number * 16 + (code & 15) + (code > 64 ? 9 : 0);
  }
  return number;
}

function firstNumberOf(key: string): number {
  const count = key.length > DIGEST_LENGTH ? Number(key.slice(DIGEST_LENGTH + 1)) : 1;
  // The counts of one digest are spread out, or their slots would form one long row that others have to search.
  return numberAt(key, 0) + count * 7919;
}

/** Gives a function for the key of the next record with a digest. The second with the same one has `.2`, and so on. */
export function keyCounter(): (digest: string) => string {
  const counts = new KeyTable();
  return (digest) => {
    const count = counts.get(digest) + 1;
    counts.swap(digest, count);
    return count > 1 ? `${digest}.${count}` : digest;
  };
}

export class KeyTable {
  /** It is never more than half full, so a search soon meets an empty slot. That is one whose first number is 0. */
  #slots = new Float64Array(SLOT * 1024);
  #count = 0;

  #find(first: number, second: number): number {
    const slots = this.#slots;
    let at = (first % (slots.length / SLOT)) * SLOT;
    while (slots[at] !== 0 && (slots[at] !== first || slots[at + 1] !== second)) at = (at + SLOT) % slots.length;
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Float64Array(old.length * 2);
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from] === 0) continue;
      const to = this.#find(old[from], old[from + 1]);
      for (let part = 0; part < SLOT; part++) this.#slots[to + part] = old[from + part];
    }
  }

  /** The value of a key, or 0. A key is a digest, and may have `.2` or the like. */
  get(key: string): number {
    return this.#slots[this.#find(firstNumberOf(key), numberAt(key, DIGITS)) + 2];
  }

  /** Sets the value of a key, and gives the one that it had. */
  swap(key: string, value: number): number {
    if (this.#count * SLOT * 2 >= this.#slots.length) this.#grow();
    const [first, second] = [firstNumberOf(key), numberAt(key, DIGITS)];
    const at = this.#find(first, second);
    const earlier = this.#slots[at + 2];
    if (this.#slots[at] === 0) this.#count++;
    this.#slots[at] = first;
    this.#slots[at + 1] = second;
    this.#slots[at + 2] = value;
    return earlier;
  }
}
