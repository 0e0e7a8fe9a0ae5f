import { assertEquals, assertStringIncludes } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { assertFails, assertPrints, cases, folderWith, fullDenoOnly, IS_WINDOWS, magicli } from "../support/process.ts";

const ESM = 'console.log("loaded"); export const f = (a) => a;';
const COMMON_JS = 'console.log("loaded"); exports.f = (a) => a;';

const files = {
  "a.ts": ESM,
  "a.mts": ESM,
  "a.tsx": ESM,
  "a.jsx": ESM,
  "a.mjs": ESM,
  "a.cjs": COMMON_JS,
  "a.cts": COMMON_JS,
  "esm.js": ESM,
  "guarded.js": `if (!module.parent || require.main === module) console.log("main"); ${COMMON_JS}`,
  "marked/common.js": COMMON_JS,
  "common.js": `#!/usr/bin/env node\n${COMMON_JS}`,
  "awaits.js": `await 0; ${ESM}`,
  "says_module/common.js": COMMON_JS,
  "says_commonjs/esm.js": ESM,
  "odd dir #1/100% é.ts": ESM,
  "odd dir #1/100% é.js": COMMON_JS,
};
const cwd = folderWith({
  ...files,
  "marked/package.json": "\ufeff{}",
  "says_module/package.json": { type: "module" },
  "says_commonjs/package.json": { type: "commonjs" },
  "conditions/package.json": {
    name: "c",
    version: "1.0.0",
    exports: { ".": { browser: "./no.js", import: "./e.js" } },
  },
  "conditions/e.js": 'export const f = () => "exports";',
  "conditions/other.js": "export const f = () => {};",
  "conditions/sub/notes.txt": "",
  "main/package.json": { main: "lib/start" },
  "main/lib/start.js": 'exports.f = () => "main";',
  "deno/deno.jsonc": '{ /* a comment */ "name": "@a/b", "version": "2.0.0", "exports": "./x.ts", }',
  "deno/x.ts": '/**\n * From the comment.\n * @module\n */\nexport const f = () => "deno";',
  "jsr/jsr.json": { name: "@a/j", version: "3.0.0", exports: { ".": "./x.ts" } },
  "jsr/x.ts": "export const f = () => {};",
  "plain/index.ts": 'export const f = () => "index";',
  "unbuilt/package.json": { main: "dist/index.js" },
  "bad/package.json": "{ nope",
  "bad/index.js": "",
  "throws.js": 'export const f = () => {}; console.error("loaded");\nthrow new Error("no settings");',
  "throws.cjs": 'exports.f = () => {};\nthrow new Error("no settings");',
  "sounds_alike.mjs": 'export const f = () => {};\nthrow new Error("Unable to load settings");',
  "syntax.ts": "export const = 1;",
  "lost.ts": 'export * from "./nowhere.ts";',
  "uninstalled/package.json": { dependencies: { "left-out": "1.0.0" } },
  "uninstalled/index.js": 'export * from "left-out";',
  "ticks.js": "setInterval(() => {}, 1000); export const f = () => {};",
  "notes.txt": "",
});

for (const name of Object.keys(files)) {
  Deno.test(`${name} is evaluated once`, async () => {
    assertPrints(await magicli([name, "f", "1"], { cwd }), "loaded\n1");
  });
}

cases("conditions", { "f": "exports", "--version": "1.0.0" }, { cwd });
cases("conditions/e.js", { "--version": "1.0.0" }, { cwd });
cases("conditions/other.js", { "--version": ["no version"] }, { cwd });
cases("conditions/sub", { "": ["has no entry"] }, { cwd });
cases("main", { "f": "main" }, { cwd });
cases("deno/", { "f": "deno", "--version": "2.0.0" }, { cwd });
cases("jsr", { "--version": "3.0.0" }, { cwd });
cases("plain", { "f": "index" }, { cwd });
cases("plain/inedx.ts", { "": ["No such file", "Did you mean plain/index.ts?"] }, { cwd });
cases("semver", { "": ["npm:semver"] }, { cwd });
cases("notes.txt", { "": ["not a module"] }, { cwd });
cases("node:path", { "basename -- a/2024": "2024" });

Deno.test("a file: URL is a target", async () => {
  assertPrints(await magicli([pathToFileURL(join(cwd, "plain/index.ts")).href, "f"]), "index");
});

Deno.test("a link is followed to its package", { ignore: IS_WINDOWS }, async () => {
  Deno.symlinkSync(join(cwd, "deno/x.ts"), join(cwd, "link.ts"));
  assertPrints(await magicli("link.ts --version", { cwd }), "2.0.0");
});

Deno.test("a deno.json package takes its description from the @module comment", async () => {
  assertStringIncludes(
    (await magicli("deno", { cwd })).stdout,
    "From the comment.\n\nUsage: magicli deno <command> [options]\n",
  );
});

Deno.test("help ends though the module has started a timer", async () => {
  assertEquals((await magicli("ticks.js --help", { cwd })).status, 0);
});

for (
  const [target, ...parts] of [
    ["unbuilt", "index.js is missing", "Build"],
    ["bad", "package.json", "JSON"],
    ["throws.js", "loaded\nerror: Cannot load throws.js", "no settings", "throws.js:2"],
    ["throws.cjs", "no settings", "at throws.cjs:2:7"],
    ["sounds_alike.mjs", "caused by: Unable to load settings", "at sounds_alike.mjs:2:7"],
    ["syntax.ts", "syntax.ts:1"],
    ["lost.ts", "nowhere.ts", "Check the path"],
    ["uninstalled", "left-out", "npm install"],
    ["node:nothing", "node:nothing"],
  ]
) {
  Deno.test(`${target} can't be loaded, and the error says why`, async () => {
    const before = readdirSync(cwd, { recursive: true });
    assertFails(await magicli([target, "f"], { cwd }), 1, ...parts);
    assertEquals(readdirSync(cwd, { recursive: true }), before);
  });
}

Deno.test("a module at a URL is called, and a journal knows it without its query", fullDenoOnly, async () => {
  const headers = { "content-type": "application/typescript" };
  const answer = () => new Response("export const pad = (code: string) => [code];", { headers });
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, answer);
  const url = `http://127.0.0.1:${server.addr.port}/mod.ts`;
  const cwd = folderWith();
  const line = [`${url}?token=sesame`, "pad", "--each", "--journal=j.jsonl"];
  assertPrints(await magicli(line, { cwd, stdin: "007\n" }), '["007"]');
  const [header] = readFileSync(join(cwd, "j.jsonl"), "utf8").split("\n");
  assertEquals(JSON.parse(header).command, `${url} pad`);
});
