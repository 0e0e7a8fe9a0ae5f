// The modules that the benchmark calls, and the peers that it runs beside magicli.
import { dirname, join } from "node:path";
import { succeeds } from "../task_support.ts";

const PEERS = [
  "magicli@0.2.1",
  "citty@0.2.2",
  "commander@15.1.0",
  "trpc-cli@0.16.0",
  "@trpc/server@11.25.2",
  "tsx@4.23.16",
  "ms@2.1.3",
  "mathjs@15.1.0",
  "uglify-js@3.19.3",
  "sass@1.93.2",
  "papaparse@5.7.2",
  "zod@4.6.7",
  "drizzle-orm@0.45.4",
  "@modelcontextprotocol/server@2.6.0",
];
export const RECORDS = 500_000;
export const ORDERS = 200_000;
export const LODASH = "npm:lodash@4.17.21";
export const DATE_FNS = "npm:date-fns@4.1.0";

const documented = (count: number): string =>
  Array.from({ length: count }, (_, index) => `
/**
 * Adds ${index} to a number.
 * @param value The number
 */
export function add${index}(value: number): number { return value + ${index}; }`).join("\n");

/** A script that calls `total` for each line of its input. */
const lineScript = (imports: string, call: string): string => `
  import { createInterface } from "node:readline";
  ${imports}
  let held = "";
  for await (const line of createInterface({ input: process.stdin })) {
    held += ${call} + "\\n";
    if (held.length >= 60_000) { process.stdout.write(held); held = ""; }
  }
  process.stdout.write(held);`;

