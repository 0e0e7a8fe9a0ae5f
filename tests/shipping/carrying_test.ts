// Built tools that carry files. Each is run from elsewhere, after its source has been removed.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { chmodSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assertFails, assertPrints, exec, folderWith, magicli, posixOnly, writeFiles } from "../support/process.ts";

/** `prepare` may add to the project what is no plain file. */
async function built(files, flags = [], prepare = () => {}) {
  const [cwd, home, runtime] = [
    folderWith({ "package.json": { type: "module" }, ...files }),
    folderWith(),
    folderWith(),
  ];
  prepare(cwd);
  const { status, stderr } = await magicli([`--build=${join(home, "tool.mjs")}`, ...flags, "main.js"], { cwd });
  assertEquals(status, 0, stderr);
  rmSync(cwd, { recursive: true });
  const run = (...words) =>
    exec(["node", join(home, "tool.mjs"), "go", ...words], { env: { MAGICLI_RUNTIME_DIR: runtime, TMPDIR: home } });
  return { home, runtime, stderr, run };
}

const FS = 'import { readdirSync, readFileSync } from "node:fs";';
const installed = (files) => ({
  "node_modules/lib/package.json": { name: "lib", version: "3.2.1" },
  ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`node_modules/lib/${name}`, text])),
  "main.js": 'import lib from "lib"; export const go = () => lib();',
});

for (
  const [title, expected, files] of [
    ["a folder of rules", '["a.txt","b.txt"]', {
      "main.js": `${FS} export const go = () => readdirSync(new URL("rules", import.meta.url));`,
      "rules/a.txt": "",
      "rules/b.txt": "",
    }],
    ["a module by a computed name", "norsk", {
      "main.js": 'export const go = async (name = "no") => (await import(`./words/${name}.js`)).default;',
      "words/no.js": 'export default "norsk";',
    }],
    ["a worker", "from the worker", {
      "main.js": `import { Worker } from "node:worker_threads";
        export const go = () => new Promise((resolve) => new Worker(new URL("worker.js", import.meta.url)).on("message", resolve));`,
      "worker.js": 'import { parentPort } from "node:worker_threads"; parentPort.postMessage("from the worker");',
    }],
    [
      "a package that reads its own version",
      "3.2.1",
      installed({
        "index.js":
          'module.exports = () => JSON.parse(require("fs").readFileSync(__dirname + "/package.json")).version;',
      }),
    ],
    [
      "sloppy code",
      "true",
      installed({ "index.js": "module.exports = () => (function () { return this; })() === globalThis;" }),
    ],
    [
      "a function's text",
      "() => { const inner = () => 1; }",
      installed({ "index.js": "module.exports = () => String(() => { const inner = () => 1; });" }),
    ],
    ["a folder that is found through a helper", '["a.txt"]', {
      "main.js": 'export { go } from "./src/rules.js";',
      "src/place.js": "export const near = (url, path) => new URL(path, url);",
      "src/rules.js":
        `${FS} import { near } from "./place.js"; export const go = () => readdirSync(near(import.meta.url, "../rules"));`,
      "rules/a.txt": "",
    }],
    ["a path that starts with a parameter", "one", {
      "main.js": 'export { go } from "./src/rules.js";',
      "src/rules.js": `${FS} import { join } from "node:path"; const { dirname } = import.meta;
        const near = (...parts) => join(dirname, ...parts); export const go = () => readFileSync(near("..", "a.txt"), "utf8");`,
      "a.txt": "one",
    }],
    ["all of a package that it looks up", '["dusk.css","package.json"]', {
      "main.js":
        `${FS} export const go = () => readdirSync(new URL(".", import.meta.resolve("palette/package.json"))).sort();`,
      "node_modules/palette/package.json": { name: "palette" },
      "node_modules/palette/dusk.css": "",
    }],
    ["a folder that holds nothing that is carried", '["empty"]', {
      "main.js": `${FS} export const go = () => readdirSync(new URL("layout", import.meta.url));`,
      "layout/empty/.gitkeep": "",
    }],
    ["a bare import of a package that claims to have no side effects", "Lisbon", {
      "main.js": 'import "zones"; export const go = () => globalThis.zone;',
      "node_modules/zones/package.json": { name: "zones", type: "module", sideEffects: false },
      "node_modules/zones/index.js": 'export * from "./set.js";',
      "node_modules/zones/set.js": 'globalThis.zone = "Lisbon";',
    }],
    ["a dot folder in node_modules, as Prisma has", "model User", {
      ...installed({ "index.js": 'module.exports = require(".lib/client/default");' }),
      "node_modules/.lib/client/package.json": { name: "client-123" },
      "node_modules/.lib/client/default.js":
        'module.exports = () => require("fs").readFileSync(__dirname + "/schema", "utf8");',
      "node_modules/.lib/client/schema": "model User",
    }],
    ["what a carried package needs, whether it declares that or not", "declared undeclared", {
      ...installed({
        "package.json": { name: "lib", dependencies: { declared: "1", absent: "1" } },
        "index.js": 'module.exports = () => require(["declared"][0]) + " " + require("undeclared");',
      }),
      "node_modules/declared/index.js": 'module.exports = "declared";',
      "node_modules/declared/package.json": { name: "declared", dependencies: { lib: "1" } },
      "node_modules/undeclared/index.js": 'module.exports = "undeclared";',
      "node_modules/undeclared/package.json": { name: "undeclared" },
    }],
    ["a package that only a string names, for another to load", "pretty", {
      ...installed({ "index.js": "module.exports = (name) => require(name);" }),
      "main.js": 'import lib from "lib"; export const go = () => lib("lib-pretty");',
      "node_modules/lib-pretty/index.js": 'module.exports = "pretty";',
      "node_modules/lib-pretty/package.json": { name: "lib-pretty" },
    }],
    ["a dependency by a computed name", "red", {
      "package.json": { type: "module", dependencies: { "theme-red": "1" } },
      "main.js": 'export const go = async (name = "red") => (await import(`theme-${name}`)).default;',
      "node_modules/theme-red/index.js": 'module.exports = "red";',
      "node_modules/theme-red/package.json": { name: "theme-red" },
    }],
    ["a template that has the ending of code", "export <%= name %>", {
      "main.js": `${FS} export const go = () => readFileSync(new URL("template.js", import.meta.url), "utf8");`,
      "template.js": "export <%= name %>",
    }],
    ["a main guard", "only this", {
      "main.js": `import { fileURLToPath } from "node:url"; export const go = () => "only this";
        if (process.argv[1] === fileURLToPath(import.meta.url)) console.log("seeding");`,
    }],
  ]
) {
  Deno.test(`a built tool keeps ${title}`, async () => assertPrints(await (await built(files)).run(), expected));
}

