// Which of a module's names are there at run time, as far as its source tells.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { disk } from "../../src/host/files.ts";
import { kindOfExport } from "../../src/load/compiling/exported_names.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { prepareSwc } from "../../src/swc/swc.ts";
import { folderWith } from "../support/process.ts";

await prepareSwc();
const folder = folderWith({
  "package.json": { type: "module" },
  "mod.ts": `
    export namespace OnlyTypes { export type A = 1; interface B {} }
    export namespace Mixed { export type A = 1; export const b = 1; }
    export const { short = 1, key: renamed, list: [, item, ...others] } = {} as any;
    export declare const declared: number;
    export type { Mixed as AsType };
    export { type Mixed as AlsoType };
    export type { word as typeWord } from "./data.json";
    import Kept = Mixed.b;
    export import Alias = Mixed.b;
    export default interface Shape {}
    export { join } from "node:path";
    export { word } from "./data.json";
    export * from "./mod";`,
  "data.json": { word: 1 },
  "barrel.ts": 'export * from "./mod"; export * from "./data.json";',
});
const kindOf = (file, name) => kindOfExport(new Resolver(disk), pathToFileURL(join(folder, file)).href, name);

for (
  const [kind, names] of Object.entries({
    value: ["Mixed", "short", "renamed", "item", "others", "Alias", "join"],
    type: ["OnlyTypes", "default", "declared", "AsType", "AlsoType", "typeWord"],
    opaque: ["word"],
    missing: ["key", "list", "Kept"],
  })
) {
  Deno.test(`${names.join(", ")}: ${kind}`, () => {
    assertEquals(names.map((name) => kindOf("mod.ts", name)), names.map(() => kind));
  });
}

Deno.test("a barrel may have any name that a module behind it does not show", () => {
  assertEquals(["short", "other"].map((name) => kindOf("barrel.ts", name)), ["value", "opaque"]);
});
