// What the users of a built tool get: settings files, completion of live values, env files and packages from npm.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { chmodSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import {
  assertFails,
  assertPrints,
  exec,
  folderWith,
  magicli,
  posixOnly,
  shell,
  writeFiles,
} from "../support/process.ts";
import { lacks } from "../support/terminal.ts";

const cwd = folderWith({
  "package.json": { type: "module" },
  "node_modules/native/package.json": { name: "native" },
  "node_modules/native/index.js": 'exports.word = "first";',
  "node_modules/modern/package.json": { name: "modern", type: "module", exports: "./a.js" },
  "node_modules/modern/a.js": "export default 1; export const two = 2;",
  "git.ts": `
    /**
     * @module
     * @config ~/.gitrc.json
     * @config local.json
     */
    import { word } from "native";
    import one, { two } from "modern";
    const region = process.env.REGION;
    /** @internal */
    export function branches(remote = "origin") { console.log("noise"); return [remote + "/main", "it's $(odd)"]; }
    export const checkout = (/** @complete branches */ name: string, remote = "origin") => name;
    export const log = (limit = 10, format = "short") => [limit, format];
    export const outside = () => [word, one, two, region];`,
  "home/.gitrc.json": { log: { limit: 3, format: "long" } },
  "prod.env": "REGION=north",
});
const built = await magicli("--build=git.mjs --external=native --external=modern git.ts", { cwd });
const env = { HOME: join(cwd, "home") };
const tool = (...words) => exec(["node", "git.mjs", ...words], { cwd, env });

Deno.test("a later settings file wins, the line beats both, and help works with a broken one", async () => {
  assertPrints(await tool("log"), '[3,"long"]');
  writeFiles(cwd, { "local.json": { limit: 5 } });
  assertPrints(await tool("log"), '[5,"long"]');
  assertPrints(await tool("log", "7"), '[7,"long"]');
  writeFiles(cwd, { "local.json": "{" });
  assertFails(await tool("log"), 2, "local.json");
  assertStringIncludes((await tool("--help")).stdout, "~/.gitrc.json");
  writeFiles(cwd, { "local.json": {} });
});

Deno.test("an external package is the one beside the tool, and an env file applies before the module loads", async () => {
  assertStringIncludes(built.stderr, "It needs native");
  writeFiles(cwd, { "node_modules/native/index.js": 'exports.word = "second";' });
  assertPrints(await tool("outside", "--env-file=prod.env"), '["second",1,2,"north"]');
  assertFails(await magicli("--build=other.mjs --external=unused git.ts", { cwd }), 2, "unused");
});

Deno.test("Tab offers an export's values for what is typed, and only the flags that the tool has", async () => {
  const offered = (line) => tool("--magicli-complete", "fish", line);
  assertPrints(await offered("git checkout --remote fork f"), "magicli-completion:fork/main");
  const { stdout } = await offered("git log --");
  assert(stdout.includes("--limit") && !stdout.includes("--mcp"), stdout);
});

Deno.test("PowerShell completes commands and values, as text", { ignore: lacks("pwsh") }, async () => {
  writeFiles(cwd, {
    "bin/git": `#!/bin/sh\nexec node '${join(cwd, "git.mjs")}' "$@"\n`,
    "try.ps1": `${(await tool("--completion=powershell")).stdout}
      foreach ($line in 'git che', 'git checkout ') { (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText }`,
  });
  chmodSync(join(cwd, "bin/git"), 0o755);
  const PATH = join(cwd, "bin") + delimiter + Deno.env.get("PATH");
  const { stdout } = await exec(["pwsh", "-NoProfile", "try.ps1"], { cwd, env: { PATH } });
  assertEquals(stdout.trim().split("\n"), ["checkout", "origin/main", "'it''s $(odd)'"]);
});

Deno.test("--env-file is the function's where a command has that option, however it is declared", async () => {
  const cwd = folderWith({
    "a.js": "export const show = (options) => options.envFile; export const other = () => process.env.A;",
    "a.env": "A=1",
  });
  await magicli("--build=a.mjs a.js", { cwd });
  assertPrints(await exec(["node", "a.mjs", "show", "--env-file=a.env"], { cwd }), "a.env");
  assertPrints(await exec(["node", "a.mjs", "other", "--env-file=a.env"], { cwd }), "1");
});

Deno.test(
  "an external package that is linked, as by pnpm, finds its own dependencies in a pipeline",
  posixOnly,
  async () => {
    const cwd = folderWith({
      "package.json": {},
      "store/node_modules/outer/package.json": { name: "outer" },
      "store/node_modules/outer/index.js": 'exports.word = require("inner");',
      "store/node_modules/inner/index.js": 'module.exports = "found";',
      "node_modules/.keep": "",
      "a.js": 'exports.go = () => require("outer").word;',
    });
    symlinkSync("../store/node_modules/outer", join(cwd, "node_modules/outer"));
    await magicli("--build=a.mjs --external=outer a.js", { cwd });
    assertPrints(await shell("echo | node a.mjs go 2>&1 | cat", { cwd }), "found");
  },
);