const READS = `${FS} export const go = (name) => readFileSync(new URL("data/" + name, import.meta.url), "utf8");`;

Deno.test("a secret is left out, and said to be, unless --include names it", async () => {
  const files = { "main.js": READS, "data/open": "open", "data/.env": "KEY=1" };
  const { run, stderr } = await built(files);
  assertStringIncludes(stderr, ".env");
  assertFails(await run(".env"), 1, "ENOENT");
  assertPrints(await (await built(files, ["--include=data/.env"])).run(".env"), "KEY=1");
});

Deno.test("first runs at the same moment share one unpacked folder", async () => {
  const { run, runtime } = await built({ "main.js": READS, "data/open": "open" });
  for (const result of await Promise.all([1, 2, 3, 4].map(() => run("open")))) assertPrints(result, "open");
  assertEquals(readdirSync(runtime).length, 1);
});

Deno.test("a file that did not exist is looked for beside the tool, which then writes nothing", async () => {
  const { run, home, runtime } = await built({
    "main.js": `${FS} export const go = () => readFileSync(new URL("later.txt", import.meta.url), "utf8");`,
  });
  writeFiles(home, { "later.txt": "found" });
  assertPrints(await run(), "found");
  assert(!readdirSync(runtime).length);
});

const ANY_FILE = `${FS} export const go = (name) => readFileSync(new URL(name, import.meta.url), "utf8");`;
const keyWith = (headers) => `-----BEGIN RSA ${"PRIVATE"} KEY-----\n${headers}MadeUpMadeUpMadeUpMadeUpMadeUp\n`;

function unpackedText(runtime) {
  const files = readdirSync(runtime, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "utf8")).join();
}

