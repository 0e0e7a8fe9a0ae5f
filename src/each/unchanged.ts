// A file is gone through twice, to check it and then to call. Only the bytes that were checked may be called.

import { checksum } from "../base/checksum.ts";
import { type Failure, UsageError } from "../base/errors.ts";

/** Gives a function that passes the chunks of each reading on. After the first, it throws at a change, and leaves out what was added. */
export function heldToFirstReading(name: string): (chunks: AsyncIterable<Uint8Array>) => AsyncGenerator<Uint8Array> {
  let checked: { length: number; sum: string }[] | undefined;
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
