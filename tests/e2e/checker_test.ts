// Types that only TypeScript's checker can work out.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import {
  assertPrints,
  CHECKOUT,
  exec,
  folderWith,
  linuxOnly,
  magicli,
  writeFiles,
  writtenToTerminal,
} from "../support/process.ts";

const SCHEMA = `export interface Schema<T> { output: T }
  export type Infer<S> = S extends Schema<infer T> ? T : never;
  export declare const user: Schema<{ /** A postcode. */ zip: string; role?: "admin" | "member" }>;`;
const FILES = {
  "package.json": {},
  "node_modules/schema/package.json": { name: "schema", version: "1.0.0" },
  "node_modules/schema/index.js": "",
  "node_modules/schema/index.d.ts": SCHEMA,
  "plugins.ts": "export interface Settings { name?: string }",
  "mod.ts": `
    import type { Infer, user } from "schema";
    import type { Settings } from "./plugins";
    declare module "./plugins" { interface Settings { code?: string } }
    const defaults = async () => ({ region: "eu" });
    const retried = <A extends unknown[], R>(f: (...args: A) => R) => async (...args: A) => f(...args);
    class Store<T> { add(item: T) { return item; } }
    export const inferred = (value: Infer<typeof user>) => value;
    export const awaited = (value: Awaited<ReturnType<typeof defaults>>) => value;
    export const template = (value: \`\${"a" | "b"}-x\`) => value;
    export const augmented = (value: Settings) => value;
    export const wrapped = retried((code: string, width?: number) => [code, width]);
    export class Codes extends Store<string> {}
    export const codes = new Store<bigint>();
    export const plain = (value: string) => value;`,
};
const cwd = folderWith(FILES);

Deno.test("the checker finishes the types that swc can't", async () => {
  const { commands } = JSON.parse((await magicli("mod.ts --help-json", { cwd })).stdout);
  const propertiesOf = (name) => commands.find((command) => command.name === name).inputSchema.properties;
  assertEquals(propertiesOf("inferred").zip, { type: "string", description: "A postcode." });
  assertEquals(propertiesOf("inferred").role.enum, ["admin", "member"]);
  assertEquals(propertiesOf("awaited").region, { type: "string" });
  assertEquals(propertiesOf("template").value.enum, ["a-x", "b-x"]);
  assertEquals(propertiesOf("augmented").code, { type: "string" });
  assertEquals(propertiesOf("wrapped"), { code: { type: "string" }, width: { type: "number" } });
  assertEquals(propertiesOf("Codes-add").item, { type: "string" });
  assertEquals(propertiesOf("codes-add").item.anyOf[0], { type: "integer" });
});

Deno.test("its types convert and refuse, and follow an edit to a package's declarations", async () => {
  const cwd = folderWith(FILES);
  assertPrints(await magicli("mod.ts inferred --zip 1", { cwd }), '{"zip":"1"}');
  assertEquals((await magicli("mod.ts inferred --zip 1 --role boss", { cwd })).status, 2);
  writeFiles(cwd, { "node_modules/schema/index.d.ts": SCHEMA.replace("zip: string", "zip: number") });
  assertPrints(await magicli("mod.ts inferred --zip 1", { cwd }), '{"zip":1}');
});

Deno.test("it is started for a command that needs it, once, and says so on a terminal", linuxOnly, async () => {
  const waits = async (line) => (await writtenToTerminal(`mod.ts ${line}`, { cwd })).includes("Working out the types");
  assertEquals([
    await waits("--help"),
    await waits("plain a"),
    await waits("template a-x"),
    await waits("template a-x"),
  ], [false, false, true, false]);
});

Deno.test("a library user's CLI that may only read does without it", async () => {
  const cwd = folderWith({
    "tool.ts": `import { magicli } from "@magicli/core";
      export const f = (a: ReturnType<() => string>) => typeof a; magicli();`,
  });
  const program = (flag) =>
    exec([
      Deno.execPath(),
      "run",
      "--quiet",
      flag,
      "--no-lock",
      "--config",
      join(CHECKOUT, "deno.json"),
      "tool.ts",
      "f",
      "1",
    ], { cwd });
  assertPrints(await program("--allow-read"), "number");
  assertPrints(await program("-A"), "string");
});

Deno.test("an object with many methods is a library's own, and has no options", async () => {
  const methods = Array.from({ length: 13 }, (_, at) => `m${at}(): void;`).join("");
  const cwd = folderWith({ "mod.ts": `export const f = (a: Awaited<Promise<{ zip?: string; ${methods} }>>) => a;` });
  const { status, stdout } = await magicli("mod.ts f --help", { cwd });
  assertEquals([status, stdout.includes("zip")], [0, false]);
});

Deno.test("an edit that changes a type is seen, also through a function's body or another file", async () => {
  const cwd = folderWith({
    "kinds.ts": 'import type { own } from "./round.ts"; export type Own = ReturnType<typeof own>;',
  });
  const module = (value, wanted) => `
    export function sample() { return ${value}; }
    export function take(given: Awaited<Promise<${wanted}>>) { return [typeof given, ${value}][0]; }`;
  const round = (value) => `
    import type { Own } from "./kinds.ts";
    export function own() { return ${value}; }
    export const take = (given: Awaited<Own>) => typeof given;`;
  for (
    const [name, text, expected] of [
      ["mod.ts", module("1", "string"), "string"],
      ["mod.ts", module("2", "string"), "string"],
      ["mod.ts", module("2", "number"), "number"],
      ["mod.ts", module('"a"', "ReturnType<typeof sample>"), "string"],
      ["mod.ts", module("1n", "ReturnType<typeof sample>"), "bigint"],
      ["round.ts", round('"a"'), "string"],
      ["round.ts", round("1n"), "bigint"],
    ]
  ) {
    writeFiles(cwd, { [name]: text });
    assertPrints(await magicli([name, "take", "1"], { cwd }), expected);
  }
});

Deno.test("a date stays one under a deep mapped type", async () => {
  const cwd = folderWith({
    "mod.ts": `type Frozen<T> = T extends object ? { readonly [K in keyof T]: Frozen<T[K]> } : T;
      export const year = (event: Frozen<{ at: Date }>) => (event.at as Date).getUTCFullYear();`,
  });
  assertPrints(await magicli("mod.ts year --at 2024-03-04", { cwd }), "2024");
});
