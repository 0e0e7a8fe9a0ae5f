// Values for parameters that take anything, for options objects without a type, and for lists.
import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { assertFails, assertPrints, cases, folderWith, fullDenoOnly, magicli } from "../support/process.ts";

const cwd = folderWith({
  "any.ts": `
    export const given = (value: unknown) => [value];
    export const free = <T>(...values: T[]) => values;
    export const member = (o: { data: any }) => o;
    export const parses = (config: any) => JSON.parse(config);`,
  "bag.js": `
    export const bare = (value) => [value];
    /** @param {*} value @param {[boolean]} loud */
    export const starred = (value, loud) => [value, loud];
    export function pad(text, options = {}) {
      const { fill = "." } = options;
      return text.padEnd(options.width, fill) + (options.json ?? "");
    }
    export function merged(opts) {
      const all = Object.assign({ depth: 1 }, opts);
      return [all.depth].map((opts) => opts.inner ?? opts);
    }
    export function appends(options) { return [options.width, ...arguments].slice(1); }
    /** @param {string | string[]} names @param {{ deep?: boolean }} [options] */
    export const all = (names, options) => [names].flat();`,
  "lists.ts": `
    export const add = (o: { files: string[]; to?: string }) => o;
    export const pack = (files: string[], out = "all.zip") => [files, out];
    export const days = (on: ("mon" | "tue")[], n: number[] = [], use_cache = true) => [on, n, use_cache];`,
  "odd.js": `
    export const plain = String;
    class Box { constructor(n) { this.n = n; } toJSON() { return new Box(this.n); } }
    export const box = () => new Box(1);
    const styles = { get blue() { console.error("ran"); return style("blue"); }, get bold() { return style("bold"); } };
    const style = (name) => Object.setPrototypeOf((text) => name + ":" + text, styles);
    export const deep = { paint: style("none") };`,
  "doc.cjs": "/** Module exports. */\nmodule.exports = shout;\n/** Shouts a text. */\nfunction shout(text) {}",
  "reserved.js": "exports.f = (a) => typeof a;",
  "reserved.d.ts": "export function f(package: string, interface?: 1): string;",
  "pattern.js": "exports.f = (a) => typeof a;",
  "pattern.d.ts": "interface Api { f(a: string): string }\nexport const { f }: Api;\nexport {};",
  "vague.js": "/** @param {Object} query */\nexports.f = function (query) { return [query]; };",
  "vague.d.ts": "export function f(query: string): unknown;",
  "loose.js": "/**\n * @param {Object} a\n * @param {Object} b\n */\nexports.f = function (a, b) { return [a, b]; };",
  "loose.d.ts": "export function f(a: boolean, b: string[]): unknown;",
  "zip.js": "const zip = { pack: (o) => o, file: () => zip };\nexports.file = zip.file;",
  "zip.d.ts": `
    interface Zip { pack<T extends string>(options: Pick<{ type: T }, "type">): void }
    export function file(path: string): { name: string } | null;
    export function file<T extends "text">(path: string, data: { text: string }[T]): ReturnType<() => Zip>;`,
  "wrap.ts": "export default (words: string[]) => words;\nexport const chunk = () => 1;",
  "unparsed.js": "exports.f = (a) => typeof a;",
  "unparsed.d.ts": "export function f(a: string): string;\nexport function (",
});

cases("any.ts", {
  [`given '{"a":1}'`]: '[{"a":1}]',
  "given -- [1]": '["[1]"]',
  "given [draft]": '["[draft]"]',
  "free [1] {} x": '[[1],{},"x"]',
  "member --data [1]": '{"data":[1]}',
  [`parses '{"a":1}'`]: '{"a":1}',
}, { cwd });
cases("any.ts", { "given -": '[{"a":1}]' }, { cwd, stdin: '{"a":1}\n' });

cases("bag.js", {
  "bare [1]": '["[1]"]',
  "starred [1] no": "[[1],false]",
  "pad a --width 3 --fill 0": "a00",
  "pad a --widht 3": ["Did you mean --width?", "--options.widht"],
  "pad a --width 2 --json": '"a."',
  "merged --depth 2": "[2]",
  "merged --inner 2": ["Unknown option --inner"],
  "appends 1 --width 2": '[{"width":2},1]',
}, { cwd });

cases("lists.ts", {
  "add --files a b --to c": '{"files":["a","b"],"to":"c"}',
  "pack --files a b c": '[["a","b","c"],"all.zip"]',
  "days --on mon,TUE --on mon --no_use_cache": '[["mon","tue","mon"],[],false]',
  "days --on mon,wed": ['"wed"', "mon, tue"],
  "days mon --n 1,2": ["--n '[1,2]'"],
}, { cwd });
cases("lists.ts", { "days mon --n -": ["not valid JSON"] }, { cwd, stdin: "[1, 2,]" });
cases("odd.js", { "plain hi": "hi", "box": '{"n":1}', "deep paint bold bold hi": "bold:hi" }, { cwd });
cases("reserved.js", { "f --package 1": "string" }, { cwd });
cases("pattern.js", { "f 1": "string" }, { cwd });
cases("vague.js", { "f 1": '["1"]', "f {}": '["{}"]' }, { cwd });
cases("zip.js", { "file a b --.pack --type 1": '{"type":"1"}' }, { cwd });

