// Which file an import means, for running it and for reading its types.
import { assertEquals } from "@std/assert";
import { disk } from "../../src/host/files.ts";
import { asFolder, toUrl } from "../../src/host/paths.ts";
import { packageAround } from "../../src/load/resolution/manifest.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { lockedVersion } from "../../src/load/resolution/deno_project.ts";
import { foldersMatching } from "../../src/load/resolution/workspace.ts";
import { folderWith } from "../support/process.ts";

const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));
const root = asFolder(toUrl(folderWith({
  "package.json": {
    name: "shop",
    exports: { ".": "./src/index.ts", "./built": "./out/made.js" },
    imports: { "#own": "./src/index.ts", "#dep": "dual", "#again": "#own" },
  },
  "tsconfig.json": { compilerOptions: { outDir: "out", rootDir: "source" } },
  "node_modules/shop/package.json": {},
  "node_modules/dual/package.json": { exports: { import: "./a.mjs", require: "./a.cjs" } },
  "node_modules/late/package.json": { exports: { import: "./a.mjs", types: "./other.d.ts" } },
  "node_modules/indexed/package.json": { main: "lib/a.js" },
  "node_modules/bare/package.json": {},
  "node_modules/@types/bare/package.json": {},
  ...empty("src/index.ts", "src/twin.js", "src/twin.ts", "source/made.ts", "node_modules/shop/index.js"),
  ...empty(
    "node_modules/dual/a.mjs",
    "node_modules/dual/a.cjs",
    "node_modules/late/a.mjs",
    "node_modules/late/other.d.ts",
  ),
  ...empty("node_modules/indexed/lib/a.js", "node_modules/indexed/index.d.ts", "node_modules/indexed/lib/b.d.ts"),
  ...empty("node_modules/bare/index.js", "node_modules/bare/index.ts", "node_modules/@types/bare/index.d.ts"),
  ...empty("node_modules/.generated/client.js"),
})));

for (
  const [specifier, way, expected] of [
    ["./twin.js", "import", "src/twin.ts"],
    ["./twin", "import", "src/twin.ts"],
    ["shop", "import", "src/index.ts"],
    ["shop/built", "import", "source/made.ts"],
    ["#own", "import", "src/index.ts"],
    ["#dep", "import", "node_modules/dual/a.mjs"],
    ["#again", "import", undefined],
    ["#absent", "import", undefined],
    ["dual", "import", "node_modules/dual/a.mjs"],
    ["dual", "require", "node_modules/dual/a.cjs"],
    ["bare/index.js", "import", "node_modules/bare/index.js"],
    [".generated/client", "require", "node_modules/.generated/client.js"],
    ["late", "import", "node_modules/late/a.mjs"],
    ["late", "types", "node_modules/late/other.d.ts"],
    ["indexed", "types", "node_modules/indexed/index.d.ts"],
    ["indexed/lib/b.ts", "types", "node_modules/indexed/lib/b.d.ts"],
  ]
) {
  Deno.test(`for ${way}, ${specifier} is ${expected ?? "nothing"}`, () => {
    const view = way === "types" ? "types" : "code";
    const url = new Resolver(disk).resolve(specifier, `${root}src/main.ts`, view, way === "require");
    assertEquals(url?.replace(root, ""), expected);
  });
}

Deno.test("a remote file is a module, and is taken by its name", () => {
  const [resolver, url] = [new Resolver(disk), "https://example.invalid/a"];
  assertEquals([resolver.isModule(url), resolver.probe(url, "code")], [true, url]);
});

Deno.test("a lock file's version counts without its peers", () => {
  const lock = JSON.stringify({ specifiers: { "npm:dep@1": "1.2.3_peer@4.0.0" } });
  assertEquals(lockedVersion(lock, "dep", "1"), "1.2.3");
});

Deno.test("a workspace's patterns lead to its folders, at their depth, and `**` only so far", () => {
  const base = asFolder(toUrl(folderWith(empty("apps/a/deep/x", "libs/a/b/x", `libs/${"a/".repeat(9)}b/x`, "tool/x"))));
  const found = foldersMatching(disk, base, ["apps/*", "libs/**/b", "tool"]);
  assertEquals(found.map((url) => url.slice(base.length)), ["apps/a/", "libs/a/b/", "tool/"]);
});

Deno.test("a file in node_modules that has no package of its own does not belong to the project's", () => {
  const names = ["src/index.ts", "node_modules/.generated/client.js"];
  assertEquals(names.map((name) => packageAround(disk, root + name)?.folder), [root, undefined]);
});