Deno.test(
  "a folder that is taken on a guess loses its dot files, its keys and what git ignores",
  posixOnly,
  async () => {
    const outside = folderWith({ ".kube/config": "MadeUp" });
    const names = [
      ".dev.vars",
      ".env-prod",
      ".npmrc",
      ".kube/config",
      "credentials.json",
      "a/terraform.tfstate",
      "id_rsa",
      "a/local.txt",
      "out/x",
    ];
    const files = {
      ...Object.fromEntries(names.map((name) => [name, "MadeUp"])),
      "plain.pem": keyWith(""),
      "locked.pem": keyWith("Proc-Type: 4,ENCRYPTED\n\n"),
      ".gitignore": "out/\n*.log\n",
      "a/.gitignore": "local.txt\n!kept.log\n",
      "a/kept.log": "kept",
      "main.js": ANY_FILE,
    };
    const links = { "to-env": ".env-prod", "to-ignored": "out/x", "to-outside": join(outside, ".kube/config") };
    const { run, stderr, runtime } = await built(files, [], (cwd) => {
      for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, name));
    });
    assertPrints(await run("a/kept.log"), "kept");
    assert(!unpackedText(runtime).includes("MadeUp"));
    for (const name of [...names, "plain.pem", "locked.pem", ...Object.keys(links)]) {
      assertStringIncludes(stderr, name.replace(/\/(config|x)$/, ""));
    }
  },
);

Deno.test("a file that the code names goes in, though it is hidden or ignored", async () => {
  const { run } = await built({
    "main.js":
      `${FS} export const go = () => [new URL(".rc", import.meta.url), new URL("made.txt", import.meta.url)].map((url) => readFileSync(url)).join();`,
    ".gitignore": "made.txt",
    ".rc": "hidden",
    "made.txt": "ignored",
  });
  assertPrints(await run(), "hidden,ignored");
});

Deno.test("an ignored folder that is plainly needed gets the --include that carries it", async () => {
  const files = { "main.js": READS, "data/open": "open", ".gitignore": "/data" };
  assertStringIncludes((await built(files)).stderr, "--include=data");
  const { run, stderr } = await built(files, ["--include=data"]);
  assertPrints(await run("open"), "open");
  assert(!stderr.includes("warning"), stderr);
});

Deno.test("a key in a module stops the build, unless --include names it", async () => {
  const cwd = folderWith({
    "main.js": 'import account from "./account.json" with { type: "json" }; export const go = () => account.key;',
    "account.json": { key: keyWith("") },
  });
  const { status, stderr } = await magicli("--build=tool.mjs main.js", { cwd });
  assertEquals(status, 1);
  assertStringIncludes(stderr, "account.json holds a private key");
  assertEquals((await magicli("--build=tool.mjs --include=account.json main.js", { cwd })).status, 0);
});

Deno.test("every file of the project in a tool is listed, whether it is carried or bundled", async () => {
  const names = Array.from({ length: 30 }, (_, at) => `part${at}.js`);
  const parts = Object.fromEntries(names.map((name) => [`data/${name}`, ""]));
  for (
    const main of [
      READS,
      `${names.map((name) => `import "./data/${name}";`).join("")} export const go = () => 1;`,
    ]
  ) {
    const { stderr } = await built({ "main.js": main, ...parts });
    assertEquals(names.filter((name) => !stderr.includes(name)), []);
  }
});

Deno.test("an unpacked folder gets back any file that it has lost, and keeps what the tool wrote", async () => {
  const { run, runtime } = await built({ "main.js": READS, "data/deep/open": "open" });
  assertPrints(await run("deep/open"), "open");
  const data = join(runtime, readdirSync(runtime)[0], "app/data");
  writeFiles(data, { "written": "mine" });
  rmSync(join(data, "deep/open"));
  assertPrints(await run("deep/open"), "open");
  assertPrints(await run("written"), "mine");
});

Deno.test("an unpacked folder that others can write to is not trusted", posixOnly, async () => {
  const { run, runtime } = await built({ "main.js": READS, "data/open": "open" });
  assertPrints(await run("open"), "open");
  const root = join(runtime, readdirSync(runtime)[0]);
  writeFiles(root, { "app/data/open": "planted" });
  chmodSync(root, 0o777);
  assertPrints(await run("open"), "open");
});

