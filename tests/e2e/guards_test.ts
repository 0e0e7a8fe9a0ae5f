// What keeps a call from acting when nobody has asked for that.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import { assertFails, assertPrints, cases, folderWith, fullDenoOnly, MAGICLI, magicli } from "../support/process.ts";

const MAIN = 'export function main() { console.log("acted"); }\n';
const cwd = folderWith({
  "seed.ts": `${MAIN}main();`,
  "chained.ts": `${MAIN.replace("function", "async function")}main().catch(console.error);`,
  "bare.ts": 'console.log("acted");',
  "guarded.ts": `${MAIN}if (import.meta.main) main();`,
  "node_modules/tool/index.js": `${MAIN.replace("export ", "")}module.exports = { main }; main();`,
  "argv.ts": "export const seen = (word: string) => process.argv.includes(word);",
  "ask.ts": "/** @confirm Drop {table}? */ export const drop = (table: string) => `dropped ${table}`;",
  "flush.ts":
    'export function work() { setInterval(() => {}, 999); process.on("exit", () => console.log("flushed")); }',
  "mine.js": "// The user's own.",
});

cases("", {
  "seed.ts --help": ["line 2", "import.meta.main"],
  "chained.ts main": ["line 2"],
  "bare.ts": ["exports nothing"],
  "--with=seed.ts guarded.ts main": ["seed.ts line 2"],
  "--mcp --config=live.json ask.ts": ["--config can't go with --mcp"],
  "--build=out.mjs --config=live.json ask.ts": ["--config can't go with --build"],
  "guarded.ts main": "acted",
  "./node_modules/tool/index.js main": "acted\nacted",
  "argv.ts seen word": "false",
  "flush.ts work --exit": "flushed",
}, { cwd });

Deno.test("a build overwrites no file that it has not written", fullDenoOnly, async () => {
  assertFails(await magicli("--build=mine.js ask.ts", { cwd }), 2, "not overwritten");
  assertEquals(readFileSync(join(cwd, "mine.js"), "utf8"), "// The user's own.");
});

for (const client of ["current", "older"]) {
  Deno.test(`the person behind the ${client} client answers a @confirm`, async () => {
    const options = { capabilities: { elicitation: {} } };
    await using server = await connect([...MAGICLI, "--mcp", "ask.ts"], { cwd, client, options });
    const questions = [];
    server.client.fallbackRequestHandler = ({ params: { message } }) => {
      questions.push(message);
      return Promise.resolve(message.includes("logs") ? { action: "accept", content: {} } : { action: "decline" });
    };
    assertEquals(await server.text("drop", { table: "logs" }), "dropped logs");
    assertStringIncludes(await server.text("drop", { table: "users" }), "nothing was done");
    assertEquals(questions, ["Drop logs?", "Drop users?"]);
  });
}

Deno.test("where the host can't ask, only the server's --yes answers", async () => {
  await using careful = await connect([...MAGICLI, "--mcp", "ask.ts"], { cwd });
  assertStringIncludes(await careful.text("drop", { table: "logs" }), "--yes");
  await using bold = await connect([...MAGICLI, "--mcp", "ask.ts", "--yes"], { cwd });
  assertEquals(await bold.text("drop", { table: "logs" }), "dropped logs");
});

Deno.test("a request that is not valid gets an answer with its id", async () => {
  const stdin = '{"jsonrpc":"2.0","id":7,"method":"tools/list","params":null}\n';
  const { id, error } = JSON.parse((await magicli("--mcp ask.ts", { cwd, stdin })).stdout);
  assertEquals([id, error.code], [7, -32600]);
});

Deno.test("what a module prints stays out of output that a program reads", async () => {
  const noisy = folderWith({ "mod.ts": 'export function one() { console.log("noise"); return [1]; }' });
  const result = await magicli("mod.ts one --json", { cwd: noisy });
  assert(result.stderr.includes("noise"));
  assertPrints({ ...result, stderr: "" }, "[1]");
});

Deno.test("an agent gets the body of a response that has failed", async () => {
  const cwd = folderWith({ "mod.ts": 'export const get = () => new Response("No such row.", { status: 404 });' });
  await using server = await connect([...MAGICLI, "--mcp", "mod.ts"], { cwd });
  const text = await server.text("get", {});
  assert(["ERROR", "404", "No such row."].every((part) => text.includes(part)), text);
});
