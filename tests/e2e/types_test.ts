import { assertEquals, assertMatch } from "@std/assert";
import { assertPrints, cases, folderWith, magicli } from "../support/process.ts";

const values = (table) => cases("typed/values.ts", table);

// Scalars
values({
  "text 7.30": '"7.30"',
  "text --value": ["--value needs a value"],
  "text --value=a --value=b": ["--value", "2 times"],
  "text --value:=5": ["--value", "5", "a string"],
  "text --no-value": ["--value", "a string"],
  "text": ["Missing required argument <value>"],
  "number 1_000": "1000",
  "number -- -0x10": "-16",
  "number +1.5e3": "1500",
  "number 12px": ['"12px"', "--value", "a number"],
  "number --value=": ['""', "a number"],
  "number 9007199254740993": ["too large"],
  "bigint -1202285736968061337": "-1202285736968061337n",
  "bigint 1.5": ["an integer"],
  "boolean --value=OFF": "false undefined",
  "boolean --value word": 'true "word"',
  "boolean --value false": "false undefined",
  "boolean --value --no-value": "false undefined",
  "boolean --value no": ["--value=no", "put -- before"],
  "boolean --value -- no": 'true "no"',
  "format CSV": '"csv"',
  "format xml": ['"xml"', "csv, json"],
  "cased A": '"A"',
  "cased Bb": ["one of"],
  "level high": "9",
  "level 1": "1",
  "level 2": ["Low=1, High=9"],
  "date 2024-06-15": "2024-06-15T00:00:00.000Z",
  "date '2024-06-15 10:30+02:00'": "2024-06-15T08:30:00.000Z",
  "date 03/04/2025": ["ambiguous", "ISO 8601"],
  "date 2025-02-30": ["no such day"],
  "url https://example.com": '"https://example.com/"',
  "url example.com": ["a URL"],
  "pattern /a+/gi": "/a+/gi",
  "pattern a(": ["unterminated group"],
  "bytes é": "[ 195, 169 ]",
});

Deno.test("a time with no offset is local", { ignore: Deno.build.os === "windows" }, async () => {
  const result = await magicli("typed/values.ts date 2024-06-15T10:00", { env: { TZ: "Asia/Tokyo" } });
  assertPrints(result, "2024-06-15T01:00:00.000Z");
});

// Lists
values({
  "numbers 1 2 -3.5": "[ 1, 2, -3.5 ]",
  "numbers --values=1 --values 2 3": "[ 1, 2, 3 ]",
  "numbers [1,2]": "[ 1, 2 ]",
  "numbers 1,2": ['"1,2"', "a number"],
  "numbers 1 x": ['"x"', "--values[1]"],
  "numbers [1,true]": ["true", "--values[1]"],
  "numbers [1,": ["not valid JSON"],
  "words a,b": '[ "a,b" ]',
  "words [draft]": '[ "[draft]" ]',
  "grid [1,2] [3]": "[ [ 1, 2 ], [ 3 ] ]",
  "grid [1,2]": "[ [ 1, 2 ] ]",
  "pair 1 2": '[ "1", 2 ]',
  "pair a 1 2": ["an array of 2 items"],
  "set 1 1 2": "Set(2) { 1, 2 }",
  "spread a 1 2": '"a" [ 1, 2 ]',
  "spread a --more=[1,2]": '"a" [ 1, 2 ]',
  "spread a x": ['"x"', "--more"],
});

