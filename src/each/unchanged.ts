// A file is gone through twice, to check it and then to call. Only the bytes that were checked may be called.

import { type Failure, UsageError } from "../base/errors.ts";

/** It is not cryptographic: it is to notice an edit, and whoever can edit the file decides the calls anyway. */
function checksum(bytes: Uint8Array): number {
  let sum = bytes.length;
  for (let at = 0; at < bytes.length; at++) sum = Math.imul(sum ^ bytes[at], 0x01000193);
  return sum;
}

/** Gives a function that passes the chunks of each reading on. After the first, it throws at a change, and leaves out what was added. */
export function heldToFirstReading(name: string): (chunks: AsyncIterable<Uint8Array>) => AsyncGenerator<Uint8Array> {
  let checked: { length: number; sum: number }[] | undefined;
  const changed = (): Failure =>
    new UsageError(`${name} has changed since it was checked, so the rest of it is not called.`);

  return async function* (chunks) {
    if (!checked) {
      checked = [];
      for await (const chunk of chunks) {
        checked.push({ length: chunk.length, sum: checksum(chunk) });
        yield chunk;
      }
      return;
    }

    let count = 0;
    for await (const chunk of chunks) {
      if (count === checked.length) return;
      const { length, sum } = checked[count];
      if (checksum(chunk.subarray(0, length)) !== sum) throw changed();
      count++;
      yield chunk.subarray(0, length);
    }
    if (count < checked.length) throw changed();
  };
}
