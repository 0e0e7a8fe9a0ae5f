// However a run of `--each` ends, no finished result is lost and no call is made twice.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import * as fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  assertPrints,
  folderWith,
  linuxOnly,
  magicli,
  posixOnly,
  shell,
  writtenToTerminal,
} from "../support/process.ts";

const MODULE = `
  import { appendFileSync } from "node:fs";
  import process from "node:process";
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const signalSelf = (signal) => process.kill(process.pid, signal);
  const ENDS = {
    exit: () => process.exit(3),
    rejection: () => void Promise.reject(new Error("stray")),
    timer: () => void setTimeout(() => { throw new Error("stray"); }),
    nothing() {},
    once: () => signalSelf("SIGINT"),
    twice: () => (signalSelf("SIGTERM"), setTimeout(signalSelf, 200, "SIGTERM")),
    hangUp: () => signalSelf("SIGHUP"),
  };
  export async function first(by: string, id: number) {
    if (id === 1) await sleep(200).then(ENDS[by]).then(() => by === "nothing" ? new Promise(() => {}) : sleep(30_000));
    return { id };
  }
  export async function* pages(id: number) {
    yield id;
    if (id === 1) await sleep(200).then(ENDS.exit);
  }
  export const quit = (id: number) => id === 3 ? process.exit(3) : id;
  export async function polite(id: number, signal: AbortSignal) {
    if (id === 2) setTimeout(signalSelf, 100, "SIGINT");
    if (id === 2) await new Promise((_, reject) => signal.onabort = () => reject(signal.reason));
    return id;
  }
  export async function pooled(id: number) {
    setTimeout(console.log, 4000, "still open");
    signalSelf("SIGINT");
    await sleep(100);
    return id;
  }
  export const busy = (id: number) => (id === 5 && signalSelf("SIGINT"), id);
  export const survive = async (id: number) => (signalSelf("SIGHUP"), await sleep(100), id);
  export const stuck = (id: number) => id === 1 ? sleep(600_000) : id;
  let count = 0;
  export async function act(id: number) {
    const step = () => { if (++count === Number(process.env.KILL_AT)) signalSelf("SIGKILL"); };
    step();
    await sleep(id % 3);
    appendFileSync("acts.log", id + "\\n");
    step();
    setTimeout(step);
    return id;
  }`;
const cwd = folderWith({ "mod.ts": MODULE, "ids.txt": "1\n2\n3\n" });
const unended = (stderr) =>
  [...stderr.matchAll(/line (\d+): The call began and did not end/g)].map(([, line]) => Number(line));

const ENDS = { exit: 3, rejection: 1, timer: 1, nothing: 1, once: 130, twice: 143, hangUp: 129 };
for (const [by, expected] of Object.entries(ENDS)) {
  Deno.test(
    `the results behind a slow call are printed when the run ends by ${by}`,
    expected > 128 ? posixOnly : {},
    async () => {
      const { status, stdout, stderr } = await magicli(`mod.ts first ${by} --each=ids.txt --jobs 3 --csv`, { cwd });
      assertEquals([status, stdout, unended(stderr)], [expected, "id\n2\n3\n", [1]], stderr);
      assertEquals(stderr.includes("Interrupted after ids.txt line 3"), ["once", "twice"].includes(by), stderr);
    },
  );
}

Deno.test("so are a table's rows, a stream's items, and the results before a call that exits at once", async () => {
  const LINES = {
    "first exit --jobs 3 --table --with-input": ["input   id   error\n2       2\n3       3\n", [1]],
    "pages --jobs 3": ["1\n2\n3\n", [1]],
    "first exit --jobs 3 --.id": ["2\n3\n", [1]],
    "quit": ["1\n2\n", [3]],
    "first exit --jobs 3 --rate 1": ["", [1]],
  };
  for (const [line, expected] of Object.entries(LINES)) {
    const { stdout, stderr } = await magicli(`--each=ids.txt mod.ts ${line}`, { cwd });
    assertEquals([stdout, unended(stderr)], expected, line);
  }
});

Deno.test("a call that Ctrl-C aborts is named, and its outcome stays unknown in the journal", posixOnly, async () => {
  const run = () => magicli("mod.ts polite --each=ids.txt --jobs 3 --journal=polite.jsonl", { cwd });
  const { status, stdout, stderr } = await run();
  assertEquals([status, stdout, unended(stderr)], [130, "1\n3\n", [2]]);
  assertStringIncludes((await run()).stderr, "line 2: An earlier call began and never ended");
});

Deno.test("Ctrl-C reaches the signal of a call that has a time limit", posixOnly, async () => {
  const { status, stdout, stderr } = await magicli("mod.ts polite --each=ids.txt --timeout 60", { cwd });
  assertEquals([status, stdout, unended(stderr)], [130, "1\n", [2]]);
});

Deno.test("after Ctrl-C, a run does not wait for what its calls have left open", posixOnly, async () => {
  const { status, stdout } = await magicli("mod.ts pooled --each=ids.txt", { cwd });
  assertEquals([status, stdout], [130, "1\n"]);
});

Deno.test("Ctrl-C stops a run that never waits", posixOnly, async () => {
  const { stdout, stderr } = await shell("yes 1 | sed '9s/1/5/' | magicli mod.ts busy --each | wc -l", { cwd });
  assertStringIncludes(stderr, `${stdout.trim()} calls were made`);
});

