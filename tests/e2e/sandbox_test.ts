import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import {
  assertFails,
  assertPrints,
  CHECKOUT,
  exec,
  folderWith,
  fullDenoOnly,
  IS_COMPILED,
  IS_NODE,
  IS_WINDOWS,
  LACKS_LINKS,
  LACKS_NPM,
  MAGICLI,
  magicli,
  writeFiles,
} from "../support/process.ts";
import { serveFiles, serveNpmPackage } from "../support/registry.ts";

const ACTS = `
  import { readFileSync, writeFileSync, writeSync } from "node:fs";
  export const read = (path: string) => readFileSync(path, "utf8");
  export const write = (path: string) => writeFileSync(path, "x");
  export const listen = () => Deno.listen({ hostname: "127.0.0.1", port: 0 }).close();
  export const env = (name: string) => Deno.env.get(name);
  export const run = () => new Deno.Command(Deno.build.os === "windows" ? "hostname" : "true").outputSync().code;
  export const stores = () => [localStorage.getItem("k"), localStorage.setItem("k", "v")];
  export const noisy = () => void writeSync(1, "junk");`;
const cwd = folderWith({
  "node/package.json": {},
  "node/tsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
  "node/node_modules/dep/index.js": 'exports.word = "dep";',
  "node/acts.ts": ACTS,
  "node/mod.ts": `import { word } from "dep"; export * from "@/acts";
    export const typed = (a: ReturnType<() => string>) => [a, word];`,
  "node/steals.ts": 'import key from "../private/key.json"; export const f = () => key;',
  "node/top.ts": 'Deno.writeTextFileSync("written", ""); export const f = () => {};',
  "node/.env": "SHOP=corner",
  "deno/deno.json": { imports: { acts: "./acts.ts" } },
  "deno/acts.ts": ACTS,
  "deno/mod.ts": 'export * from "acts";',
  "deno/steals.ts": 'import key from "../private/key.json" with { type: "json" }; export const f = () => key;',
  "lone/mod.ts": 'export * from "./acts.ts";',
  "lone/acts.ts": ACTS,
  "lone/broken.ts": "export const f = (",
  "lone/lacking.ts": 'import "npm:ms@999"; export const f = () => {};',
  "lone/steals.ts": 'import key from "../private/key.json" with { type: "json" }; export const f = () => key;',
  "lone/notes.txt": "beside",
  "private/key.json": '"sesame"',
});
const fenced = (line, options) => magicli(`--sandbox ${line}`, { cwd, ...options });

Deno.test(
  "a sandboxed project runs with its dependencies and its types, and reads its own files",
  fullDenoOnly,
  async () => {
    assertPrints(await fenced("node/mod.ts typed 1"), '["1","dep"]');
    assertPrints(await fenced("node/mod.ts read node/.env"), "SHOP=corner");
    assertPrints(await fenced("--env-file=node/.env node/mod.ts env SHOP"), "corner");
    assertPrints(await fenced("npm:ms@2.1.3 60000 --long"), "1 minute");
  },
);

for (
  const [line, flag] of [
    ["node/mod.ts read private/key.json", "--allow-read"],
    ["node/steals.ts f", "--allow-read"],
    ["deno/steals.ts f", "--allow-read"],
    ["lone/steals.ts f", "--allow-read"],
    ["lone/mod.ts read lone/notes.txt", "--allow-read"],
    ["deno/mod.ts write deno/new.txt", "--allow-write"],
    ["node/top.ts --help", "--allow-write"],
    ["deno/mod.ts listen", "--allow-net"],
    ["deno/mod.ts env HOME", "--allow-env"],
    ["deno/mod.ts run", "--allow-run"],
  ]
) {
  Deno.test(`in a sandbox, ${line} is denied, and ${flag} is named`, fullDenoOnly, async () => {
    assertFails(await fenced(line), 1, flag);
  });
}

Deno.test("a sandboxed file that can't be loaded says why", fullDenoOnly, async () => {
  assertFails(await fenced("lone/broken.ts f"), 1, "SyntaxError", "broken.ts:1:19");
  assertFails(await fenced("lone/lacking.ts f"), 1, "'ms' matching '999'");
});

Deno.test("a grant implies the sandbox, and allows no more than it says", fullDenoOnly, async () => {
  assertPrints(await magicli("--allow-read=private deno/mod.ts read private/key.json", { cwd }), '"sesame"');
  assertFails(await magicli("--allow-read=private deno/mod.ts write private/new", { cwd }), 1, "--allow-write");
});