// Only root can give a folder away.
Deno.test("an unpacked folder of another user's is not trusted", { ignore: Deno.uid() !== 0 }, async () => {
  const { run, runtime } = await built({ "main.js": READS, "data/open": "open" });
  assertPrints(await run("open"), "open");
  const root = join(runtime, readdirSync(runtime)[0]);
  writeFiles(root, { "app/data/open": "planted" });
  Deno.chownSync(root, 12345, null);
  assertPrints(await run("open"), "open");
});

Deno.test("--include takes an installed package whole", async () => {
  const files = installed({ "index.js": 'module.exports = "included";' });
  const main = "export const go = async (name) => (await import(name)).default;";
  const { run } = await built({ ...files, "main.js": main }, ["--include=node_modules/lib"]);
  assertPrints(await run("lib"), "included");
});

Deno.test("a folder above the project stays out, and that and Deno's own API are warned of", async () => {
  const { stderr } = await built({
    "main.js": `${FS} export const go = () => [readdirSync(new URL("..", import.meta.url)), Deno.cwd()];`,
  });
  assertStringIncludes(stderr, "main.js uses a folder above the project");
  assertStringIncludes(stderr, "main.js uses Deno's own API");
});

Deno.test("a secret that the code names is left out, and is looked for beside the tool", async () => {
  const { run, home, stderr } = await built({
    "main.js": `${FS} export const go = () => readFileSync(new URL(".env", import.meta.url), "utf8");`,
    ".env": "MadeUp",
  });
  assertStringIncludes(stderr, ".env");
  assertFails(await run(), 1, "ENOENT");
  writeFiles(home, { ".env": "the user's own" });
  assertPrints(await run(), "the user's own");
});

Deno.test("a module that did not exist is looked for beside a tool that carries its project", async () => {
  const { run, home } = await built({
    "main.js": `${FS} readdirSync(new URL("data", import.meta.url));
      export const go = async () => (await import("./local.cjs")).default;`,
    "data/open": "",
  });
  writeFiles(home, { "local.cjs": 'module.exports = "found";' });
  assertPrints(await run(), "found");
});

Deno.test("a package that asks which file uses it is told a file of the project", async () => {
  const { run } = await built({
    ...installed({ "index.js": 'module.exports = () => require("path").basename(module.parent.filename);' }),
    "main.js": 'import lib from "./user.cjs"; export const go = () => lib();',
    "user.cjs": 'const lib = require("lib"); module.exports = lib;',
  });
  assertPrints(await run(), "user.cjs");
});

Deno.test("a tool with a native addon is not built for another platform", async () => {
  const cwd = folderWith({
    "package.json": { type: "module" },
    ...installed({ "index.js": 'module.exports = () => require("./addon.node");', "addon.node": "" }),
  });
  const other = Deno.build.os === "darwin" ? "x86_64-unknown-linux-gnu" : "x86_64-apple-darwin";
  assertFails(await magicli(`--build=tool --target=${other} main.js`, { cwd }), 1, "has a native addon");
});

Deno.test(
  "a tool that can't use its usual folder unpacks into a temporary one, if that is private",
  posixOnly,
  async () => {
    const { home } = await built({ "main.js": READS, "data/open": "open" });
    const tool = join(home, "tool.mjs");
    // No folder can be made below a file.
    const run = () =>
      exec(["node", tool, "go", "open"], { env: { MAGICLI_RUNTIME_DIR: join(tool, "in"), TMPDIR: home } });
    assertPrints(await run(), "open");
    chmodSync(join(home, `magicli-${Deno.uid()}`), 0o777);
    assertFails(await run(), 1, "can't unpack its files", "MAGICLI_RUNTIME_DIR");
  },
);

Deno.test("two versions of a package are carried once each", async () => {
  const { run, runtime } = await built({
    "main.js": 'import lib from "lib"; import own from "shared"; export const go = () => `${lib} ${own}`;',
    "node_modules/lib/package.json": { name: "lib" },
    "node_modules/lib/index.js": 'module.exports = __dirname && require("shared");',
    "node_modules/lib/node_modules/shared/package.json": { name: "shared" },
    "node_modules/lib/node_modules/shared/index.js": "module.exports = __dirname && 2;",
    "node_modules/shared/package.json": { name: "shared" },
    "node_modules/shared/index.js": "module.exports = __dirname && 1;",
  });
  assertPrints(await run(), "2 1");
  assertEquals(readdirSync(runtime, { recursive: true }).filter((path) => /shared.index\.js$/.test(path)).length, 2);
});