Deno.test("a run that ignores hang-ups, as under nohup, goes on ignoring them", posixOnly, async () => {
  const once = await shell("trap '' HUP; magicli mod.ts survive 1", { cwd });
  const each = await shell("trap '' HUP; magicli mod.ts survive --each=ids.txt", { cwd });
  // Node ends at a hang-up whatever it inherits.
  assertEquals([each.status, each.stdout], once.status ? [129, ""] : [0, "1\n2\n3\n"]);
});

Deno.test("a terminal shows how far a file's run has come", linuxOnly, async () => {
  assertStringIncludes(await writtenToTerminal("mod.ts busy --each=ids.txt >/dev/null", { cwd }), "33%");
});

Deno.test("a run ends though a call that timed out never does", async () => {
  const { status, stdout } = await magicli("mod.ts stuck --each=ids.txt --timeout 0.2 --keep-going", { cwd });
  assertEquals([status, stdout], [1, "2\n3\n"]);
});

Deno.test(
  "after seeded kills, each record has acted at most once, and is done or named as unknown",
  posixOnly,
  async () => {
    const ids = Array.from({ length: 120 }, (_, index) => index + 1);
    const cwd = folderWith({ "mod.ts": MODULE, "ids.txt": ids.join("\n") });
    const run = (flags, env) =>
      magicli(`mod.ts act --each=ids.txt --jobs 4 --keep-going --journal=j.jsonl ${flags}`, { cwd, env });
    for (const point of await fc.sample(fc.integer({ min: 1, max: 30 }), { seed: 27, numRuns: 8 })) {
      assertEquals((await run("", { KILL_AT: String(point) })).status, 137);
    }
    const { stdout, stderr } = await run("");
    const numbers = (text) => text.split("\n").filter(Boolean).map(Number);
    const acts = numbers(readFileSync(join(cwd, "acts.log"), "utf8"));
    const unknown = [...stderr.matchAll(/line (\d+): An earlier call/g)].map(([, line]) => Number(line));
    assertEquals(new Set(acts).size, acts.length);
    assertEquals(numbers(stdout), ids.filter((id) => !unknown.includes(id)));
    assert(unknown.length > 0 && numbers(stdout).every((id) => acts.includes(id)));
    assertEquals(numbers((await run("--redo-unknown")).stdout), ids);
  },
);

Deno.test("of runs that start together, no two make the same call", async () => {
  const cwd = folderWith({ "mod.ts": MODULE, "ids.txt": Array.from({ length: 200 }, (_, index) => index).join("\n") });
  const runs = await Promise.all(
    [1, 2, 3, 4].map(() => magicli("mod.ts act --each=ids.txt --journal=j.jsonl", { cwd })),
  );
  assert(runs.every(({ status, stderr }) => status === 0 || stderr.includes("in use by another run")));
  assertEquals(readFileSync(join(cwd, "acts.log"), "utf8").split("\n").length - 1, 200);
});

Deno.test("the columns that name no option go to an object rest", async () => {
  const cwd = folderWith({
    "mod.ts": "export const f = ({ id, ...rest }: { id: number; [key: string]: unknown }) => [id, rest];",
  });
  const result = await magicli("--each --input-format=csv mod.ts f", { cwd, stdin: "id,zip\n1,a\n2,b\n" });
  assertPrints(result, '[1,{"zip":"a"}]\n[2,{"zip":"b"}]');
});

Deno.test("a function that reads its arguments gets each line as one more", async () => {
  const cwd = folderWith({ "mod.mjs": "export function f() { return [...arguments]; }" });
  assertPrints(await magicli("--each mod.mjs f a", { cwd, stdin: "b\nc\n" }), '["a","b"]\n["a","c"]');
});

Deno.test("a pipe that has a name is checked and then called, though it can be read only once", posixOnly, async () => {
  assertPrints(await shell("magicli mod.ts busy --each=<(echo 1; echo 2) --input-format=lines", { cwd }), "1\n2");
});

Deno.test("when the journal can take no more, no call is made that it does not know of", linuxOnly, async () => {
  const cwd = folderWith({
    "mod.mjs": "export const f = (id) => void console.log(id);",
    "ids.txt": Array.from({ length: 9000 }, (_, id) => `${id}\n`).join(""),
  });
  const line = "mod.mjs f --each=ids.txt --keep-going --journal";
  // The first run fills the caches, which the limit on a file's size would stop too.
  await magicli(`${line}=first.jsonl`, { cwd });
  const { status, stdout, stderr } = await shell(`trap '' XFSZ; ulimit -f 200; magicli ${line}=full.jsonl`, { cwd });
  assertEquals(status, 1);
  assertStringIncludes(stderr, 'Cannot write the journal "full.jsonl"');
  const begun = readFileSync(join(cwd, "full.jsonl"), "utf8").match(/^\{"begin".*\n/gm).length;
  assertEquals(stdout.match(/\n/g).length, begun);
});

Deno.test("a failing exit code counts for the call that has set it, when calls overlap and in a stream", async () => {
  const cwd = folderWith({
    "mod.mjs": `
      const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
      export async function slow(id) { if (id === 1) process.exitCode = 3; await sleep(id === 1 ? 200 : 10); return id; }
      export function* items(id) { yield id; if (id === 1) process.exitCode = 3; }`,
  });
  for (const line of ["slow --jobs 2", "items"]) {
    const { stderr } = await magicli(`mod.mjs ${line} --each --keep-going`, { cwd, stdin: "1\n2\n" });
    assertEquals(stderr.match(/line \d/g), ["line 1"], stderr);
  }
});
