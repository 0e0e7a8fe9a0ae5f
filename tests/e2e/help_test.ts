import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { unicodeWidth } from "@std/cli/unicode-width";
import { assertPrints, folderWith, linuxOnly, MAGICLI, magicli, shell } from "../support/process.ts";

Deno.test("plain JavaScript shows names only, in the layout of magicli 0.2.1", async () => {
  assertPrints(
    await magicli("legacy --help"),
    `
Description:

  Shipping tools

Usage:

  $ ship [options]
  $ ship [command]

Options:

  --to
  --note

Commands:

  track
  rates-list
`,
  );
  assertPrints(
    await magicli("untyped.js defaults -h"),
    "\nUsage:\n\n  $ defaults [options]\n\nOptions:\n\n  --text\n  --times\n  --force\n",
  );
  assertStringIncludes((await magicli("untyped.js rest -h")).stdout, "$ rest [options] [tail...]\n");
});

Deno.test("a typed function shows types, defaults, descriptions and examples", async () => {
  assertPrints(
    await magicli("typed/mod.ts sum --help"),
    `Adds two numbers. Nothing more to it.

Usage: magicli typed/mod.ts sum <a> [b]

Arguments:
  <a> number   The first addend
  [b] number   The second addend (default: 40)
  Each also works by name, as in --a.

Global options:
  --json       Print the result as JSON
  -h, --help   Show this help

Examples:
  sum 1 2`,
  );
});

Deno.test("an object's members are listed as options, with their comments", async () => {
  assertStringIncludes(
    (await magicli("typed/values.ts list --help")).stdout,
    `
Options:
  --depth number        How many levels to descend. (default: 1)
  -a, --all             Include hidden entries.
  --sort-by name|size
`,
  );
});

Deno.test("a list shows first sentences, and leaves out what is internal or private", async () => {
  const { stdout } = await magicli("typed/mod.ts --help");
  for (const text of ["in roundabout ways.", "日本語でも.\n", "Pays money in.", "(deprecated)"]) {
    assertStringIncludes(stdout, text);
  }
  for (const text of ["The rest is detail", "plumbing", "audit"]) assert(!stdout.includes(text), text);
  const derived = (await magicli("typed/derived.ts --help")).stdout;
  assert(derived.includes("api get") && !derived.includes("ignored"));
  assertStringIncludes((await magicli("typed/mod.ts plus --help")).stdout, "Deprecated: Use sum.");
});

Deno.test("help shows the options of every overload", async () => {
  assertStringIncludes(
    (await magicli("typed/mod.ts find --help")).stdout,
    "  <id> number\n  <name> string\n  Each also works by name, as in --id.\n\nOptions:\n  --exact\n",
  );
});

Deno.test("help names an environment variable, never its value", async () => {
  const { stdout } = await magicli("typed/mod.ts connect --help", { env: { SHOP_TOKEN: "hunter2" } });
  assert(stdout.includes("(env: SHOP_TOKEN)") && !stdout.includes("hunter2"));
});

const cwd = folderWith({
  "wide.ts": `/** ${"日本語の長い文章".repeat(20)} \x1b[2J\n * @param a ${
    "word ".repeat(60)
  } */\nexport default (a: string) => a;`,
  "tags.ts": `/** @param options.loud Shout it */ export const named = (options: { loud?: boolean }) => options;
    /** @param options.loud Shout it */ export const pattern = ({ loud = false }) => loud;`,
  "empty.ts": "export const answer = 42;",
});

Deno.test("help wraps by display width and escapes control characters", async () => {
  const { stdout } = await magicli("wide.ts --help", { cwd });
  assertEquals(Math.max(...stdout.split("\n").map(unicodeWidth)), 80);
  assertStringIncludes(stdout, "\\u001b[2J");
  assertStringIncludes(stdout, "Usage: magicli wide.ts <a>");
});

Deno.test("a dotted @param describes a member", async () => {
  for (const name of ["named", "pattern"]) {
    assertMatch((await magicli(`tags.ts ${name} --help`, { cwd })).stdout, /--loud +Shout it/);
  }
});

Deno.test("a module with no functions says so", async () => {
  assertStringIncludes((await magicli("empty.ts", { cwd })).stdout, "no function is exported");
});

Deno.test(
  "on a terminal, help is styled and fits, and results are inspected",
  linuxOnly,
  async () => {
    const onTerminal = async (line, prefix = "unset NO_COLOR;") => {
      const env = { LINE: `stty cols 50; ${prefix} ${MAGICLI.join(" ")} ${line}` };
      return (await shell('script -qec "$LINE" /dev/null', { env })).stdout;
    };
    assertStringIncludes(await onTerminal("greet.ts greet --help"), "\x1b[1m<name>\x1b[22m");
    for (const [line, prefix] of [["--no-color", "unset NO_COLOR;"], ["", "unset NO_COLOR; TERM=dumb"]]) {
      assertMatch(await onTerminal(`greet.ts greet --help ${line}`, prefix), /\nArguments:\r\n {2}<name>/);
    }
    const plain = await onTerminal("greet.ts greet --help", "");
    assert(!plain.includes("\x1b") && plain.split("\r\n").every((line) => line.length <= 50), plain);
    assertEquals(await onTerminal("legacy Oslo", ""), '{ to: "Oslo", note: undefined }\r\n');
  },
);

Deno.test("two objects of one type are words in the usage line, and one is its members", async () => {
  const cwd = folderWith({
    "mod.ts": `interface Point { x: number; y: number }
      export const distance = (from: Point, to: Point) => Math.hypot(to.x - from.x, to.y - from.y);
      export const length = (point: Point) => Math.hypot(point.x, point.y);`,
  });
  assertStringIncludes((await magicli("mod.ts distance --help", { cwd })).stdout, "distance <from> <to>\n");
  assertPrints(await magicli(["mod.ts", "distance", '{"x":1,"y":1}', '{"x":4,"y":5}'], { cwd }), "5");
  assertStringIncludes((await magicli("mod.ts length --help", { cwd })).stdout, "length --x <number> --y <number>");
});

Deno.test("a long list counts groups only so far, and leaves out what hangs on a declared function", async () => {
  const cwd = folderWith({
    "node_modules/big/package.json": '{ "name": "big", "version": "1.0.0", "type": "module", "main": "index.js" }',
    "node_modules/big/index.js": `
      const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, at) => ["f" + at, () => at]));
      export const add = Object.assign((a, b) => a + b, { signatures: many(20) });
      export const first = many(50_001), second = many(500);`,
    "node_modules/big/index.d.ts": `/** Adds. */ export function add(a: number, b: number): number;
      export const first: Record<string, () => number>, second: Record<string, () => number>;`,
  });
  const { stdout } = await magicli("big --help", { cwd });
  assertMatch(stdout, /add <a> <b> +Adds\.\n/);
  assertMatch(stdout, /first +\(over [\d,]+ commands\)\n +second +\(over 100 commands\)\n/);
});
