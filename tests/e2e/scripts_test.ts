// What a script in a project needs around its call: variables, an end, names for packages, and its own permissions.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { cpSync } from "node:fs";
import { join } from "node:path";
import {
  assertFails,
  assertPrints,
  cases,
  CHECKOUT,
  exec,
  folderWith,
  fullDenoOnly,
  linuxOnly,
  magicli,
  onTerminal,
  posixOnly,
  shell,
  writeFiles,
} from "../support/process.ts";

const cwd = folderWith({
  ".env": '# A comment\nSHOP="corner shop"\nexport PORT=8123',
  "more.env": "\ufeffA=1\rPORT=9\r\n",
  "latin.env": Uint8Array.of(0x41, 0x3d, 0xe9),
  "env.ts": `const shop = process.env.SHOP;
    export const go = (o: { /** @env PORT */ port?: number } = {}) => shop + " " + o.port;`,
  "open.mjs": `setInterval(() => {}, 100);
    export const seed = () => "seeded";
    export const soon = () => void setTimeout(() => process.exit(), 2500);
    export default (exit) => process.exit(exit ? 5 : 6);`,
  "app/package.json": {},
  "app/node_modules/kit/package.json": { name: "kit", version: "1.2.0", main: "index" },
  "app/node_modules/kit/index.js": 'exports.go = () => "js";',
  "app/node_modules/kit/index.ts": 'export const go = () => "ts";',
  "app/node_modules/kit/index.d.ts": "export function go(): string;",
  "mapped/deno.json": { imports: { words: "./lib/words.ts" } },
  "mapped/lib/words.ts": "export const go = (word: string) => typeof word;",
  "work/package.json": { workspaces: ["packages/**"] },
  "work/deno.json": { imports: { dep: "./dep.ts" } },
  "work/dep.ts": 'export const f = () => "dep";',
  "work/packages/a/b/package.json": { name: "b", type: "module" },
  "work/packages/a/b/mod.ts": 'export { f } from "dep";',
});

cases("--env-file", { "env.ts go": "corner shop 8123", "--env-file=more.env env.ts go": "corner shop 9" }, { cwd });
cases("--env-file", { "env.ts go": "corner shop 1" }, { cwd, env: { PORT: "1" } });
cases("--env-file=latin.env", { "env.ts go": ['"latin.env" line 1 is not valid UTF-8'] }, { cwd });
cases("--env-file=nope.env", { "env.ts go": ["nope.env"] }, { cwd });
cases("--exit open.mjs", { seed: "seeded" }, { cwd });
cases("open.mjs", { "seed --exit": "seeded" }, { cwd });
cases("kit", { go: "js", "--version": "1.2.0" }, { cwd: join(cwd, "app") });
cases("words", { "go 1": "string" }, { cwd: join(cwd, "mapped") });
cases("work/packages/a/b/mod.ts", { f: "dep" }, { cwd });

Deno.test("a parameter takes --exit for itself after the target, but not before it", async () => {
  assertEquals(
    [(await magicli("open.mjs --exit", { cwd })).status, (await magicli("--exit open.mjs", { cwd })).status],
    [5, 6],
  );
});

Deno.test("on a terminal, a command that is kept alive says so once", linuxOnly, async () => {
  assertEquals((await onTerminal("open.mjs soon", { cwd })).match(/--exit/g), ["--exit"]);
});

const fromSource = (flags, line, options) =>
  exec([Deno.execPath(), "run", "--quiet", ...flags, join(CHECKOUT, "cli.ts"), ...line.split(" ")], options);

