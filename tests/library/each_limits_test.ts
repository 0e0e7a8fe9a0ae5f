// How much a run of `--each` holds, says and checks, however long its input is.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const linesUpTo = (count, lineOf = (index) => index) =>
  Array.from({ length: count }, (_, index) => `${lineOf(index)}\n`).join("");

/** Gives the count once a pause has passed in which it did not grow. */
async function onceStill(count) {
  let before;
  do {
    before = count();
    await new Promise((resolve) => setTimeout(resolve, 100));
  } while (count() > before);
  return before;
}

Deno.test("behind a slow call, at most 1,000 finished ones wait", async () => {
  let calls = 0;
  const f = (id) => {
    calls++;
    return id === 0 ? onceStill(() => calls) : id;
  };
  const { stdout } = await runWith({ module: { f } }, "f --each --jobs 2", linesUpTo(3000));
  const [callsBehindIt, ...others] = stdout.trim().split("\n").map(Number);
  assert(callsBehindIt <= 1002, `${callsBehindIt} calls were made.`);
  assertEquals(others.length, 2999);
});

Deno.test("a stream is read at most 1,000 items ahead of its turn", async () => {
  let read = 0;
  async function* f(id) {
    if (id === 0) yield await onceStill(() => read);
    while (id === 1 && read < 3000) yield read++;
  }
  const { stdout } = await runWith({ module: { f } }, "f --each --jobs 2", "0\n1\n");
  const [readAhead, ...items] = stdout.trim().split("\n").map(Number);
  assert(readAhead <= 1000, `${readAhead} items were read.`);
  assertEquals(items.length, 3000);
});

Deno.test("a reader that leaves ends the run, and closes the streams that were read ahead", async () => {
  const [begun, finished, closed] = [[], [], []];
  async function* f(id) {
    begun.push(id);
    try {
      for (let item = 0; item < 100_000; item++) yield item;
      finished.push(id);
    } finally {
      closed.push(id);
    }
  }
  const stdout = { write: () => Promise.reject(Object.assign(new Error("Gone."), { code: "EPIPE" })) };
  const { stderr } = await runWith({ module: { f }, stdout }, "f --each --jobs 2 --keep-going", linesUpTo(5));
  await onceStill(() => closed.length);
  assertEquals([stderr, begun, finished, closed.sort()], ["", [0, 1], [], [0, 1]]);
});

const tool = toolWith({
  "mod.ts": `
    export const pay = (id: number, note = "") => id;
    export class Code { constructor(text: string) { if (text === "bad") throw new Error("no code"); } m() {} }
    export const use = (code: Code) => "used";
    export const fail = (id: number) => { throw id === 1 ? "plain text" : new TypeError("typed"); };
    /** @confirm Sure? */
    export const drop = (id: number) => id;`,
});

Deno.test("the warnings about keys have a limit", async () => {
  const records = linesUpTo(300, (index) => JSON.stringify({ id: 1, [`other${index}`]: 1 }));
  assertEquals((await tool("pay --each", records)).stderr.trim().split("\n").length, 100);
});

Deno.test("at most 100 keys that name no option are listed", async () => {
  const others = Array.from({ length: 150 }, (_, index) => [`other${index}`, 1]);
  const { stderr } = await tool("pay --each", JSON.stringify({ id: 1, ...Object.fromEntries(others) }));
  assertEquals(stderr.match(/"other\d+"/g).length, 100);
});

Deno.test("the check of a file makes each instance, before any call", async () => {
  tool.write({ "codes.txt": "good\nbad\n" });
  const result = await tool("use --each=codes.txt");
  assertFails(result, 2, "line 2", "no code");
  assert(result.stderr.endsWith("0 calls were made.\n"), result.stderr);
});

Deno.test("a failure after a call says how to go on, and --with-input has its bare message", async () => {
  assertFails(await tool("fail --each", "1\n"), 1, "1 call was made. To go on after a failure, add --keep-going.");
  assertEquals(
    (await tool("fail --each --with-input --keep-going", "1\n2\n")).stdout,
    '{"input":"1","error":"plain text"}\n{"input":"2","error":"typed"}\n',
  );
});

Deno.test("the question names where the records come from", async () => {
  tool.write({ "ids.txt": "1\n" });
  assertFails(await tool("drop --each=-", "1\n"), 2, "each record of stdin");
  assertFails(await tool("drop --each=ids.txt"), 2, "ids.txt)");
});

Deno.test("--columns makes a table of what would be lines, unless they are named as that", async () => {
  tool.write({ "rows.txt": "1,a\n" });
  assertPrints(await tool("pay --each --columns=id,note", "1,a\n"), "1");
  assertPrints(await tool("pay --each=rows.txt --columns=id,note"), "1");
  assertFails(await tool("pay --each --columns=id,note --input-format=lines", "1,a\n"), 2, "--columns is for CSV");
});

Deno.test("--jobs, --retries, --timeout and --rate each have a largest value", async () => {
  for (const [flag, most] of Object.entries({ jobs: 10_000, retries: 1000, timeout: 1e6, rate: 1e6 })) {
    assertPrints(await tool(`pay --each --${flag} ${most}`, "1\n"), "1");
    const refused = await tool(`pay --each --${flag} ${most + 1}`, "1\n");
    assertEquals(refused.status, 2);
    assertStringIncludes(refused.stderr, `--${flag}`);
  }
});

Deno.test("the check of a file finds a record that lacks a value, unless a hook may give it", async () => {
  tool.write({ "lacking.jsonl": '{"id":1}\n{"note":"a"}\n' });
  assertFails(await tool("pay --each=lacking.jsonl"), 2, "line 2", "--id");
  const hooked = { modulePath: tool.path("mod.ts"), pipe: { before: (args) => ({ id: 7, ...args }) } };
  assertPrints(await runWith(hooked, ["pay", `--each=${tool.path("lacking.jsonl")}`]), "1\n7");
});

Deno.test("a result that the header has no room for goes to stderr, with its input", async () => {
  const module = { f: (id) => id === 1 ? { a: 1 } : { b: 2 } };
  const { status, stdout, stderr } = await runWith({ module }, "f --each --with-input --csv", "1\n2\n");
  assertEquals([status, stdout], [1, "input,a,error\n1,1,\n2,,\n"]);
  assertStringIncludes(stderr, '{"input":"2","result":{"b":2}}');
});
