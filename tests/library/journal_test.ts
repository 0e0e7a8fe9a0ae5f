// `--journal`, as docs/records.md describes it.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { copyFileSync, existsSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, FIXTURES, folderWith, IS_WINDOWS, linuxOnly } from "../support/process.ts";

const MODULE = `
  export const calls: unknown[] = [];
  export const failing = new Set<number>();
  export function open(id: number, prefix = "T") {
    calls.push(id);
    if (failing.has(id)) throw new Error("HTTP 503");
    return { ticket: prefix + id };
  }
  export const other = (id: number) => id;
  export function login(user: string, /** @secret */ password: string, /** @secret */ token = "") {
    if (user === "bo") throw new Error("Wrong: " + password);
    return { user, url: "https://" + encodeURIComponent(password) + "@host/" + token };
  }
  const KINDS = [undefined, null, "text", 2n ** 70n, new Date(0), new Map([["a", 1]]), NaN, new Response("body")];
  export const kind = (at: number) => at < KINDS.length ? KINDS[at] : [1, undefined, { a: 2 }].values();`;

async function job() {
  const tool = toolWith({ "mod.ts": MODULE });
  const { calls, failing } = await import(pathToFileURL(tool.path("mod.ts")).href);
  const run = (rows, flags = "") =>
    tool(`open --each --input-format=csv --journal=j.jsonl --keep-going ${flags}`, rows);
  return { tool, calls, failing, run, journal: tool.path("j.jsonl") };
}
const tickets = (...ids) => ids.map((id) => `{"ticket":"T${id}"}\n`).join("");

Deno.test("a second run calls only what failed, and prints the whole output", async () => {
  const { run, calls, failing, journal } = await job();
  failing.add(2);
  assertEquals((await run("id\n1\n2\n3\n")).status, 1);
  failing.clear();
  const { status, stdout } = await run("id\n1\n2\n3\n", "--jobs 2 --retries 1");
  assertEquals([status, stdout, calls], [0, tickets(1, 2, 3), [1, 2, 3, 2]]);
  assertEquals((await run("id\n3\n", "--csv --with-input")).stdout, "id,ticket,error\n3,T3,\n");
  if (!IS_WINDOWS) assertEquals(statSync(journal).mode & 0o777, 0o600);
});

Deno.test("a record is known by its content, and one that is there twice is two", async () => {
  const { run, calls } = await job();
  await run("id,who\n1,Ann\n2,Bo\n");
  const { stdout } = await run("who;id;note\nBo;2;\nAnn;1;\nAnn;1;\nCy;2;\n");
  assertEquals([stdout, calls], [tickets(2, 1, 1, 2), [1, 2, 1, 2]]);
});

Deno.test("thousands of records, many of them alike, are each called once", async () => {
  const { run, calls } = await job();
  const ids = Array.from({ length: 5000 }, (_, index) => index % 3 ? index : 7);
  await run(`id\n${ids.slice(0, 4000).join("\n")}`);
  assertEquals([(await run(`id\n${ids.join("\n")}`)).stdout, calls], [tickets(...ids), ids]);
});

Deno.test("every kind of result is printed again as it was", async () => {
  const { tool } = await job();
  const run = () => tool("kind --each --journal=j.jsonl", "0\n1\n2\n3\n4\n5\n6\n7\n8\n");
  const [first, second] = [await run(), await run()];
  assertEquals(
    first.stdout,
    'null\ntext\n1180591620717411303424\n1970-01-01T00:00:00.000Z\n{"a":1}\nNaN\nbody\n1\n{"a":2}\n',
  );
  assertEquals(second.stdout, first.stdout);
  assertStringIncludes(second.stderr, "9 results came from");
});

