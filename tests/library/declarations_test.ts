// The ways by which source says what a function takes, seen by what a line gives or why it is refused.
import { assertEquals, assertMatch } from "@std/assert";
import { lineCases, runWith, toolWith } from "../support/in_process.ts";

const typed = toolWith({
  "sizes.ts": `
    export type Size = "small" | "large";
    export const grow = (size: Size) => size;
    export const tools = { shrink: (by: number) => by };`,
  "ring.ts": 'export * from "./mod.ts"; export const ringed = (v: number) => v;',
  "mod.ts": `
    import { grow, tools } from "./sizes.ts";
    export * from "./ring.ts";
    const untyped = (): any => (...given: unknown[]) => given;

    export const imported = (v: import("./sizes.ts").Size) => v;
    export const queried: typeof import("./sizes.ts").grow = untyped();
    export const queriedDeep: typeof import("./sizes.ts").tools.shrink = untyped();
    export const bracketed: ((v: number) => void) = untyped();
    export const spread = { ...tools };
    namespace Inner { export const nested = (v: number) => v; }
    export import renamed = Inner.nested;

    function logged<Given extends unknown[]>(work: (...given: Given) => unknown): (...given: Given) => unknown { return work; }
    export const wrapped = logged(grow);

    const RATE = 4;
    const KEY = "zip";
    function declared() {}
    export const negated = (v = -RATE) => v;
    export const negatedSum = (v = -Math.PI) => v;
    export const inverted = (v = ~RATE) => v;
    export const byFunction = (v = declared) => typeof v;
    export const computedKey = ({ [KEY]: zip, count }: { zip?: string; count: number }) => [zip, count];
    export const kept = (v: { [K in keyof { a?: number; b: number }]: string }) => v;
    export const required = (v: { [K in keyof { a?: number }]-?: number }) => v;`,
});

lineCases(typed, {
  "imported huge": ["one of small, large"],
  "queried huge": ["one of small, large"],
  "queriedDeep far": ["a number"],
  "bracketed far": ["a number"],
  "spread shrink far": ["a number"],
  "renamed far": ["a number"],
  "ringed far": ["a number"],
  "wrapped huge": ["one of small, large"],
  "negated far": ["a number"],
  "inverted": "-5",
  "byFunction": "function",
  "computedKey --count 2": "[null,2]",
  "kept --b 1": '{"b":"1"}',
  "kept --a 1": ["Missing", "b"],
  "required {}": ["a"],
});

Deno.test("modules that export each other's names list each command once", async () => {
  const { stdout } = await typed("--help");
  assertEquals(stdout.match(/^ {2}(ringed|imported)\b/gm), ["  ringed", "  imported"]);
});

const checked = toolWith({
  "mod.ts": `
    type Id<T> = T extends unknown ? T : never;
    export class Place {
      zip!: string;
      floor = 0;
      private key!: string;
    }
    export class Cents {
      constructor(public amount: number, public currency?: string) {}
    }
    const usual = () => ({ depth: 1, wide: false });
    type Overloads = { (v: number): unknown; (v: boolean, w: boolean): unknown };
    const untyped = (): any => (...given: unknown[]) => given;

    export const place = (v: Id<Place>) => ({ ...v });
    export const cents = (v: Id<Cents>) => v instanceof Cents && v.amount;
    export const fromCall = (options = usual()) => options;
    export const tuple = (...given: Id<[zip: string, count?: number]>) => given;
    export const overloaded: Id<Overloads> = untyped();
    export const optional: Id<(v?: "a" | "b") => unknown> = untyped();
    export const anything = (v: Id<unknown>) => [v];`,
});

lineCases(checked, {
  "place --zip 1": '{"zip":"1","floor":0}',
  "place --floor 1": ["Missing", "zip"],
  "place --zip 1 --key a": ["--key"],
  "cents 5": "5",
  "fromCall --depth far": ["a number"],
  "fromCall --depth 2": ["Missing required option --wide"],
  "fromCall --depth 2 --wide": '{"depth":2,"wide":true}',
  "tuple --zip 1 --count 2": '["1",2]',
  "tuple --count 2": ["Missing", "zip"],
  "overloaded 1": "[1]",
  "overloaded true false": "[true,false]",
  "overloaded far": ["a number"],
  "optional": "[]",
  "optional c": ["one of a, b"],
  "anything '{\"a\":1}'": '[{"a":1}]',
});

const { path } = toolWith({
  "shapes.d.ts": 'export type Shade = "teal" | "ochre";',
  "commented.mjs": `
    /** @import { Shade } from "./shapes.d.ts" */
    /**
     * @callback Done
     * @param {Error} err
     * @param {string} text
     */
    /** @param {Shade} shade */
    export const paint = (shade) => shade;
    /**
     * @param {Object[]} rows
     * @param {string} rows[].zip
     */
    export const rows = (rows) => rows;
    /**
     * @param {string} text
     * @param {Done} done
     */
    export const later = (text, done) => void done(null, text + "!");`,
  "inner.cjs": "/** @param {string} zip */ exports.inner = (zip) => [zip];",
  "transpiled.cjs": `
    /** @param {string} zip */
    function first(zip) { return [zip]; }
    /** @param {string} zip */
    function second(zip) { return [zip]; }
    exports.first = exports.second = void 0;
    exports.first = first, exports.second = second;
    exports.more = require("./inner.cjs");`,
});
const commented = (line) => runWith({ modulePath: path("commented.mjs") }, line);

lineCases(commented, { "later hi": "hi!" });
lineCases((line) => runWith({ modulePath: path("transpiled.cjs") }, line), {
  "first 1": '["1"]',
  "second 1": '["1"]',
  "more inner 1": '["1"]',
});

Deno.test("a comment may import a type", async () => {
  assertMatch((await commented("paint --help")).stdout, /teal\|ochre/);
});

Deno.test("a comment may describe the members of a list's items", async () => {
  const { commands } = JSON.parse((await commented("rows --help-json")).stdout);
  assertEquals(commands[0].inputSchema.properties.rows.items.properties.zip, { type: "string" });
});
