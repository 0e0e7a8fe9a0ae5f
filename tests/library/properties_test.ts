import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
import { FIXTURES } from "../support/process.ts";
import { show } from "../../fixtures/show.js";

const check = (property, numRuns = 150) => fc.assert(property, { seed: 20261220, numRuns });
const anyText = fc.oneof(fc.string(), fc.string({ unit: "grapheme" }), fc.stringMatching(/^-?[0-9.e-]{1,20}$/));

/** What the function was called with. */
async function received(words, f = (value) => value) {
  let value;
  const { status, stderr } = await runWith({ module: { f }, pipe: { after: (result) => void (value = result) } }, [
    "f",
    ...words,
  ]);
  assertEquals(status, 0, stderr);
  return [value];
}

const typed = async (...words) => (await runWith({ modulePath: join(FIXTURES, "typed/values.ts") }, words)).stdout;

Deno.test("any JSON value survives :=", () =>
  check(fc.asyncProperty(fc.jsonValue(), async (value) => {
    const json = JSON.stringify(value, (_, inner) =>
      Math.abs(inner) > 2 ** 53 && typeof inner === "number" ? 1e300 : inner);
    assertEquals(await received([`--value:=${json}`]), [JSON.parse(json)]);
  })));

Deno.test("any text survives, as itself or as the number or boolean that it spells", () =>
  check(fc.asyncProperty(anyText, async (text) => {
    assertEquals(await received(["--", text]), [text]);
    const [value] = await received([`--value=${text}`]);
    assert(typeof value === "number" ? value === Number(text) : String(value) === text);
  })));

Deno.test("any value of a type survives", () =>
  check(fc.asyncProperty(
    fc.oneof(
      anyText.map((value) => ["text", value, value]),
      fc.double({ noNaN: true, min: -(2 ** 53) + 1, max: 2 ** 53 - 1 }).map((
        value,
      ) => ["number", `${value}`, value + 0]),
      fc.bigInt().map((value) => ["bigint", `${value}`, value]),
      fc.date({ noInvalidDate: true }).map((value) => ["date", value.toISOString(), value]),
    ).filter(([, , value]) => !Object.is(value, -0)),
    async ([command, text, value]) => assertEquals(await typed(command, `--value=${text}`), `${show(value)}\n`),
  )));

const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    fc.constant("leaf"),
    fc.record({
      kind: fc.constantFrom("object", "array"),
      parts: fc.array(fc.option(tie("shape")), { maxLength: 3 }),
      hasRest: fc.boolean(),
    }),
  ),
}));

/** A pattern's text. Each leaf is noted with the words that give it a value, and that value. */
function patternOf(shape, leaves) {
  const leaf = (isList) => {
    const name = `v${leaves.length}`;
    leaves.push({
      name,
      words: isList ? [`--${name}=a`, `--${name}=b`] : [`--${name}=${name}`],
      value: isList ? ["a", "b"] : name,
    });
    return name;
  };
  if (shape === "leaf") return leaf(false);
  if (shape.kind === "array") {
    return `[${shape.parts.map((part) => `${part ? patternOf(part, leaves) : ""},`).join("")}${
      shape.hasRest ? `...${leaf(true)}` : ""
    }]`;
  }
  const parts = shape.parts.filter(Boolean).map((part, index) =>
    (part === "leaf" ? "" : `k${index}: `) + patternOf(part, leaves)
  );
  return `{${parts.join(",")}}`;
}

Deno.test("any destructuring shape is rebuilt, whichever leaves are given", () =>
  check(fc.asyncProperty(fc.array(shape, { maxLength: 3 }), fc.nat(), async (shapes, bits) => {
    const leaves = [];
    const parameters = shapes.map((shape) => patternOf(shape, leaves));
    const f = (0, eval)(`(${parameters.join(",")}) => [${leaves.map(({ name }) => name).join(",")}]`);
    const given = leaves.filter((_, index) => bits >> index & 1);
    const expected = leaves.map((leaf) =>
      given.includes(leaf) ? leaf.value : Array.isArray(leaf.value) ? [] : undefined
    );
    assertEquals(await received(given.toReversed().flatMap(({ words }) => words), f), [expected]);
  })));

const NAMES = [
  "value",
  "values",
  "a",
  "b",
  "options",
  "depth",
  "id",
  "kind",
  "all",
  "__proto__",
  "constructor",
  "prototype",
  "",
  "0",
];
const VALUES = [
  "1",
  "-1",
  "x",
  "",
  "-",
  "--",
  "true",
  "no",
  "[",
  "[1]",
  "[[]]",
  "{}",
  '{"__proto__":{"x":1}}',
  "null",
  "1e999",
  "\0",
];
const hostileWord = fc.oneof(
  fc.constantFrom(...VALUES),
  fc.string({ unit: "binary", maxLength: 5 }),
  fc.tuple(
    fc.constantFrom("--", "--", "--", "-", "--no-", "---"),
    fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 }).map((path) => path.join(".")),
    fc.option(fc.tuple(fc.constantFrom("=", ":="), fc.constantFrom(...VALUES)).map((parts) => parts.join(""))),
  ).map((parts) => parts.join("")),
);

for (const file of ["typed/values.ts", "untyped.js", "documented.js"]) {
  Deno.test(`any command line for ${file} gives a result or a usage error, and changes no prototype`, async () => {
    const modulePath = join(FIXTURES, file);
    const described = JSON.parse((await runWith({ modulePath }, "--help-json")).stdout);
    const commands = described.commands.map(({ name }) => name).filter((name) => name !== "wipe").sort();
    const prototypes = () => [Object, Array, Function, Map].map(({ prototype }) => Reflect.ownKeys(prototype));
    const before = prototypes();
    await check(
      fc.asyncProperty(
        fc.constantFrom(...commands),
        fc.array(hostileWord, { maxLength: 4 }),
        fc.constantFrom(...VALUES),
        async (command, words, stdin) => {
          const { status, stderr } = await runWith({ modulePath }, [command, ...words], stdin);
          assert(status === 0 || status === 2, stderr);
        },
      ),
      1000,
    );
    assertEquals(prototypes(), before);
  });
}
