import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
import { assertFails, assertPrints, FIXTURES } from "../support/process.ts";

const module = { echo: (a, b) => [a, b] };

Deno.test("hooks run in order, and thenables are awaited", async () => {
  const mark = (letter) => (args) => ({ then: (done) => done({ a: args.a + letter }) });
  const options = {
    module: { f: (a) => `${a}F` },
    pipe: { stdin: () => ({ a: "lost" }), before: mark("G"), after: (result) => `${result}g` },
    commands: { f: { pipe: { stdin: (text) => ({ a: text }), before: mark("C"), after: (result) => `${result}c` } } },
  };
  assertPrints(await runWith(options, "f", "S\n"), "SGCFcg");
});

Deno.test("a hook sees every bound value, and the words", async () => {
  const seen = [];
  const options = { module, pipe: { before: (...given) => void seen.push(given) } };
  await runWith(options, "echo 1 --b=true");
  await runWith(options, "echo 1 -- 2 spare");
  assertEquals(seen, [[{ a: 1, b: true }, ["1"], undefined], [{ a: 1, b: "2" }, ["1"], ["2", "spare"]]]);
});

Deno.test("a hook may change args in place, or return JSON", async () => {
  assertPrints(await runWith({ module, pipe: { before: (args) => void (args.b = 2) } }, "echo 1"), "[1,2]");
  assertPrints(await runWith({ module, pipe: { stdin: (text) => text } }, "echo", '{"b":2,"c":3}'), "[null,2]");
  assertFails(await runWith({ module, pipe: { before: () => 5 } }, "echo"), 1, "before hook returned 5");
});

Deno.test("the stdin hook is skipped when stdin is empty", async () => {
  assertPrints(await runWith({ module, pipe: { stdin: () => ({ a: "hook" }) } }, "echo 1"), "[1,null]");
});

Deno.test("after: JSON.stringify prints JSON", async () => {
  assertPrints(await runWith({ module: { f: (a) => a }, pipe: { after: JSON.stringify } }, "f x"), '"x"');
});

Deno.test("an option that names no parameter reaches only the hooks", async () => {
  const echo = { options: [{ name: "loud", type: "Boolean" }], pipe: { after: (result, { loud }) => [result, loud] } };
  assertPrints(await runWith({ module, commands: { echo } }, "echo --loud 1"), "[[1,null],true]");
});

Deno.test("a key from a hook is passed on where unknown options are", async () => {
  const pipe = { before: (args) => ({ ...args, added: 2 }) };
  assertPrints(await runWith({ module: { f: ({ a, ...more }) => [a, more] }, pipe }, "f --a=1"), '[1,{"added":2}]');
});

Deno.test("a value from a hook counts as given, and one that it takes away as missing", async () => {
  const modulePath = join(FIXTURES, "typed/values.ts");
  assertPrints(await runWith({ modulePath, pipe: { before: () => ({ value: 1 }) } }, "number"), "1");
  assertPrints(
    await runWith({ modulePath, pipe: { before: (args) => ({ ...args, id: 1 }) } }, "user --name=A"),
    '{ name: "A", id: 1 }',
  );
  assertFails(await runWith({ modulePath, pipe: { before: () => ({}) } }, "number 1"), 2, "--value");
});

Deno.test("a hook that throws stops the call", async () => {
  const before = () => Promise.reject(new Error("not allowed"));
  assertFails(await runWith({ module, pipe: { before } }, "echo"), 1, "not allowed");
});

Deno.test("a mistake on the command line runs no hook", async () => {
  let calls = 0;
  assertFails(await runWith({ module, pipe: { before: () => void calls++ } }, "echo --c=1"), 2, "--c");
  assertEquals(calls, 0);
});