Deno.test("a restart keeps denials, narrow grants and unstable features, and gains nothing", linuxOnly, async () => {
  const cwd = folderWith({
    "a.ts": "",
    "mod.ts": `import "./a";
      const state = (permission) => Deno.permissions.querySync(permission).state;
      export const f = () => [state({ name: "write", path: "x" }), state({ name: "write", path: "y" }), typeof Deno.openKv];`,
  });
  assertPrints(
    await fromSource(["-A", "--deny-write=x", "--unstable-kv"], "mod.ts f", { cwd }),
    '["denied","granted","function"]',
  );
  const cache = folderWith();
  const narrow = ["-R", "-E", "--allow-run", `--allow-write=y,${cache}`];
  assertPrints(
    await fromSource(narrow, "mod.ts f", { cwd, env: { MAGICLI_CACHE_DIR: cache } }),
    '["prompt","granted","undefined"]',
  );
});

Deno.test("a restart that can't keep the permissions stops", async () => {
  const cwd = folderWith({ "a.ts": "", "mod.ts": 'import "./a"; console.log("ran"); export const f = () => {};' });
  const config = JSON.parse(Deno.readTextFileSync(join(CHECKOUT, "deno.json")));
  const copy = folderWith({
    "deno.json": { ...config, permissions: { default: { read: true, run: true, env: true, write: true } } },
  });
  for (const name of ["cli.ts", "src", "tools"]) cpSync(join(CHECKOUT, name), join(copy, name), { recursive: true });
  assertFails(
    await exec([Deno.execPath(), "run", "--quiet", "-P", join(copy, "cli.ts"), "mod.ts"], { cwd }),
    1,
    "can't be passed on",
  );
});

Deno.test("each project has a localStorage of its own", fullDenoOnly, async () => {
  const code =
    'export const set = () => localStorage.setItem("k", "v"), get = () => String(localStorage.getItem("k"));';
  const names = ["deno", "other", "node", "bare"];
  const cwd = folderWith({
    "deno/deno.json": {},
    "other/deno.json": {},
    "node/package.json": {},
    ...Object.fromEntries(names.map((name) => [`${name}/m.ts`, code])),
  });
  for (const name of names) {
    assertPrints(await magicli(`${name}/m.ts get`, { cwd }), "null");
    await magicli(`${name}/m.ts set`, { cwd });
    assertPrints(await magicli(`${name}/m.ts get`, { cwd }), "v");
  }
});

Deno.test("a change in magicli's own code makes it read signatures anew", async () => {
  const copy = folderWith();
  for (const name of ["cli.ts", "deno.json", "src", "tools"]) {
    cpSync(join(CHECKOUT, name), join(copy, name), { recursive: true });
  }
  const cwd = folderWith({ "mod.ts": "export const f = (a: string) => typeof a;" });
  const call = () => exec([Deno.execPath(), "run", "-A", "--quiet", join(copy, "cli.ts"), "mod.ts", "f", "1"], { cwd });
  assertPrints(await call(), "string");
  const path = "src/signature/types/read_type.ts";
  const text = Deno.readTextFileSync(join(copy, path));
  assert(text.includes('Set(["string", '));
  writeFiles(copy, { [path]: text.replace('Set(["string", ', "Set([") });
  assertPrints(await call(), "number");
});

Deno.test("types are those of the version that the lock file pins", fullDenoOnly, async () => {
  const cwd = folderWith({
    "deno.json": { imports: { pb: "npm:pretty-bytes@6.0.0" } },
    "mod.ts": 'export { default as f } from "pb";',
  });
  await exec([Deno.execPath(), "install", "--quiet"], { cwd });
  for (const name of ["deno.json", "deno.lock"]) {
    writeFiles(cwd, {
      [name]: Deno.readTextFileSync(join(cwd, name)).replaceAll("npm:pretty-bytes@6.0.0", "npm:pretty-bytes@6"),
    });
  }
  await exec([Deno.execPath(), "cache", "--quiet", "--no-config", "npm:pretty-bytes@6.1.1"]);
  const { stdout } = await magicli("mod.ts f --help", { cwd });
  assertStringIncludes(stdout, "--bits");
  assert(!stdout.includes("--space"));
});

Deno.test("--env-file reads a pipe", posixOnly, async () => {
  assertPrints(await shell("magicli --env-file=<(echo SHOP=piped; echo PORT=2) env.ts go", { cwd }), "piped 2");
});
