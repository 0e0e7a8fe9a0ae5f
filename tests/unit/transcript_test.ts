// What a host gets of a result that is no plain text, or too large.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Transcript } from "../../src/mcp/transcript.ts";

const MIB = 1024 * 1024;

async function contentOf(result, ...logged) {
  const transcript = new Transcript(new AbortController().signal);
  for (const line of logged) transcript.log(line);
  await transcript.add(result);
  return transcript.result().content;
}

const resource = (mimeType, blob) => ({ type: "resource", resource: { uri: "magicli:result", mimeType, blob } });

Deno.test("a body goes by its type, and bytes that are no text are a resource", async () => {
  const blob = (type) => contentOf(new Blob(["abc"], { type }));
  assertEquals(await blob("application/pdf"), [resource("application/pdf", "YWJj")]);
  assertEquals(await blob("image/tiff"), [resource("image/tiff", "YWJj")]);
  assertEquals(await blob("audio/wav"), [{ type: "audio", mimeType: "audio/wav", data: "YWJj" }]);
  assertEquals(await blob("image/svg+xml"), [{ type: "text", text: "abc" }]);
  assertEquals(await contentOf(Uint8Array.of(0xff)), [resource("application/octet-stream", "/w==")]);
});

Deno.test("an image has at most 6 MiB", async () => {
  const image = (size) => contentOf(new Blob([new Uint8Array(size)], { type: "image/png" }));
  assertEquals((await image(6 * MIB))[0].type, "image");
  assertStringIncludes(await image(6 * MIB + 1).catch(String), "more than 6 MiB");
});

Deno.test("what is logged is cut at 1 MiB too", async () => {
  const [{ text }] = await contentOf("result", "x".repeat(MIB + 1));
  assertEquals([text.indexOf("\n"), text.slice(MIB + 1)], [MIB, "[The output was cut at 1 MiB.]"]);
});

Deno.test("what is logged after the cut is not held", () => {
  const transcript = new Transcript(new AbortController().signal);
  let copies = 0;
  const chunk = Object.assign(new Uint8Array(MIB), { slice: () => (copies++, new Uint8Array(MIB)) });
  for (let count = 0; count < 10; count++) transcript.log(chunk);
  assertEquals(copies, 2);
});
