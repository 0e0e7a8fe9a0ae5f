// Less usual ways to declare a parameter or a default.
import { assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, folderWith } from "../support/process.ts";

const typed = toolWith({
  "mod.ts": `
    const BASE = { depth: -2 };
    const SIZES = { small: 1 << 3 } as const;
    export const spread = (options = { ...BASE, wide: !0 }, size = SIZES.small) => [options, size];
    export const choose = (options: { near?: "north" | "south" | "east" | "western"; far?: "north" | "south" | "east" | "westerly" }) => {};
    export const alike = (options: { from_line?: number; fromLine?: number }) => options;
    export const pair = (given: [number, number]) => given;
    export function deep(options: { server: { /** Where it listens */ port?: number } }) {}`,
});

Deno.test("a default is worked out through spreads, operators and members", async () => {
  assertPrints(await typed("spread --no-wide"), '[{"depth":-2,"wide":false},8]');
  assertFails(await typed("spread --depth far"), 2, "expected a number");
  assertMatch((await typed("spread --help")).stdout, /default: 8/);
});

Deno.test("choices stand for the type while they take at most 24 characters", async () => {
  const { stdout } = await typed("choose --help");
  assertEquals(stdout.match(/north\|\S+/g), ["north|south|east|western"]);
});

Deno.test("help shows a deep member that has a comment", async () => {
  assertMatch((await typed("deep --help")).stdout, /--server\.port number +Where it listens/);
});

const folder = folderWith({
  "mod.js": `
    /**
     * @overload
     * @param {number} id
     *//**
     * @overload
     * @param {string} name
     * @param {boolean} exact
     */
    export function find(...given) { return given; }
    export function merged(options) { const all = Object.assign({}, options); return all.depth; }
    export function passed(options) { const other = String(options); return other.depth; }
    export function all(first) { return [...arguments]; }
    export function one(first) { return { arguments: 1 }.arguments; }`,
});
const untyped = (line) => runWith({ modulePath: join(folder, "mod.js") }, line);

Deno.test("each @overload is a way to call", async () => {
  assertPrints(await untyped("find --id 7"), "[7]");
  assertPrints(await untyped("find --name 7 --exact"), '["7",true]');
});

Deno.test("a member that is read from a merged copy is an option, but not one of another call's result", async () => {
  assertPrints(await untyped("merged --depth 2"), "2");
  assertFails(await untyped("passed --depth 2"), 2, "Unknown option --depth");
});

Deno.test("only a function that reads its arguments takes surplus words", async () => {
  assertPrints(await untyped("all a b"), '["a","b"]');
  assertEquals((await untyped("one a b")).status, 2);
});

Deno.test("a tuple refuses too many items, and an object a dotted member that it lacks", async () => {
  assertFails(await typed("pair --given 1 --given 2 --given 3"), 2, "of 3 items");
  assertFails(await typed("deep --server.prot 1"), 2, "prot", "Did you mean");
});

Deno.test("members that share a kebab-case spelling are shown and typed as they are written", async () => {
  assertMatch((await typed("alike --help")).stdout, /\n +--from_line number\n +--fromLine number\n/);
  assertPrints(await typed("alike --from_line 1 --fromLine 2"), '{"from_line":1,"fromLine":2}');
});
