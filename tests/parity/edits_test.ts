// Through a random series of edits, a cache that has seen them all gives what an empty one does.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { folderWith, magicli, writeFiles } from "../support/process.ts";

const EDITS = 24;

/** The parts of a module that an edit may change. Only the checker can work out the parameter of `take`. */
const PARTS = {
  value: ["1", '"a"', "1n", "true", "({ a: 1 })"],
  declared: [
    (value) => `export function sample() { return ${value}; }`,
    (value) => `export const sample = () => ${value};`,
    (value) => `export const sample = function () { return ${value}; };`,
    (value) => `export function sample(): string | number { return String(${value}); }`,
    (value) => `const inner = () => ${value}; export function sample() { return inner(); }`,
  ],
  wanted: [
    "ReturnType<typeof sample>",
    'ReturnType<typeof import("./mod.ts")["sample"]>',
    'import("./other.ts").Other',
    "Awaited<Promise<string>>",
  ],
  other: ['ReturnType<typeof import("./mod.ts").sample>', "Awaited<Promise<number>>", "Awaited<Promise<boolean>>"],
  body: ["given", "typeof given", "JSON.parse(String(given))", "given ? 1 : 2"],
  comment: ["", "/** One. */", "/** Two. @confirm Sure? */"],
};

const filesOf = ({ value, declared, wanted, other, body, comment }) => ({
  "mod.ts": `${declared(value)}\n${comment} export function take(given: ${wanted}) { return ${body}; }`,
  // Behind this file, the checker reads the module with all of its bodies.
  "whole.ts": 'export * from "./mod.ts";',
  "other.ts": `export type Other = ${other};`,
});

const editOf = (part) => fc.constantFrom(...PARTS[part]).map((choice) => ({ [part]: choice }));
// An edit of a body is the one that the cache may outlast, so it is drawn most often.
const anyEdit = fc.oneof(...[...Object.keys(PARTS), "value", "value", "wanted"].map(editOf));
const edits = await fc.sample(anyEdit, { seed: 20270102, numRuns: EDITS });

Deno.test("no edit leaves a stale answer", async () => {
  const [cwd, warm] = [folderWith(), folderWith()];
  const parts = Object.fromEntries(Object.entries(PARTS).map(([part, [first]]) => [part, first]));
  const described = (file, cache) => magicli(`${file} take --help-json`, { cwd, env: { MAGICLI_CACHE_DIR: cache } });
  const answers = new Set();
  for (const edit of edits) {
    const files = filesOf(Object.assign(parts, edit));
    writeFiles(cwd, files);
    const [kept, fresh] = await Promise.all([described("mod.ts", warm), described("whole.ts", folderWith())]);
    assertEquals([kept.status, kept.stdout], [0, fresh.stdout], Object.values(files).join("\n"));
    answers.add(fresh.stdout);
  }
  assert(answers.size > 4, "The edits hardly changed the answer.");
});