Deno.test("a journal belongs to one command and its options", async () => {
  const { run, tool, journal } = await job();
  await run("id\n1\n", "--prefix=A");
  const before = readFileSync(journal, "utf8");
  assertFails(await run("id\n1\n", "--prefix=B"), 2, "other options");
  assertFails(await run("id\n1\n", "--prefix=A --.ticket"), 2, "other options");
  assertFails(await tool("other --each --journal=j.jsonl", "1\n"), 2, '"mod.ts open"');
  assertEquals(readFileSync(journal, "utf8"), before);
  tool.write({ "same.json": { prefix: "A" } });
  assertEquals((await run("id\n1\n", "--config=same.json")).status, 0);
});

Deno.test("what is no journal, a damaged one and one of a later version are refused and left as they are", async () => {
  const { run, journal, calls } = await job();
  await run("id\n1\n2\n");
  const good = readFileSync(journal, "utf8");
  const files = [
    ["id\n1\n", "not a journal"],
    ['{\n  "a": 1\n}\n', "not a journal"],
    ['{"a":1}\n', "not a journal"],
    ["\n", "not a journal"],
    [good.replace('{"end"', "garbage"), "damaged at line 4"],
    [good.replace('"version":2', '"version":3'), "later magicli"],
  ];
  for (const [text, message] of files) {
    writeFileSync(journal, text);
    assertFails(await run("id\n1\n"), 2, message);
    assertEquals(readFileSync(journal, "utf8"), text);
  }
  assertEquals(calls, [1, 2]);
});

Deno.test("a journal that is cut at any byte repeats no call that it knows of", async () => {
  const { run, journal, calls } = await job();
  await run("id\n1\n2\n");
  // The run is given a number that no process has, as after a kill.
  const whole = readFileSync(journal, "utf8").replace(/"pid":\d+/, '"pid":2147483000');
  for (let length = 0; length <= whole.length; length++) {
    const cut = whole.slice(0, length);
    const [begun, ended] = [/"line":\d+}/g, /"ticket":"T\d"}}/g].map((mark) => cut.match(mark)?.length ?? 0);
    writeFileSync(journal, cut);
    calls.length = 0;
    const { status, stderr } = await run("id\n1\n2\n");
    assertEquals([status, calls, stderr.includes("--redo-unknown")], [
      begun - ended,
      [1, 2].slice(begun),
      begun > ended,
    ], cut);
    assertEquals((await run("id\n1\n2\n", "--redo-unknown")).stdout, tickets(1, 2), cut);
  }
});

Deno.test("two runs can't share a journal", async () => {
  const line = ["f", "--each", `--journal=${join(folderWith(), "j.jsonl")}`];
  let second;
  const module = { f: async (_id) => void (second = await runWith({ module }, line, "2\n")) };
  assertEquals((await runWith({ module }, line, "1\n")).status, 0);
  assertFails(second, 2, "in use by another run");
});

Deno.test("a run on another machine is taken to be at work for a minute after its last line", async () => {
  const { run, journal } = await job();
  await run("id\n1\n");
  writeFileSync(journal, '{"run":"far","host":"elsewhere","pid":1}\n', { flag: "a" });
  const makeOld = (seconds) => utimesSync(journal, 0, Date.now() / 1000 - seconds);
  makeOld(30);
  assertFails(await run("id\n1\n"), 2, "try again in a minute");
  makeOld(65);
  assertEquals([(await run("id\n1\n")).status, (await run("id\n1\n")).status], [0, 0]);
});

Deno.test("a journal holds no secret, not even from a result or an error", async () => {
  const { tool, journal } = await job();
  const run = () =>
    tool(
      "login --token=tok-9182 --each --input-format=csv --keep-going --journal=j.jsonl",
      "user,password\nann,open sesame\nbo,hunter2\n",
    );
  await run();
  assert(!/sesame|hunter2|9182/.test(readFileSync(journal, "utf8")));
  const { stdout, stderr } = await run();
  assertEquals(stdout, '{"user":"ann","url":"https://***@host/***"}\n');
  assertStringIncludes(stderr, "held a secret");
});

