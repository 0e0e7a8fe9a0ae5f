// What magicli's own reader of types makes of each kind, and that TypeScript's checker agrees.
import { assertEquals } from "@std/assert";
import { signaturesOf } from "../support/signatures.ts";

const DECLARATIONS = `
  import type { Library, Wide } from "./library.d.ts";
  type ByChecker<T> = [T] extends [unknown] ? T : never;
  enum Level { Low, High, Named = "n" }
  namespace Outer.Inner { export type Size = "s" | "m"; }
  interface Point { x: number; y?: number }
  interface Tree { name: string; next?: Tree }
  interface Callable { (a: number): void }
  type Boxed<T = "boxed"> = { item: T };
  class Base { id!: number; }
  class Entity extends Base { count = 1; #hidden = 1; private key = ""; save() {} }
  const Made = class Made { size!: number; };
  const PAIR = ["a", 1] as const;
  const declared: { zip: string } = { zip: "1" };
  const cast = {} as Point;
  const TEXT = \`fixed\`;
  const KEY = "key";
  type Texts<T> = { [K in keyof T]: string };
  interface Names extends Array<string> {}
  const settings = { db: { port: 5432, hosts: ["a"] } };
  const checked = { port: 80 } satisfies object;
  function label(text = "") {}
  function pick(name: string): void; function pick(at: number): void; function pick(which: any) {}
  function draw(shape: "dot" | "line", size?: number) {}`;

const LIBRARY = `
  export declare class Library { size: number; open(): void }
  export interface Wide { size: number }`;

const TYPES = {
  "object": "{...any}",
  "unknown": "any",
  "string | void": "string",
  "Level": "0|'Low'|1|'High'|'n'|'Named'",
  "Level.High": "1|'High'",
  "Outer.Inner.Size": "'s'|'m'",
  "Point": "{x: number, y?: number}",
  'Point["y"]': "number",
  "keyof Point": "'x'|'y'",
  "Tree": "{name: string, next?: {name: string, next?: any}}",
  "Boxed": "{item: 'boxed'}",
  "Boxed<number>": "{item: number}",
  "Entity": "{id: number, count?: number}",
  "InstanceType<typeof Made>": "{size: number}",
  "Library": "any",
  "Wide": "{size: number}",
  "{ visit: Callable; n: number }": "{visit: any, n: number}",
  "{ visit: typeof draw; n: number }": "{visit: any, n: number}",
  "typeof PAIR": "['a', 1]",
  "typeof PAIR[0]": "'a'",
  "typeof declared": "{zip: string}",
  "typeof cast": "{x: number, y?: number}",
  "typeof TEXT": "'fixed'",
  "{ [KEY]: number; [Level.Named]?: string }": "{key: number, n?: string}",
  "[string, number?]": "[string, number?]",
  "[string, ...number[]]": "[string, ...number]",
  "[...string[], number]": "list<any>",
  "{ length: number; [index: number]: string }": "list<string>",
  "Parameters<typeof draw>": "['dot'|'line', number?]",
  "Awaited<Promise<number>>": "number",
  'Capitalize<"a" | "b">': "'A'|'B'",
  "`v${1 | 2}`": "'v1'|'v2'",
  "`v${number}`": "string",
  "Partial<Point | number>": "{x?: number, y?: number}|number",
  "Required<Point>": "{x: number, y: number}",
  'Pick<Point, "x">': "{x: number}",
  'Omit<Point, "x">': "{y?: number}",
  "Exclude<string | number | Point, number>": "string|{x: number, y?: number}",
  'Extract<"a" | 1 | Date, string>': "'a'",
  'string & { brand: "id" }': "string",
  'string & "a"': "'a'",
  "unknown & Point": "{x: number, y?: number}",
  "(Point | null) & {}": "{x: number, y?: number}",
  "Exclude<string | boolean, false>": "true|string",
  "Exclude<string[] | number[], number[]>": "list<string>",
  "Extract<Point | Boxed, { x: unknown }>": "{x: number, y?: number}",
  'Extract<{ k: "a" | "b" } | { k: "a"; n: 1 }, { k: "a" }>': "{k: 'a', n: 1}",
  "Texts<Point | null>": "null|{x: string, y?: string}",
  "Partial<[string, number]>": "[string?, number?]",
  "[string, ...[number, boolean]]": "[string, number, boolean]",
  "Parameters<typeof label>": "[string?]",
  "Parameters<typeof pick>[0]": "number",
  "Names": "list<string>",
  "typeof settings.db.port": "number",
  "typeof settings.db.hosts": "list<string>",
  "typeof checked.port": "number",
  "typeof declared.zip": "string",
  "keyof { 404: string }": "404",
  "Texts<Record<string, number>>": "{...string}",
  "Omit<{ x: number }, never>": "{x: number}",
  'Exclude<"a-1" | "b-1", `a-${string}`>': "'b-1'",
  '({ k: "a"; x: 1 } | { k: "b" }) & { k: "a" }': "{k: 'a', x: 1}",
  "Point & { z: boolean }": "{x: number, y?: number, z: boolean}",
  "Record<string, Date>": "{...string}",
  "Map<string, number>": "{...number}|list<any>",
  "ReadableStream<number>": "list<number>",
  "URLSearchParams": "any",
  "Buffer": "any",
};

/** The checker has its own order, and marks a recursion sooner. */
const BY_CHECKER = {
  ...TYPES,
  "keyof Point": "'y'|'x'",
  "Tree": "{name: string, next?: any}",
  "Entity": "{count?: number, id: number}",
  "Partial<Point | number>": "number|{x?: number, y?: number}",
};

async function read(wrap) {
  const commands = Object.keys(TYPES).map((type, at) => `export const f${at} = (v: [${wrap(type)}]) => {};`);
  const all = await signaturesOf({ "mod.ts": DECLARATIONS + commands.join("\n"), "library.d.ts": LIBRARY });
  return Object.fromEntries(Object.keys(TYPES).map((type, at) => [type, all[`f${at}`].slice("v: [".length, -1)]));
}

Deno.test("magicli reads each type", async () => assertEquals(await read((type) => type), TYPES));

Deno.test("the checker reads each type alike", async () =>
  assertEquals(await read((type) => `ByChecker<${type}>`), BY_CHECKER));
