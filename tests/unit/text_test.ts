import { assertEquals } from "@std/assert";
import { didYouMean } from "../../src/base/suggest.ts";
import { escapeControls, joinDescriptions, kebabCase, shellWord } from "../../src/base/text.ts";
import { limitsText } from "../../src/describe/limits.ts";
import { prose, table, wrap } from "../../src/describe/layout.ts";
import { firstSentence } from "../../src/describe/options.ts";
import { splitLine } from "../../src/describe/shell_line.ts";

Deno.test("kebabCase() splits at humps and underscores", () => {
  assertEquals(["dryRun", "dry_run", "parseURLText", "_private", "v4"].map(kebabCase), [
    "dry-run",
    "dry-run",
    "parse-url-text",
    "_private",
    "v4",
  ]);
});

Deno.test("escapeControls() covers escapes, line ends and direction overrides", () => {
  assertEquals(escapeControls("a\x1b\n\x9b\u202e"), "a\\u001b\\n\\u009b\\u202e");
});

Deno.test("didYouMean() offers the nearest names, or nothing", () => {
  assertEquals(didYouMean("lsit", ["list", "last", "lost"]), " Did you mean list?");
  assertEquals(didYouMean("zebra", ["list"]), "");
});

Deno.test("joinDescriptions() does not say a thing twice", () => {
  assertEquals(joinDescriptions(["Adds", undefined, "Adds. Fast.", "Old."]), "Adds. Fast.\n\nOld.");
});

Deno.test("firstSentence() is not fooled by abbreviations or numbers", () => {
  assertEquals(firstSentence("Takes 1.5, e.g. Litres.\nThen more."), "Takes 1.5, e.g. Litres.");
});

Deno.test("wrap() counts wide characters twice, and leaves a URL whole", () => {
  assertEquals(wrap("ab 日本語 cd https://example.com", 6), ["ab", "日本語", "cd", "https://example.com"]);
});

Deno.test("prose() reflows paragraphs, hangs list items and keeps code", () => {
  const lines = prose("one\ntwo\n- three four five\n```\na   b\n```", { width: 14, styled: false });
  assertEquals(lines, ["one two", "- three four", "  five", "", "  a   b"]);
});

Deno.test("table() gives a cell that is too wide a line of its own", () => {
  const rows = [{ name: "--a", type: "", text: "first" }, { name: "--".padEnd(30, "b"), type: "", text: "second" }];
  assertEquals(table(rows, { width: 40, styled: false }), ["--a    first", rows[1].name, "       second"]);
});

Deno.test("splitLine() reads what shellWord() writes, and knows an open quote", () => {
  const words = ["a b", "it's", "$(x)", ""];
  assertEquals(splitLine(words.map(shellWord).join(" ")).words, words);
  assertEquals(splitLine('a\\ b "c \\" d'), { words: ["a b", 'c " d'], quote: '"' });
});

Deno.test("a schema's limits are said in a few words", () => {
  for (
    const [limits, expected] of [
      [{ minimum: 1 }, "at least 1"],
      [{ maxLength: 1 }, "at most 1 character"],
      [{ minItems: 2, maxItems: 2 }, "2 items"],
      [{ type: "integer", minimum: 1, maximum: 9 }, "integer, 1..9"],
      [{ pattern: "a".repeat(40) }, `/${"a".repeat(40)}/`],
      [{ pattern: "a".repeat(41) }, undefined],
    ]
  ) assertEquals(limitsText({ limits }), expected);
});