// Objects
values({
  "record --value.a=1 --value.b=2": "{ a: 1, b: 2 }",
  "record --value.a=x": ["--value.a", "a number"],
  "map --value.1=yes": "Map(1) { 1 => true }",
  [`map '{"x":true}'`]: ["a key of --value"],
  "user --id=1 --value.name=007": '{ id: 1, name: "007" }',
  [`user '{"id":1,"name":"A","born":"2000-01-01"}'`]: '{ id: 1, name: "A", born: 2000-01-01T00:00:00.000Z }',
  [`user --value='{"id":1,"name":"A"}' --id=2`]: '{ id: 2, name: "A" }',
  [`user '{"id":"1","name":"A"}'`]: ["--value.id", "a number"],
  [`user '{"id":1,"nmae":"A"}'`]: ["Did you mean name?"],
  "user --value.nmae=A": ["Did you mean name?"],
  "user --id=1": ["Missing required option --name"],
  "user": ["--id and --name"],
  "user Ada": ["a JSON object"],
  [`users '[{"id":1}]'`]: ["--values[0].name"],
  [`tree '{"value":1,"children":[{"value":2}]}'`]: "{ value: 1, children: [ { value: 2 } ] }",
  "shape --kind=circle --radius=2": '{ kind: "circle", radius: 2 }',
  "shape --kind=square --radius=2": ["--side"],
  "list -a src": '"src" { depth: 1, all: true }',
  "list src --sort-by=SIZE": '"src" { depth: 1, sortBy: "size" }',
  [`list src '{"all":true}'`]: '"src" { all: true }',
  "clash --depth=1 --options.depth=2": "1 { depth: 2 }",
  "settings": "{}",
  "point --x=1": "1 0",
  "point --y=1": ["Missing required option --x"],
  "range --to=5": "0 5",
});

// Unions, and types that are worked out
values({
  "either 5": "5",
  "either 007": '"007"',
  "either --value": "true",
  "oneOrMany a": '"a"',
  "oneOrMany a b": '[ "a", "b" ]',
  [`oneOrMany '["a"]'`]: '[ "a" ]',
  "size 5": "5",
  "size 9007199254740993": "9007199254740993n",
  "size null": "null",
  "size AUTO": '"auto"',
  "when 2024-01-01": '"2024-01-01"',
  "optional": "undefined undefined",
  "inferred x": ["--times", "a number"],
  "picked --name=1": '{ name: "1" }',
  "key age": ["id, name, born"],
  "constrained x": ["a number"],
  "unresolved 5": "5",
  "callback": ["can't be called from a shell"],
  "skipsCallback 1": 'undefined "1"',
});

cases("typed/derived.ts", {
  "extracted c": ["one of a, b."],
  "excluded a": ["one of b, c."],
  "mapped --id=1": '{ id: "1" }',
  "indexed 1": '"1"',
  "size huge": ["small, large"],
  "mode both": "6",
  "both --zip=1 --depth=2": '{ zip: "1", depth: 2 }',
  "both --zip=1": ["--depth"],
  "viaList --code=1": '"1"',
  "viaParameters --code=1": '"1"',
  "spread 1": '"1"',
  "api-get 1": '"1"',
  "ignored": "runs",
});

// Finding the declaration
cases("typed/mod.ts", {
  "again 12": "1212",
  "repeat 12": "1212",
  "inner-repeat 1 --times=3": "111",
  "cached --a=2": "42",
  "cached x": ["--a", "a number"],
  "forgotten 1 2": "3",
  "annotated --zip=007": '"007"',
  "annotated --code=7": '"7"',
  "table-pad 7": '"7"',
  "literal-pad 7": '"7"',
  "find 7": "7 undefined",
  "find Ada --exact": '"Ada" true',
  "find --name=7": '"7" undefined',
  "find --id=x": ["--id", "a number"],
  "Account-deposit --balance=10 5": "15",
  "Account-deposit 5": ["--balance"],
  "Account-audit --balance=1": ["Unknown command"],
  "plumbing": "works",
  "connect": ["--token (or set SHOP_TOKEN)"],
});

cases("typed/mod.ts", {
  "connect --port=1": '"0042" 1',
  "connect -p 2 --token=t": '"t" 2',
  "connect ": ["--port (from SHOP_PORT)"],
}, { env: { SHOP_TOKEN: "0042", SHOP_PORT: "x" } });

