// What a file or standard input becomes for each kind of parameter, and what is said of one that can't be read.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Buffer } from "node:buffer";
import { readdirSync, readlinkSync } from "node:fs";
import { toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, linuxOnly } from "../support/process.ts";

const tool = toolWith({
  "mod.ts": `
    export const text = (v: string) => JSON.stringify(v);
    export const number = (v: number) => v;
    export const lines = (v: string[]) => v;
    export const pair = (v: [number, number]) => v;
    export const rows = (v: { n: number }[]) => v;
    export const any = (v: unknown) => [v];
    export const anys = (v: unknown[]) => v;
    export const either = (v: string | Uint8Array) => typeof v;
    export const upload = (v: { file: File }) => v.file.name;
    export const set = (port = 80, day?: Date) => [port, day];
    export const other = (depth = 1) => depth;
    export function most(values: string[]): string;
    export function most(values: number[]): number;
    export function most(values: any[]) { return [values.reduce((a, b) => a > b ? a : b)]; }
    export function find(id: number): string;
    export function find(name: string, exact: boolean): string;
    export function find(...given: unknown[]) { return given; }`,
});

const MIXED = Buffer.concat([Buffer.from("v\nZoë\n"), Buffer.from("Zoë\n", "latin1")]);

/** A line, the content of the file that it names or else of standard input, and what it prints. */
const READ = [
  ["text --v:=@a.csv", "a,b\n1,2\n", '"a,b\\n1,2\\n"'],
  ["lines --v:=@a.csv", "a,b\n1,2\n", '["a,b","1,2"]'],
  ["lines --v:=@a.yaml", "- a\n- b\n", '["- a","- b"]'],
  ["number --v:=@a.yaml", "7\n", "7"],
  ["any --v:=@a.yaml", "7\n", "[7]"],
  ["any --v:=@a.toml", "day = 2024-06-15\n", '[{"day":"2024-06-15"}]'],
  ["rows --v:=@a.toml", "[[rows]]\nn = 1\n", '[{"n":1}]'],
  ["anys -", '{"a":1}\nplain\n', '[{"a":1},"plain"]'],
  ["either -", "text", "object"],
  ["either -", Uint8Array.of(0xff), "object"],
  ["most -", "3\n10\n2\n", "[10]"],
  ["most -", "3\nten\n", '["ten"]'],
  ["most -", "[3,10,2]", "[10]"],
  ["set --config=a.toml", "port = 1\ndepth = 2\nday = 2024-06-15\n", '[1,"2024-06-15T00:00:00.000Z"]'],
  ["set --config=a.yaml", "", "[80,null]"],
  ["find --each=a.jsonl", '{"id":1}\n{"name":"A","exact":true}\n', '[1]\n["A",true]'],
];

/** The same, with the parts of the refusal. */
const REFUSED = [
  ["rows --v:=@a.csv", 'n\n1\n"2" x\n', "line 3", "quote"],
  ["rows --v:=@a.toml", "n = \n", "Cannot read", "line 1"],
  ["rows --v:=@a.yaml", "- n: 1\n---\n- n: 2\n", "more than one document"],
  ["pair -", "1\n2\n3\n", "of 3 lines"],
  ["upload -", '{"file":"a.txt"}', "whose path must be on the command line"],
  ["number --config=", "", "--config needs a file"],
  ["number --config=a.json", "[1]", "must hold options by their names"],
  ["number --config=a.json", '{"v":', "Cannot read", "not valid JSON"],
  ["text --each=a.csv", "v,v\n1,2\n", '"v" is there twice'],
  ["text --each=a.csv", 'v,"w" x\n1,2\n', "line 1", "quote"],
  ["text --each=a.csv", "PK\0\0\0", "is not text"],
  ["text --each=a.csv", MIXED, "line 3 is not valid UTF-8"],
  ["text --each=a.json", '[{"v":"a"},\n{"v"', "not valid JSON"],
  ["text --each=a.yaml", "- v: a\n", "Save it as CSV or as JSON"],
  ["text --each --input-format=xml", "a\n", "--input-format takes", '"xml"'],
  ["text - --each", "a\n", "holds the records of --each"],
  ["set - --each=a.csv", "day\n2024\n", "can be read only once"],
  ["find --each=a.jsonl", '{"id":1,"exact":true}\n', "does not go with"],
];

function given(line, content) {
  const [name] = /\ba\.\w+/.exec(line) ?? [];
  if (!name) return tool(line, content);
  tool.write({ [name]: content });
  return tool(line);
}

for (const [line, content, expected] of READ) {
  Deno.test(`${line} gives ${JSON.stringify(expected)}`, async () =>
    assertPrints(await given(line, content), expected));
}

for (const [line, content, ...parts] of REFUSED) {
  Deno.test(`${line} is refused with ${parts.at(-1)}`, async () =>
    assertFails(await given(line, content), 2, ...parts));
}

Deno.test("a line end that is split between two pieces of input is one line end", async () => {
  const pieces = ReadableStream.from(['v\r\n"a\r', '\nb"\r\n']);
  assertPrints(await tool("text --each --input-format=csv", pieces), '"a\\nb"');
});

Deno.test("a record has at most 16 MiB, and the run tells how far it came", async () => {
  const long = "x".repeat(16 * 1024 * 1024 + 5000);
  for (const [format, text] of [["lines", `a\n${long}`], ["csv", `v\na\n"${long}`]]) {
    const { status, stdout, stderr } = await tool(`text --each --input-format=${format}`, text);
    assertEquals([status, stdout], [2, '"a"\n']);
    assertStringIncludes(stderr, "larger than 16 MiB");
    assert(stderr.includes("1 call"), stderr);
  }
});

function assertClosed(path) {
  const open = readdirSync("/proc/self/fd").flatMap((name) => {
    try {
      return readlinkSync(`/proc/self/fd/${name}`);
    } catch {
      // The descriptor that listed the folder is gone by now.
      return [];
    }
  });
  assert(open.length > 0 && !open.includes(path), String(open));
}

Deno.test("a file that is refused before its end is closed", linuxOnly, async () => {
  tool.write({ "half.csv": 'n\n"1" x\n2\n' });
  assertFails(await tool("rows --v:=@half.csv"), 2, "line 2");
  assertClosed(tool.path("half.csv"));
});

Deno.test("a file whose lines the function stops reading is closed", linuxOnly, async () => {
  const reader = toolWith({
    "mod.ts": `
      export function plain(v: Iterable<string>) { for (const line of v) return line; }
      export async function awaited(v: AsyncIterable<string>) { for await (const line of v) return line; }
      export async function streamed(v: ReadableStream<string>) { for await (const line of v) return line; }`,
    "two.txt": "one\ntwo\n",
  });
  for (const name of ["plain", "awaited", "streamed"]) {
    assertPrints(await reader(`${name} --v:=@two.txt`), "one");
    assertClosed(reader.path("two.txt"));
  }
});
