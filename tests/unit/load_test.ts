import { assertEquals } from "@std/assert";
import { loadFailure } from "../../src/load/failure.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { isMember } from "../../src/load/resolution/workspace.ts";
import { prune } from "../../src/host/cache_folder.ts";
import { disk } from "../../src/host/files.ts";
import { foldersAbove, toPath, toUrl } from "../../src/host/paths.ts";

import { parseJsonc } from "../../src/load/resolution/json_file.ts";
import { needsRestart } from "../../src/load/restart/project_flags.ts";
import { extractFunctions } from "../../src/signature/read_signatures.ts";
import { folderWith } from "../support/process.ts";

const urlWith = (files) => `${toUrl(folderWith(files))}/`;

Deno.test("POSIX and Windows paths survive being URLs", () => {
  for (
    const [path, url, windows] of [
      ["/a b/#1/100%.ts", "file:///a%20b/%231/100%25.ts", false],
      ["/a/@b/c.ts", "file:///a/@b/c.ts", false],
      ["C:\\a b\\é.ts", "file:///C:/a%20b/%C3%A9.ts", true],
      ["\\\\host\\share\\a.ts", "file://host/share/a.ts", true],
    ]
  ) assertEquals([toUrl(path, undefined, windows), toPath(url, windows)], [url, path]);
  assertEquals(toUrl("..\\b\\c.ts", "file:///C:/a/x/", true), "file:///C:/a/b/c.ts");
  assertEquals(toUrl("a:b+é #", "file:///c/", false), toUrl("/c/a:b+é #", undefined, false));
  assertEquals(foldersAbove("file:///C:/a/b.ts"), ["file:///C:/a/", "file:///C:/"]);
});

Deno.test("parseJsonc() skips comments and last commas, but not in strings", () => {
  assertEquals(parseJsonc('{ // a\n"b": "//,]", /* c */ "d": [1,], }'), { b: "//,]", d: [1] });
});

Deno.test("only a target that needs its project is restarted", () => {
  const sources = {
    "plain.ts": ["export const f = () => Deno.cwd();", false],
    "local.ts": ['import "./plain.ts"; import "node:fs";\nimport type { A } from "types";', false],
    "bare.ts": ['import "dep";', true],
    "indirect.ts": ['export * from "./bare.ts";', true],
    "sloppy.ts": ['import "./plain";', true],
    "computed.ts": ["export const f = (name) => import(name);", true],
    "terse.ts": ['export type { A }\nexport { f } from "dep"', true],
    "stores.ts": ["localStorage.clear();", true],
    "npm.ts": ['import "npm:ms";', true],
  };
  const folder = urlWith({
    "deno.json": {},
    ...Object.fromEntries(Object.entries(sources).map(([name, [text]]) => [name, text])),
  });
  for (const [name, [, expected]] of Object.entries(sources)) {
    assertEquals(needsRestart(disk, { specifier: folder + name }), expected, name);
  }
});

Deno.test("without downloads, an npm: import means the installed package only if its version fits", () => {
  const folder = urlWith({
    "deno.json": { imports: { "~/": "./lib/", here: "npm:here@1", later: "npm:here@2", std: "jsr:@std/path" } },
    "lib/a.ts": "",
    "node_modules/here/package.json": { version: "1.0.0" },
    "node_modules/here/sub.js": "",
  });
  const resolve = (specifier) => new Resolver(disk).resolve(specifier, `${folder}mod.ts`, "code");
  assertEquals(["~/a.ts", "./lib/a", "here/sub", "fs", "later", "std", "ajv"].map(resolve), [
    `${folder}lib/a.ts`,
    `${folder}lib/a.ts`,
    `${folder}node_modules/here/sub.js`,
    "node:fs",
    "npm:here@2",
    "jsr:@std/path",
    undefined,
  ]);
});

Deno.test("a workspace's patterns take any depth, and exclusions", () => {
  const members = ["a/b/", "a/b/c/", "a/old/", "d/e/", "d/e/f/"]
    .filter((path) => isMember("file:///w/", ["a/**", "./d/*", "!a/old"], `file:///w/${path}`));
  assertEquals(members, ["a/b/", "a/b/c/", "d/e/"]);
});

Deno.test("a load error is known in the words of a deno compile executable too", () => {
  const { message } = loadFailure(
    { specifier: "file:///a/mod.ts" },
    Object.assign(new Error("Module not found: file:///a/b.ts"), { code: "" }),
  );
  assertEquals(message.split("\n")[1], "Check the path in that import, or build the project if it is generated.");
});

Deno.test("reading one command's types opens only the files that it needs", async () => {
  const folder = urlWith({
    "mod.ts": 'export * from "./other.ts"; export * from "./wanted.ts";',
    "other.ts": "export const other = () => {};",
    "wanted.ts":
      'import type { A } from "./a.ts"; import type { B } from "./b.ts"; export const wanted = (a: A): B => a;',
    "a.ts": "export type A = string;",
    "b.ts": "export type B = string;",
  });
  const opened = new Set();
  const files = { ...disk, text: (url) => (opened.add(url.slice(folder.length)), disk.text(url)) };
  const { value } = await extractFunctions(files, { url: `${folder}mod.ts` }, [{ path: ["wanted"], text: "(a)=>a" }]);
  assertEquals(value[0].overloads[0].parameters[0].type, { kind: "string" });
  assertEquals([...opened].filter((name) => name.endsWith(".ts")), ["mod.ts", "wanted.ts", "a.ts"]);
});

Deno.test("prune() keeps the newest entries, and files that are not its own", () => {
  const names = [1, 2, 3].map((digit) => `${String(digit).repeat(16)}.magicli`);
  const folder = folderWith(Object.fromEntries(["notes.txt", ...names].map((name) => [name, "12345"])));
  ["notes.txt", ...names].forEach((name, index) => Deno.utimeSync(`${folder}/${name}`, index + 1, index + 1));
  const left = () => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();
  prune(folder, 2, 100);
  assertEquals(left(), [...names.slice(1), "notes.txt"]);
  prune(folder, 100, 9);
  assertEquals(left(), [names[2], "notes.txt"]);
});
