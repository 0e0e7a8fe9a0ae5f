import { assertEquals, assertStringIncludes } from "@std/assert";
import {
  assertFails,
  assertPrints,
  cases,
  IS_WINDOWS,
  linuxOnly,
  MAGICLI,
  magicli,
  shell,
  start,
} from "../support/process.ts";

const utf16 = (text, littleEndian) =>
  Uint8Array.from([..."\ufeff" + text].flatMap((c) => {
    const bytes = [c.charCodeAt(0) >> 8, c.charCodeAt(0) & 255];
    return littleEndian ? bytes.reverse() : bytes;
  }));
const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

for (
  const [line, stdin, expected] of [
    ["text -", "a\r\nb\r\n\r\n", '"a\\r\\nb\\r\\n\\r\\n"'],
    ["text --value -", "\ufeffhi\n", '"hi"'],
    ["text -", utf16("hé\r\n", true), '"hé"'],
    ["text -", utf16("hé", false), '"hé"'],
    ["text -", "", '""'],
    ["text -", latin1("café\n"), ["UTF-8"]],
    ["text --value=-", "unread", '"-"'],
    ["text -- -", "unread", '"-"'],
    ["two - -", "x", ["Only one"]],
    ["untyped -", "5\n", '"5"'],
    ["number -", " 5\n", "5"],
    ["number -", "five", ['"five"', "--value (from stdin)"]],
    ["numbers -", "1\n\n2\r\n3", "[ 1, 2, 3 ]"],
    ["numbers -", "[1,\n2]\n", "[ 1, 2 ]"],
    ["numbers -", "1\n\nx\n", ['"x"', "line 3"]],
    ["numbers -", "", "[]"],
    ["spread -", "1\n2\n", "[ 1, 2 ]"],
    ["spread -", "1\n".repeat(100_001), ["at most 100,000"]],
    ["words -", "[a]\n\nb\n", '[ "[a]", "", "b" ]'],
    ["user -", '{"name":"Ada","extra":1}', '{ name: "Ada", extra: 1 }'],
    ["user --name -", "Ada\n", '{ name: "Ada" }'],
    ["user -", "{name}", ["not valid JSON"]],
    ["lazy -", "1\n2", "[ 1, 2 ]"],
    ["lazy 1 2", "", "[ 1, 2 ]"],
    ["upper -", utf16("a\r\n\r\nb", true), "A\n\nB"],
    ["upper a b", "", "A\nB"],
    ["copy -", "as it is\r\n", "as it is\r"],
    ["ids -", '{"id":1}\n\n{"id":2}\n', "1\n2"],
    ["ids -", "{}\n", ["--rows.id", "line 1"]],
    ["swallows -", "x\n", ["line 1"]],
  ]
) {
  Deno.test(`${line} reads ${Deno.inspect(stdin, { breakLength: Infinity, compact: true }).slice(0, 80)}`, async () => {
    const result = await magicli(`pipes.ts ${line}`, { stdin });
    if (Array.isArray(expected)) assertFails(result, 2, ...expected);
    else assertPrints(result, expected);
  });
}

Deno.test("a bad line is named, after the lines before it have run", async () => {
  const { status, stdout, stderr } = await magicli("pipes.ts ids -", { stdin: '{"id":1}\n{"id":"x"}\n' });
  assertEquals([status, stdout], [2, "1\n"]);
  assertStringIncludes(stderr, "line 2");
});

Deno.test("a line that is not UTF-8 is named", async () => {
  assertFails(await magicli("pipes.ts ids -", { stdin: latin1('{"id":1}\né\n') }), 2, "line 2", "--encoding");
});

Deno.test("bytes go in and out untouched", async () => {
  const { bytes } = await magicli("pipes.ts reverse -", { stdin: Uint8Array.of(0, 255, 10) });
  assertEquals([...bytes], [10, 255, 0]);
});

cases("pipes.ts", {
  "result nothing": "",
  "result null": "null",
  "result bigint": "18446744073709551616",
  "result date": "1970-01-01T00:00:00.000Z",
  "result url --json": '"https://example.com/a"',
  "result nested": '{"a":{"b":{"c":{"d":[18446744073709551616]}}},"map":{"k":[1]}}',
  "result pairs": "[[1,2]]",
  "result nan": "{ score: [ NaN ] }",
  "result cycle": "<ref *1> { self: [Circular *1] }",
  "blob": "blob",
  "mixed": '1\n2\n{"three":3}',
  "upper a --json": '"A"',
});

Deno.test("--json names the value that JSON can't hold", async () => {
  assertFails(await magicli("pipes.ts result nan --json"), 1, "result.score[0] is NaN");
  assertFails(await magicli("pipes.ts result cycle --json"), 1, "result.self is a cycle");
});

Deno.test("a Response prints its body", async () => {
  assertEquals((await magicli("pipes.ts response")).stdout, "body");
});

Deno.test("an idle open pipe does not hold a command up", async () => {
  const child = start([...MAGICLI, "pipes.ts", "text", "abc"], { stdin: "open" });
  assertEquals((await child.output()).code, 0);
  await child.stdin.close().catch(() => {});
});

const posix = { ignore: IS_WINDOWS };

Deno.test("a closed pipe closes the generator and ends quietly", posix, async () => {
  const { status, stdout, stderr } = await shell("magicli pipes.ts naturals | head -2");
  assertEquals([status, stdout, stderr], [0, "1\n2\n", "closed\n"]);
});

Deno.test("endless input is read lazily", posix, async () => {
  assertPrints(await shell("{ yes abc || true; } 2>/dev/null | magicli pipes.ts upper - | head -2"), "ABC\nABC");
});

Deno.test("a slow reader gets every byte", posix, async () => {
  assertPrints(await shell("magicli pipes.ts big | (sleep 0.5; wc -c | tr -d ' ')"), "3000001");
});

Deno.test("a full disk is an error", linuxOnly, async () => {
  assertFails(await shell("magicli pipes.ts big >/dev/full"), 1, "Cannot write the output");
});

for (const command of ["text", "upper"]) {
  Deno.test(`${command} refuses to hold more than 256 MiB`, posix, async () => {
    assertFails(await shell(`magicli pipes.ts ${command} - </dev/zero`), 2, "256 MiB", "AsyncIterable");
  });
}

Deno.test("items print as they come, and Ctrl-C ends the command", posix, async () => {
  const child = start([...MAGICLI, "pipes.ts", "waits"]);
  const reader = child.stdout.getReader();
  assertEquals(new TextDecoder().decode((await reader.read()).value), "ready\n");
  child.kill("SIGINT");
  assertEquals((await child.status).code, 130);
  await Promise.all([reader.cancel(), child.stderr.cancel()]);
});
