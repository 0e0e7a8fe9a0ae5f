// `--build`. MAGICLI names an executable to build with in place of cli.ts.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../support/mcp.ts";
import { NODE_PROJECTS } from "../support/node_projects.ts";
import {
  assertFails,
  assertPrints,
  CHECKOUT,
  exec,
  FIXTURES,
  folderWith,
  magicli,
  posixOnly,
  wordsOf,
} from "../support/process.ts";

async function built(target, cwd, flags = []) {
  const path = join(folderWith(), "tool.mjs");
  const { status, stderr } = await magicli([`--build=${path}`, ...flags, target], { cwd });
  assertEquals(status, 0, stderr);
  return { path, stderr, run: (line, options) => exec(["node", path, ...wordsOf(line)], options) };
}

for (
  const [target, ...lines] of [
    [
      "typed/mod.ts",
      "--help",
      "--help-json",
      "--help-markdown",
      "find Ada --exact",
      "Account-audit",
      "Account-deposit 5",
      "plumbing",
    ],
    ["shapes.js", "--help", "db users _purge", "Robot-rename --robotName=C3 BB", "then", "zerba"],
    ["legacy", "--help", "--version", "track 1", "Oslo"],
    [
      "chain.ts",
      "box a --.pad --width 3 --fill 0 --.text",
      "Counter 1 --.secret",
      "ages --.get 1",
      "counter secret",
      "config db port",
    ],
    ["pipes.ts", "numbers -", "result nan", "mixed", ["--magicli-complete", "fish", "tool res"]],
  ]
) {
  Deno.test(`${target} behaves after a build as it did before`, async () => {
    const { run } = await built(target, FIXTURES);
    // Help starts its usage lines with what was run, and that differs.
    const withoutProgram = (text) => text.replaceAll(`magicli ${target}`, "tool");
    const comparable = (
      { status, stdout, stderr },
    ) => [status, withoutProgram(stdout), stderr.replace(/For help.*/, "")];
    for (const line of lines) {
      const words = wordsOf(line);
      const before = words[0] === "--magicli-complete"
        ? [...words.slice(0, 2), `magicli ${target} res`]
        : [target, ...words];
      assertEquals(
        comparable(await run(words, { stdin: "1\n2" })),
        comparable(await magicli(before, { stdin: "1\n2" })),
        `${line}`,
      );
    }
  });
}

Deno.test("a step after a build has its types, where the result is a union, `this` or an older constructor's", async () => {
  const cwd = folderWith({
    "mod.ts": `
      class Valid { pad(fill: string) { return [fill]; } same(): this { return this; } }
      export function Old(this: { mark: string }, mark: string) { this.mark = mark; }
      class Invalid { reason = ""; }
      export const parse = (): Valid | Invalid => new Valid();`,
  });
  const { run } = await built("mod.ts", cwd);
  assertPrints(await run("parse --.same --.pad 0"), '["0"]');
  assertPrints(await run("Old 0 --.mark --json"), '"0"');
});

for (const [title, [expected, files]] of Object.entries(NODE_PROJECTS)) {
  Deno.test(`a Node project builds with ${title}`, async () => {
    const cwd = folderWith({ "package.json": {}, ...files });
    const { run } = await built("src/main", cwd);
    rmSync(cwd, { recursive: true });
    assertPrints(await run("go"), expected);
  });
}

const SOURCES = {
  "package.json": { name: "ship", version: "1.0.0", main: "mod.js" },
  "other.js": 'export const path = "other";',
  "mod.js": `import { path as theirs } from "./other.js";
    export const send = (path) => [path, theirs];
    if (import.meta.main) console.log("as a script");`,
};

Deno.test("a script is the same from any folder, is small, and runs as either kind of module with no permission", async () => {
  const [first, second] = [await built(".", folderWith(SOURCES)), await built(".", folderWith(SOURCES))];
  const code = readFileSync(first.path, "utf8");
  assert(code === readFileSync(second.path, "utf8") && code.length < 400_000);
  assert(!code.includes(CHECKOUT) && !code.includes("magicli-test-"));
  const cwd = folderWith({ "common/package.json": { type: "commonjs" }, "common/a.js": code, "b.mjs": code });
  for (const command of [["node", "common/a.js"], [Deno.execPath(), "run", "--no-config", "--no-prompt", "b.mjs"]]) {
    assertPrints(await exec([...command, "send", "--path", "a"], { cwd }), '["a","other"]');
  }
});

Deno.test("a target that calls magicli() keeps its options and hooks", async () => {
  const cwd = folderWith({
    "self.ts": `import { magicli } from "jsr:@magicli/core";
      export const twice = (n: number) => n * 2;
      const commands = { twice: { commands: [{ name: "again", action: (word) => word + word }] } };
      if (import.meta.main) magicli({ name: "tool", commands, pipe: { after: (result) => "= " + result } });`,
    "old/package.json": { name: "old", main: "lib.js" },
    "old/lib.js": "exports.f = (a) => a;",
    "old/bin.js": 'if (require.main === module) require("magicli")({ pipe: { after: JSON.stringify } });',
  });
  const { run } = await built("self.ts", cwd);
  assertPrints(await run("twice 4"), "= 8");
  assertPrints(await run("twice again --word a"), "= aa");
  assertFails(await run("twice x"), 2, "tool twice --help");
  assertPrints(await (await built("old/bin.js", cwd)).run("f --a x"), '"x"');
});

