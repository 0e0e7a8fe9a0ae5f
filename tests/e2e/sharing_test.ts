// In a package without "type", every kind of file sees the same modules, from source and built.
import { join } from "node:path";
import { WITH_TWO_BUILDS } from "../support/node_projects.ts";
import { assertPrints, exec, folderWith, fullDenoOnly, magicli } from "../support/process.ts";

const cwd = folderWith({
  ...WITH_TWO_BUILDS,
  "node_modules/kind/package.json": { name: "kind", type: "module", exports: { deno: "./d.js", default: "./n.js" } },
  "node_modules/kind/d.js": 'export const kind = "deno";',
  "node_modules/kind/n.js": 'export const kind = "node";',
  "node_modules/outer/package.json": { name: "outer", type: "module", exports: "./a.js" },
  "node_modules/outer/a.js": 'export { kind } from "kind";',
  "setup.js": 'import { state } from "dual"; state.zone = "Tokyo";',
  "zone.ts": 'import "./setup.js"; import { state } from "dual"; export const go = () => state.zone;',
  "first.js": 'import "./setup.js"; export { go } from "./zone.ts";',
  "place.js": "export const kind = typeof __dirname.trim();",
  "placed.ts": 'import { kind } from "./place.js"; export const go = () => kind;',
  "command.ts": 'export default () => "default";',
  "later.js": 'export const go = async () => (await import("./command.ts")).default();',
  "page.jsx": 'import word from "esm"; export const go = () => word();',
  "build.mts":
    'import { kind } from "kind"; import * as outer from "outer"; export const go = () => kind + outer.kind;',
  "computed.cjs": 'for (const name of ["word"]) exports[name] = "computed";',
  "lazy.mts": 'export const go = async () => (await import("./computed.cjs")).word;',
  "function.cjs": "module.exports = () => 1;",
  "keys.ts": 'import * as all from "./function.cjs"; export const go = () => Object.keys(all).join() + (all as any)();',
  "barrel.ts":
    'import "./models"; import { User } from "./index"; await null; export const go = () => new User().name;',
  "index.ts": 'export * from "./models"; export const name = "Ada";',
  "models/index.ts": 'export * from "./user";',
  "models/user.ts": 'import { name } from "../index"; export class User { name = name; }',
});

const EXPECTED = {
  "zone.ts": "Tokyo",
  "first.js": "Tokyo",
  "placed.ts": "string",
  "later.js": "default",
  "page.jsx": "default",
  "build.mts": "nodenode",
  "lazy.mts": "computed",
  "keys.ts": "default1",
  "barrel.ts": "Ada",
};

for (const [target, expected] of Object.entries(EXPECTED)) {
  Deno.test(`${target} gives ${expected}`, async () => assertPrints(await magicli([target, "go"], { cwd }), expected));
}

Deno.test("and so does each when it is built", fullDenoOnly, async () => {
  for (const [target, expected] of Object.entries(EXPECTED)) {
    const tool = join(folderWith(), "tool.mjs");
    await magicli([`--build=${tool}`, target], { cwd });
    assertPrints(await exec(["node", tool, "go"]), expected);
  }
});
