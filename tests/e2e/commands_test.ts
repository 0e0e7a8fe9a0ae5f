import { assertEquals, assertStringIncludes } from "@std/assert";
import { assertFails, assertPrints, cases, folderWith, magicli } from "../support/process.ts";

cases("shapes.js", {
  "zebra": "first in the source",
  "lent": "lent",
  "main-method": "main",
  "counter-plus 5": "15",
  "db-users-list": "users",
  "db users list": "users",
  "db users-list": "users",
  "db users _purge": "purged",
  "alias list": "users",
  "ec ho": "echo",
  "ec -- ho": "ec ho",
  "ec-ho": "echo",
  "steps-0": "step zero",
  "Robot-build": "Robot",
  "Robot-inherited --name=C3": "inherited by C3",
  "Robot-rename --robotName=C3 BB": "C3 to BB",
  "robot-inherited": "inherited by Marvin",
  "thenable": "settled",
  "then": "not a promise",

  "db users lits": ["Did you mean db-users-list?"],
  "zerba": ['Unknown command "zerba"', "Did you mean zebra?"],
  "counter-danger": ["Unknown command"],
  "counter-toString": ["Unknown command"],
  "builtIns-map-get": ["Unknown command"],
  "--base=1": ["Unknown option --base"],
});

const listed = ({ stdout }) => stdout.split("Commands:\n\n")[1].trim().split(/\s+/);

Deno.test("commands are listed depth first, in the order of the source", async () => {
  assertEquals(
    listed(await magicli("shapes.js")).join(" "),
    "zebra mainMethod counter-plus db-users-list alias-list ec ec-ho steps-0 Robot-build Robot-rename " +
      "Robot-inherited robot-rename robot-inherited thenable then lent",
  );
});

Deno.test("a group's help lists its commands", async () => {
  assertEquals(listed(await magicli("shapes.js db --help")), ["db-users-list"]);
});

cases("legacy", {
  "Oslo": '{"to":"Oslo"}',
  "track 1": "tracking 1",
  "-- track": '{"to":"track"}',
  "trak 1 2": ["Did you mean the command track?"],
});

const cwd = folderWith({
  "transpiled.js": `
    Object.defineProperty(exports, "__esModule", { value: true });
    exports.default = (a) => "root " + a;
    Object.defineProperty(exports, "lazy", { enumerable: true, get: () => () => "read" });
    Object.defineProperty(exports, "broken", { enumerable: true, get() { throw new Error("no"); } });`,
  "old_class.js": `
    function Greeter(name) { this.name = name; }
    Greeter.prototype.hello = function () { return "hello " + this.name; };
    exports.Greeter = Greeter;`,
  "default_class.mjs": "export default class { static make() { return 1; } use(x) { return x; } }",
  "both.mjs": "export function sum(a, b) { return a + b; } export default sum; export const math = { sum };",
  "ambiguous.mjs": "export const getId = () => 1, get_id = () => 2;",
  "deep.mjs": `
    export let top = { f() { return "deep"; } };
    for (let i = 0; i < 20; i++) top = { a: top, f() {} };`,
  "web.mjs": `
    export const nodes = Array.from({ length: 30 }, () => ({}));
    for (const node of nodes) Object.assign(node, nodes);
    export const last = () => {};`,
  "wide.mjs": `
    export let top = { f() {} };
    for (let i = 0; i < 10; i++) top = { a: top, b: top, c: top };`,
});

cases("transpiled.js", { "x": "root x", "lazy": "read" }, { cwd });
cases("old_class.js", { "Greeter-hello --name=Ada": "hello Ada" }, { cwd });
cases("default_class.mjs", { "make": "1", "use 2": "2" }, { cwd });
cases("both.mjs", { "1 2": "3", "sum 1 2": "3", "math sum 1 2": "3" }, { cwd });
cases("ambiguous.mjs", { "get-id": ["Did you mean getId or get_id?"] }, { cwd });

Deno.test("exports past 16 levels run but are not listed", async () => {
  assertEquals(listed(await magicli("deep.mjs", { cwd })).length, 15);
  assertPrints(await magicli(`deep.mjs top${"-a".repeat(20)}-f`, { cwd }), "deep");
});

Deno.test("densely linked data does not hide the commands after it", async () => {
  assertEquals(listed(await magicli("web.mjs", { cwd })), ["last"]);
});

Deno.test("a listing of more than 50,000 commands says that it was cut", async () => {
  assertStringIncludes((await magicli("wide.mjs", { cwd })).stdout.slice(-200), "cut at 50,000");
});

Deno.test("a failure shows its message, its causes and the user's own line", async () => {
  const result = await magicli("failing.ts fails");
  assertFails(result, 1, "error: no such order\n    at failing.ts:2:", "caused by: TypeError: lookup failed");
  assertEquals(/invoke|\bat .*\(/.test(result.stderr), false);
});

Deno.test("an error that nobody awaits has none of magicli's frames either", async () => {
  const result = await magicli("failing.ts floats");
  assertFails(result, 1, "nobody waits");
  assertEquals(result.stderr.split("\n").filter((line) => /^ +at /.test(line) && !line.includes("failing.ts")), []);
});

Deno.test("MAGICLI_DEBUG=1 shows the whole stack", async () => {
  assertFails(await magicli("failing.ts fails", { env: { MAGICLI_DEBUG: "1" } }), 1, "Module.fails", "[cause]");
});

Deno.test("a group alone shows its commands", async () => {
  const { status, stdout } = await magicli("shapes.js db");
  assertEquals([status, stdout.includes("db-users-list")], [0, true]);
});

Deno.test("anything may be thrown, and control characters in it are escaped", async () => {
  assertFails(await magicli("failing.ts rejects"), 1, "error: just text");
  assertFails(await magicli("failing.ts escapes"), 1, "bad \\u001b[2J name");
  assertFails(await magicli(["greet.ts", "sum", "\x1b[2J", "1"]), 2, '"\\u001b[2J"');
});

Deno.test("an exit code that the function set is kept", async () => {
  const { status, stdout } = await magicli("failing.ts setsCode");
  assertEquals([status, stdout], [3, "done\n"]);
});

Deno.test("a promise that can never settle is a failure", async () => {
  assertFails(await magicli("failing.ts hangs"), 1, "never settle");
});

cases("failing.ts", { "lingers": "still here" });
