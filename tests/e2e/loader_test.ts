// What the loader adds to the runtime, and what it says where it can't. tests/parity has what must be the same.
import { assert, assertEquals } from "@std/assert";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assertFails, assertPrints, folderWith, LACKS_LINKS, magicli, posixOnly, shell } from "../support/process.ts";

const cwd = folderWith({
  "package.json": { type: "module", devDependencies: { vite: "*" } },
  ".env": "VITE_CITY=Oslo\nSECRET=hidden",
  "env.ts":
    "export const go = () => { const { MODE, VITE_CITY, SECRET } = import.meta.env; return [MODE, VITE_CITY, SECRET]; };",
  "framework.ts": 'import { page } from "$app/stores"; export const go = () => page;',
  "styled.ts": 'import "./look.css"; export const go = () => 1;',
  "look.css": "a { color: red }",
  "settings.ts": "export const dryRun = true;",
  "typo.ts": 'import { dryrun } from "./settings"; export const go = () => dryrun;',
  "elsewhere/found/index.js": 'exports.word = "by path";',
  "paths.cjs": 'exports.go = () => require("found").word;',
  "node_modules/two/package.json": { exports: { custom: "./custom.js", default: "./usual.js" } },
  "node_modules/two/custom.js": 'exports.word = "custom";',
  "node_modules/two/usual.js": 'exports.word = "usual";',
  "conditions.ts": 'import { word } from "two"; export const go = () => word;',
  "loud.mjs": `
    export function go() { for (let i = 0; i < 30_000; i++) process.stdout.write("line " + i + "\\n"); return "last"; }
    export function* counted() { for (let i = 0; i < 5000; i++) yield i; console.count("own"); yield "last"; }`,
});

Deno.test("a Vite project has import.meta.env, with only the public variables", async () => {
  assertPrints(await magicli("env.ts go", { cwd }), '["development","Oslo",null]');
});

Deno.test("an Astro project has its own public variables, and their references are expanded", async () => {
  const cwd = folderWith({
    "package.json": { type: "module", dependencies: { astro: "*" } },
    ".env": "HOST=oslo\nPUBLIC_URL=$HOST/${ABSENT:-home}/\\$5\nVITE_CITY=Oslo",
    "env.ts": "export const go = () => [import.meta.env.PUBLIC_URL, import.meta.env.VITE_CITY];",
  });
  assertPrints(await magicli("env.ts go", { cwd }), '["oslo/home/$5",null]');
});

Deno.test("what only a framework or a bundler supplies is named as that", async () => {
  for (const file of ["framework.ts", "styled.ts"]) {
    const result = await magicli(`${file} go`, { cwd });
    assertFails(result, 1, "only");
    assert(!result.stderr.includes("npm install"), result.stderr);
  }
});

Deno.test("a name that a module lacks is an error", async () => {
  assertFails(await magicli("typo.ts go", { cwd }), 1, "dryrun");
});

Deno.test("NODE_PATH and --conditions count", async () => {
  assertPrints(await magicli("paths.cjs go", { cwd, env: { NODE_PATH: `${cwd}/elsewhere` } }), "by path");
  assertPrints(await magicli("conditions.ts go", { cwd }), "usual");
  assertPrints(await magicli("conditions.ts go", { cwd, env: { NODE_OPTIONS: "--conditions=custom" } }), "custom");
});

Deno.test("a slow reader gets every line before the result, with --exit too", posixOnly, async () => {
  const lines = (await shell("magicli loud.mjs go --exit | (sleep 1; cat)", { cwd })).stdout.trimEnd().split("\n");
  assertEquals([lines.length, lines.slice(-2)], [30_001, ["line 29999", "last"]]);
});

Deno.test("any method of console keeps its place among gathered items", async () => {
  assert((await magicli("loud.mjs counted", { cwd })).stdout.endsWith("4999\nown: 1\nlast\n"));
});

const broken = folderWith({
  "app/package.json": { type: "module" },
  "app/unbuilt.ts": 'export { go } from "member";',
  "member/package.json": { exports: "./dist/index.js" },
  "listed/package.json": "[]",
  "listed/main.ts": 'import "node:os"; export const go = () => 1;',
  "app/throws.ts": 'import "node:os"; export const go = () => {}; throw "Cannot find package \'left-out\'";',
  "app/typed.js": '// @ts-self-types="./other.d.ts"\nexport const go = (zip) => [zip];',
  "app/other.d.ts": "export function go(zip: string): string[];",
  "app/visit.js": "/** @param {Function} visit */ export const go = (visit) => visit();",
});

Deno.test("a linked package that is not built yet is named as that", { ignore: LACKS_LINKS }, async () => {
  mkdirSync(join(broken, "app/node_modules"));
  symlinkSync(join(broken, "member"), join(broken, "app/node_modules/member"));
  assertFails(await magicli("app/unbuilt.ts go", { cwd: broken }), 1, "index.js", "Build that package first");
});

Deno.test("a manifest that holds no object is named", async () => {
  assertFails(await magicli("listed/main.ts go", { cwd: broken }), 1, "package.json", "does not hold an object");
});

Deno.test("what a module throws as it loads is not taken for the loader's word", async () => {
  const result = await magicli("app/throws.ts go", { cwd: broken });
  assertFails(result, 1, "left-out");
  assert(!result.stderr.includes("npm install"), result.stderr);
});

Deno.test("a file may say where its declarations are", async () => {
  assertPrints(await magicli("app/typed.js go 1", { cwd: broken }), '["1"]');
});

Deno.test("text is refused for a function, with the way to pass one", async () => {
  assertFails(await magicli("app/visit.js go text", { cwd: broken }), 2, "--visit", "--eval");
});

Deno.test("a target that is no valid URL is refused", async () => {
  assertFails(await magicli("file://[ go", { cwd: broken }), 2, "not a valid URL");
});

Deno.test("a package's own tsconfig counts for a file that it leaves out, before that of a folder above", async () => {
  const cwd = folderWith({
    "tsconfig.json": { compilerOptions: { paths: { "@word": ["./outer.ts"] } } },
    "outer.ts": 'export default "outer";',
    "app/package.json": { type: "module" },
    "app/tsconfig.json": { include: ["src"], compilerOptions: { paths: { "@word": ["./src/inner.ts"] } } },
    "app/src/inner.ts": 'export default "inner";',
    "app/script.ts": 'import word from "@word"; export const go = () => word;',
  });
  assertPrints(await magicli("app/script.ts go", { cwd }), "inner");
});

Deno.test("an ES module sees a variable change that CommonJS TypeScript exports in a list", async () => {
  const cwd = folderWith({
    "package.json": {},
    "counter.ts": "let count = 0; const bump = () => { count++; }; export { count as total, bump };",
    "main.mts": 'import { bump, total } from "./counter"; export const go = () => (bump(), total);',
  });
  assertPrints(await magicli("main.mts go", { cwd }), "1");
});

Deno.test("a text that the module throws gets none of the loader's advice, whatever it says", async () => {
  const cwd = folderWith({ "mod.mjs": `export const go = () => {}; throw "Cannot find package 'left-pad'";` });
  const result = await magicli("mod.mjs", { cwd });
  assertFails(result, 1, "Cannot load mod.mjs", "left-pad");
  assert(!/install/i.test(result.stderr), result.stderr);
});
