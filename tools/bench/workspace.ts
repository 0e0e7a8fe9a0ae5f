// The modules that the benchmark calls, and the peers that it runs beside magicli.
import { dirname, join } from "node:path";
import { succeeds } from "../task_support.ts";

const PEERS = ["magicli@0.2.1", "run-func@3.0.0", "citty@0.1.6"];
export const LODASH = "npm:lodash@4.17.21";
export const DATE_FNS = "npm:date-fns@4.1.0";

const documented = (count: number): string =>
  Array.from({ length: count }, (_, index) => `
/**
 * Adds ${index} to a number.
 * @param value The number
 */
export function add${index}(value: number): number { return value + ${index}; }`).join("\n");

const FILES: Record<string, string> = {
  "plain/sum.ts": "/** Adds two numbers. */\nexport function sum(a: number, b: number): number { return a + b; }",
  "plain/floor.ts": 'import { sum } from "./sum.ts"; console.log(sum(4, 2));',
  "plain/lines.ts": `
    export function* count(to: number) { for (let i = 1; i <= to; i++) yield \`line \${i}\`; }
    export async function* upper(lines: AsyncIterable<string>) { for await (const l of lines) yield l.toUpperCase(); }`,
  "plain/loop.ts": "for (let i = 1; i <= 200_000; i++) console.log(`line ${i}`);",
  "plain/many500.ts": documented(500),
  "plain/many5000.ts": documented(5000),
  "plain/lodash.ts": `import _ from "${LODASH}"; console.log(_.camelCase("a b"));`,
  "plain/date_fns.ts": `import { getDaysInMonth } from "${DATE_FNS}"; console.log(getDaysInMonth("2024-02-10"));`,
  "mapped/deno.json": '{ "imports": { "adder": "./adder.ts" } }',
  "mapped/adder.ts": "export const add = (a: number, b: number): number => a + b;",
  "mapped/sum.ts": 'import { add } from "adder"; export const sum = (a: number, b: number): number => add(a, b);',
  "mapped/floor.ts": 'import { sum } from "./sum.ts"; console.log(sum(4, 2));',
  "node/package.json": '{ "name": "sums", "version": "1.0.0", "main": "sum.js" }',
  "node/sum.js": "exports.sum = (a, b) => Number(a) + Number(b);",
  "node/requires.js": 'module.exports = require("./sum.js");',
  "node/old.js": 'require("magicli")();',
  "node/citty.mjs": `
    import { defineCommand, runMain } from "citty";
    import { sum } from "./sum.js";
    const args = { a: { type: "string" }, b: { type: "string" } };
    const command = defineCommand({ args, run: ({ args }) => console.log(sum(args.a, args.b)) });
    runMain(defineCommand({ subCommands: { sum: command } }));`,
};

export async function prepare(folder: string): Promise<void> {
  for (const [name, text] of Object.entries(FILES)) {
    Deno.mkdirSync(dirname(join(folder, name)), { recursive: true });
    Deno.writeTextFileSync(join(folder, name), text);
  }
  for (const millions of [1, 10]) {
    Deno.writeTextFileSync(join(folder, `lines${millions}.txt`), "some text\n".repeat(millions * 1e6));
  }
  const args = ["install", "--silent", "--no-audit", "--ignore-scripts", ...PEERS];
  if (!await succeeds("npm", args, { cwd: join(folder, "node") })) throw new Error("npm could not install the peers.");
}
