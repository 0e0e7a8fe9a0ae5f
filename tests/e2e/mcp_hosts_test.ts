// What a host gets when a tool fails quietly, logs, or gives something that hosts can't take.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { connect } from "../support/mcp.ts";
import { exec, folderWith, IS_NODE, IS_WINDOWS, MAGICLI, posixOnly } from "../support/process.ts";

const cwd = folderWith({
  "tools.mjs": `
    import { execSync } from "node:child_process";
    let release;
    export async function lint() {
      console.error("lint failed");
      process.exitCode = 3;
      await new Promise((resolve) => release = resolve);
    }
    export const fine = () => ({ saved: 2 });
    export const finish = () => void release();
    export function logs() { console.table([{ city: "Oslo" }]); return { saved: 2 }; }
    export const blob = (type) => new Blob(["<svg/>"], { type });
    export const half = () => ({ text: "😀".slice(0, 1), escaped: "\\\\ud83d" });
    export function late(onProgress) { setTimeout(() => onProgress(1, 1), 20); return "saved"; }
    export const wait = () => new Promise((resolve) => setTimeout(resolve, 200));
    export function joined() { return [...arguments].join("+"); }
    export const read = (/** @type {File} */ file) => file.text();
    export const child = () => void execSync("echo from-child", { stdio: "inherit" });`,
});
const COMMAND = [...MAGICLI, "--mcp", "tools.mjs"];

Deno.test("a host gets what the command line gets", async (test) => {
  await using server = await connect(COMMAND, { cwd });

  await test.step("an exit code fails its own call, and none that overlaps it", async () => {
    const linting = server.text("lint");
    assertEquals((await server.call("fine")).structuredContent, { saved: 2 });
    await server.call("finish");
    assertStringIncludes(await linting, "ERROR lint failed");
    assertEquals(await server.text("fine"), '{"saved":2}');
  });
  await test.step("a function whose parameters can't be seen takes a list of arguments", async () => {
    assertEquals(await server.text("joined", { args: [1, "a"] }), "1+a");
  });
  await test.step("a file's broken base64 is refused", async () => {
    assertEquals(await server.text("read", { file: "data:text/plain;base64,aGk=" }), "hi");
    assertStringIncludes(await server.text("read", { file: "data:text/plain;base64,a" }), "its base64 is broken");
  });
  await test.step("a log is not hidden behind structured content", async () => {
    const { content, structuredContent } = await server.call("logs");
    assertEquals([content[0].text.includes("Oslo"), structuredContent], [true, undefined]);
  });
  await test.step("only the usual images are images", async () => {
    const kinds = [];
    for (const type of ["image/png", "image/svg+xml", "image/tiff"]) {
      kinds.push((await server.call("blob", { type })).content[0].type);
    }
    assertEquals(kinds, ["image", "text", "resource"]);
  });
  await test.step("half a surrogate pair is replaced", async () => {
    assertEquals((await server.call("half")).structuredContent, { text: "\ufffd", escaped: "\\ud83d" });
  });
  await test.step("no progress follows the answer", async () => {
    await server.call("late", {}, { onprogress() {} });
    await server.call("wait");
    assertEquals(server.faults, []);
  });
});

Deno.test("a line that is no text, and a batch, get an error, and the server goes on", async () => {
  const ping = '{"jsonrpc":"2.0","id":7,"method":"ping"}';
  const stdin = Buffer.concat([Buffer.from([0x22, 0xff, 0x22, 0x0a]), Buffer.from(`[${ping}]\n${ping}\n`)]);
  const replies = (await exec(COMMAND, { cwd, stdin })).stdout.trim().split("\n").map((line) => JSON.parse(line));
  assertEquals(replies.map(({ id, error }) => id ?? error.code), [-32700, -32600, 7]);
});

Deno.test("under a host written for Node, a child's stdout goes to stderr", posixOnly, async () => {
  const call = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "child" } });
  const host = `
    const server = require("child_process").spawn(process.argv[1], process.argv.slice(2));
    server.stderr.pipe(process.stderr);
    server.stdout.once("data", () => server.stdin.end()).pipe(process.stdout);
    server.stdin.write(${JSON.stringify(`${call}\n`)});`;
  const { stdout, stderr } = await exec(["node", "-e", host, "--", ...COMMAND], { cwd });
  assert(stderr.includes("from-child") && !stdout.includes("from-child"), stdout + stderr);
});

Deno.test("a child that a tool has started through Deno's own API ends with the server", {
  ignore: IS_NODE || IS_WINDOWS,
}, async () => {
  const cwd = folderWith({
    "mod.ts": 'export const start = () => new Deno.Command("sleep", { args: ["600"], stdin: "null" }).spawn().pid;',
  });
  let pid;
  {
    await using server = await connect([...MAGICLI, "--mcp", "mod.ts"], { cwd });
    pid = await server.text("start");
    assertEquals((await exec(["ps", "-o", "comm=", "-p", pid])).stdout.includes("sleep"), true);
  }
  assertMatch((await exec(["ps", "-o", "stat=", "-p", pid])).stdout, /^(Z.*)?\s*$/);
});
