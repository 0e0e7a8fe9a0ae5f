import { assertStringIncludes } from "@std/assert";
import { assertFails, assertPrints, cases, folderWith, magicli } from "../support/process.ts";
import config from "../../deno.json" with { type: "json" };

// Values without a type
cases("untyped.js", {
  "two 5 -34": "5 -34",
  "two 1.50 0.5": "1.5 0.5",
  "two true false": "true false",
  "letters 007 +44 0x10": '"007" "+44" "0x10"',
  "letters 1e3 9007199254740993 0.12345678901234567890": '"1e3" "9007199254740993" "0.12345678901234567890"',
  "letters [1] a,b ''": '"[1]" "a,b" ""',
});

// Spellings
cases("untyped.js", {
  "two --b 2 --a=1": "1 2",
  "two --a= -b=x=y": '"" "x=y"',
  "two --a -34 -.5": '-34 "-.5"',
  "two --a=1 y": '1 "y"',
  "two y --a=1": '1 "y"',
  "letters -ab -c 3": "true true 3",
  "letters -abc=x": 'true true "x"',
  "letters -a5": "5 undefined undefined",
  "two --a --b": "true true",
  "spellings --dry-run --max-size=2 --no-cache": "true 2 true",
  "spellings --no-dry-run": "false undefined undefined",
  "two --a=1 --a=x --b.c.d=2": '[ 1, "x" ] { c: { d: 2 } }',
  [`two --a:='{"k":[1]}' --b:='"123"'`]: '{ k: [ 1 ] } "123"',
  "one --a:=12345678901234567890": "12345678901234567890n",
  "two -- 12 --help": '"12" "--help"',
  "two --a -- -": 'true "-"',
  "reserved --then=1 --constructor=2 --toString=x": '1 "number" "string"',
  "one --a.constructor.prototype.x=1": "{ constructor: { prototype: { x: 1 } } }",
  "one --a.__proto__.x=1": ["__proto__"],
  [`one --a${".b".repeat(33)}=1`]: ["32 levels"],
  "one --a=1 --a.b=2": ["--a", "--a.b"],
  "one --a:={": ["--a", "JSON"],
  "one 1 2": ['Unexpected argument "2"'],
  "one --toString": ["Unknown option --toString"],
  "spellings --dry-rnu": ["--dry-rnu", "Did you mean --dryRun?", "untyped.js spellings --help"],
  "spellings -dryRun": ["Did you mean --dryRun?"],
  "wipe --bogus": ["--bogus"],
});

// Shapes of parameters
cases("untyped.js", {
  "defaults": '"x" 2 false',
  "defaults 5 --force x": '"5" "x" true',
  "defaults --force=maybe": ["--force", "maybe", "boolean"],
  "shapes": "5 undefined {} undefined undefined",
  "shapes --size=0 --deep=d --other=o --first=f --third=t": '0 "d" { other: "o" } "f" "t"',
  "needs": "undefined undefined undefined",
  "needs x": ["Unexpected argument"],
  "preset": "1 2",
  "preset --a=5": "5 undefined",
  "twins --id=1 --to=2": "1 2",
  "shadowed --id=1 --inner=2": "2 1",
  "rest --tail=0 --head=h x y": '"h" [ 0, "x", "y" ]',
  "rest h --tail:=[1,2]": '"h" [ 1, 2 ]',
  "rest h [1]": '"h" [ "[1]" ]',
  "elements --first=1 --others=2 --others=3": "1 [ 2, 3 ]",
  "tricky --last=z": '",)" "z"',
  "generator 7": "7",
});

// Opaque signatures
cases("untyped.js", {
  "bare 1 word": '1 "word"',
  "bare word --any=1": ["Unknown option --any"],
  "bound 1 --x=2": ["Unknown option --x"],
  "reads --first=1 2 3": "1 [ 1, 2, 3 ]",
  "reads": "undefined []",
});

// Built-in flags
cases("untyped.js", {
  "claims --version 1.2.3 --json -h 2 --help=x": '"1.2.3" true 2 "x"',
  "--json one 1": '"1"',
  "two --a --json x": '"true \\"x\\""',
  "one --version": ["no version"],
  "one --json=1": ["--json takes no value"],
});
cases("legacy", { "--version": "3.1.4", "track --version": "3.1.4" });

for (const line of ["wipe --bogus --help", "--help wipe", "wipe 1 2 3 -h"]) {
  Deno.test(`${line} shows help and calls nothing`, async () => {
    assertPrints(await magicli(`untyped.js ${line}`), "\nUsage:\n\n  $ wipe [options]\n\nOptions:\n\n  --_dryRun\n");
  });
}

Deno.test("magicli explains itself and knows its version", async () => {
  const { stdout } = await magicli("--help");
  assertStringIncludes(stdout, "Usage: magicli <target> [command] [arguments]");
  assertStringIncludes(stdout, "\nExamples:\n");
  assertPrints(await magicli("--version"), config.version);
});

Deno.test("magicli needs a target, before any option", async () => {
  assertFails(await magicli(""), 2, "No module", "magicli --help");
  assertFails(await magicli("--a=1 greet.ts sum"), 2, "--a=1", "The module comes first");
});

Deno.test("a flag of magicli's in the wrong place, or with a space, is told how to stand", async () => {
  assertFails(await magicli("greet.ts greet Ada --sandbox"), 2, "--sandbox comes before the module");
  const cwd = folderWith({ "vars.env": "A=1", "mod.js": "exports.f = () => 1;" });
  assertFails(await magicli("--env-file vars.env mod.js f", { cwd }), 2, "--env-file=vars.env");
  assertPrints(await magicli("-V"), config.version);
});