// Advisory types steer, but refuse only text for a boolean
cases("documented.js", {
  "pad 42 5 --bold --side=LEFT": '"42" 5 { bold: true, side: "left" }',
  "pad 42 --side=up": ["one of left, right"],
  "pad": "undefined undefined undefined",
  "remove no": "false",
  "remove never": ["--force", "a boolean"],
  "remove --force=": ["expected a boolean"],
});

const cwd = folderWith({
  "node_modules/typed/package.json": { name: "typed", main: "lib/index.js", types: "types/index.d.ts" },
  "node_modules/typed/lib/index.js": "exports.pad = function (s, o) { return [s, o]; };",
  "node_modules/typed/types/index.d.ts": `
    import type { Options } from "./options.ts";
    export declare function pad(code: string, options?: Options): unknown;`,
  "node_modules/typed/types/options.d.ts": "export interface Options { width?: number }",
  "node_modules/plain/package.json": { name: "plain" },
  "node_modules/plain/index.js": "module.exports = (a) => typeof a;",
  "node_modules/@types/plain/index.d.ts": "declare function plain(a: string): string; export = plain;",
  "bundle.js": `(function () {
    const make = () => function (code) { return typeof code; };
    /** @param {string} code */ function declared(code) { return typeof code; }
    /** @param {string} code */ var made = make();
    /** @param {string} first @param {...number} others */ function reads() { return [...arguments]; }
    module.exports = { declared, made, reads };
  })();`,
  "merged.js": "/** @param {string} code @param {Object} options */ exports.f = (code, options) => [code, options];",
  "merged.d.ts": "export function f(code: number, options?: { zip?: string }): unknown;",
  "deep.ts": `export const f = (o: ${"{ a: ".repeat(40)}number${"}".repeat(40)}) => "called";`,
  "huge.ts": `export const f = (a: string) => typeof a;\n//${"x".repeat(16 * 1024 * 1024)}`,
  "odd.ts": "\ufeff#!/usr/bin/env deno\r\n// é日本\r\n/** Döc. */\r\nexport const f = (a: string) => typeof a;\r\n",
  "disposes.js": "export function f(a) { using _ = null; return a; }",
  "view.tsx": "/** @jsx h */\nconst h = (tag: string) => tag; export const f = (a: string) => [<b />, a];",
  "loop.ts": "type A = B; type B = A | { a: A }; export const f = (a: A) => typeof a;",
});

cases("node_modules/typed", {
  "pad 1 --width=1e1": '["1",{"width":10}]',
  "pad --code=1": '["1",null]',
  "pad --s=1": '["1",null]',
  "pad": "[null,null]",
}, { cwd });
cases("node_modules/plain", { "1": "string" }, { cwd });
cases("bundle.js", { "declared 1": "string", "made 1": "string", "reads 1 1e1": '["1",10]' }, { cwd });
cases("merged.js", { "f 1 --zip=2": '[1,{"zip":"2"}]' }, { cwd });
cases("deep.ts", {
  [`f '${'{"a":'.repeat(20)}"x"${"}".repeat(20)}'`]: ["a JSON object"],
  [`f '${'{"a":'.repeat(35)}"x"${"}".repeat(35)}'`]: "called",
}, { cwd });
cases("odd.ts", { "f 1": "string" }, { cwd });
cases("disposes.js", { "f --a=1 2": ["Unexpected argument"] }, { cwd });
cases("view.tsx", { "f 1": '["b","1"]' }, { cwd });
cases("loop.ts", { "f --a.a.a={}": "object" }, { cwd });

Deno.test("a source above 16 MiB gives run-time names and one warning", async () => {
  const { status, stdout, stderr } = await magicli("huge.ts f --a=1", { cwd });
  assertEquals([status, stdout], [0, "number\n"]);
  assertMatch(stderr, /^warning: huge.ts is larger than 16 MiB.*\n$/);
});
