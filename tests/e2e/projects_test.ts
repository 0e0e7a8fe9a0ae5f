import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { serveFiles, serveRegistry } from "../support/registry.ts";
import {
  assertFails,
  assertPrints,
  cases,
  CHECKOUT,
  denoOnly,
  folderWith,
  IS_COMPILED,
  IS_NODE,
  IS_WINDOWS,
  MAGICLI,
  magicli,
  NEEDS_JSR,
  start,
} from "../support/process.ts";

const cwd = folderWith({
  "shop/deno.json": {
    nodeModulesDir: "auto",
    workspace: ["cart", "money"],
    imports: { "@std/fmt/colors": "./colors.ts", "~/": "./lib/" },
  },
  "shop/deno.lock": { version: "5" },
  "shop/colors.ts": 'export const whose = "the project\'s";',
  "shop/lib/late.ts": 'export default "late";',
  "shop/money/deno.json": { name: "@shop/money", version: "1.0.0", exports: "./mod.ts" },
  "shop/money/mod.ts": 'export type Currency = "EUR" | "USD"; export const price = (n: number, c: Currency) => n + c;',
  "shop/cart/deno.json": { name: "@shop/cart", version: "1.2.0", exports: "./mod.ts" },
  "shop/cart/mod.ts": `
    import { whose } from "@std/fmt/colors";
    import { type Currency, price } from "@shop/money";
    console.log("loaded");
    export const total = (n: number, currency: Currency) => price(n, currency);
    export const colors = () => whose;
    export const late = async (name: string) => (await import("~/" + name + ".ts")).default;
    export const echo = (text: string) => text;
    export const quit = () => Deno.exit(7);
    export const leaks = () => Deno.env.get("MAGICLI_RESTARTED") ?? "nothing";
    export function serve() {
      Deno.addSignalListener("SIGTERM", () => Deno.exit(9));
      setInterval(() => {}, 1000);
      return "ready";
    }`,
  "rooted/deno.json": { imports: { "/": "./", "./": "./" } },
  "rooted/lib/word.ts": 'export default "rooted";',
  "rooted/mod.ts": 'import word from "/lib/word.ts"; export const f = () => word;',
  "mapped/deno.json": { importMap: "maps/map.json" },
  "mapped/maps/map.json": { imports: { dep: "../dep.ts" } },
  "mapped/dep.ts": "export type Id = string; export const one = 1;",
  "mapped/mod.ts": 'import { type Id, one } from "dep"; export const f = (id: Id) => id + one;',
  "service/package.json": { name: "service", type: "module", imports: { "#config": "./src/config.ts" } },
  "service/node_modules/old/package.json": { name: "old", version: "1.0.0" },
  "service/node_modules/old/index.js": 'exports.name = "old";',
  "service/node_modules/old/index.d.ts": "export const name: string; export type Id = string;",
  "service/tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
  "service/src/aliased.ts": 'export { f } from "@/tasks";',
  "service/src/config.ts": 'export default "config";',
  "service/src/util/index.ts": 'export const util = "util";',
  "service/src/twin.ts": 'export const twin = "twin";',
  "service/src/tasks.ts": `
    import { type Id, name } from "old";
    import config from "#config";
    import { util } from "./util";
    import { twin } from "./twin.js";
    export const f = (id: Id) => [id, name, config, util, twin];`,
  "service/common.cjs": 'exports.f = () => require("old").name;',
  "borrows.ts": 'import "fast-check"; export const f = () => {};',
});

cases("shop/cart", {
  "total 3 eur": "loaded\n3EUR",
  "colors": "loaded\nthe project's",
  "late late": "loaded\nlate",
  "echo -- --help": "loaded\n--help",
}, { cwd });
cases("shop/cart", { "leaks": "loaded\nnothing" }, { cwd, ...denoOnly });
cases("mapped/mod.ts", { "f 1": "11" }, { cwd });
cases("service/src/tasks.ts", { "f 1": '["1","old","config","util","twin"]' }, { cwd });
cases("src/aliased.ts", { "f 2": '["2","old","config","util","twin"]' }, { cwd: join(cwd, "service") });
cases("../service/common.cjs", { "f": "old" }, { cwd: join(cwd, "shop") });