const FILES: Record<string, string> = {
  "plain/edited.ts": "export function sum(a: number, b: number): number { void 0; return a + b; }",
  "plain/edited_floor.ts": 'import { sum } from "./edited.ts"; console.log(sum(4, 2));',
  "node/table.ts": `
    import { integer, pgTable } from "drizzle-orm/pg-core";
    export const pairs = pgTable("pairs", { a: integer().notNull(), b: integer().notNull() });`,
  "node/drizzle.ts": `
    import { pairs } from "./table.ts";
    export function sum(pair: typeof pairs.$inferInsert) { void 0; return pairs && pair.a + pair.b; }`,
  "node/drizzle_floor.ts": 'import { sum } from "./drizzle.ts"; console.log(sum({ a: 4, b: 2 }));',
  "node/orders.mts": `
    interface Order { id: number; customer: { name: string; city: string }; items: { sku: string; count: number }[] }
    export const total = (order: Order) => order.id + order.items.length;`,
  "node/checked_orders.mts": `
    import { z } from "zod";
    export const Order = z.object({
      id: z.number(),
      customer: z.object({ name: z.string(), city: z.string() }),
      items: z.array(z.object({ sku: z.string(), count: z.number().int() })),
    });
    export const total = (order: z.infer<typeof Order>) => order.id + order.items.length;`,
  "node/each_order.mjs": lineScript('import { total } from "./orders.mts";', "total(JSON.parse(line))"),
  "node/each_checked.mjs": lineScript(
    'import { Order, total } from "./checked_orders.mts";',
    "total(Order.parse(JSON.parse(line)))",
  ),
  "plain/customers.ts": `
    interface Customer {
      id: number; email?: string | null; plan: "basic" | "gold"; joined: Date; score?: number | null;
      address?: { city: string; zip: string } | null;
    }
    export const next = (customer: Customer) => customer.id + 2;
    export const list = (count: number) => Array.from({ length: count }, (_, id) => ({ id, name: "Name " + id, tags: ["a", "b"] }));`,
  "node/each_customer.mjs": lineScript(
    `import { next } from "../plain/customers.ts";
    const call = (customer) => next({ ...customer, joined: new Date(customer.joined) });`,
    "call(JSON.parse(line))",
  ),
  "node/wiring.mts": "export async function db(use: (db: object) => Promise<void>) { await use({ offset: 0 }); }",
  "node/wired.mts": "export const sum = (db: { offset: number }, a: number, b: number) => db.offset + a + b;",
  "node/each_wired.mjs": lineScript(
    `import { db } from "./wiring.mts"; import { sum } from "./wired.mts";
    const call = async ({ a, b }) => { let result; await db(async (it) => { result = sum(it, a, b); }); return result; };`,
    "await call(JSON.parse(line))",
  ),
  "plain/sum.ts": "/** Adds two numbers. */\nexport function sum(a: number, b: number): number { return a + b; }",
  "plain/floor.ts": 'import { sum } from "./sum.ts"; console.log(sum(4, 2));',
  "plain/program.ts": `
    import { magicli } from "jsr:@magicli/core";
    /** Adds two numbers. */
    export function sum(a: number, b: number): number { return a + b; }
    magicli();`,
  "plain/lines.ts": `
    export function* count(to: number) { for (let i = 1; i <= to; i++) yield \`line \${i}\`; }
    export async function* upper(lines: AsyncIterable<string>) { for await (const l of lines) yield l.toUpperCase(); }`,
  "plain/buffer.ts": `
    import { count } from "./lines.ts";
    let held = "";
    const flush = () => {
      for (let bytes = new TextEncoder().encode(held); bytes.length;) bytes = bytes.subarray(Deno.stdout.writeSync(bytes));
      held = "";
    };
    for (const line of count(2_000_000)) if ((held += line + "\\n").length >= 60_000) flush();
    flush();`,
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
  "node/tsconfig.json": '{ "compilerOptions": { "strict": true } }',
  "node/adder.ts": "export const add = (a: number, b: number): number => a + b;",
  "node/app.ts": `
    import ms from "ms";
    import { add } from "./adder.ts";
    export const sum = (a: number, b: number): number => (void 0, add(a, ms(String(b))));`,
  "node/app_floor.ts": 'import { sum } from "./app.ts"; console.log(sum(4, 2));',
  "node/schema.ts": `
    import { z } from "zod";
    export const Pair = z.object({ a: z.number(), b: z.number() });
    export const sum = (pair: z.infer<typeof Pair>) => (void 0, pair.a + pair.b);`,
  "node/schema_floor.ts": 'import { sum } from "./schema.ts"; console.log(sum({ a: 4, b: 2 }));',
  "node/readline.js":
    'require("readline").createInterface(process.stdin).on("line", (l) => console.log(l.toUpperCase()));',
  "node/mathjs.mjs": 'import "mathjs"; console.log("loaded");',
  "node/uglify-js.mjs": 'import "uglify-js"; console.log("loaded");',
  "node/sass.mjs": 'import * as sass from "sass"; console.log(sass.compileString("a{b:c}").css);',
  "node/each_row.mjs": `
    import { createReadStream } from "node:fs";
    import Papa from "papaparse";
    import { sum } from "../plain/sum.ts";
    Papa.parse(createReadStream("rows${RECORDS}.csv"), {
      header: true,
      skipEmptyLines: true,
      chunk: ({ data }) => process.stdout.write(data.map(({ a, b }) => sum(Number(a), Number(b)) + "\\n").join("")),
    });`,
  "node/each_line.mjs": lineScript(
    'import { sum } from "../plain/sum.ts"; const call = ({ a, b }) => sum(a, b);',
    "call(JSON.parse(line))",
  ),
  "node/each_noted.mjs": `
    import { openSync, readFileSync, writeSync } from "node:fs";
    import Papa from "papaparse";
    import { sum } from "../plain/sum.ts";
    const journal = openSync("journal.jsonl", "a");
    const { data } = Papa.parse(readFileSync("rows${RECORDS}.csv", "utf8"), { header: true, skipEmptyLines: true });
    const results = data.map((row) => {
      writeSync(journal, JSON.stringify({ begin: row }) + "\\n");
      const result = sum(Number(row.a), Number(row.b));
      writeSync(journal, JSON.stringify({ end: row, result }) + "\\n");
      return result + "\\n";
    });
    process.stdout.write(results.join(""));`,
  "node/minify.mjs": `
    import uglify from "uglify-js";
    export const sum = (a, b) => uglify.minify(\`x = \${a} + \${b}\`).code.slice("x=".length, -1);`,
  "node/call_minify.mjs": 'import { sum } from "./minify.mjs"; console.log(sum(4, 2));',
  "node/bare.mjs": "const sum = (a, b) => a + b; console.log(sum(4, 2));",
  "node/server.ts": `
    import { McpServer } from "@modelcontextprotocol/server";
    import { serveStdio } from "@modelcontextprotocol/server/stdio";
    import { z } from "zod";
    import { sum } from "../plain/sum.ts";
    serveStdio(() => {
      const server = new McpServer({ name: "sums", version: "1.0.0" });
      const inputSchema = z.object({ a: z.number(), b: z.number() });
      server.registerTool("sum", { inputSchema }, ({ a, b }) => ({ content: [{ type: "text", text: String(sum(a, b)) }] }));
      return server;
    });`,
  "new/package.json": '{ "name": "sums", "version": "1.0.0", "main": "sum.js" }',
  "new/sum.js": "exports.sum = (a, b) => Number(a) + Number(b);",
  "new/bin.js": 'require("magicli")();',
  "node/old.js": 'require("magicli")();',
  "node/commander.mjs": `
    import { program } from "commander";
    import { sum } from "./sum.js";
    program.command("sum").option("--a <n>").option("--b <n>").action(({ a, b }) => console.log(sum(a, b)));
    program.parse();`,
  "node/zod.mjs": `
    import { z } from "zod";
    export const Pair = z.object({ a: z.number(), b: z.number() });
    export const sum = ({ a, b }) => a + b;`,
  "node/trpc.mjs": `
    import { initTRPC } from "@trpc/server";
    import { createCli } from "trpc-cli";
    import { Pair, sum } from "./zod.mjs";
    const { router, procedure } = initTRPC.create();
    createCli({ router: router({ sum: procedure.input(Pair).query(({ input }) => sum(input)) }) }).run();`,
  "node/citty.mjs": `
    import { defineCommand, runMain } from "citty";
    import { sum } from "./sum.js";
    const args = { a: { type: "string" }, b: { type: "string" } };
    const command = defineCommand({ args, run: ({ args }) => console.log(sum(args.a, args.b)) });
    runMain(defineCommand({ subCommands: { sum: command } }));`,
};