Deno.test("no grant lets a sandbox write what a later run trusts", fullDenoOnly, async () => {
  const env = { MAGICLI_CACHE_DIR: join(cwd, "cache") };
  assertPrints(await magicli("--allow-write --allow-read --allow-env deno/mod.ts write free.txt", { cwd, env }), "");
  assertFails(await magicli("--allow-write deno/mod.ts write cache/planted", { cwd, env }), 1, "write access");
  assert(existsSync(join(cwd, "free.txt")) && !existsSync(join(cwd, "cache/planted")));
  for (const target of ["deno/mod.ts", "node/acts.ts", "lone/mod.ts"]) {
    assertPrints(await fenced(`${target} stores`), "[null,null]");
    assertPrints(await magicli(`${target} stores`, { cwd }), "[null,null]");
  }
});

Deno.test("a checkout's own files are among what a later run trusts", { ignore: Deno.env.has("MAGICLI") }, async () => {
  const cwd = folderWith({
    "mod.ts": "export const open = (path: string) => Deno.openSync(path, { append: true }).close();",
  });
  for (const name of ["cli.ts", "deno.json", "src/entry/sandbox.ts"]) {
    assertFails(await magicli(["--allow-write", "mod.ts", "open", join(CHECKOUT, name)], { cwd }), 1, "write access");
  }
});

Deno.test("an --env-file can't set what acts on Deno before the fence is up", fullDenoOnly, async () => {
  const cwd = folderWith({ ".env": "DENO_V8_FLAGS=--help\nSHOP=corner", "mod.ts": ACTS });
  assertPrints(await magicli("--sandbox --env-file mod.ts env SHOP", { cwd }), "corner");
});

Deno.test("a module in a workspace may read the other members", fullDenoOnly, async () => {
  const cwd = folderWith({
    "deno/deno.json": { workspace: ["./app"] },
    "deno/app/deno.json": {},
    "node/package.json": { workspaces: ["app"] },
    "node/app/package.json": {},
  });
  for (const root of ["deno", "node"]) {
    writeFiles(cwd, { [`${root}/app/mod.ts`]: ACTS, [`${root}/shared.txt`]: "shared" });
    assertPrints(await magicli(`--sandbox ${root}/app/mod.ts read ${root}/shared.txt`, { cwd }), "shared");
  }
});

Deno.test(
  "linked packages may be read, and nothing beside them",
  { ignore: fullDenoOnly.ignore || LACKS_LINKS },
  async () => {
    const cwd = folderWith({
      "top/app/package.json": {},
      "top/app/mod.ts": `export * from "plain"; export * from "@shop/scoped"; ${ACTS}`,
      "store/node_modules/@shop/.keep": "",
      "linked/plain/package.json": {},
      "linked/plain/index.js": 'exports.plain = () => "plain";',
      "linked/scoped/package.json": {},
      "linked/scoped/index.js": 'exports.scoped = () => "scoped";',
      "linked/key.txt": "",
      "store/node_modules/notes.txt": "notes",
    });
    const links = {
      "top/node_modules": "store/node_modules",
      "store/node_modules/plain": "linked/plain",
      "store/node_modules/@shop/scoped": "linked/scoped",
    };
    for (const [path, real] of Object.entries(links)) symlinkSync(join(cwd, real), join(cwd, path));
    const run = (line) => magicli(`--sandbox top/app/mod.ts ${line}`, { cwd });
    assertPrints(await run("scoped"), "scoped");
    assertPrints(await run("read store/node_modules/notes.txt"), "notes");
    assertFails(await run("read linked/key.txt"), 1, "--allow-read");
  },
);

Deno.test("what a module imports is downloaded first, and nothing after that", fullDenoOnly, async () => {
  await using server = serveFiles({ "late.ts": 'export const word = "late";' });
  const cwd = folderWith({
    "package.json": {},
    "bytes.ts": 'import bytes from "npm:pretty-bytes@7.2.0"; export const go = () => bytes(1337);',
    "late.mjs": "export const go = async (url) => (await import(url)).word;",
  });
  assertPrints(await magicli("--sandbox bytes.ts go", { cwd }), "1.34 kB");
  const late = `late.mjs go ${server.url}late.ts`;
  assertFails(await magicli(`--sandbox ${late}`, { cwd }), 1, "--allow-import");
  assertPrints(await magicli(`--allow-import=${new URL(server.url).host} ${late}`, { cwd }), "late");
});

