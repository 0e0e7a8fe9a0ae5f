// Values that no enforced type is held against, and that can hardly be what was meant.
import { assert } from "@std/assert";
import { lineCases, toolWith } from "../support/in_process.ts";
import { assertFails } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": 'export * from "./loose.js"; export const any = (v: any, /** @secret */ key?: any) => [v];',
  "loose.js": ["visit", "each", "pay", "at", "shape", "named", "count", "sum"].map((name) =>
    `export const ${name} = (v) => [v];`
  ).join(""),
  "loose.d.ts": `
    declare class Money { private constructor(); add(): Money }
    export function visit(v: string | (() => void)): unknown;
    export function each(v: (() => void)[]): unknown;
    export function pay(v: Money | null): unknown;
    export function at(v: Promise<number>): unknown;
    export function shape(v: { width?: number } | null): unknown;
    export function named(v: { toString(): string }): unknown;
    export function count(v: number): unknown;
    export function sum(v: number[]): unknown;`,
});

lineCases(tool, {
  "visit 'x => x'": ['"x => x"', "not a function", `--v:='"x => x"'`],
  [`visit --v:='"x => x"'`]: '["x => x"]',
  "visit 'a > b'": '["a > b"]',
  "each text": ["not a function"],
  "pay 5": ["not an instance of Money"],
  "at 5": ["not an instance of Promise"],
  "shape wide": ["expected a JSON object"],
  "named text": '["text"]',
  "count 1,000": ["comma"],
  "count many": '["many"]',
  "sum 1,2": ["Commas do not split"],
  [`any '{"a":}'`]: ["not valid JSON"],
  [`any -- '{"a":}'`]: '["{\\"a\\":}"]',
});

Deno.test("a secret that is misread is not shown", async () => {
  const hidden = toolWith({ "mod.ts": "export const f = (/** @secret */ v: string | (() => void)) => 1;" });
  const result = await hidden("f 'a=>b'");
  assertFails(result, 2, "Invalid value for --v", "--v:=JSON");
  assert(!result.stderr.includes("a=>b"));
});

Deno.test("a misread option of the line is refused for every record", async () => {
  const each = toolWith({ "mod.ts": "export const f = (id: number, v: string | (() => void)) => id;" });
  assertFails(await each("f --v 'x => x' --each --keep-going", "1\n2\n"), 1, "line 2");
});
