// TypeScript that was written for Node's toolchains. Each project's main.ts has a `go` that gives what is expected.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import {
  assertFails,
  assertPrints,
  denoOnly,
  folderWith,
  fullDenoOnly,
  magicli,
  posixOnly,
  writeFiles,
} from "../support/process.ts";
import { NODE_PROJECTS } from "../support/node_projects.ts";

for (const [title, [expected, files]] of Object.entries(NODE_PROJECTS)) {
  Deno.test(`a Node project loads with ${title}`, async () => {
    const cwd = folderWith({ "package.json": {}, ...files });
    const before = readdirSync(cwd, { recursive: true });
    assertPrints(await magicli("src/main go", { cwd }), expected);
    assertEquals(readdirSync(cwd, { recursive: true }), before);
  });
}

Deno.test("a workspace sibling is loaded from its source, by its own tsconfig", posixOnly, async () => {
  const cwd = folderWith({
    "app/package.json": { type: "module" },
    "app/tsconfig.json": { compilerOptions: { customConditions: ["source"], paths: { "@/*": ["./wrong/*"] } } },
    "app/main.ts": 'export { go } from "lib"; export { built } from "lib/built";',
    "lib/package.json": {
      name: "lib",
      exports: { ".": { source: "./src/a.ts", default: "./no.js" }, "./built": "./out/b.js" },
    },
    "lib/tsconfig.json": { compilerOptions: { outDir: "out", rootDir: "src", paths: { "@/*": ["./src/*"] } } },
    "lib/src/a.ts":
      'import type { Id } from "@/b"; import { built } from "@/b"; export const go = (id: Id) => [id, built()];',
    "lib/src/b.ts": 'export type Id = string; export const built = () => "b";',
  });
  mkdirSync(join(cwd, "app/node_modules"));
  symlinkSync("../../lib", join(cwd, "app/node_modules/lib"));
  assertPrints(await magicli("app/main.ts go 1", { cwd }), '["1","b"]');
  assertPrints(await magicli("app/main.ts built", { cwd }), "b");
});

Deno.test("compiled code is never stale: not after an edit, a new file or a change in what the tsconfig extends", async () => {
  const base = (path, target) => ({ compilerOptions: { target, paths: { word: [path] } } });
  const cwd = folderWith({
    "package.json": {},
    "tsconfig.json": { extends: "./base.json" },
    "base.json": base("./a", "es2022"),
    "main.ts": 'import word from "word"; class A { x?: 1 } export const go = () => word + Object.keys(new A());',
    "a/index.ts": 'export default "1";',
    "b.ts": 'export default "4";',
  });
  for (
    const [change, expected] of [
      [{}, "1x"],
      [{ "a/index.ts": 'export default "2";' }, "2x"],
      [{ "a.ts": 'export default "3";' }, "3x"],
      [{ "base.json": base("./b", "es2020") }, "4"],
    ]
  ) {
    writeFiles(cwd, change);
    assertPrints(await magicli("main.ts go", { cwd }), expected);
  }
});

const cwd = folderWith({
  "package.json": {},
  "throws.ts":
    'import { fail } from "./fail";\ninterface A {\n  a: 1;\n}\nexport const go = () => fail();\nexport const stack = () => new Error().stack;',
  "fail.ts": "enum A {\n  B,\n}\n\nexport function fail(): never {\n  throw new Error(A[0]);\n}",
  "broken.ts": 'import "./fail";\n\nexport const = 1;',
  "lost.ts": 'export * from "./nowhere";',
  "group.ts": 'export * as inner from "./fail";',
  "uninstalled.ts": 'export * from "left-out";',
  "deno.ts": 'import { word } from "./word"; export const go = () => `${word} ${typeof Deno.pid}`;',
  "word.ts": 'export const word = "fig";',
  "downloads.ts": 'import bytes from "npm:pretty-bytes@7.2.0"; export { bytes };',
  "extends/tsconfig.json": { extends: "not-installed", compilerOptions: { paths: { w: ["../word"] } } },
  "extends/main.ts": 'import { word } from "w"; export const go = () => word;',
});

Deno.test("errors and stacks name the source's own line", async () => {
  assertFails(await magicli("throws.ts go", { cwd }), 1, "error: B\n    at fail.ts:6:");
  assertStringIncludes((await magicli("throws.ts stack", { cwd })).stdout, "throws.ts:6:");
  assertFails(await magicli("broken.ts", { cwd }), 1, "broken.ts:3");
});

Deno.test("a namespace that is exported is a group of commands", async () => {
  assertStringIncludes((await magicli("group.ts --help", { cwd })).stdout, "inner fail");
});

Deno.test("an import that leads nowhere is named, with its remedy", async () => {
  assertFails(await magicli("lost.ts", { cwd }), 1, "./nowhere", "lost.ts", "Check the path");
  assertFails(await magicli("uninstalled.ts", { cwd }), 1, "left-out", "npm install");
});

Deno.test("a tsconfig that extends what is not there still counts, with a warning", async () => {
  const { stdout, stderr } = await magicli("extends/main.ts go", { cwd });
  assertEquals(stdout, "fig\n");
  assertStringIncludes(stderr, "not-installed");
});

Deno.test("a Node project may use Deno's API", denoOnly, async () => {
  assertPrints(await magicli("deno.ts go", { cwd }), "fig number");
});

Deno.test("an installed prerelease is not the release that an npm: import names", fullDenoOnly, async () => {
  const cwd = folderWith({
    "package.json": {},
    "node_modules/pretty-bytes/package.json": { version: "7.2.0-beta.1" },
    "node_modules/pretty-bytes/index.js": 'module.exports = () => "the beta";',
    "main.ts": 'import bytes from "npm:pretty-bytes@7.2.0"; export const go = () => bytes(1337);',
  });
  assertPrints(await magicli("main.ts go", { cwd }), "1.34 kB");
});

Deno.test("a Node project may import an npm: package that it has not installed", fullDenoOnly, async () => {
  assertPrints(await magicli("downloads.ts bytes 1337 --bits", { cwd }), "1.34 kbit");
  assertEquals(readdirSync(cwd).includes("node_modules"), false);
});
