// The second reading of a file gives only the bytes that the first one checked.
import { assertEquals } from "@std/assert";
import { heldToFirstReading } from "../../src/each/unchanged.ts";

async function secondReading(first, second) {
  const held = heldToFirstReading("rows.csv");
  let text = "";
  const read = async (pieces) => {
    text = "";
    const chunks = ReadableStream.from(pieces.map((piece) => new TextEncoder().encode(piece)));
    for await (const chunk of held(chunks)) text += new TextDecoder().decode(chunk);
  };
  await read(first);
  return await read(second).then(() => text, ({ message }) => `${text}: ${message.match(/has changed/)}`);
}

Deno.test("an edit or a cut stops the reading, and what was added is left out", async () => {
  const first = ["0123456789", "ab"];
  assertEquals(await secondReading(first, ["0123456789", "abc", "d"]), "0123456789ab");
  assertEquals(await secondReading(first, ["0123456789", "aB"]), "0123456789: has changed");
  assertEquals(await secondReading(first, ["0123459789", "ab"]), ": has changed");
  assertEquals(await secondReading(first, ["0123456789"]), "0123456789: has changed");
});
