// Tables, raw text, and fast runs of items.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import {
  assertFails,
  assertPrints,
  cases,
  folderWith,
  IS_NODE,
  linuxOnly,
  MAGICLI,
  magicli,
  onTerminal,
  posixOnly,
  readUntil,
  shell,
  start,
} from "../support/process.ts";

const MANY = 30_000;
const cwd = folderWith({
  "mod.mjs": `
    import children from "node:child_process";
    import fs from "node:fs";
    const { log } = console;
    export const users = () => [{ id: 1, name: "日本" }, { id: 22, name: "a\\tb", tags: ["x"] }];
    export const flat = () => [{ id: 1, name: "Ada Lovelace" }];
    export async function* rows() { yield { a: 1 }; yield { b: null }; }
    export const text = () => ({ toString: () => "own" });
    export const own = (table) => table;
    export const open = ({ ...all }) => all;

    const WAYS = {
      log: () => log("own"),
      error: () => console.error("own"),
      stream: () => process.stdout.write("own\\n"),
      deno: () => Deno.stdout.writeSync(new TextEncoder().encode("own\\n")),
      descriptor: () => fs.writeSync(1, "own\\n"),
      child: () => children.execSync("echo own", { stdio: "inherit" }),
      throws: () => { throw "failed"; },
      exits: () => process.exit(3),
      waits: () => new Promise((resolve) => setTimeout(resolve, 60_000)),
      blocks: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000),
    };
    export async function* run(way) {
      for (let i = 1; i <= ${MANY}; i++) yield i;
      await WAYS[way]();
      yield "last";
    }
    export function* plain() { for (let i = 1; i <= ${MANY}; i++) yield i; }
    export function* endless() {
      try { for (let i = 1;; i++) yield i; } finally { console.error("closed"); }
    }
    export function* signals() {
      for (let i = 1;; i++) {
        if (i === ${MANY} + 1) process.kill(process.pid, "SIGTERM");
        yield i;
      }
    }`,
  "named.mjs": `import { writeSync } from "node:fs";
    export function* run() { for (let i = 1; i <= ${MANY}; i++) yield i; writeSync(1, "own\\n"); yield "last"; }`,
  "root.mjs": "export default (table) => [table]; export const users = () => 1;",
  "pipe.ts": "export function* lines(all: Iterable<string>) { yield* all; }",
});
const counted = Array.from({ length: MANY }, (_, index) => `${index + 1}\n`).join("");

cases("mod.mjs", {
  "users --table": 'id   name   tags\n1    日本\n22   a\\tb   ["x"]',
  "--table rows": "a   b\n1\n    null",
  "own --table": "true",
  "open --json --other": '{"other":true}',
  "users --table --json": ["Choose one"],
}, { cwd });
cases("root.mjs", { "--table users": "1", "--table=users": '["users"]' }, { cwd });

Deno.test("--raw adds no line end", async () => {
  for (const [line, text] of [["own a --raw", "a"], ["text --raw", "own"]]) {
    assertEquals((await magicli(`mod.mjs ${line}`, { cwd })).stdout, text);
  }
});

Deno.test("on a terminal, flat records that fit are a table", linuxOnly, async () => {
  assertEquals(await onTerminal("mod.mjs flat", { cwd }), "id   name\n1    Ada Lovelace\n");
  assertStringIncludes(await onTerminal("mod.mjs flat", { cwd }, 12), "1    Ada Lo…\nhint: The table is cut to fit");
  assertStringIncludes(await onTerminal("mod.mjs flat", { cwd }, 5), "id: 1");
  assertStringIncludes(await onTerminal("mod.mjs users", { cwd }), "id   name   tags\n");
});

const ways = ["log", "error", "stream", "descriptor", "child", ...IS_NODE ? [] : ["deno"]];
for (const line of [...ways.map((way) => `mod.mjs run ${way}`), "named.mjs run"]) {
  Deno.test(`a fast run keeps its order with the function's own write: ${line}`, posixOnly, async () => {
    const { stdout } = await shell(`magicli ${line} 2>&1`, { cwd });
    assert(stdout === `${counted}own\nlast\n`, stdout.slice(stdout.indexOf("own") - 20).slice(0, 50));
  });
}

for (const [way, status] of [["throws", 1], ["exits", 3]]) {
  Deno.test(`every item is written when the function ${way}`, async () => {
    const result = await magicli(`mod.mjs run ${way}`, { cwd });
    assertEquals([result.status, result.stdout === counted], [status, true]);
  });
}

Deno.test("every item is written on a signal, though the generator never waits", posixOnly, async () => {
  const { status, stdout } = await magicli("mod.mjs signals", { cwd });
  assertEquals([status, stdout.startsWith(counted), stdout.endsWith("\n")], [143, true, true]);
});

for (const [line, stdin] of [["mod.mjs run waits"], ["mod.mjs run blocks"], ["pipe.ts lines -", ""]]) {
  Deno.test(`every item is out while ${line} is idle`, posixOnly, async () => {
    const child = start([...MAGICLI, ...line.split(" ")], { cwd, stdin });
    const input = stdin === undefined ? undefined : child.stdin.getWriter();
    const reader = child.stdout.getReader();
    await Promise.all([input?.write(new TextEncoder().encode(counted)), readUntil(reader, `\n${MANY}\n`)]);
    child.kill("SIGKILL");
    await Promise.all([child.status, reader.cancel(), child.stderr.cancel(), input?.abort()]);
  });
}

Deno.test("a signal ends a fast run whose reader takes nothing", posixOnly, async () => {
  const child = start([...MAGICLI, "mod.mjs", "endless"], { cwd });
  const reader = child.stdout.getReader();
  await readUntil(reader, `\n${MANY}\n`);
  child.kill("SIGTERM");
  assertEquals((await child.status).code, 143);
  await Promise.all([reader.cancel(), child.stderr.cancel()]);
});

Deno.test("a closed pipe closes a generator in a fast run", posixOnly, async () => {
  const { status, stdout, stderr } = await shell(`magicli mod.mjs endless | head -${MANY} | tail -1`, { cwd });
  assertEquals([status, stdout, stderr], [0, `${MANY}\n`, "closed\n"]);
});

Deno.test("a fast run fails if its file has no room for the last items", linuxOnly, async () => {
  // The first run fills the caches, which the limit on a file's size would stop too.
  await magicli("mod.mjs plain", { cwd });
  const limit = `trap '' XFSZ; ulimit -f ${Math.floor(counted.length / 1024)}`;
  assertFails(await shell(`${limit}; magicli mod.mjs plain >plain.txt`, { cwd }), 1, "error: ");
});

Deno.test("what a module prints as it loads stays out of --help-json and --help-markdown", async () => {
  const cwd = folderWith({
    "mod.mjs": `
      console.log("noise");
      process.stdout.write("mo");
      const bytes = new TextEncoder().encode("re");
      globalThis.Deno ? Deno.stdout.writeSync(bytes) : process.stdout.write(bytes);
      export const f = (helpJson) => helpJson;`,
  });
  for (const flag of ["--help-json", "--help-markdown"]) {
    const { stdout, stderr } = await magicli(`mod.mjs ${flag}`, { cwd });
    assertEquals([/noise|more/.test(stdout), stderr], [false, "noise\nmore"]);
  }
  assertPrints(await magicli("mod.mjs f --help-json", { cwd }), "noise\nmoretrue");
});
