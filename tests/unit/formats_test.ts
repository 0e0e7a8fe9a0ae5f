// What the loader reads from a file before anything runs: its format, and what it asks of the runtime.
import { assertEquals, assertThrows } from "@std/assert";
import { disk } from "../../src/host/files.ts";
import { asFolder, toUrl } from "../../src/host/paths.ts";
import { hidesItsNames, isPlainCommonJs, ownFormat } from "../../src/load/compiling/formats.ts";
import { demandsOf } from "../../src/load/compiling/installed.ts";
import { isFoundByNode, mayBeLoose, resolveForMeta } from "../../src/load/compiling/links.ts";
import { ProjectCode } from "../../src/load/compiling/project_code.ts";
import { awaitsAtTop, globalsReliedOn, needsTranspiling } from "../../src/load/compiling/syntax.ts";
import { parseFile, parseText } from "../../src/load/compiling/transpile.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { prepareSwc } from "../../src/swc/swc.ts";
import { folderWith } from "../support/process.ts";

await prepareSwc();
const resolver = new Resolver(disk);
const rootWith = (files) => asFolder(toUrl(folderWith(files)));

for (
  const [type, name, text, format] of [
    ["module", "a.cts", "export const a = 1;", "commonjs"],
    ["module", "a.cjs", "const a = 1;", "commonjs"],
    [undefined, "a.cjs", "export const a = 1;", "commonjs"],
    ["module", "a.js", "const a = 1;", "module"],
    ["module", "a.js", "module.exports = 1;", "commonjs"],
    ["module", "a.js", "export const a = 1; module.exports = 1;", "module"],
    ["module", "a.js", 'if (typeof module === "object") exports.a = 1;', "module"],
    [undefined, "a.js", "const a = 1;", "commonjs"],
    [undefined, "a.js", "export const a = 1;", "module"],
    [undefined, "a.js", "await 1;", "module"],
  ]
) {
  Deno.test(`${name} with ${text} in a package of type ${type} is ${format}`, () => {
    const root = rootWith({ "package.json": { type }, [name]: text });
    assertEquals(ownFormat(resolver, parseFile(resolver, root + name)), format);
  });
}

Deno.test("only CommonJS and JSON hide their names until they have run", () => {
  const hiding = {
    "a.json": "{}",
    "old.js": "exports.a = 1;",
    "node_modules/dep/a.cjs": "",
    "node_modules/dep/old.js": "exports.a = 1;",
  };
  const showing = {
    "new.js": "export const exports = 1;",
    "bare.js": "const a = 1;",
    "node_modules/dep/a.mjs": "",
    "node_modules/dep/new.js": "export const a = 1;",
  };
  const root = rootWith({ "package.json": {}, ...hiding, ...showing });
  const names = Object.keys({ ...hiding, ...showing });
  assertEquals(names.filter((name) => hidesItsNames(resolver, root + name)), Object.keys(hiding));
  assertEquals([hidesItsNames(resolver, "node:fs"), isPlainCommonJs(resolver, `${root}a.node`)], [false, true]);
});

const bodyOf = (text) => parseText("file:///a.js", text).body;

Deno.test("an await counts only at the top, and only some syntax needs compiling", () => {
  const awaiting = ["await a", "for await (const a of b);", "await using a = b;"];
  assertEquals(
    [...awaiting, "async () => await a", "for (const a of b);"].filter((text) => awaitsAtTop(bodyOf(text))),
    awaiting,
  );
  const newer = ["<a />", "@mark class A {}", "{ using a = b; }"];
  assertEquals([...newer, "class A {}"].filter((text) => needsTranspiling(bodyOf(text))), newer);
});

Deno.test("a global that a file first tests for is not relied on", () => {
  const text = 'const own = 1; use(own, __dirname); if (typeof require === "function") require("a");';
  assertEquals([...globalsReliedOn(bodyOf(text))].sort(), ["__dirname", "use"]);
});

const root = rootWith({
  "package.json": {},
  "own.ts": "",
  "folder/a.js": "",
  "indexed/index.js": "",
  "node_modules/dep/package.json": { type: "module", main: "lib/main.js" },
  "node_modules/dep/lib/main.js": 'import "./other.js"; import "node:fs"; import "absent";',
  "node_modules/dep/lib/other.js": "export {};",
  "node_modules/dep/waits.js": 'import "./lib/slow.js";',
  "node_modules/dep/lib/slow.js": "await 1;",
  "node_modules/dep/loose.js": 'import "./lib/other";',
  "node_modules/dep/data.js": 'import "./package.json";',
  "node_modules/dep/marked.js": 'import a from "./package.json" with { type: "json" }; import "./broken.js";',
  "node_modules/dep/broken.js": "export {",
  "node_modules/dep/reaches.js": 'import "../../own.ts";',
  "node_modules/mapped/package.json": { exports: { "./a": "./real.js" } },
  "node_modules/mapped/real.js": "",
});
const dep = `${root}node_modules/dep/`;

for (
  const [name, demand] of Object.entries({
    "lib/main.js": "nothing",
    "marked.js": "nothing",
    "waits.js": "awaits",
    "loose.js": "needsHooks",
    "data.js": "needsHooks",
    "reaches.js": "needsHooks",
  })
) {
  Deno.test(`a package's ${name} demands ${demand}`, () => {
    assertEquals(demandsOf(dep + name), { awaits: demand === "awaits", needsHooks: demand === "needsHooks" });
  });
}

Deno.test("an import needs help only where Node would not find its file", () => {
  const from = `${root}main.js`;
  const found = ["node:fs", "./folder/a.js", "dep", "dep/waits.js", "mapped/a"];
  const loose = ["./folder/a", "dep/waits"];
  const isFound = (specifier) => isFoundByNode(resolver, specifier, from, resolver.resolve(specifier, from, "code"));
  assertEquals([...found, ...loose, "absent"].filter(isFound), found);
  assertEquals([...found, ...loose].filter((specifier) => mayBeLoose(resolver, specifier, from)), loose);
});

Deno.test("import.meta.resolve gives a folder or a missing file as it is written", () => {
  const urls = ["./indexed/", "./folder", "./none.txt", "./own.js", "dep"].map((each) =>
    resolveForMeta(resolver, each, `${root}main.js`)
  );
  assertEquals(urls.map((url) => url.slice(root.length)), [
    "indexed/",
    "folder",
    "none.txt",
    "own.ts",
    "node_modules/dep/lib/main.js",
  ]);
});

Deno.test("an installed file's format comes from its ending, or from its text if it has none", () => {
  const files = { "a.cjs": "", "a.json": "{}", "a.mjs": "", "old": "exports.a = 1;", "new": "export const a = 1;" };
  const root = rootWith(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`node_modules/dep/${name}`, text])),
  );
  const code = new ProjectCode(`${root}main.ts`);
  assertEquals(
    Object.keys(files).map((name) => code.formatOf(`${root}node_modules/dep/${name}`)),
    ["commonjs", "commonjs", "module", "commonjs", "module"],
  );
});

Deno.test("an import with a type can be required only if it is JSON", () => {
  const code = new ProjectCode(`${root}main.ts`);
  const isBeyond = (type) => code.isBeyondRequire({ url: `${root}package.json`, type });
  assertEquals(["json", "text", "bytes"].map(isBeyond), [false, true, true]);
});

Deno.test("import.meta.resolve throws for a package that is not installed", () => {
  assertThrows(() => resolveForMeta(resolver, "absent/a.js", `${root}main.js`), Error, "Cannot find package");
});
