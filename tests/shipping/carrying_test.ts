// Built tools that carry files. Each is run from elsewhere, after its source has been removed.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { assertFails, assertPrints, exec, folderWith, magicli, writeFiles } from "../support/process.ts";

async function built(files, flags = []) {
  const [cwd, home, runtime] = [
    folderWith({ "package.json": { type: "module" }, ...files }),
    folderWith(),
    folderWith(),
  ];
  const { status, stderr } = await magicli([`--build=${join(home, "tool.mjs")}`, ...flags, "main.js"], { cwd });
  assertEquals(status, 0, stderr);
  rmSync(cwd, { recursive: true });
  const run = (...words) =>
    exec(["node", join(home, "tool.mjs"), "go", ...words], { env: { MAGICLI_RUNTIME_DIR: runtime } });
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
