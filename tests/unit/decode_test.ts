import { assert, assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { Buffer } from "node:buffer";
import { orUsageError, UsageError } from "../../src/base/errors.ts";
import { Decoder, decodeWhole } from "../../src/formats/decode.ts";
import { LineSplitter } from "../../src/formats/lines.ts";
import { flattened } from "../../src/io/input_reader.ts";

const SETTINGS = { seed: 20261220, numRuns: 500 };

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
];

const INPUT = { title: "Data" };

function linesOf(bytes, chunkSize) {
  const [decoder, splitter] = [new Decoder(INPUT), new LineSplitter()];
  const lines = [];
  for (let at = 0; at < bytes.length; at += chunkSize) {
    lines.push(...splitter.push(decoder.push(Uint8Array.from(bytes.subarray(at, at + chunkSize))), false));
  }
  return [...lines, ...splitter.push(decoder.push(null), true)];
}

Deno.test("lines survive any encoding, line end and cut into chunks", () => {
  const line = fc.string({ unit: "grapheme", maxLength: 5 }).filter((text) => !/[\r\n\ufeff]/.test(text));
  const sizes = fc.integer({ min: 1, max: 9 });
  fc.assert(
    fc.property(
      fc.array(line),
      fc.constantFrom("\n", "\r\n"),
      fc.constantFrom(...ENCODINGS),
      sizes,
      (lines, end, encode, size) => {
        const bytes = encode(lines.map((line) => line + end).join(""));
        assertEquals(linesOf(bytes, size), lines);
        assertEquals(decodeWhole(bytes, INPUT), lines.map((line) => line + end).join(""));
      },
    ),
    SETTINGS,
  );
});

Deno.test("any bytes give text or a usage error, the same whole and line by line", () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0, 10, 13, 97));
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 8 }), fc.integer({ min: 1, max: 4 }), (numbers, size) => {
      const bytes = Uint8Array.from(numbers);
      const [text, lines] = [orUsageError(() => decodeWhole(bytes, INPUT)), orUsageError(() => linesOf(bytes, size))];
      assert(text instanceof UsageError ? lines instanceof UsageError : Array.isArray(lines));
    }),
    { ...SETTINGS, numRuns: 3000 },
  );
});

Deno.test("no encoding is guessed, and one that is named is used", () => {
  const bytes = Uint8Array.of(97, 10, 0x80);
  assertThrows(() => decodeWhole(bytes, INPUT), UsageError, "--encoding");
  assertEquals(decodeWhole(bytes, { ...INPUT, encoding: "windows-1252" }), "a\n€");
});

Deno.test("flattened() keeps the order under overlapping calls, and ends after a throw or a return", async () => {
  function* batch(items) {
    for (const item of items) {
      if (item === "bad") throw new Error(item);
      yield item;
    }
  }
  const over = (...lists) =>
    flattened((async function* () {
      yield* lists.map(batch);
    })());
  const outcomes = async (calls) =>
    (await Promise.allSettled(calls)).map(({ value, reason }) => reason?.message ?? value.value);

  const whole = over([1, 2], [], [3, 4]);
  await whole.next();
  assertEquals(await outcomes([1, 2, 3, 4].map(() => whole.next())), [2, 3, 4, undefined]);

  const broken = over([1, "bad", 2], [3]);
  await broken.next();
  assertEquals(await outcomes([broken.next(), broken.next()]), ["bad", undefined]);

  const left = over([1, 2], [3]);
  for await (const _ of left) break;
  assertEquals((await left.next()).done, true);
});
