// How the less usual results are printed, and what the writer that is given to run() may do.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Writable } from "node:stream";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const print = (result, flags = "") => runWith({ module: { f: () => result } }, `f ${flags}`);

Deno.test("a date and a URL are their text in a cell, and a negative number is no formula", async () => {
  const record = { at: new Date(0), link: new URL("https://example.com/"), tiny: -1e-7 };
  assertPrints(await print([record], "--csv"), "at,link,tiny\n1970-01-01T00:00:00.000Z,https://example.com/,-1e-7");
});

Deno.test("a stream's items may be promises", async () => {
  assertPrints(await print([Promise.resolve("a"), "b"].values()), "a\nb");
});

Deno.test("an error in a result's own toJSON is the function's failure", async () => {
  const toJSON = () => {
    throw new RangeError("Not now.");
  };
  assertFails(await print({ inner: { toJSON } }, "--json"), 1, "RangeError: Not now.");
});

Deno.test("a Node stream that fails is a failure to write", async () => {
  const stdout = new Writable({ write: (_chunk, _encoding, done) => done(new Error("No room.")) }).on(
    "error",
    () => {},
  );
  assertFails(await runWith({ module: { f: () => "a" }, stdout }, "f"), 1, "Cannot write the output: No room.");
});

const tool = toolWith({
  "mod.ts": `
    export const ticket = (id: number): { ticket: string; note?: string } => ({ ticket: "T" + id });
    export const tickets = (id: number): { ticket: string }[] => [{ ticket: "T" + id }, { ticket: "U" + id }];
    export const refuse = (id: number) => { throw { message: "No " + id }; };
    export const odd = (id: number) => id === 1 ? { a: 1 } : { b: NaN };`,
});

Deno.test("the declared columns are left out where a hook makes something else of the result", async () => {
  assertPrints(await tool("ticket --each --csv", "1\n"), "ticket,note\nT1,");
  const pipe = { after: ({ ticket }) => ({ short: ticket }) };
  assertPrints(await runWith({ modulePath: tool.path("mod.ts"), pipe }, "ticket --each --csv", "1\n"), "short\nT1");
});

Deno.test("beside its input, a result has its declared columns, unless it is a list", async () => {
  assertPrints(await tool("ticket --each --csv --with-input", "1\n"), "input,ticket,note,error\n1,T1,,");
  assertStringIncludes((await tool("tickets --each --csv --with-input", "1\n")).stdout, "input,result,error\n");
});

Deno.test("a thrown object's message stands beside its input, even in the first row", async () => {
  assertEquals((await tool("refuse --each --with-input --keep-going", "1\n")).stdout, '{"input":"1","error":"No 1"}\n');
});

Deno.test("a result that fits neither the header nor JSON is still shown whole", async () => {
  assertStringIncludes((await tool("odd --each --csv", "1\n2\n")).stderr, "{ b: NaN }");
});

Deno.test("a slow writer gets the rows in their order", async () => {
  const written = [];
  let delay = 20;
  const write = (text) => new Promise((resolve) => setTimeout(resolve, delay -= 5)).then(() => written.push(text));
  await runWith({ modulePath: tool.path("mod.ts"), stdout: { write } }, "ticket --each --csv --with-input", "1\n2\n");
  assertEquals(written.join(""), "input,ticket,note,error\n1,T1,,\n2,T2,,\n");
});

Deno.test("an instance whose data is private is printed by its own text, without quotes", async () => {
  class Id {
    #text = "a-1";
    toString() {
      return this.#text;
    }
  }
  assertPrints(await runWith({ module: { f: () => new Id() } }, "f"), "a-1");
});
