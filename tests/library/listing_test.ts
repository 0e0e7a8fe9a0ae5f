// Which rows the list of a large module has.
import { assertEquals, assertMatch } from "@std/assert";
import { EventEmitter } from "node:events";
import { runWith } from "../support/in_process.ts";

/** An object with this many functions, each of its own. */
const functions = (count, prefix = "f") =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [prefix + index, () => index]));

/** The names in the list, without the many that only make it long. */
async function listOf(more) {
  const { stdout } = await runWith({ module: { ...functions(120, "pad"), ...more } }, "--help");
  const rows = /^Commands:\n(.*?)\n\n/ms.exec(stdout)[1].split("\n");
  return rows.filter((row) => row && !row.includes("pad")).map((row) => row.trim().replace(/\s+/g, " "));
}

Deno.test("a function with many commands below it is one row, which counts them", async () => {
  const [row, ...others] = await listOf({ busy: Object.assign(() => {}, functions(30)) });
  assertMatch(row, /^busy .*30/);
  assertEquals(others, []);
});

Deno.test("a second name of a function is not listed, nor is what lies below it", async () => {
  // A method keeps its name where these tests are bundled.
  const { own } = { own() {} };
  Object.assign(own, { inner() {} });
  assertEquals(await listOf({ second: own, own }), ["own", "own-inner"]);
});

Deno.test("the methods that were copied from an EventEmitter are not listed", async () => {
  const bus = Object.assign({ publish() {} }, EventEmitter.prototype);
  assertEquals(await listOf({ bus, lamp: { on() {} } }), ["bus-publish", "lamp-on"]);
});

Deno.test("an object that throws when it is looked into holds no commands", async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const closed = new Proxy({}, {
    ownKeys() {
      throw new Error("closed");
    },
  });
  assertEquals(await listOf({ proxy, closed, open: { door() {} } }), ["open-door"]);
});

Deno.test("a group of eight is open, and one of nine is a row", async () => {
  const rows = await listOf({ small: functions(8), large: functions(9) });
  assertEquals([
    rows.filter((row) => row.startsWith("small-")).length,
    rows.filter((row) => row.startsWith("large")).length,
  ], [8, 1]);
});

Deno.test("objects under numbers are data, and the platform's own classes are not looked into", async () => {
  assertEquals(await listOf({ 0: { cached() {} }, bytes: new Uint8Array(1), Promise, open: { door() {} } }), [
    "open-door",
  ]);
});

Deno.test("where two paths spell one name, the shorter one is listed and runs", async () => {
  const module = { a: { b: () => "deep" }, "a-b": () => "flat" };
  assertEquals((await runWith({ module }, "--help")).stdout.match(/a-b/g), ["a-b"]);
  assertEquals((await runWith({ module }, "a-b")).stdout, "flat\n");
});
