// What is written as YAML reads back the same, by an old reader and by a new one.
import { assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { toYaml } from "../../src/formats/yaml_output.ts";
import { loadLibrary, prepareLibrary } from "../../src/host/libraries.ts";

await prepareLibrary("yaml");
const { parse } = loadLibrary("yaml");

const PIECES = [
  ..."aeé1 \n\n\t\r:#-?|>'\"[{,&*!%~=\\\x7f\x85\u00a0\u2028\ufeff",
  "no",
  "Null",
  "<<",
  "---",
  "2024-01-02",
];
const text = fc.oneof(
  fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join("")),
  fc.array(fc.constantFrom(..."ab :#\n"), { maxLength: 6 }).map((pieces) => `a${pieces.join("")}`),
  fc.array(fc.constantFrom(..."0178_.:-+exob"), { maxLength: 5 }).map((pieces) => pieces.join("")),
  fc.constantFrom(".inf", "-.Inf", ".NaN", "...", "2024-01-02 10:00:00", "x".repeat(1100), "e5", "y"),
);
const leaf = fc.oneof(text, text, fc.constantFrom(null, true, 0, -1.5, 12));
const holding = (inner) =>
  fc.oneof(inner, fc.array(inner, { maxLength: 3 }), fc.dictionary(text, inner, { maxKeys: 3 }));

Deno.test("toYaml() gives text that reads back the same", async () => {
  for (const value of await fc.sample(holding(holding(holding(leaf))), { seed: 1, numRuns: 3000 })) {
    const json = JSON.parse(JSON.stringify(value));
    for (const version of ["1.1", "1.2"]) assertEquals(parse(toYaml(json), { version }), json, JSON.stringify(json));
  }
});

Deno.test("toYaml() writes blocks, and quotes only what needs it", () => {
  assertEquals(
    toYaml([{ name: "Åse Dahl", at: "https://a.no/b#c", tags: ["no", 1n], none: [], text: "a\nb" }, [[1]]]),
    '- name: Åse Dahl\n  at: https://a.no/b#c\n  tags:\n    - "no"\n    - 1\n  none: []\n  text: |-\n    a\n    b\n- - - 1\n',
  );
});
