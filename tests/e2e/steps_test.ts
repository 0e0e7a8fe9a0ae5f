import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertFails, assertPrints, cases, folderWith, linuxOnly, magicli, onTerminal } from "../support/process.ts";

cases("chain.ts", {
  "box a --.pad 3 0 --.upper --.text": "00A",
  "box a --.pad --fill 1 --width x": ["--.pad:", "--width", "a number"],
  "box a --.show --json": "its own --json",
  "box a --.text --json": '"a"',
  "box a --.uper": ["Did you mean --.upper?"],
  "box a --.text extra": ["Unexpected argument"],
  "box -- --.text --.length": ["Unexpected argument"],
  "prefixer a --. 1": '["a","1"]',
  "ages --.get 1": "36",
  "ages --. 1": ["is not"],
  "nothing --.a": ["undefined"],
  "Counter 1 --.plus 2 --.count": "3",
  "Counter x --.count": ["--count", "a number"],
  "Counter 1 --.secret": ["no member", "It has count, plus."],
  "noisy x --.count": ["a number"],
  "noisy 1 --.constructor": ["--.constructor"],
  "noisy 1 --.count.__proto__": ["__proto__"],
  "config db port": "5432",
  "config-db": '{"port":5432,"hosts":["a","b"]}',
  "config --.db.hosts --.join +": "a+b",
  "config db prot": ["Unknown command", "Did you mean config db port?"],
  "counter count": "1",
  "counter secret": ["Unknown command"],
});

const cwd = folderWith({
  "root.cjs": 'module.exports = Object.assign(() => "root", { version: "1.2" });',
  "takes.cjs": 'module.exports = Object.assign((word) => "root " + word, { version: "1.2" });',
  "type.mjs": "export default class { constructor(a) { this.a = a; } add(b = 0) { return this.a + b; } }",
  "old.cjs": `
    exports.Converter = function (mark) { this.convert = function (text) { return mark + text; }; };
    function e(n) { this.n = n; }
    e.prototype.twice = function () { return this.n * 2; };
    exports.tally = e;
    exports.kit = () => ({ Converter: exports.Converter });
    exports.rename = function (name) { this.name = name; return this; };
    exports.size = 7;`,
});
cases("old.cjs", {
  "Converter + --.convert a": "+a",
  "tally 4 --.twice": "8",
  "kit --.Converter + --.convert a": "+a",
  "rename a --.size": "7",
}, { cwd });
cases("root.cjs", { version: "1.2" }, { cwd });
cases("takes.cjs", { version: "root version" }, { cwd });
cases("type.mjs", { "1 --.add --b 2": "3" }, { cwd });

cases("hash.ts", { "md5 --.update 42 --.digest hex": "a1d0c6e83f027327d8461063f4ac58a6" }, {
  cwd: folderWith({
    "package.json": "{}",
    "hash.ts": 'import { createHash } from "node:crypto";\nexport const md5 = () => createHash("md5");',
    "node_modules/@types/node/package.json": '{ "name": "@types/node", "version": "20.0.0" }',
    "node_modules/@types/node/index.d.ts":
      'declare module "node:crypto" { function createHash(name: string): { update(data: string): unknown } }',
  }),
});

Deno.test("--help after a step calls nothing, and values are not listed", async () => {
  const { stdout } = await magicli("chain.ts noisy 1 --.count --help");
  assertEquals([stdout.includes("<count> number"), stdout.includes("called")], [true, false]);
  assertEquals((await magicli("chain.ts --help")).stdout.includes("  config"), false);
});

Deno.test(
  "on a terminal, a function or an object of methods gets a hint",
  linuxOnly,
  async () => {
    const cwd = folderWith({
      "mod.mjs": "export const f = () => f, api = () => ({ go() {} }), data = () => ({ a: 1, go() {} });",
    });
    assertStringIncludes(await onTerminal("mod.mjs f", { cwd }), "hint: The result is a function");
    assertStringIncludes(await onTerminal("mod.mjs api", { cwd }), "--.go");
    assertEquals((await onTerminal("mod.mjs data", { cwd })).includes("hint"), false);
  },
);

Deno.test("completion offers the flags for output, and magicli's own before the target", async () => {
  const offered = async (line) => (await magicli(["--magicli-complete", "fish", line])).stdout.match(/--[\w-]+/g);
  for (const flag of ["--table", "--raw", "--exit"]) {
    assertEquals((await offered("magicli chain.ts box a --.upper --")).includes(flag), true);
  }
  for (const flag of ["--env-file", "--build", "--mcp", "--sandbox"]) {
    assertEquals((await offered("magicli --")).includes(flag), true);
  }
});

Deno.test("a function that works with and without `new` is called in the way that the line needs", async () => {
  const cwd = folderWith({
    "mod.mjs": `export function Money(amount) {
        if (!(this instanceof Money)) return new Money(amount);
        this.amount = amount;
      }
      Money.prototype.double = function () { return this.amount * 2; };
      export class Strict { constructor(amount) { this.amount = amount; } double() {} }
      export function Parser(text) {
        if (!(this instanceof Parser)) return { words: text.split(" ") };
        Object.assign(this, { first: () => text.split(" ")[0] });
      }`,
    "mod.d.mts": `export function Parser(text: string): { words: string[] };
      export class Parser { constructor(text: string); first(): string; }`,
  });
  assertPrints(await magicli("mod.mjs Money 1.5", { cwd }), '{"amount":1.5}');
  assertFails(await magicli("mod.mjs Money duble", { cwd }), 2, "Did you mean");
  assertFails(await magicli("mod.mjs Strict 1.5", { cwd }), 2, "Unknown command");
  assertPrints(await magicli(["mod.mjs", "Parser", "a b", "--.words"], { cwd }), '["a","b"]');
  assertPrints(await magicli(["mod.mjs", "Parser", "a b", "--.first"], { cwd }), "a");
});
