// Which way each kind of target is loaded.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { planFor } from "../../src/load/plan.ts";
import { folderWith } from "../support/process.ts";

const IMPORTS = 'import { x } from "dependency"; export const f = () => x;';
const cwd = folderWith({
  "lone/typed.ts": "export const f = (a: number) => a;",
  "lone/common.js": "exports.f = (a) => a;",
  "node/package.json": {},
  "node/alone.ts": "export const f = (a: number) => a;",
  "node/placed.ts": "export const f = () => __dirname;",
  "node/imports.ts": IMPORTS,
  "node/fields.ts": "export class A { name!: string; }",
  "node/requires.js": 'exports.f = require("./other");',
  "deno/deno.json": { imports: { dependency: "./x.ts" } },
  "deno/imports.ts": IMPORTS,
});

for (
  const [file, host, isCommand, way, restarts] of [
    ["lone/typed.ts", "deno", true, "import", false],
    ["lone/typed.ts", "node", true, "hooks", false],
    ["lone/typed.ts", "bun", true, "import", false],
    ["lone/common.js", "deno", true, "require", false],
    ["lone/common.js", "node", true, "require", false],
    ["node/alone.ts", "deno", true, "import", false],
    ["node/placed.ts", "deno", true, "hooks", false],
    ["node/imports.ts", "deno", true, "hooks", true],
    ["node/imports.ts", "compiled", true, "hooks", false],
    ["node/imports.ts", "bun", true, "import", false],
    ["node/imports.ts", "deno", false, "import", false],
    ["node/imports.ts", "node", false, "hooks", false],
    ["node/fields.ts", "deno", true, "hooks", false],
    ["node/requires.js", "node", true, "hooks", false],
    ["node/requires.js", "node", false, "require", false],
    ["deno/imports.ts", "deno", true, "import", true],
    ["deno/imports.ts", "compiled", true, "hooks", false],
  ]
) {
  Deno.test(`${file} on ${host}, from ${isCommand ? "the command" : "the library"}, goes by ${way}`, async () => {
    const target = { specifier: pathToFileURL(join(cwd, file)).href };
    const plan = await planFor(target, { host, isCommand, canRestart: host === "deno" });
    assertEquals([plan.way, plan.restarts], [way, restarts], plan.reason);
  });
}