// What is probably a slip is refused, and nothing is called.
cases("", {
  "wrap.ts chunck a": ["chunck", "chunk"],
  "loose.js f word a": ["word", "boolean"],
  "lists.ts pack --files a b": '[["a","b"],"all.zip"]',
  "lists.ts pack --files=a b": '[["a"],"b"]',
  [`any.ts given '{"a":1,}'`]: ["not valid JSON", ":="],
  "bag.js all a b": ['"b"', "object"],
}, { cwd });

Deno.test("declarations that can't be parsed are told of", async () => {
  const result = await magicli("unparsed.js f x", { cwd });
  assertEquals([result.status, result.stdout], [0, "string\n"]);
  assertMatch(result.stderr, /^warning: unparsed.d.ts can't be parsed \(line 2: /);
});

Deno.test("help shows any, the members that a body reads, and a function's own comment", async () => {
  assertMatch((await magicli("any.ts given --help", { cwd })).stdout, /<value> any\n/);
  assertMatch((await magicli("bag.js pad --help", { cwd })).stdout, /--fill .*\n {2}--width\n {2}--options.json\n/);
  assertStringIncludes((await magicli("doc.cjs --help", { cwd })).stdout, "Shouts a text.");
});

Deno.test("a list runs no deep getter", async () => {
  assertEquals((await magicli("odd.js --help", { cwd })).stderr, "");
});

Deno.test(
  "a package without types gets its @types, and a run that can't fetch them spoils nothing",
  fullDenoOnly,
  async () => {
    const cwd = folderWith({
      "package.json": {},
      "node_modules/ms/package.json": { name: "ms", version: "2.1.3" },
      "node_modules/ms/index.js": "module.exports = (a, b) => [a, b];",
    });
    // A registry that has gone: its port was ours a moment ago.
    const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    listener.close();
    const offline = { NPM_CONFIG_REGISTRY: `http://127.0.0.1:${listener.addr.port}/`, DENO_DIR: folderWith() };
    assertPrints(await magicli("ms 1", { cwd }), "[1,null]");
    const env = { MAGICLI_CACHE_DIR: folderWith() };
    assertFails(await magicli("ms 1 --long", { cwd, env: { ...env, ...offline } }), 2, "--long");
    assertPrints(await magicli("ms 1 --long", { cwd, env }), '[1,{"long":true}]');
  },
);

const long = folderWith({
  "index.js": `
    const group = (n) => Object.fromEntries(Array.from({ length: n }, (_, i) => ["f" + i, () => i]));
    export const internals = { a: group(200), b: group(30) };
    export const small = { one() {}, two() {} };
    export const schema = { rules: [() => "rule"] };
    export function load() {}
    export const safeLoad = load;
    export const leftOut = () => "runs";`,
  "index.d.ts":
    "export const internals: any, small: any, schema: any; export function load(): void; export function safeLoad(): void;",
});
const rows = async (line) =>
  (await magicli(line, { cwd: long })).stdout.split(/Commands:\n+/)[1].split("\n\n")[0].split("\n").map((row) =>
    row.trim().replace(/ +/g, " ")
  );

Deno.test("a long list has its top level first, each function once, and large groups as rows that open", async () => {
  assertEquals(await rows("index.js --help"), ["load", "internals (230 commands)", "small one", "small two"]);
  assertEquals(await rows("index.js internals --help"), ["a (200 commands)", "b (30 commands)"]);
  assertEquals((await rows("index.js internals-b --help")).length, 30);
});

Deno.test("what a long list leaves out runs, and is in --help-json", async () => {
  assertPrints(await magicli("index.js leftOut", { cwd: long }), "runs");
  const names = JSON.parse((await magicli("index.js --help-json", { cwd: long })).stdout).commands.map(({ name }) =>
    name
  );
  assert(names.length === 236 && ["leftOut", "safeLoad", "schema-rules-0"].every((name) => names.includes(name)));
});

Deno.test("a misspelling finds a top-level command that a huge group stands before", async () => {
  const cwd = folderWith({
    "huge.cjs": `
      exports.group = Object.fromEntries(Array.from({ length: 51000 }, (_, index) => ["f" + index, () => index]));
      exports.evaluate = () => 1;`,
  });
  const { stderr } = await magicli("huge.cjs evaluat", { cwd });
  assertEquals(stderr.split("\n")[0], 'error: Unknown command "evaluat". Did you mean evaluate?');
});
