// `--each` as a job: its output, `--with-input`, `--retries`, `--timeout`, `--rate`, and what every call goes through.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export const look = async (id: number): Promise<{ id: number; city?: string; zip: number } | null> =>
      id === 1 ? null : id === 2 ? { id, zip: 2 } : { id, city: "Oslo", zip: 3 };
    export const grow = (id: number) => id === 1 ? null : id === 3 ? { id, more: true } : { id };
    export const money = (n: number) => ({ text: n.toFixed(2), formula: "-1+1" });
    export const odd = (id: number) => { if (id % 2 === 0) throw new Error("HTTP 503"); return { id: "T" + id }; };
    export const ratio = (n: number) => 0 / n;
    export function* twice(id: number) { yield id; yield id; }
    export const login = (user: string, /** @secret */ pin: string, db?: { host: string; /** @secret */ key: string }) => user;
    export const unlock = (/** @secret */ pin: string) => pin.length;
    export const own = (ms: number, timeout = 1) => ms + " " + timeout;
    /** @confirm Delete {id}? */
    export const drop = (id: number) => id;
    export const hang = (id: number, signal: AbortSignal) =>
      id === 2 ? new Promise(() => signal.onabort = () => globalThis.abortedFor = signal.reason.name) : id;`,
});
const printed = async (line, stdin) => (await tool(line, stdin)).stdout;

Deno.test("the declared return type gives the header of --csv, and null is an empty row", async () => {
  assertPrints(await tool("look --each --csv", "1\n2\n3\n"), "id,city,zip\n,,\n2,,2\n3,Oslo,3");
  assertPrints(await tool("look --each --csv", "1\n"), "id,city,zip\n,,");
  assertPrints(await tool("money --n=-5 --csv"), "text,formula\n-5.00,'-1+1");
});

Deno.test("a result that does not fit goes whole to stderr, and the run goes on", async () => {
  const { status, stdout, stderr } = await tool("grow --each --csv", "1\n2\n3\n4\n");
  assertEquals([status, stdout], [1, 'id\n""\n2\n4\n']);
  assertStringIncludes(stderr, '\n{"id":3,"more":true}\n');
  assert(!/fail|error/.test(stderr), stderr);
  assertStringIncludes((await tool("ratio --each --json", "0\n1\n")).stderr, "its result is:\nNaN");
});

Deno.test("--with-input gives each record one line", async () => {
  assertEquals(
    await printed("odd --each --with-input --keep-going", '{"id":1,"who":"Ann"}\n{"id":2}\nnonsense\n'),
    '{"input":{"id":1,"who":"Ann"},"result":{"id":"T1"}}\n{"input":{"id":2},"error":"HTTP 503"}\n' +
      '{"input":null,"error":"It is not valid JSON. In JSON Lines, each record is on one line."}\n',
  );
  assertPrints(await tool("twice --each --with-input", "7\n"), '{"input":"7","result":[7,7]}');
  assertEquals(await printed("odd --each --with-input", "2\n"), "");
});

Deno.test("--with-input keeps both columns of one name, and the order of the file's", async () => {
  const rows = "id,error,2024\n2,x,\n3,,y\n";
  assertEquals(
    await printed("odd --each --input-format=csv --with-input --keep-going --csv", rows),
    "id,input.error,2024,result.id,error\n2,x,,,HTTP 503\n3,,y,T3,\n",
  );
  assertPrints(await tool("ratio --each --with-input --table", "5\n"), "input   result   error\n5       0");
  tool.write({ "keys.jsonl": '{"id":1}\n{"id":3,"who":"Bo"}\n' });
  assertPrints(await tool("odd --each=keys.jsonl --with-input --csv"), "id,who,result.id,error\n1,,T1,\n3,Bo,T3,");
});

Deno.test("--with-input masks a record's secrets, and leaves alone what only looks like another's", async () => {
  const records =
    '{"user":"ann","pin":"1234","note":"is 1234"}\n{"user":"x1234","pin":"7","db":{"host":"h","key":"k"}}\n';
  assertEquals(
    await printed("login --each --with-input", records),
    '{"input":{"user":"ann","pin":"***","note":"is ***"},"result":"ann"}\n' +
      '{"input":{"user":"x1234","pin":"***","db":{"host":"h","key":"***"}},"result":"x1234"}\n',
  );
  assertPrints(await tool("unlock --each --with-input", "ab\n"), '{"input":"***","result":2}');
});

/** Runs a line against a function that fails with each of the errors in turn, and counts its calls. */
async function afterErrors(errors, flags) {
  const starts = [];
  const f = (id) => {
    starts.push(performance.now());
    return errors.length ? Promise.reject(errors.shift()) : id;
  };
  return { ...await runWith({ module: { f } }, `f --each ${flags}`, "7\n"), starts };
}

Deno.test("the pause before a retry doubles from a quarter of a second up to 30, and is spread a little", async () => {
  const [pauses, realTimer] = [[], setTimeout];
  // Only a pause that was spread is no whole number, so the timers that other tests have left go on as they were.
  globalThis.setTimeout = (callback, milliseconds, ...rest) => {
    if (!(milliseconds % 1)) return realTimer(callback, milliseconds, ...rest);
    pauses.push(milliseconds);
    return realTimer(callback);
  };
  const result = await afterErrors(Array(9).fill(new Error("429")), "--retries 9")
    .finally(() => globalThis.setTimeout = realTimer);
  assertPrints(result, "7");
  const least = [250, 500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000];
  assertEquals(pauses.map((pause, at) => pause >= least[at] && pause < 1.25 * least[at]), least.map(() => true));
});

Deno.test("--retries calls again after a growing pause, but not after a final error", async () => {
  const twice = await afterErrors([new Error("429"), new Error("429")], "--retries 2");
  assertPrints(twice, "7");
  const [first, second, third] = twice.starts;
  assert(second - first >= 240 && third - second >= 490, String(twice.starts));
  const spent = await afterErrors([new Error("one"), new Error("two")], "--retries 1");
  assertFails(spent, 1, "two", "2 calls were made");
  const final = await afterErrors([Object.assign(new Error("No."), { exitStatus: 4 })], "--retries 2");
  assertEquals([final.status, final.starts.length], [4, 1]);
});

Deno.test("--timeout aborts the signal and fails the call, which only --redo-unknown repeats", async () => {
  const { status, stdout, stderr } = await tool("hang --each --timeout 0.05 --retries 3 --keep-going", "1\n2\n3\n");
  assertEquals([status, stdout, globalThis.abortedFor], [1, "1\n3\n", "TimeoutError"]);
  assertStringIncludes(stderr, "line 2: The call did not end within 0.05 s");
  assertFails(await tool("hang --each --timeout 0.05 --retries 1", "2\n"), 1, "1 call was made");
  assertFails(await tool("hang --each --timeout 0.05 --retries 1 --redo-unknown", "2\n"), 1, "2 calls were made");
});

Deno.test("--rate spaces the starts, those of retries too, and a failure calls none that wait", async () => {
  const { starts } = await afterErrors([new Error("429")], "--retries 1 --rate 2");
  assert(starts[1] - starts[0] >= 490, String(starts));
  assertFails(await tool("odd --each --jobs 4 --rate 2", "2\n3\n5\n"), 1, "1 call was made");
});

Deno.test("--jobs overlaps async generators, and prints their items in order", async () => {
  let letFirstGo;
  const met = new Promise((resolve) => letFirstGo = resolve);
  async function* f(id) {
    yield `${id} starts`;
    if (id === 1) await met;
    letFirstGo();
    for (let item = 0; item < 1500; item++) yield id;
    if (id === 2) throw new Error("late");
  }
  const { stdout, stderr } = await runWith({ module: { f } }, "f --each --jobs 2", "1\n2\n");
  assertEquals(stdout, `1 starts\n${"1\n".repeat(1500)}2 starts\n${"2\n".repeat(1500)}`);
  assertStringIncludes(stderr, "line 2: late");
});

Deno.test("every record's call goes through the hooks and the question", async () => {
  const pipe = { before: ({ id }) => ({ id: id * 2 }), after: (result) => `${result}!`, stdin: () => ({ id: 0 }) };
  for (const [name, expected] of Object.entries({ before: "2\n4\n6", after: "1!\n2!\n3!", stdin: "1\n2\n3" })) {
    assertPrints(
      await runWith({ module: { f: (id) => id }, pipe: { [name]: pipe[name] } }, "f --each", "1\n2\n3\n"),
      expected,
    );
  }
  tool.write({ "ids.txt": "1\n2\n3\n" });
  const refused = await tool("drop --each=ids.txt --keep-going --jobs 2");
  assertFails(refused, 2, "Delete 1? (and likewise for each record");
  assertEquals(refused.stderr.match(/^error/gm).length, 1);
  assertPrints(await tool("drop --each=ids.txt --yes"), "1\n2\n3");
});

Deno.test("the flags of --each yield to a parameter of their name, and only after the command's", async () => {
  assertPrints(await tool("own --each --timeout 9", "5\n"), "5 9");
  assertPrints(await tool("--each --timeout=30 own", "5\n"), "5 1");
  const module = { a: (timeout) => `a ${timeout}`, b: (timeout) => `b ${timeout}` };
  assertPrints(await runWith({ module }, "b --timeout 5"), "b 5");
  assertFails(await runWith({ module }, "--timeout 5 b"), 2, "goes with --each");
  assertFails(await runWith({ module: { f: ({ ...all }) => all } }, "f --rate 3"), 2, "goes with --each");
});

for (
  const flags of ["--retries -1", "--timeout 0", "--timeout 5s", "--rate x", "--journal=", "--redo-unknown", "--jobs 0"]
) {
  Deno.test(`--each refuses ${flags}`, async () =>
    assertFails(await tool(`odd --each ${flags}`, "1\n"), 2, flags.split(/[ =]/)[0]));
}
