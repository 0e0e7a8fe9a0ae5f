// However much there is to name, a message or a page of help stays short.
import { assert, assertEquals } from "@std/assert";
import { runWith, toolWith } from "../support/in_process.ts";

const numbered = (count, itemOf) => Array.from({ length: count }, (_, index) => itemOf(index));
const countOf = (text, pattern) => text.match(pattern)?.length;

const tool = toolWith({
  "mod.ts": `
    export const pick = (choice: ${numbered(60, (at) => `"shade${at}"`).join(" | ")}) => {};
    export const needs = (${numbered(15, (at) => `part${at}: string`)}) => {};
    ${numbered(6, (at) => `export function ways(way${at}: ${at}): void;`).join("\n")}
    export function ways() {}
    export const wordy = (${numbered(5, (at) => `ingredient${at}: string`)}) => {};
    /** ${"Very ".repeat(40)}long. */
    export const told = () => {};
    export const deep = (options: { a: { b: { c: { /** Third. */ d?: 1; e: { /** Fourth. */ f?: 1 } } } } }) => {};
    export const wide = (options: { a: { ${numbered(61, (at) => `/** Inner. */ m${at}?: 1`)} } }) => {};
    export const holder = () => ({ ${numbered(20, (at) => `member${at}() {}`)} });`,
}, { name: "shop" });

for (
  const [line, pattern, most] of [
    ["pick other", /shade\d+/g, 40],
    ["pick", /shade\d+/g, 12],
    ["needs", /--part\d+/g, 10],
    ["needs --part=1", /--part\d+/g, 3],
    ["ways --help", /shop ways <way\d>/g, 4],
    ["holder --.absent", /member\d+/g, 12],
  ]
) {
  Deno.test(`${line} names only ${most}`, async () => {
    const { stdout, stderr } = await tool(line);
    assertEquals(countOf(stdout + stderr, pattern), most, stdout + stderr);
  });
}

Deno.test("a list of commands leaves out words that would push the descriptions aside", async () => {
  const { stdout } = await tool("--help");
  assert(stdout.includes("pick <choice>") && stdout.includes("wordy …"), stdout);
});

Deno.test("help shows inner members three levels deep, and none if there are more than 60", async () => {
  const { stdout } = await tool("deep --help");
  assertEquals([stdout.includes("Third."), stdout.includes("Fourth.")], [true, false], stdout);
  const wide = (await tool("wide --help")).stdout;
  assertEquals([wide.includes("--a "), wide.includes("Inner.")], [true, false], wide);
});

Deno.test("Tab shows at most 100 characters of a description", async () => {
  const [, description] = (await tool(["--magicli-complete", "fish", "shop tol"])).stdout.trimEnd().split("\t");
  assert(description.startsWith("Very") && description.length <= 100, description);
});

Deno.test("a very long line of an error keeps its start and its end", async () => {
  const f = () => Promise.reject(`start${"-".repeat(2000)}end`);
  const { stderr } = await runWith({ module: { f } }, "f");
  assert(/start-+ … -+end\n$/.test(stderr) && stderr.length < 1100, stderr);
});