export async function prepare(folder: string, executable: string): Promise<void> {
  for (const [name, text] of Object.entries(FILES)) {
    Deno.mkdirSync(dirname(join(folder, name)), { recursive: true });
    Deno.writeTextFileSync(join(folder, name), text);
  }
  for (const millions of [1, 10]) {
    Deno.writeTextFileSync(join(folder, `lines${millions}.txt`), "some text\n".repeat(millions * 1e6));
  }
  for (const rows of [100, RECORDS, 10 * RECORDS]) {
    const lines = Array.from({ length: rows }, (_, index) => `${index + 1},2\n`);
    Deno.writeTextFileSync(join(folder, `rows${rows}.csv`), `a,b\n${lines.join("")}`);
  }
  const objects = Array.from({ length: RECORDS }, (_, index) => `{"a":${index + 1},"b":2}\n`);
  Deno.writeTextFileSync(join(folder, `rows${RECORDS}.jsonl`), objects.join(""));
  const items = [{ sku: "A-1", count: 2 }, { sku: "B-22", count: 1 }];
  const orders = Array.from(
    { length: ORDERS },
    (_, index) => ({ id: index + 1, customer: { name: `Name ${index}`, city: "Oslo" }, items }),
  );
  Deno.writeTextFileSync(join(folder, "orders.jsonl"), orders.map((order) => `${JSON.stringify(order)}\n`).join(""));
  const customers = orders.map(({ id }) => ({
    id,
    email: id % 5 ? `a${id}@example.com` : null,
    plan: id % 2 ? "basic" : "gold",
    joined: "2024-03-04",
    score: id % 3 ? id / 8 : undefined,
    address: id % 7 < 4 ? { city: "Oslo", zip: "0150" } : null,
  }));
  Deno.writeTextFileSync(
    join(folder, "customers.jsonl"),
    customers.map((each) => `${JSON.stringify(each)}\n`).join(""),
  );
  const run = async (cwd: string, program: string, ...args: string[]): Promise<void> => {
    if (!await succeeds(program, args, { cwd: join(folder, cwd), stderr: "null" })) {
      throw new Error(`${program} ${args[0]} failed.`);
    }
  };
  const install = ["install", "--silent", "--no-audit", "--ignore-scripts"];
  await run("node", "npm", ...install, ...PEERS);
  await run("new", "npm", ...install, "../magicli.tgz");
  await run(".", executable, "--build=node/built.mjs", "plain/sum.ts");
  await run(".", executable, "--build=node/built_schema.mjs", "node/schema.ts");
  await run(".", executable, "--build=node/carrying.mjs", "node/minify.mjs");
}
