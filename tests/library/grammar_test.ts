// Who gets each word of a line, and which lines are refused as probable slips.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { pathToFileURL } from "node:url";
import { lineCases, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export const calls: unknown[] = [];
    export const report = (csv?: string) => [{ csv }];
    export const scan = (paths: string[], skip: string[] = []) => [paths, skip];
    export const owner = (id: number | null) => [id];
    export const version = (tag: string | number) => [tag];
    export const ids = (all: number[]) => all;
    export const user = (given: { name: string; email?: string }) => given;
    export const box = Object.assign((word: string) => "box " + word, { keyPair: () => "pair" });
    function logged<Args extends unknown[]>(work: (...args: Args) => unknown) { return (...args: Args) => work(...args); }
    /** @confirm Wipe {id}? */
    function wipeRow(table: string, id: number) { calls.push(id); return table + id; }
    export const bound = wipeRow.bind(null, "users");
    export const wrapped = logged(wipeRow);
    export const login = (name: string, /** @secret */ pin: string, days = 3) => void calls.push(name);
    export const count = () => calls.length;`,
});

lineCases(tool, {
  "report --csv a": '[{"csv":"a"}]',
  "--csv report a": "csv\na",
  "scan a b --skip c d": '[["a","b"],["c","d"]]',
  "scan --skip=c a b": '[["a","b"],["c"]]',
  "scan --skip c a": ["paths"],
  "owner null": "[null]",
  "version 1.10": '["1.10"]',
  "version 1.5": "[1.5]",
  "ids 1,200": ["1,200"],
  [`user '{"name":"a","emial":"b"}'`]: ["emial", "email"],
  "box key-pair": "pair",
  "box -- key-pair": "box key-pair",
  "bound 7": ["Wipe 7?"],
  "wrapped users 7": ["Wipe 7?"],
  "wrapped users seven --yes": ["expected a number"],
});

Deno.test("--dry-run checks and shows each call, with no secret, and makes none", async () => {
  const before = (await tool("count")).stdout;
  assertPrints(await tool("login ada 98765 --dry-run"), 'login("ada", ***)');
  assertPrints(await tool("bound --each --dry-run", "1\n2\n"), "bound(1)\nbound(2)");
  assertFails(await tool("login ada 98765 many --dry-run"), 2, "expected a number");
  assertEquals((await tool("count")).stdout, before);
});

Deno.test("a table that is printed as CSV is read back as the same records", async () => {
  const rows = [{ a: "=1+1", b: "" }, { a: "null", b: " x,\n" }, { a: "'=", b: "-5" }];
  const table = toolWith({
    "mod.ts": `
      export const rows = () => ${JSON.stringify(rows)};
      export const back = (a: string | null, b: string) => ({ a, b });`,
  });
  table.write({ "a.csv": (await table("rows --csv")).stdout });
  assertPrints(await table("back --each=a.csv"), rows.map((row) => JSON.stringify(row)).join("\n"));
});

Deno.test("a secret is not split at its commas, an example keeps its tags, and --yes is listed once", async () => {
  const other = toolWith({
    "mod.ts": `
      export const keys = (/** @secret */ all: ("a" | "b")[]) => all;
      /**
       * @confirm Sure?
       * @example mail --to @internal now
       */
      export const mail = (to: string, yes = false) => to;`,
  });
  assertFails(await other("keys a,b"), 2, "--all");
  const { stdout } = await other("mail --help");
  assertEquals([stdout.includes("mail --to @internal now"), stdout.match(/^ +(-y, )?--yes/gm).length], [true, 1]);
});

Deno.test("for any word, a function gets a value of its declared type, or is not called", async () => {
  const isNumber = (value) => typeof value === "number";
  const FITS = {
    "number": isNumber,
    "boolean": (value) => typeof value === "boolean",
    "number | null": (value) => value === null || isNumber(value),
    "string | number": (value) => typeof value === "string" || isNumber(value),
    '"a" | 1': (value) => value === "a" || value === 1,
    "number[]": (value) => Array.isArray(value) && value.every(isNumber),
    "{ n: number }": (value) => isNumber(value?.n),
    "Date": (value) => value instanceof Date && !isNaN(value),
    "() => void": (value) => typeof value === "function",
  };
  const functions = Object.keys(FITS).map((type, at) => `export const f${at} = (v: ${type}) => void got.push(v);`);
  const typed = toolWith({ "mod.ts": `export const got: unknown[] = [];\n${functions.join("\n")}` });
  const { got } = await import(pathToFileURL(typed.path("mod.ts")).href);
  const piece = fc.constantFrom(
    "1",
    "1",
    "0",
    ".",
    ",",
    "a",
    "null",
    "no",
    "[",
    "]",
    '{"n":1}',
    '{"n":"1"}',
    "2024-01-02",
  );
  const words = await fc.sample(fc.array(piece, { maxLength: 3 }).map((all) => all.join("")), { seed: 3, numRuns: 60 });
  let calls = 0;
  for (const [at, [type, fits]] of Object.entries(FITS).entries()) {
    for (const word of words) {
      const { status } = await typed([`f${at}`, `--v=${word}`]);
      assertEquals(got.splice(0).map(fits), status ? [] : [true], `${word} for ${type}`);
      if (!status) calls++;
    }
  }
  assert(calls > 60);
});