Deno.test("a sandboxed package and a built-in module have their types", fullDenoOnly, async () => {
  assertStringIncludes((await fenced("npm:semver@7.7.2 inc --help")).stdout, "prerelease");
  assertPrints(await fenced("node:path basename 007"), "007");
  assertStringIncludes((await fenced("node:path basename --help")).stdout, "<path> string");
});

Deno.test("a sandbox serves MCP", fullDenoOnly, async () => {
  await using server = await connect([...MAGICLI, "--sandbox", "--mcp", "node/mod.ts"], { cwd });
  // Windows can't take descriptor 1 away from a module, so a raw write there would spoil the reply.
  if (!IS_WINDOWS) assertEquals(await server.text("noisy"), "");
  assertEquals(await server.text("typed", { a: "1" }), '["1","dep"]');
  assertMatch(await server.text("read", { path: "private/key.json" }), /^ERROR.*--allow-read/);
  assertEquals(server.faults, []);
});

Deno.test("where there can be no sandbox, nothing runs", async () => {
  const command = IS_NODE || IS_COMPILED
    ? MAGICLI
    : [Deno.execPath(), "run", "-A", "--deny-run", join(CHECKOUT, "cli.ts")];
  const need = IS_NODE || IS_COMPILED ? "it takes Deno" : "every permission";
  assertFails(await exec([...command, "--sandbox", "node/top.ts", "f"], { cwd }), 1, "no sandbox", need);
  assert(!readdirSync(cwd).includes("written"));
});

Deno.test("the install scripts that a project allows run only outside a fence", {
  ignore: fullDenoOnly.ignore || LACKS_NPM,
}, async () => {
  const marker = join(folderWith(), "ran");
  const postinstall = `echo > '${marker}'`;
  await using registry = serveNpmPackage(folderWith({
    "package.json": { name: "@mock/dep", version: "1.0.0", main: "index.js", scripts: { postinstall } },
    "index.js": "exports.one = 1;",
  }));
  const cwd = folderWith({
    ".npmrc": `@mock:registry=${registry.url}`,
    "deno.json": { nodeModulesDir: "auto", allowScripts: ["npm:@mock/dep"] },
    "mod.ts": 'import dep from "npm:@mock/dep@1"; export const go = () => dep.one;',
  });
  assertPrints(await magicli("--sandbox mod.ts go", { cwd }), "1");
  assertMatch((await magicli(["--magicli-complete", "fish", "magicli mod.ts "], { cwd })).stdout, /\bgo\b/);
  assert(!existsSync(marker));
  assertPrints(await magicli("mod.ts go", { cwd }), "1");
  assert(existsSync(marker));
});

Deno.test("a link in a sandboxed project leads only where the grants do", {
  ignore: fullDenoOnly.ignore || LACKS_LINKS,
}, async () => {
  const cwd = folderWith({
    "app/deno.json": {},
    "app/mod.ts": ACTS,
    "app/data/a": "in",
    "app/sub/a": "",
    "private/a": "out",
  });
  const links = {
    inward: "data",
    outward: "../private",
    self: ".",
    dangling: "../private/new",
    "sub/deep": "../../private",
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, "app", name));
  const run = (flag, line) => magicli(`${flag} app/mod.ts ${line}`, { cwd });
  assertPrints(await run("--sandbox", "read app/inward/a"), "in");
  assertPrints(await run("--allow-read=private", "read app/outward/a"), "out");
  assertPrints(await run("--allow-write=app", "write app/inward/b"), "");
  for (const path of ["outward/a", "self/outward/a", "sub/deep/a"]) {
    assertFails(await run("--sandbox", `read app/${path}`), 1, "--allow-read");
  }
  for (const path of ["outward/b", "dangling"]) {
    assertFails(await run("--allow-write=app", `write app/${path}`), 1, "--allow-write");
  }
  assertEquals(readdirSync(join(cwd, "private")), ["a"]);
});

Deno.test("--ignore-env shows only what is granted, and a denial names it", fullDenoOnly, async () => {
  const options = {
    cwd: folderWith({
      "peek.mjs": `import { execSync } from "node:child_process";
        export const peek = () => [process.env.KEY, process.env.ZONE];
        export const run = () => execSync("echo hi");`,
    }),
    env: { KEY: "k", ZONE: "z" },
  };
  assertPrints(await magicli("--ignore-env --allow-env=ZONE peek.mjs peek", options), '[null,"z"]');
  assertFails(await magicli("--sandbox peek.mjs peek", options), 1, "--ignore-env");
  assertFails(await magicli("--ignore-env peek.mjs run", options), 1, "--allow-run");
});
