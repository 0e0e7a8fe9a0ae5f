// Numbers the keys of a journal from 0. A Map of half a million such strings is slow, and takes 100 MB more.
import { DIGEST_LENGTH } from "./digests.ts";

/** A slot has three numbers that stand for its key, and then the key's number plus one, which is 0 in an empty slot. */
const SLOT = 4;

/** The number that eight hexadecimal digits stand for. */
function wordAt(key: string, start: number): number {
  let word = 0;
  for (let at = start; at < start + 8; at++) {
    const code = key.charCodeAt(at);
    word = word << 4 | (code & 15) + (code >> 6) * 9;
  }
  return word;
}

export class KeyTable {
  /** It is never more than half full, so a search soon meets an empty slot. */
  #slots = new Int32Array(SLOT * 1024);
  #count = 0;

  #find(first: number, second: number, third: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let at = first * SLOT & mask;
    while (slots[at + 3] && (slots[at] !== first || slots[at + 1] !== second || slots[at + 2] !== third)) {
      at = at + SLOT & mask;
    }
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += SLOT) {
      if (!old[from + 3]) continue;
      const to = this.#find(old[from], old[from + 1], old[from + 2]);
      for (let part = 0; part < SLOT; part++) this.#slots[to + part] = old[from + part];
    }
  }

  /** A key is a digest, and may have `.2` or the like. One that is new gets the next number. */
  numberOf(key: string): number {
    if (this.#count * SLOT * 2 >= this.#slots.length) this.#grow();
    const count = key.length > DIGEST_LENGTH ? Number(key.slice(DIGEST_LENGTH + 1)) : 1;
    // The counts of one digest are spread out, or their slots would form one long row that others have to search.
    const first = wordAt(key, 0) + Math.imul(count, 7919) | 0;
    const [second, third] = [wordAt(key, 8), wordAt(key, 16)];
    const at = this.#find(first, second, third);
    const slots = this.#slots;
    if (!slots[at + 3]) {
      [slots[at], slots[at + 1], slots[at + 2], slots[at + 3]] = [first, second, third, ++this.#count];
    }
    return slots[at + 3] - 1;
  }

  /** Gives a function for the key of the next record with a digest. The second with the same one has `.2`, and so on. */
  counter(): (digest: string) => { key: string; number: number } {
    const counts = new Numbers();
    return (digest) => {
      const number = this.numberOf(digest);
      const count = counts.get(number) + 1;
      counts.set(number, count);
      if (count === 1) return { key: digest, number };
      const key = `${digest}.${count}`;
      return { key, number: this.numberOf(key) };
    };
  }
}

/** A list of numbers that grows as it is set, and is 0 everywhere else. */
export class Numbers {
  #all = new Float64Array(1024);

  get(index: number): number {
    return index < this.#all.length ? this.#all[index] : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.#all.length) {
      const old = this.#all;
      this.#all = new Float64Array(index * 2);
      this.#all.set(old);
    }
    this.#all[index] = value;
  }
}
