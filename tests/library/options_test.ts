import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { run } from "../../mod.ts";
import { runWith } from "../support/in_process.ts";
import { assertFails, assertPrints, FIXTURES } from "../support/process.ts";

const legacy = { modulePath: join(FIXTURES, "legacy") };
const echo = { module: { echo: (a, b) => [a, b] } };
const withOptions = (...options) => ({ ...echo, commands: { echo: { options } } });

Deno.test("run() takes its types from modulePath and its functions from module", async () => {
  const modulePath = join(FIXTURES, "greet.ts");
  const module = await import("../../fixtures/greet.ts");
  assertFails(await runWith({ module, modulePath }, "sum 1 x"), 2, "--b", "a number");
  assertPrints(await runWith({ module }, "sum 1 x"), "1x");
});

Deno.test("run() gives the code that the function set, and leaves the process's alone", async () => {
  const { status } = await runWith({ modulePath: join(FIXTURES, "failing.ts") }, "setsCode");
  assertEquals([status, Deno.exitCode], [3, 0]);
});

Deno.test("run() reads and writes web streams and Node streams", async () => {
  const options = { modulePath: join(FIXTURES, "pipes.ts"), args: ["lazy", "-"] };
  const chunks = [];
  const web = new WritableStream({ write: (chunk) => void chunks.push(new TextDecoder().decode(chunk)) });
  await run({ ...options, stdin: ReadableStream.from(["1\n2", "3\n"]), stdout: web });
  const node = new PassThrough();
  await run({ ...options, stdin: new PassThrough().end("4\n"), stdout: node });
  assertEquals([chunks, String(node.read())], [["[ 1, 23 ]\n"], "[ 4 ]\n"]);
});

for (
  const [options, ...parts] of [
    [{}, "module or modulePath"],
    [{ modulePath: "./nowhere.ts" }, "modulePath", "nowhere.ts"],
    [{ modulePath: Deno.mainModule }, "main script"],
    [{ module: 5 }, "module", "5"],
    [{ ...echo, enumerability: "some" }, "enumerability", '"some"'],
    [{ ...echo, subcommandDelimiter: "" }, "subcommandDelimiter"],
    [{ ...echo, pipe: { after: "x" } }, "pipe.after", "a function"],
    [{ ...echo, help: true }, "help"],
    [{ ...echo, args: [1] }, "args[0]"],
    [{ ...echo, commands: { ecoh: {} } }, '"ecoh"', "Did you mean echo?"],
    [{ ...echo, commands: { echo: { commands: [{ name: "x" }] } } }, 'commands["echo"].commands[0].action'],
    [{ ...echo, commands: [] }, "commands", "an object"],
    [{ ...echo, commands: { echo: { options: {} } } }, 'commands["echo"].options', "an array"],
    [withOptions({ alias: "x" }), 'commands["echo"].options[0].name'],
  ]
) {
  Deno.test(`a wrong option is reported by name: ${parts.join(", ")}`, async () => {
    assertFails(await runWith(options, "echo"), 1, ...parts);
  });
}

Deno.test("unknown keys in the options are ignored", async () => {
  assertPrints(await runWith({ ...echo, colour: "blue" }, "echo 1 2"), "[1,2]");
});

Deno.test("enumerability picks the properties that become commands", async () => {
  const listed = async (enumerability) =>
    (await runWith({ ...legacy, enumerability }, "--help")).stdout.split("Commands:")[1].trim();
  assertEquals(await listed("nonenumerable"), "secret");
  assertEquals(await listed("all"), "track\n  rates-list\n  secret");
});

Deno.test("subcommandDelimiter joins names", async () => {
  for (const [subcommandDelimiter, line] of [[":", "rates:list"], [":", "rates list"], [" ", "rates list"]]) {
    assertPrints(await runWith({ ...legacy, subcommandDelimiter }, line), "flat");
  }
});

Deno.test("name, description, help and version override the manifest and the flags", async () => {
  const options = {
    ...legacy,
    name: "post",
    description: "Mail",
    help: { option: "usage" },
    version: { option: "V", value: "9" },
  };
  assertStringIncludes((await runWith(options, "--usage")).stdout, "  Mail\n\nUsage:\n\n  $ post [options]\n");
  assertPrints(await runWith(options, "-V"), "9");
  for (const flag of ["--help", "-h", "--version"]) assertFails(await runWith(options, flag), 2, flag, "post --usage");
});

Deno.test("option: false removes the help and version flags", async () => {
  const options = { ...legacy, help: { option: false }, version: { option: false } };
  for (const flag of ["--help", "--version"]) assertFails(await runWith(options, flag), 2, `Unknown option ${flag}`);
});