Deno.test("the journal of version 1 opens whole", async () => {
  const sample = (name) => join(FIXTURES, "journal", name);
  const journal = join(folderWith(), "copy.jsonl");
  copyFileSync(sample("version1.jsonl"), journal);
  utimesSync(journal, 0, 0);
  let stdout = "";
  const options = {
    modulePath: sample("tickets.ts"),
    stdout: { writeSync: (bytes) => (stdout += new TextDecoder().decode(bytes), bytes.length) },
  };
  const line = [
    "open",
    "--prefix=Ü",
    "--since=2026-01-02",
    `--each=${sample("rows.csv")}`,
    `--journal=${journal}`,
    "--keep-going",
  ];
  const { stderr } = await runWith(options, line);
  assertEquals(stdout, '{"ticket":"Ü1","big":12345678901234567890}\n{"ticket":"Ü1"}\nbytes\nNaN\n1\n2\ncalled for 7\n');
  assertEquals(stderr.match(/line \d+: An earlier call/g), ["line 9: An earlier call"]);
});

Deno.test("a journal tells apart options that are objects, and steps, but not ways to print", async () => {
  const tool = toolWith({
    "mod.ts":
      `export const get = (id: number, url?: URL, like?: RegExp, key?: ArrayBuffer, day?: Date, ids?: Set<number>) =>
      "id " + id;`,
  });
  const pairs = [
    ["--url=https://a.example", "--url=https://b.example"],
    ["--like=a", "--like=b"],
    ["--key=a", "--key=b"],
    ["--day=2024", "--day=2025"],
    ["--ids=1", "--ids=2"],
    ["--.padEnd 6", "--.padEnd 7"],
    ["--.padEnd --maxLength=6", "--.padEnd --maxLength=7"],
  ];
  for (const [index, [first, second]] of pairs.entries()) {
    const run = (flags) => tool(`get --each --journal=j${index}.jsonl ${flags}`, "1\n");
    assertEquals([(await run(first)).status, (await run(`${first} --json`)).status], [0, 0], first);
    assertFails(await run(second), 2, "with other options");
  }
});

Deno.test("bytes are printed again as they were, but for a secret in them", async () => {
  const tool = toolWith({
    "mod.ts": 'export const pack = (/** @secret */ key: string) => new TextEncoder().encode("key " + key);',
  });
  const run = () => tool("pack --each --journal=j.jsonl --json", "bytes-in-the-open\n");
  const bytesOf = (text) => `[${new TextEncoder().encode(text)}]\n`;
  assertEquals((await run()).stdout, bytesOf("key bytes-in-the-open"));
  const { stdout, stderr } = await run();
  assertEquals(stdout, bytesOf("key ***"));
  assertStringIncludes(stderr, "held a secret");
});

Deno.test("a plain line and a JSON value are each known by their own content", async () => {
  for (const [first, second] of [["1\n", "2\n"], ['{"id":1}\n', '{"id":2}\n']]) {
    const { tool, calls } = await job();
    await tool("open --each --journal=j.jsonl", first);
    const { stdout } = await tool("open --each --journal=j.jsonl", second + first);
    assertEquals([stdout, calls], [tickets(2, 1), [1, 2]]);
  }
});

Deno.test("a journal that can't be opened is a usage error, and nothing is called", async () => {
  const { tool, calls } = await job();
  assertFails(await tool(["open", "--each", `--journal=${tool.path("")}`], "1\n"), 2, "Cannot use the journal");
  assertEquals(calls, []);
});

Deno.test("a secret that a step takes is not written to the journal", async () => {
  const tool = toolWith({
    "mod.ts": `export const user = (id: number) => ({ sign: (/** @secret */ key: string) => id + " " + key });`,
  });
  assertEquals((await tool("user --each --journal=j.jsonl --.sign from-a-step", "1\n")).stdout, "1 from-a-step\n");
  assertStringIncludes(readFileSync(tool.path("j.jsonl"), "utf8"), '"1 ***"');
});

