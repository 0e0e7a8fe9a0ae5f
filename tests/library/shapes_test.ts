// Shapes that real packages have, and results that need a word of warning.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, folderWith } from "../support/process.ts";

const typed = toolWith({
  "mod.ts": `
    declare const mark: unique symbol;
    interface Ref<T> { value: T; [mark]: true }
    export const maybeRef = (text: string | Ref<string>) => typeof text;
    export const either = (data: string | Uint8Array) => data.length;
    export const view = (data: ArrayBufferView) => data.byteLength;
    export const member = ({ query }: { query: URLSearchParams }) => query.get("a");
    export const dash = (file = "-") => file;
    export const image = () => ({ resize: (w: number, h: number) => w * h });
    export const names = () => ["a b", "c"];
    export const broken = () => ["a", "b\\nc"];
    export const record = () => ({ id: 1, save() {} });
    export const child = (status: number) => ({ status, signal: null, pid: 1, output: [], stdout: "", stderr: "" });
    /** @confirm Sure? */
    export const wipe = () => "wiped";
    /** @confirm Sure? */
    export const move = (y: number) => y;
    export class Counter { double = (n: number) => n * 2; }`,
});

const folder = folderWith({
  "mod.js": `
    /** @param {number[]} bytes */
    export const digest = (bytes) => bytes;
    export function Queue() { this.push = function (item) { return [item]; }; }`,
});
const untyped = (line) => runWith({ modulePath: join(folder, "mod.js") }, line);

Deno.test("JSON is the string, where the object beside it is marked by a symbol", async () => {
  assertPrints(await typed(["maybeRef", '{"value":"x"}']), "string");
});

Deno.test("what takes bytes too gets standard input exactly", async () => {
  assertPrints(await typed("either -", "ab\r\n"), "4");
  assertPrints(await typed("view é"), "2");
});

Deno.test("a destructured member is of its class", async () => {
  assertPrints(await typed("member --query a=1"), "1");
});

Deno.test("a dash that is the parameter's default is a dash", async () => {
  assertPrints(await typed("dash -", "read"), "-");
});

Deno.test("a step's parameter takes its flag", async () => {
  assertPrints(await typed("image --.resize --w 2 --h 3"), "6");
});

Deno.test("--lines prints an item a line, and refuses one with a line break", async () => {
  assertPrints(await typed("names --lines"), "a b\nc");
  assertFails(await typed("broken --lines"), 1, "line break");
});

Deno.test("a function among a record's members is left out", async () => {
  assertPrints(await typed("record --json"), '{"id":1}');
});

Deno.test("a failed child process is a failed call, with its status", async () => {
  assertFails(await typed("child 3"), 3, "status 3");
  assertEquals((await typed("child 0")).stderr, "");
});

Deno.test("-y is a yes, unless the command has a use for it", async () => {
  assertPrints(await typed("wipe -y"), "wiped");
  assertFails(await typed("move -y 1"), 2, "--yes");
});

Deno.test("arrow fields and the methods that a constructor assigns are commands", async () => {
  assertPrints(await typed("Counter double 4"), "8");
  assertPrints(await untyped("Queue push 4"), "[4]");
});

Deno.test("words are gathered for an advisory list only if they fit it", async () => {
  assertPrints(await untyped("digest 1 2"), "[1,2]");
  assertFails(await untyped("digest hello world"), 2, '"hello"');
});
