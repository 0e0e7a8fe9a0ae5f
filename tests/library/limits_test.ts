// The limits that the manual names, each on both of its sides.
import { assert, assertEquals } from "@std/assert";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const nested = (levels, inner) => levels ? { a: nested(levels - 1, inner) } : inner;
const listed = async (module) => JSON.parse((await runWith({ module }, "--help-json")).stdout).commands.length;

Deno.test("exports that are nested more than 16 levels deep run, but are not listed", async () => {
  const deep = nested(20, () => "found");
  assertEquals([await listed(nested(16, () => 1)), await listed(deep)], [1, 0]);
  assertPrints(await runWith({ module: deep }, Array(20).fill("a").join("-")), "found");
});

Deno.test("a dotted option has at most 32 levels", async () => {
  const given = (levels) => runWith({ module: { f: (a) => typeof a } }, ["f", `--a${".b".repeat(levels - 1)}=1`]);
  assertPrints(await given(32), "object");
  assertFails(await given(34), 2, "32");
});

Deno.test("a rest parameter takes at most 100,000 values", async () => {
  const tool = toolWith({ "mod.ts": "export const count = (...items: string[]) => items.length;" });
  assertPrints(await tool("count -", "x\n".repeat(100_000)), "100000");
  assertFails(await tool("count -", "x\n".repeat(100_001)), 2, "100,000");
});

Deno.test("a line that comes in many pieces is whole", async () => {
  const tool = toolWith({
    "mod.ts": `export async function* ends(lines: AsyncIterable<string>) {
      for await (const line of lines) yield [line[0], line.length, line.at(-1)].join();
    }`,
  });
  const pieces = ["first\na", ...Array(30).fill("-".repeat(10_000)), "z\nlast"];
  assertPrints(await tool("ends -", ReadableStream.from(pieces)), "f,5,t\na,300002,z\nl,4,t");
});

Deno.test("an error with very many causes or issues shows the first ones", async () => {
  const reported = async (error) => (await runWith({ module: { f: () => Promise.reject(error) } }, "f")).stderr;
  const messages = Array.from({ length: 30 }, (_, index) => `fault ${index + 1}.`);
  const causes = await reported(new AggregateError(messages.map((message) => new Error(message)), "Many."));
  assert(causes.includes("fault 9.") && !causes.includes("fault 11."), causes);
  const issues = messages.map((message) => ({ message, path: ["a"] }));
  const lines = await reported(Object.assign(new Error("Invalid."), { name: "ZodError", issues }));
  assert(lines.includes("fault 20.") && lines.includes("10 more issues"), lines);
});

Deno.test("a chain of causes is cut, and an error with its own status shows none", async () => {
  const reported = async (error) => (await runWith({ module: { f: () => Promise.reject(error) } }, "f")).stderr;
  const chain = (level) => new Error(`level ${level}.`, { cause: level < 30 ? chain(level + 1) : undefined });
  const lines = await reported(chain(1));
  assert(lines.includes("level 10.") && !lines.includes("level 15."), lines);
  assertEquals(await reported(Object.assign(chain(1), { exitStatus: 3 })), "error: level 1.\n");
});

Deno.test("records in one JSON text have at most 256 MiB together", async () => {
  const pieces = ReadableStream.from(["[\n1,\n", ...Array(257).fill(" ".repeat(2 ** 20)), "2]"]);
  const result = await runWith({ module: { f: (a) => a } }, "f --each --input-format=json", pieces);
  assertFails(result, 2, "larger than 256 MiB");
});

Deno.test("a list has at most 50,000 commands and says so, and the others still run", async () => {
  const module = Object.fromEntries(Array.from({ length: 50_001 }, (_, at) => [`f${at}`, () => at]));
  const { stdout } = await runWith({ module }, "--help");
  assert(stdout.includes("cut at 50,000") && !stdout.includes("f50000"), stdout.slice(-300));
  assertPrints(await runWith({ module }, "f50000"), "50000");
});

Deno.test("objects that all hold each other are each shown once", async () => {
  const all = Array.from({ length: 12 }, (_, id) => ({ id, others: new Set(), byId: new Map() }));
  for (const one of all) for (const other of all) one.others.add(other), one.byId.set(other.id, other);
  const { stdout } = await runWith({ module: { f: () => all[0] } }, "f");
  assertEquals([stdout.match(/\bid: /g).length, stdout.includes("[shown elsewhere]")], [12, true]);
});
