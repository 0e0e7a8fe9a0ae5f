// What standard input and a record's fields become, for the less usual parameters.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export class Cents { constructor(public amount: number) {} }
    export const streamed = (v: ReadableStream<string>) => v instanceof ReadableStream;
    export const awaited = (v: AsyncIterable<string>) => v instanceof ReadableStream;
    export const listed = (v: AsyncIterable<string>) => Symbol.asyncIterator in v;
    export const chunks = (v: Iterable<Uint8Array>) => [...v].map((chunk) => chunk.length);
    export const mixed = (v: (string | number)[]) => v;
    export const dates = (v: Date[]) => v;
    export const point = (v: { x: number }) => v;
    export const cents = (v: Cents[]) => v.map((each) => each instanceof Cents && each.amount);
    export const shape = (v: { a: number; b: number } | { a: number; c?: string }) => v;
    export const cells = (text: string, count: number, free: unknown) => [text, count, free];
    export const rest = (...v: number[]) => v;
    export const deep = (options: { a: { b: number } }) => options;
    export const optional = (a: number, b?: number) => [a, b];
    export const text = (v: string | { x: number }[]) => v;
    export const row = (id: number, extra?: Record<string, unknown>) => [id, extra];
    export const free = (v: unknown) => v;
    export const file = (v: File) => v.name;
    export const pool = (db: { host: string; pool?: { min?: number; max?: number } }) => db.pool;
    export const advance = (id: number, at: Date) => at.setTime(at.getTime() + id);
    export const either = (v: { x: number } | string[]) => v;
    export const kinds = (v) => Object.values(v).map((each) => typeof each);
    export const both = (a: number, b: number) => a + b;
    export const parts = ([name, count, ...more]: [string, number?, ...boolean[]]) => [name, count, more];
    export const named = (options: { names: string[] | number[] }) => options;`,
  "rows.csv": "x\n1\n",
  "large.toml": "small = 1\nlarge = 9007199254740993",
  "names.yaml": "names: [1, 2]",
});

for (
  const [line, stdin, expected] of [
    ["streamed -", "a\n", "true"],
    ["awaited -", "a\n", "false"],
    ["listed a b", "", "true"],
    ["chunks -", "ab\nc\n", "[5]"],
    ["dates -", " 2024-01-02 \n", '["2024-01-02T00:00:00.000Z"]'],
    ["mixed -", " a \n", '[" a "]'],
    ["point -", "{x:1}", ["not valid JSON"]],
    ["cents --v:=[5]", "", "[5]"],
    ["cents --v:=[true]", "", ["Invalid value true"]],
    ['shape --v:={\\"a\\":1}', "", '{"a":1}'],
    ["text --v:=@rows.csv", "", "x\n1"],
    ["free --v:=@large.toml", "", '{"small":1,"large":9007199254740993}'],
    ["free --v:=[1e999]", "", ["too large"]],
    ["file rows.csv", "", "rows.csv"],
    ["file none.csv", "", ["no such file or directory"]],
    ["point -", Uint8Array.of(0xff, 0xfe, 0x00, 0xd8, 0x41, 0x00), ["not valid UTF-16"]],
    ["free --each --input-format=json", "[1,\n2]", "1\n2"],
    ["free --each --input-format=jsonl", '"a"\n', "a"],
    ["optional --each --input-format=csv", Buffer.from("\ufeffa\n1", "utf16le"), "[1,null]"],
    ["named --options:=@names.yaml", "", '{"names":[1,2]}'],
    [
      "cells --each --input-format=csv",
      "text,count,free\n TRUE , 1 ,TRUE\nTRUE, 2 , a \n",
      '[" TRUE ",1,true]\n["TRUE",2," a "]',
    ],
    ["cells --each --input-format=csv", "text,count,free\na,1,b\na,1,[1]\n", '["a",1,"b"]\n["a",1,[1]]'],
    ["rest --each", '{"v":1}\n{"v":2}\n', "[1]\n[2]"],
    ["rest --each --input-format=jsonl", "1\n[2,3]\n", "[1]\n[2,3]"],
    ["deep --each", '{"a.b":1}\n{"a.b":2}\n', '{"a":{"b":1}}\n{"a":{"b":2}}'],
    ["optional --each", '{"a":1,"b":2}\n{"a":3}\n', "[1,2]\n[3,null]"],
    [
      "optional --each",
      '{"a":1}\n{"a":2}\n{"a":3,"b":4}\n{"a":5,"b":6}\n{"a":7}\n',
      "[1,null]\n[2,null]\n[3,4]\n[5,6]\n[7,null]",
    ],
    ["pool --each --db.pool.min=1", '{"db":{"host":"h"}}\n', '{"min":1}'],
    ["advance --each --at=1970-01-01", '{"id":1}\n{"id":2}\n{"id":3}\n', "1\n2\n3"],
    ["either -", "{x:1}", ["not valid JSON"]],
    ["parts --name 007 --count 2 --more yes", "", '["007",2,[true]]'],
    ["parts --name a --count x", "", ["expected a number"]],
    ["kinds --v:=@large.toml", "", '["number","bigint"]'],
    ["optional --each --a=1", '{"a":2}\n', ["by the command line"]],
  ]
) {
  Deno.test(`${line} with ${JSON.stringify(stdin)} gives ${expected}`, async () => {
    const result = await tool(line, stdin);
    if (Array.isArray(expected)) assertFails(result, 2, ...expected);
    else assertPrints(result, expected);
  });
}

Deno.test("a record that lacks a required value is refused, though those before it had one", async () => {
  const { status, stdout, stderr } = await tool("both --each", '{"a":1,"b":2}\n{"a":3,"b":4}\n{"a":5}\n');
  assertEquals([status, stdout], [2, "3\n7\n"]);
  assertStringIncludes(stderr, "line 3: Missing");
});

Deno.test("a record of which one key names an option does not go whole to another parameter", async () => {
  const { stdout, stderr } = await tool("row --each", '{"id":1,"other":2}\n');
  assertEquals([stdout, stderr.includes("other")], ["[1,null]\n", true]);
});

Deno.test("records that come a byte at a time are read as they would be whole", async () => {
  const bytewise = async function* (bytes) {
    for (const byte of bytes) yield Uint8Array.of(byte);
  };
  for (const text of ['{"a":1}\n{"a":2}\n', '[\n{"a":1},\n{"a":2}]', '\ufeff{"a":1}\r\n{"a":2}']) {
    for (const encoding of text[0] === "\ufeff" ? ["utf8", "utf16le"] : ["utf8"]) {
      assertPrints(await tool("optional --each", bytewise(Buffer.from(text, encoding))), "[1,null]\n[2,null]");
    }
  }
});

Deno.test("the warning about keys that name no option counts them", async () => {
  assertStringIncludes(
    (await tool("optional --each", '{"a":1,"x":1}\n')).stderr,
    '"x" names no option, and is left out',
  );
  assertStringIncludes((await tool("optional --each", '{"a":1,"x":1,"y":1}\n')).stderr, '"y" name no option, and are');
});
