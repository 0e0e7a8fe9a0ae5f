// What magicli relies on in @std. It holds for the stand-ins and, under `deno task test:jsr`, for the real packages.
import { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { parseArgs } from "@std/cli/parse-args";
import { unicodeWidth } from "@std/cli/unicode-width";
import { bold, underline } from "@std/fmt/colors";
import { fromFileUrl as fromPosix } from "@std/path/posix/from-file-url";
import { toFileUrl as toPosix } from "@std/path/posix/to-file-url";
import { fromFileUrl as fromWindows } from "@std/path/windows/from-file-url";
import { toFileUrl as toWindows } from "@std/path/windows/to-file-url";

Deno.test("parseArgs() reports each flag of a word to `unknown`, in order", () => {
  const flagsIn = (word) => {
    const seen = [];
    parseArgs([word], { unknown: (_word, name, value) => (seen.push([name, value]), false) });
    return seen;
  };
  for (const name of ["dry-run", "no-x", "no-", "a.b", "__proto__", "-x", "é 1"]) {
    assertEquals(flagsIn(`--${name}`), [[name, true]]);
  }
  assertEquals(flagsIn("-abc"), [["a", true], ["b", true], ["c", true]]);
  assertEquals(flagsIn("-n007"), [["n", "007"]]);
  assertEquals(flagsIn("-n1.5"), [["n", "1.5"]]);
});

Deno.test("unicodeWidth() counts wide characters twice and marks not at all", () => {
  assertEquals(["abc", "日本", "e\u0301", "🙂", "“—”"].map(unicodeWidth), [3, 4, 1, 2, 3]);
});

Deno.test("styles are ANSI codes, unless NO_COLOR is set", () => {
  assertEquals(bold(underline("a")), Deno.noColor ? "a" : "\x1b[1m\x1b[4ma\x1b[24m\x1b[22m");
});

Deno.test("file URLs escape what a path may hold", () => {
  for (const path of ["/a b/#1?/100%/é\\.ts", "/%41"]) assertEquals(fromPosix(toPosix(path)), path);
  assertEquals(toPosix("/a b").href, "file:///a%20b");
  assertEquals([toWindows("C:\\a b").href, toWindows("\\\\host\\a").href], ["file:///C:/a%20b", "file://host/a"]);
  assertEquals([fromWindows("file:///C:/a%20b"), fromWindows("file://host/a")], ["C:\\a b", "\\\\host\\a"]);
});

Deno.test("each assertion fails when it should", () => {
  const failing = [
    () => assert(false),
    () => assertEquals([1], ["1"]),
    () => assertMatch("a", /b/),
    () => assertStringIncludes("a", "b"),
    () => assertThrows(() => {}, Error),
    () => assertThrows(() => JSON.parse("{"), TypeError),
  ];
  const survivors = failing.filter((assertion) => {
    try {
      return assertion(), true;
    } catch {
      return false;
    }
  });
  if (survivors.length) throw new Error(`These did not fail: ${survivors.join("; ")}`);
});
