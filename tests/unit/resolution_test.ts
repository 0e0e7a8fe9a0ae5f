// The rules of resolution that are written by hand, each against its reference: Node or Deno.
import { assertEquals } from "@std/assert";
import { join } from "node:path";

import { toUrl } from "../../src/host/paths.ts";
import { applyImportMap, toImportMap } from "../../src/load/resolution/import_map.ts";
import { exportedPath } from "../../src/load/resolution/package_exports.ts";
import { isMember } from "../../src/load/resolution/workspace.ts";
import { exec, folderWith, LACKS_NPM } from "../support/process.ts";

const onDeno = (cwd, file) => exec([Deno.execPath(), "run", "-A", "--no-lock", file], { cwd });

/** A script that prints where each specifier leads, with `null` for one that the runtime refuses. */
const resolving = (specifiers) =>
  `const tried = (name) => { try { return import.meta.resolve(name); } catch { return null; } };
  console.log(JSON.stringify(${JSON.stringify(specifiers)}.map(tried)));`;

Deno.test(
  "exports lead where they do on Node",
  { ignore: LACKS_NPM },
  async () => {
    const exports = {
      ".": { require: "./a.js", node: { import: "./b.js" }, default: "./c.js" },
      "./*": "./*.js",
      "./x/*": "./y/*.js",
      "./x/*.css": "./styles/*.css",
      "./private/*": null,
      "./refused": { node: null, default: "./browser.js" },
      "./unmatched": { node: { browser: "./no.js" }, default: "./yes.js" },
      "./listed": [null, { browser: "./no.js" }, "./first.js", "./second.js"],
    };
    const subpaths = [".", "./m", "./x/m", "./x/m.css", "./private/m", "./refused", "./unmatched", "./listed"];
    const cwd = folderWith({
      "node_modules/p/package.json": { exports },
      "main.mjs": resolving(subpaths.map((subpath) => `p${subpath.slice(1)}`)),
    });
    const onNode = JSON.parse((await exec(["node", "main.mjs"], { cwd })).stdout)
      .map((url) => url?.replace(/.*node_modules\/p/, "."));
    assertEquals(subpaths.map((subpath) => exportedPath(exports, subpath, ["node", "import", "default"])), onNode);
  },
);

Deno.test("an import map leads where it does on Deno, and past a null only where Deno refuses", async () => {
  const map = {
    imports: { "a": "./a.ts", "lib/": "./lib/", "lib/deep/": "./deep/", "./old.ts": "./new.ts", "shut": "./open.ts" },
    scopes: { "./inner/": { "a": "./inner-a.ts", "shut": null }, "./other/": { "lib/": "./no/" } },
  };
  const specifiers = ["a", "lib/m.ts", "lib/deep/m.ts", "../old.ts", "unmapped", "shut"];
  const cwd = folderWith({ "deno.json": map, "inner/main.ts": resolving(specifiers) });
  const byDeno = JSON.parse((await onDeno(cwd, "inner/main.ts")).stdout);
  const [base, referrer] = ["deno.json", "inner/main.ts"].map((path) => toUrl(join(cwd, path)));
  const ours = specifiers.map((specifier) => applyImportMap(toImportMap(map, base, true), specifier, referrer) ?? null);
  assertEquals(byDeno.at(-1), null);
  assertEquals(ours, byDeno.with(-1, toUrl(join(cwd, "open.ts"))));
});

Deno.test("a workspace's globs have the members that they have on Deno", async () => {
  const globs = ["p/*", "p/?", "p/??", "p/A*", "./p/**", "p/a/", "p/b", "p/{a,b}", "*/{a,b}", "p/[ab]"];
  const results = await Promise.all(globs.map(async (glob) => {
    const cwd = folderWith({
      "package.json": { workspaces: [glob] },
      "deno.json": { imports: { word: "./word.ts" } },
      "word.ts": "",
      "p/a/package.json": { name: "a" },
      "p/a/main.ts": 'import "word";',
    });
    const base = `${toUrl(cwd)}/`;
    return [glob, isMember(base, [glob], `${base}p/a/`), (await onDeno(cwd, "p/a/main.ts")).status === 0];
  }));
  assertEquals(results.filter(([, ours, denos]) => ours !== denos), []);
  assertEquals(results.filter(([, ours]) => ours).length, 5);
});
