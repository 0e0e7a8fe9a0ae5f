// What magicli reads without TypeScript's checker, which takes seconds to start and would hide a fault of the reader's.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { disk } from "../../src/host/files.ts";
import { toUrl } from "../../src/host/paths.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { Inspector } from "../../src/signature/inspector.ts";
import { Program } from "../../src/signature/parsing/program.ts";
import { prepareSwc } from "../../src/swc/swc.ts";
import { folderWith } from "../support/process.ts";

await prepareSwc();

const OTHER = "export const inner = { take(zip: string) {} }; export type Zip = string;";
const COMMON = `
  const any = (): any => (...given: unknown[]) => given;
  type Take = (zip: string) => void;
  function take(zip: string) {}`;

/** The kind of each parameter's type in the module's `f`, and whether the checker would have been asked. */
async function read(source) {
  const url = toUrl(join(folderWith({ "mod.ts": `${COMMON}\n${source}`, "other.ts": OTHER }), "mod.ts"));
  const text = String((await import(url)).f);
  const inspector = new Inspector(new Program(new Resolver(disk)), { url });
  const { info, needsChecker } = inspector.describe({ path: ["f"], text });
  return { kinds: info.overloads[0].parameters.map(({ type }) => type.kind).join(), needsChecker };
}

const typed = (type, declarations = "") => `${declarations} export const f = (v: ${type}) => {};`;

for (
  const [source, kinds] of [
    ["export const f = ((take))!;", "string"],
    ["export const f = Object.freeze(take);", "string"],
    ['export const f: typeof import("./other.ts").inner.take = any();', "string"],
    ["const all: Record<string, Take> = { a: any() }; export const f = all.a;", "string"],
    ["interface f {} const f = take; export { f };", "string"],
    ["namespace A { export const b = take; } export import f = A.b;", "string"],
    ["class A { static b = take; } export const f = A.b;", "string"],
    ["export const f = (...given: Parameters<typeof take>) => {};", "tuple"],
    [
      "const wrap = <A extends unknown[], B>(work: (...a: A) => B): ((...a: A) => B) => any(); export const f = wrap(take);",
      "string",
    ],
    [typed("A.B.Zip", "namespace A.B { export type Zip = string; }"), "string"],
    [typed('import("./other.ts").Zip'), "string"],
    [typed("Level.Low", "enum Level { Low, High }"), "literal"],
    [typed("typeof take"), "function"],
    [typed("[string, number][1]"), "number"],
    [typed('{ a?: number }["a"]'), "union"],
    [typed("`v${number}`"), "string"],
    [typed("typeof LIST[number]", "const LIST = [1, 2];"), "number"],
    ["const all = { take }; const { take: f } = all; export { f };", "string"],
    ["const all = { f: take }; export const { f } = all;", "string"],
    ["export const { f }: { f: Take } = { f: any() };", "string"],
    [typed("Record<string, number>[string]"), "number"],
    [typed("typeof SIZE", "const SIZE: number = any();"), "number"],
    [typed("object"), "object"],
    [typed("NodeJS.Signals"), "unknown"],
    ["export const f = (...[zip, count]: [string, number]) => {};", "string,number"],
    ["export const f = (v = -1n) => {};", "bigint"],
    ["const LOW = -Infinity; export const f = (v = -LOW, w = !0) => {};", "number,boolean"],
  ]
) {
  Deno.test(`${source} takes ${kinds}`, async () => assertEquals(await read(source), { kinds, needsChecker: false }));
}

for (
  const source of [
    typed("Awaited<Promise<1>>"),
    typed("`v${1 | 2}`"),
    typed("{ [KEY]: 1; other: 2 }", "const KEY = String(1);"),
    typed("typeof ALL", "const ALL = [any()] as const;"),
    typed("Added", 'export interface Added { a: 1 } declare module "./mod.ts" { interface Added { b: 1 } }'),
    "export const f = (v = any()) => {};",
    "export const f = (v = ~1) => {};",
    "let late; export const f = (v = late) => {};",
    typed("Absent"),
    typed("Some.Absent"),
  ]
) {
  Deno.test(`${source} is put to the checker`, async () => assertEquals((await read(source)).needsChecker, true));
}

Deno.test("a schema is found without reading its library's declarations", () => {
  const folder = folderWith({
    "package.json": {},
    "node_modules/lib/package.json": { name: "lib", version: "1.0.0" },
    "node_modules/lib/index.js": "",
    "node_modules/lib/index.d.ts": "export type infer<S> = S; export declare function object(shape: object): object;",
    "mod.ts": `import * as z from "lib";
      export const Pair = z.object({ /** First. */ a: 1 });
      export const f = (pair: z.infer<typeof Pair>) => {};`,
  });
  const read = [];
  const files = { ...disk, text: (url) => (read.push(url), disk.text(url)) };
  const url = toUrl(join(folder, "mod.ts"));
  const inspector = new Inspector(new Program(new Resolver(files), url), { url });
  const [{ schemas }] = inspector.describe({ path: ["f"], text: "(pair) => {}" }).info.overloads[0].parameters;
  assertEquals(schemas[0].places[0].comments.a.description, "First.");
  assertEquals([...new Set(read)].filter((each) => each.endsWith(".ts")), [url]);
});
