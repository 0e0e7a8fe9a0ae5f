// Parameters that want an instance or a function, the choice of an overload, and help that knows results.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { lineCases, runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, folderWith } from "../support/process.ts";

const folder = folderWith({
  "shapes.ts": `
    export class Entity { id!: number; name?: string; }
    export const save = (entity: Entity) => [entity instanceof Entity, entity.id];
    export class Code {
      #text: string;
      constructor(text: string) { if (!text.startsWith("c")) throw new Error("no code"); this.#text = text; }
      /** Compares two codes. */
      equals(other: Code): boolean { return this.#text === other.#text; }
    }
    export const parse = (text: string): Code => new Code(text);
    interface Drawer { clear(): void; code(): Readonly<Code> }
    export const later = (): Promise<Drawer> => Promise.reject(new Error("Help calls nothing."));
    export const query = (parameters: URLSearchParams) => parameters.get("a");
    export const apply = (n: number, change: (n: number) => number) => change(n);
    export function most(values: Iterable<string>): string;
    export function most(values: Iterable<number>): number;
    export function most(values: Iterable<unknown>) { return [...values].reduce((a: any, b: any) => a > b ? a : b); }
    export const kind = (value: string | { id: number }) => typeof value;
    export const span = (length: { days: number } | { weeks: number }) => length;
    export class Size { constructor(public bytes: number) {} get kilobytes() { return this.bytes / 1000; } }
    export const measure = (size: Size) => size.kilobytes;
    export const sizeOr = (size: Size | number | Date) => size instanceof Size ? "Size" : typeof size;
    export const boxed = (box: { size: Size }) => box.size.kilobytes;
    export const ids = (entities: Entity[]) => entities.map((entity) => entity instanceof Entity && entity.id);
    export const move = (...to: [place: string] | [x: number, y: number, ...more: boolean[]]) => to;
    export class Pile { items: string[] = []; put(item: string): void { this.items.push(item); } }`,
});
const shapes = (line) => runWith({ modulePath: join(folder, "shapes.ts") }, line);

for (
  const [line, expected] of Object.entries({
    [`save '{"id":1}'`]: "[true,1]",
    "save --id 2": "[true,2]",
    "Code c1 --.equals c1": "true",
    "measure 2000": "2",
    "measure --size:=2000": "2",
    "sizeOr --size:=5": "number",
    [`sizeOr --size:='{"bytes":5}'`]: "Size",
    [`boxed '{"size":3000}'`]: "3",
    [`ids '[{"id":1}]'`]: "[1]",
    "move --place 1": '["1"]',
    "move --x 1 --y 2": "[1,2]",
    "move 1 2 yes": "[1,2,true]",
    "query a=1": "1",
    "most 3 10 2": "10",
    [`kind '{"id":1}'`]: "object",
    [`kind '{"other":1}'`]: "string",
    "span --weeks 2": '{"weeks":2}',
    "Pile --.put a --.put b --.items": '["a","b"]',
  })
) {
  Deno.test(`${line} prints ${expected}`, async () => assertPrints(await shapes(line), expected));
}

Deno.test("a class's fields and its constructor check the value", async () => {
  assertFails(await shapes(`save '{"id":"x"}'`), 2, "expected a number");
  assertFails(await shapes("measure big"), 2, "a number, to make a Size of");
  assertStringIncludes((await shapes("Code c1 --.equals x")).stderr, "no code");
});

Deno.test("in a library user's CLI, no word is run as code", async () => {
  assertFails(await shapes("apply 1 '(n) => n'"), 2, "function");
  assertFails(await shapes("--eval 1"), 2);
});

Deno.test("help shows a result's steps, and a step's own page", async () => {
  assertStringIncludes((await shapes("parse --help")).stdout, "--.equals");
  assertStringIncludes((await shapes("later --.clear --.code --.equals --help")).stdout, "Compares two codes.");
  const { status, stdout } = await shapes("parse wrong --.equals --help");
  assertEquals([status, stdout.includes("Compares two codes.")], [0, true]);
});

const codes = toolWith({
  "mod.ts": `
    export class Code { constructor(public text: string) { if (text.startsWith("bad")) throw new Error("No such code."); } }
    export class Item { id!: number; }
    class Inner { constructor(public text: string) {} same(other: Inner) { return other instanceof Inner; } }
    export const code = (v: Code) => v.text;
    export const hidden = (/** @secret */ v: Code) => v.text;
    export class Sealed { #text: string; constructor(text: string) { this.#text = text; } read() { return this.#text; } }
    export const sealed = (v: Sealed) => v.read();
    export const sealedOrDay = (v: Sealed | Date) => v.constructor.name;
    export const items = (v: Set<Item>) => [...v].map((item) => item instanceof Item);
    export const inner = (text: string): Inner => new Inner(text);
    export const tree = () => ({ branch: { pick: (count: number) => count } });`,
});

lineCases(codes, {
  "code --v=-": "-",
  [`sealed --v:='"a"'`]: "a",
  [`sealedOrDay --v:='"2024-01-02"'`]: "Date",
  [`sealedOrDay --v:='"a"'`]: "Sealed",
  "code bad": ['"bad"', "No such code"],
  "hidden bad-pin": ["a Code"],
  "items '[{\"id\":1}]'": "[true]",
  "inner a --.same b": "true",
  "tree --.branch.pick 2": "2",
});

Deno.test("an instance is made from standard input as from a word", async () => {
  assertPrints(await runWith({ modulePath: join(folder, "shapes.ts") }, "measure -", "2000\n"), "2");
  assertPrints(await codes("sealed -", "a\n"), "a");
});
