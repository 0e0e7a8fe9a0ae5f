// What the pages of a module with types or comments say, and leave out.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { toolWith } from "../support/in_process.ts";
import { assertFails } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    /**
     * Keeps a shelf.
     *
     * It never lends on Sundays.
     * @example shelf ring 4
     * @module
     */

    /**
     * Rings Dr. Okafor in the U.S. office. Then it waits.
     *
     * The line is open at night.
     * @param id Whom to ask for
     */
    export function ring(id: number, options: {
      /**
       * How long to wait.
       *
       * Zero waits for ever.
       */
      seconds?: number;
    } = {}): number { return id; }
    export const paint = (shade: "teal" | "ochre") => shade;
    /** @returns How many are left */
    export const count = (): number => 1;
    /** Keeps books. */
    export class Books {
      constructor(private options: { file?: string } = {}) {}
      /** Lists them. */
      list({ all = false } = {}) { return []; }
    }`,
}, { name: "shelf" });
const page = async (line) => (await tool(line)).stdout;

Deno.test("-h is short and says so, and --help has every paragraph", async () => {
  const [brief, whole] = [await page("ring -h"), await page("ring --help")];
  for (const text of ["The line is open at night.", "Zero waits for ever."]) {
    assertEquals([brief.includes(text), whole.includes(text)], [false, true], text);
  }
  assertStringIncludes(brief, "more with --help");
  assert(!(await page("paint -h")).includes("more with --help"));
});

Deno.test("the top page ends with the module's examples and the rest of its comment", async () => {
  assertMatch(
    await page("--help"),
    /^Keeps a shelf\.\n[^]*\nExamples:\n {2}shelf ring 4\n\nIt never lends on Sundays\.\n$/,
  );
});

Deno.test("a summary does not end at an abbreviation", async () => {
  assertMatch(await page("--help"), /Rings Dr\. Okafor in the U\.S\. office\.\n/);
});

Deno.test("a word by position is an argument, in help and in errors", async () => {
  assertMatch(await page("ring --help"), /Arguments:\n {2}<id> number +Whom to ask for\n {2}It also works by name/);
  assertFails(await tool("ring"), 2, "<id>");
  assertFails(await tool("paint"), 2, "teal", "ochre");
});

Deno.test("a result is described only by a @returns", async () => {
  assertStringIncludes(await page("count --help"), "How many are left");
  assert(!(await page("ring --help")).includes("Returns"));
});

Deno.test("a class's page is that of a group", async () => {
  const text = await page("books --help");
  assertEquals([text.match(/Lists them/g).length, /--\.|instance/.test(text)], [1, false]);
  assertEquals((await page("books list --help")).match(/\[options\]/g).length, 1);
  assertFails(await tool("books lsit"), 2, "books list");
});

Deno.test("an option that no command has is unknown, and one that a command has needs that command", async () => {
  assertFails(await tool("--bogus"), 2, "Unknown option --bogus");
  assertFails(await tool("--seconds=1"), 2, "A command must come before");
});

Deno.test("an error cuts a long value short", async () => {
  const { stderr } = await tool(["ring", "x".repeat(5000)]);
  assert(stderr.includes("xxx") && stderr.length < 400, stderr);
});

const details = toolWith({
  "mod.ts": `
    export class Cents { constructor(public amount: number) {} add(more: number) { return this; } }
    /** @confirm Sure? */
    export const wipe = () => {};
    /**
     * @confirm Sure?
     * @param y The year
     */
    export const forget = (y?: number) => {};
    export const kinds = (options: { price?: Cents; mixed?: (string | number)[]; plain?: string[] } = {}, colour = true) => {};
    export const visit = (name: string, each: (item: string) => void) => {};
    export const make = (): Cents => new Cents(1);
    /**
     * Shows a table.
     *
     * | a | b |
     * | - | - |
     * @example one
     * @example two
     */
    export const table = () => {};
    /**
     * @example one
     * more
     * @example two
     */
    export const long = () => {};`,
}, { name: "shop", version: { value: "1.0.0" } });

for (
  const [line, pattern] of [
    ["--help", /--version +Print the version/],
    ["wipe --help", /Options:\n {2}-y, --yes +Do not ask first\n\nGlobal options:/],
    ["forget --help", /\n {2}--yes +Do not ask first/],
    ["kinds --help", /--price Cents\n/],
    ["kinds --help", /--mixed \(string\|number\)\[\]\n {2}--plain string\[\]\n/],
    ["kinds --help", /colour.*\(on by default\)/],
    ["visit --help", /each\S* function.*needs --eval/],
    ["make --help", /Returns:\n {2}Cents\. To go on from it, add a step:\n/],
    ["table --help", /\| a \| b \|\n\| - \| - \|/],
    ["table --help", /Examples:\n {2}one\n {2}two\n/],
    ["table -h", /-h, --help +Show this help, or more with --help/],
    ["long --help", /Examples:\n {2}one\n {2}more\n\n {2}two\n/],
  ]
) {
  Deno.test(`${line} matches ${pattern}`, async () => assertMatch((await details(line)).stdout, pattern));
}