Deno.test("a file of other JSON Lines is not taken for a journal, whatever its keys", async () => {
  const { run, calls, journal } = await job();
  for (const text of ['{"run":"a"}\n', '{"magi\n{"run":"a"}\n']) {
    writeFileSync(journal, text);
    assertFails(await run("id\n1\n"), 2, "is not a journal");
    assertEquals([readFileSync(journal, "utf8"), calls], [text, []]);
  }
});

Deno.test("the journal of version 2 opens whole", async () => {
  const names = ["tickets.ts", "rows.csv", "version2.jsonl"];
  const tool = toolWith(Object.fromEntries(names.map((name) => [name, readFileSync(join(FIXTURES, "journal", name))])));
  const [module, rows, journal] = names.map(tool.path);
  const line = ["open", "--prefix=Ü", "--since=2026-01-02", `--each=${rows}`, `--journal=${journal}`];
  const { stdout } = await runWith({ modulePath: module }, line);
  assertEquals(stdout, [1, 1, 3, 4, 5, 6, 7, 8].map((id) => `noted for ${id}\n`).join(""));
});

Deno.test("a secret may be renewed, at any depth, but not lead to another place", async () => {
  const tool = toolWith({
    "mod.ts":
      `export const f = (id: number, /** @secret */ url: string, site: { keys?: { /** @secret */ pin: string; user?: string } } = {}) => id;`,
  });
  const status = async (url, pin) =>
    (await tool(`f --url=${url} --keys.pin=${pin} --each --journal=j.jsonl`, "1\n")).status;
  assertEquals(await status("db://me:q7first@host/shop", "k1111x"), 0);
  assertEquals(await status("db://me:q7second@host/shop", "k2222x"), 0);
  assertEquals([
    await status("db://me:q7second@other/shop", "k2222x"),
    await status("db://me:q7second@host/test", "k2222x"),
  ], [2, 2]);
  assertEquals(await status("db://me:q7second@host/shop", "k2222x --keys.user=bo"), 2);
});

Deno.test("records that differ only inside bytes or one of the platform's objects are not taken for each other", async () => {
  const tool = toolWith({ "mod.ts": "export const f = (a: ArrayBuffer, b: Request) => a.byteLength + b.url;" });
  const run = async (a, b) =>
    (await tool("f --each --journal=j.jsonl --redo-unknown", JSON.stringify({ a, b }))).stdout;
  assertEquals(
    [await run("x", "http://a/"), await run("xy", "http://a/"), await run("xy", "http://b/")],
    ["1http://a/\n", "2http://a/\n", "2http://b/\n"],
  );
});

Deno.test("a journal says its version and that its run has left, and a dry run makes none", async () => {
  const { run, journal } = await job();
  assertEquals([(await run("id\n1\n", "--dry-run")).status, existsSync(journal)], [0, false]);
  await run("id\n1\n");
  const text = readFileSync(journal, "utf8");
  const [header, { run: id }, ...rest] = text.trim().split("\n").map((line) => JSON.parse(line));
  assertEquals([header.version, rest.at(-1)], [2, { left: id }]);
  assert(/^[\da-f]{32}$/.test(rest[0].begin), rest[0].begin);
  await run("id\n1\n2\n", "--dry-run");
  assertEquals(readFileSync(journal, "utf8"), text);
});

Deno.test(
  "a run that had the lock is over once another has it, though it was on another machine",
  linuxOnly,
  async () => {
    const { run, journal } = await job();
    await run("id\n1\n");
    writeFileSync(journal, '{"run":"far","host":"elsewhere","pid":1,"locked":true}\n', { flag: "a" });
    assertEquals((await run("id\n1\n")).status, 0);
  },
);

Deno.test("a number that JSON can't hold is printed again as it was", async () => {
  const tool = toolWith({ "mod.ts": "export const f = (id: number) => id / 0;" });
  for (let run = 0; run < 2; run++) {
    assertEquals((await tool("f --each --journal=j.jsonl", "1\n")).stdout, "Infinity\n");
  }
});
