import { assertEquals, assertThrows } from "@std/assert";
import { fromText } from "../../src/args/values/from_text.ts";
import { SCALARS, Unfit, untyped } from "../../src/args/values/scalars.ts";
import { tokenize } from "../../src/args/matching/tokens.ts";
import { UsageError } from "../../src/base/errors.ts";
import { NotJson, toJson } from "../../src/formats/json.ts";

Deno.test("tokenize() splits flags and clusters, and leaves values as text", () => {
  const brief = ({ kind, name, value, text }) => name === undefined ? text ?? kind : `${name}:${value}`;
  assertEquals(
    tokenize(["--no-a=007", "-bc=-1", "-5", "-", "--d=", "--", "--e"]).map(brief),
    ["no-a:007", "b:undefined", "c:-1", "-5", "-", "d:", "dashes", "--e"],
  );
});

Deno.test("untyped() makes a number only where no digit is lost", () => {
  assertEquals(["0", "-0.5", "100.00", "0.0000001", "9007199254740991"].map(untyped), [
    0,
    -0.5,
    100,
    1e-7,
    2 ** 53 - 1,
  ]);
  for (
    const text of ["00", "1.", ".5", "1e-7", "NaN", "Infinity", " 1", "TRUE", "9007199254740992", "1.00000000000000001"]
  ) {
    assertEquals(untyped(text), text);
  }
});

for (
  const [kind, texts] of Object.entries({
    number: ["", " ", "1__0", "_1", "1,5", "0x", "1e", "NaN", "1e999", "1e-999", "0x20000000000001"],
    bigint: ["", "1.0", "1e3"],
    date: ["", "2025-13-01", "2025-00-10", "2025-01-01T25:00", "2025-01-01T10", "June 5", "1-2-3"],
  })
) {
  Deno.test(`a ${kind} is not read from text that only resembles one`, () => {
    assertEquals(texts.filter((text) => !(SCALARS[kind].read(text) instanceof Unfit)), []);
  });
}

Deno.test("a date may be short, compact or have a zone", () => {
  assertEquals(
    ["2024-02", "20240229", "2024-02-29t23:30:00,5z", "2024-02-29T00:00-0130"].map((text) =>
      SCALARS.date.read(text).toISOString()
    ),
    ["2024-02-01T00:00:00.000Z", "2024-02-29T00:00:00.000Z", "2024-02-29T23:30:00.500Z", "2024-02-29T01:30:00.000Z"],
  );
});

Deno.test("fromText() refuses what an enforced type can't take, and passes it to an advisory one", () => {
  assertThrows(() => fromText({ kind: "url" }, "5", { where: "--a", enforced: true }), UsageError, '"5" for --a');
  assertEquals(fromText({ kind: "url" }, "5", { where: "--a", enforced: false }), 5);
});

Deno.test("toJson() writes a value that is shared but no cycle", () => {
  const shared = Uint8Array.of(1);
  assertEquals(
    toJson({ a: shared, b: shared, c: [undefined], d: Object("x") }),
    '{"a":[1],"b":[1],"c":[null],"d":"x"}',
  );
});

Deno.test("toJson() says where a value would be lost", () => {
  for (const value of [() => {}, Symbol(), /x/, new Error("x"), new Date(NaN), Infinity]) {
    const result = toJson({ "a b": [value] });
    assertEquals([result instanceof NotJson, result.path], [true, '["a b"][0]']);
  }
});
