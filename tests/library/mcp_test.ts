// A session with a library user's server, on stand-ins for the process's streams.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import process from "node:process";
import { toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    /** @confirm Sure? */
    export const wipe = () => {};
    /** @readonly */
    export const look = () => {};
    export const plain = (shade: "teal" | "ochre", pair: [string, number], names: string[], file?: File) => {};
    export const slow = () => new Promise((resolve) => setTimeout(resolve, 30, "late"));
    export const chosen = (v: "1" | number, label?: string | number) => [v, label];
    export async function steps(onProgress: (done: unknown, total?: number) => void) {
      for (const done of [1, 1, "soon", NaN, 0, 2]) onProgress(done);
    }
    export async function busy(onProgress: (done: number, total: number) => void) {
      for (let done = 1; done <= 300; done++) onProgress(done, 300);
    }
    export function* endless() { while (true) yield "x".repeat(1000); }
    export const dated = () => new Date(0);
    export const shop = () => "named";
    export default () => "root";`,
}, { name: "shop" });

const OPENING = [
  {
    id: 0,
    method: "initialize",
    params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } },
  },
  { method: "notifications/initialized" },
];
const linesFor = (request) =>
  [...OPENING, { id: 1, ...request }].map((message) => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`).join("");

/** The input ends with the request, so the answer comes after that. */
async function session(request, asStdin = (text) => text) {
  const { status, stdout, stderr } = await tool("--mcp", asStdin(linesFor(request)));
  assertEquals([status, stderr], [0, ""]);
  const messages = stdout.trim().split("\n").map((line) => JSON.parse(line));
  const progress = messages.flatMap(({ params }) => params?.progress ?? []);
  return { result: messages.find(({ id }) => id === 1).result, progress };
}

const call = (name, values, asStdin) =>
  session({ method: "tools/call", params: { name, arguments: values, _meta: { progressToken: 7 } } }, asStdin);

async function tools() {
  const { result } = await session({ method: "tools/list" });
  return Object.fromEntries(result.tools.map((each) => [each.name, each]));
}

Deno.test("a host is told which tools ask first, and which change nothing", async () => {
  const { wipe, look, plain } = await tools();
  assertEquals([wipe, look, plain].map(({ annotations }) => annotations), [{ destructiveHint: true }, {
    readOnlyHint: true,
  }, undefined]);
});

Deno.test("a host gets choices of text as an enum, a tuple as a list, and a word on how to give a file", async () => {
  const { shade, pair, names, file } = (await tools()).plain.inputSchema.properties;
  assertEquals(shade, { type: "string", enum: ["teal", "ochre"] });
  assertEquals(pair, {
    type: "array",
    items: { anyOf: [{ type: "string" }, { type: "number" }] },
    minItems: 2,
    maxItems: 2,
  });
  assertEquals(names, { type: "array", items: { type: "string" } });
  assertStringIncludes(file.description, "base64");
});

Deno.test("the root command gives way to a command that has the tool's name", async () => {
  assertEquals((await call("shop")).result.content[0].text, "named");
  assertEquals((await call("shop_default")).result.content[0].text, "root");
});

Deno.test("a call that is under way when the input ends is still answered", async () => {
  assertEquals((await call("slow")).result.content[0].text, "late");
});

Deno.test("a request may come in pieces", async () => {
  const inPieces = async function* (text) {
    yield* text.match(/.{1,7}/gs);
  };
  assertEquals((await call("shop", {}, inPieces)).result.content[0].text, "named");
});

Deno.test("text that the type takes is not read as a number", async () => {
  assertEquals((await call("chosen", { v: "1", label: "2" })).result.content[0].text, '["1","2"]');
});

Deno.test("progress only grows, and is thinned out after a hundred, but for its end", async () => {
  assertEquals((await call("steps")).progress, [1, 2]);
  const { progress } = await call("busy");
  assertEquals([progress[99], progress.at(-1), progress.length < 200], [100, 300, true]);
});

Deno.test("a stream with no end is cut", async () => {
  const { content } = (await call("endless")).result;
  assert(content[0].text.startsWith("xxx") && content[0].text.length < 2 ** 21, String(content[0].text.length));
});

Deno.test("a result whose JSON is plain text has no structured form", async () => {
  assertEquals((await call("dated")).result.structuredContent, undefined);
});

Deno.test("empty lines between the messages get no answer", async () => {
  const { stdout } = await tool("--mcp", linesFor({ method: "ping" }).replaceAll("\n", "\n\r\n\n"));
  assertEquals(stdout.trim().split("\n").map((line) => JSON.parse(line).id), [0, 1]);
});

Deno.test("a server on stand-ins leaves `process.exit` as it is", async () => {
  const { exit } = process;
  assertEquals((await call("shop")).result.content[0].text, "named");
  assert(process.exit === exit);
});
