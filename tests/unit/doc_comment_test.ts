import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { examplesOf, namedTags, notesOf, notesOfTag, parseDoc } from "../../src/signature/parsing/doc_comment.ts";
import { declarationsIn, tagType, toTypeScript } from "../../src/signature/parsing/jsdoc_types.ts";

Deno.test("parseDoc() finds tags on their own lines and within one", () => {
  assertEquals(notesOf(parseDoc(" Mail me@example.com, see {@link send}. @alias m @env MAIL ")), {
    description: "Mail me@example.com, see send.",
    aliases: ["m"],
    env: "MAIL",
  });
});

Deno.test("an @ inside an example's fence is code", () => {
  const doc = parseDoc("\n * @example\n * ```ts\n * @sealed\n *   class A {}\n * ```\n * @deprecated\n ");
  assertEquals([examplesOf(doc), notesOf(doc)], [["@sealed\n  class A {}"], { deprecated: "" }]);
});

Deno.test("a @param gives a type, a default, a text and notes", () => {
  const [tag] = namedTags(parseDoc(" @param {{a: number}} [size=[1]] - How big @alias s"));
  assertEquals([tag.name, tag.type, tag.optional], ["size", "{a: number}", true]);
  assertEquals(notesOfTag(tag), { description: "How big", aliases: ["s"], default: { text: "[1]" } });
});

Deno.test("toTypeScript() rewrites Closure's forms", () => {
  assertEquals(
    ["Array.<*>", "?string", "...number", "function(a): b", "Object<string, int>", '"*"|bool='].map(toTypeScript),
    ["Array<any>", "string | null", "(number)[]", "Function", "Record<string, number>", '"*"|boolean'],
  );
});

Deno.test("any comment is read, and nothing in it is taken for a prototype", () => {
  const piece = fc.constantFrom(
    ..."@param @typedef @property @example @alias @env @default {@link { } [ ] = . [] ... * ``` ` < ? a a.b __proto__ constructor"
      .split(" "),
    " ",
    "\n",
    "\n * ",
  );
  fc.assert(
    fc.property(
      fc.array(fc.oneof(piece, piece, fc.string({ maxLength: 3 })), { maxLength: 40, size: "max" }),
      (pieces) => {
        const doc = parseDoc(pieces.join(""));
        const tags = namedTags(doc);
        const texts = [...examplesOf(doc), ...declarationsIn(doc), ...tags.map((tag) => tagType(tag, tags) ?? "")];
        assert(texts.every((text) => typeof text === "string" && !text.includes("[native code]")));
        for (const notes of [notesOf(doc), ...tags.map(notesOfTag)]) {
          assertEquals(
            Object.getPrototypeOf(notes),
            Object.prototype,
          );
        }
      },
    ),
    { seed: 20261220, numRuns: 2000 },
  );
});