Deno.test("CommonJS in a built tool can import() a module of Node's", async () => {
  const cwd = folderWith({ "mod.cjs": `exports.kind = async () => typeof (await import("node:os")).tmpdir;` });
  const tool = await built("mod.cjs", cwd);
  assertPrints(await tool.run("kind"), "function");
});

Deno.test("an npm: target builds with its dependencies, its types and its version", async () => {
  const { run, path } = await built("npm:pretty-ms@9.3.1");
  assertPrints(await run("1337 --compact"), "1s");
  assertPrints(await run("--version"), "9.3.1");
  // No path of the machine that built it is left. The one mention that may be is magicli's own code for `$HOME/.cache`.
  assert(!/\.cache|registry/.test(readFileSync(path, "utf8").replace("}/.cache`", "")));
});

Deno.test("a built tool serves MCP if it was built to", async () => {
  await using server = await connect([
    "node",
    (await built("tools.ts", FIXTURES, ["--mcp"])).path,
    "--mcp",
    "add",
    "noisy",
  ]);
  assertEquals([await server.text("add", { a: "4" }), await server.text("noisy"), server.faults], ["14", "read 0", []]);
  assertFails(await (await built("greet.ts", FIXTURES)).run("--mcp"), 2, "with --mcp");
});

Deno.test("what a bundle can't hold is named, and no failure or slip costs a file", async () => {
  const cwd = folderWith({
    ...SOURCES,
    "computed.cjs": 'exports.f = (name) => require("./plugins/" + name);',
    "throws.cjs": 'if (!process.cwd().includes("case-")) throw new Error("wrong folder"); exports.f = () => 1;',
    "out.js": "// Built by magicli 1.0.0.",
  });
  assertStringIncludes(
    (await built("computed.cjs", cwd)).stderr,
    'computed.cjs computes the name of a module: require("./plugins/" + name)',
  );
  assertFails(await magicli("--build=out.js throws.cjs", { cwd }), 1, "wrong folder");
  for (const output of ["mod.js", "other.js", "package.json", "new.ts"]) {
    assertFails(await magicli(`--build=${output} mod.js`, { cwd }), 2, output);
  }
  assertEquals(["out.js", "mod.js", "other.js"].map((name) => readFileSync(join(cwd, name), "utf8")), [
    "// Built by magicli 1.0.0.",
    SOURCES["mod.js"],
    SOURCES["other.js"],
  ]);
  assert(!existsSync(join(cwd, "new.ts")));
});

Deno.test("a build that is asked for wrongly is refused before it starts", async () => {
  const cwd = folderWith(SOURCES);
  for (
    const [line, message] of Object.entries({
      "--build=out.js --sandbox mod.js": "can't run in a sandbox",
      "--build=out.js mod.js send": "nothing after it",
      "--build=out.js --target=x86_64-apple-darwin mod.js": "--target is for an executable",
      "--build=out.js --include=nowhere mod.js": '"nowhere", which is not there',
    })
  ) assertFails(await magicli(line, { cwd }), 2, message);
  assert(!existsSync(join(cwd, "out.js")));
});

Deno.test("a tool that would lack a command of its module is not written", async () => {
  const cwd = folderWith({
    "mod.cjs": 'exports.f = () => 1; if (process.cwd().includes("case-")) exports.g = () => 2;',
  });
  assertFails(await magicli("--build=out.js mod.cjs", { cwd }), 1, 'it lacks the command "g"');
  assert(!existsSync(join(cwd, "out.js")));
});

Deno.test("any other output is an executable that needs neither Deno nor Node", posixOnly, async () => {
  const cwd = folderWith(SOURCES);
  assertEquals((await magicli("--build=ship .", { cwd })).status, 0);
  assertPrints(
    await exec(["env", "-i", `HOME=${cwd}`, "PATH=/nowhere:/bin", "./ship", "send", "a"], { cwd }),
    '["a","other"]',
  );
});

Deno.test("an output that can't be written is named, and nothing is left of it", async () => {
  const cwd = folderWith(SOURCES);
  assertFails(await magicli("--build=other.js/out.js mod.js", { cwd }), 1, 'Cannot write "other.js/out.js"');
  assertEquals(readdirSync(cwd).sort(), Object.keys(SOURCES).sort());
});

Deno.test("a tool that loads only on Deno is written, with a warning that says so", async () => {
  const cwd = folderWith({ "mod.ts": "const { os } = Deno.build; export const system = () => os;" });
  assertStringIncludes((await built("mod.ts", cwd)).stderr, "The tool runs on Deno. On Node,");
});

Deno.test("a schema that can't describe itself has its options from the checker, in a built tool too", async () => {
  const cwd = folderWith({
    "node_modules/tiny/package.json": { name: "tiny", version: "1.0.0" },
    "node_modules/tiny/index.d.ts":
      'export type Output<S> = S extends { "~standard": { types?: { output: infer T } } } ? T : never;',
    "mod.ts": `
      import type { Output } from "tiny";
      const validate = (value: any) => ({ value: { zip: value.zip + "!" } });
      export const Place = { "~standard": { validate, types: undefined as { output: { zip: string } } | undefined } };
      export const send = (place: Output<typeof Place>) => place;`,
  });
  const { run } = await built("mod.ts", cwd);
  assertPrints(await run("send --zip 150"), '{"zip":"150!"}');
});
