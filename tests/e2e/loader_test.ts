// What the loader adds to the runtime, and what it says where it can't. tests/parity has what must be the same.
import { assert, assertEquals } from "@std/assert";
import { assertFails, assertPrints, folderWith, magicli, posixOnly, shell } from "../support/process.ts";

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