Deno.test("an option's entry names a variable to fall back on", async () => {
  const options = withOptions({ name: "a", env: "MAGICLI_TEST_A", type: "String" });
  Deno.env.set("MAGICLI_TEST_A", "007");
  assertPrints(await runWith(options, "echo"), '["007",null]');
  assertPrints(await runWith(options, "echo x"), '["x",null]');
});

Deno.test("allowUnknownOptions appends them in the order typed", async () => {
  const options = { module: { f: (a, ...more) => [a, more] }, allowUnknownOptions: true };
  assertPrints(await runWith(options, "f --z=1 x y --w"), '["x",[1,"y",true]]');
});

Deno.test("an option's entry adds an alias, a type and a requirement to help", async () => {
  const options = [{ name: "to", alias: "t", type: "String", required: true, description: "Where it goes" }];
  const configured = { ...legacy, commands: { "@post/ship": { options } } };
  const help =
    "  $ ship <options>\n  $ ship [command]\n\nOptions:\n\n  -t, --to String   Required - Where it goes\n  --note\n";
  assertStringIncludes((await runWith(configured, "--help")).stdout, help);
  assertPrints(await runWith(configured, "-t 90210"), '{"to":"90210"}');
  assertPrints(await runWith(configured, "--note=n"), '{"note":"n"}');

  const { status, stdout, stderr } = await runWith({ ...configured, validateRequiredParameters: true }, "--note=n");
  assertEquals([status, stdout.includes(help)], [2, true]);
  assertStringIncludes(stderr, "Missing required option --to");
});

Deno.test("validateRequiredParameters: false requires nothing, even of TypeScript", async () => {
  const options = { modulePath: join(FIXTURES, "greet.ts"), validateRequiredParameters: false };
  assertPrints(await runWith(options, "greet"), "Hello, undefined!");
});

for (
  const [type, line, expected] of [
    ["string", "--a=1", '["1",null]'],
    ["NUMBER", "--a=1e3", "[1000,null]"],
    ["Number", "--a=x", ["a number"]],
    ["Number", "--a=1 --a=2", ["2 times"]],
    ["Boolean", "--a x", '[true,"x"]'],
    ["Boolean", "--b=1", "[null,1]"],
    ["Array", "--a 1 x --b=2", '[[1,"x"],2]'],
    ["Array", "--a=1", "[[1],null]"],
    ["Object", `--a='{"k":1}'`, '[{"k":1},null]'],
    ["Object", "--a=1", ["a JSON object"]],
    ["Count", "-aa --a x", '[3,"x"]'],
    ["Count", "--a=5 -a", "[6,null]"],
    ["Count", "-aa --no-a -a", "[1,null]"],
    ["Path", "--a=1", "[1,null]"],
  ]
) {
  Deno.test(`type ${type} with ${line}`, async () => {
    const result = await runWith(withOptions({ name: "a", type }), `echo ${line}`);
    if (Array.isArray(expected)) assertFails(result, 2, ...expected);
    else assertPrints(result, expected);
  });
}

Deno.test("an entry renames, replaces and extends a command", async () => {
  const commands = {
    "rates-list": { name: "prices", version: "0.1" },
    "track": {
      action: (code) => `new ${code}`,
      commands: [{ name: "all", description: "Every one", action: (n) => n }],
    },
    "default": { commands: [{ name: "motto", value: 0 }] },
  };
  const cli = (line) => runWith({ ...legacy, commands }, line);
  assertPrints(await cli("prices"), "flat");
  assertPrints(await cli("prices --version"), "0.1");
  assertPrints(await cli("rates-list"), '{"to":"rates-list"}');
  assertPrints(await cli("track --code=1"), "new 1");
  assertPrints(await cli("track all --n=2"), "2");
  assertPrints(await cli("motto"), "0");
  assertStringIncludes((await cli("motto --help")).stdout, "Value:\n\n  0\n");
  assertStringIncludes((await cli("--help")).stdout, "  track\n  track all   Every one\n  prices\n  motto\n");
});

Deno.test("an action has the object of the function that it replaces as its `this`", async () => {
  const commands = {
    f: {
      action() {
        return this.word;
      },
    },
  };
  assertPrints(await runWith({ module: { word: "held", f() {} }, commands }, "f"), "held");
});

Deno.test("an option of the type Array is an empty list if no word follows it", async () => {
  const commands = { f: { options: [{ name: "tags", type: "Array" }] } };
  assertPrints(await runWith({ module: { f: (tags) => [tags] }, commands }, "f --tags"), "[[]]");
});