Deno.test("magicli's own import map does not apply to the user's code", async () => {
  assertFails(await magicli("borrows.ts f", { cwd }), 1, "fast-check");
});

Deno.test("stdin and the exit status pass through a restart, which writes nothing", denoOnly, async () => {
  const state = () => [
    readdirSync(cwd, { recursive: true }),
    ...[join(cwd, "shop"), CHECKOUT].map((folder) => Deno.readTextFileSync(join(folder, "deno.lock"))),
  ];
  assert(!existsSync(join(cwd, "shop/node_modules/@swc")));
  const before = state();
  assertPrints(await magicli("shop/cart echo -", { cwd, stdin: "piped\n" }), "loaded\npiped");
  assertEquals((await magicli("shop/cart quit", { cwd })).status, 7);
  assertEquals(state(), before);
});

const withoutFfi = [Deno.execPath(), "run", "-A", "--deny-ffi", "--quiet", join(CHECKOUT, "cli.ts")];
for (const [how, command] of Object.entries({ "in place": MAGICLI, "as a child": withoutFfi })) {
  Deno.test(`a signal reaches a target that was restarted ${how}`, { ignore: IS_WINDOWS || IS_NODE }, async () => {
    const child = start([...command, "shop/cart", "serve"], { cwd });
    const reader = child.stdout.getReader();
    for (let text = ""; !text.includes("ready");) text += new TextDecoder().decode((await reader.read()).value);
    child.kill("SIGTERM");
    assertEquals((await child.status).code, 9);
    await Promise.all([reader.cancel(), child.stderr.cancel()]);
  });
}

const REMOTE = {
  "mod.ts": `
    import type { Unit } from "./unit.ts";
    /** Labels a length. */
    export const label = (length: number, unit: Unit) => length + unit;`,
  "unit.ts": 'export type Unit = "cm" | "in";',
};
const downloads = { ignore: IS_COMPILED || IS_NODE };

Deno.test("an http: target runs with its types and comments", downloads, async () => {
  await using server = serveFiles(REMOTE);
  const env = { DENO_DIR: folderWith() };
  assertPrints(await magicli(`${server.url}mod.ts label 1e1 CM`, { env }), "10cm");
  assertStringIncludes((await magicli(`${server.url}mod.ts --help`, { env })).stdout, "Labels a length.");
  assertFails(await magicli(`${server.url}gone.ts`, { env }), 1, "gone.ts");
});

Deno.test(
  "a jsr: target runs with its types, name and version",
  { ignore: IS_COMPILED || IS_NODE || NEEDS_JSR },
  async () => {
    await using registry = serveRegistry();
    registry.add("@test/units", "1.2.3", { ".": "./mod.ts" }, REMOTE);
    const env = { DENO_DIR: folderWith(), JSR_URL: registry.url };
    assertPrints(await magicli("jsr:@test/units label 1e1 CM", { env }), "10cm");
    assertPrints(await magicli("jsr:@test/units@1 --version", { env }), "1.2.3");
    assertFails(await magicli("jsr:@test/units label 1 km", { env }), 2, "cm, in");
    assertFails(await magicli("jsr:@test/gone", { env }), 1, "@test/gone");
  },
);

Deno.test("an npm: target runs with the types of its package, in any folder", downloads, async () => {
  const options = { cwd: join(cwd, "service") };
  assertPrints(await magicli("npm:pretty-bytes@7.2.0 1337 --bits", options), "1.34 kbit");
  assertPrints(await magicli("npm:pretty-bytes@7.2.0 --version", options), "7.2.0");
  assert(!readdirSync(join(cwd, "service/node_modules")).includes("pretty-bytes"));
});

Deno.test(
  "where there is no Deno, magicli says what it can't download",
  { ignore: !IS_COMPILED && !IS_NODE },
  async () => {
    assertFails(await magicli("jsr:@test/units"), 1, "cannot download", "portable");
  },
);

cases("rooted/mod.ts", { "f": "rooted" }, { cwd, ignore: IS_NODE || IS_COMPILED });
