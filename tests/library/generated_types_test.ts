// For generated types, a function gets a value of its type or is not called, however the value is given.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { pathToFileURL } from "node:url";
import { toolWith } from "../support/in_process.ts";

/** Each type has its text, a test of a value, and values that fit it. */
const plain = (text, fits, ...values) => ({ text, fits, values: fc.constantFrom(...values) });
const literal = (value) => plain(JSON.stringify(value), (given) => given === value, value);
const NUMBER = plain("number", (value) => typeof value === "number", 1, 2.5);
const STRING = plain("string", (value) => typeof value === "string", "x", "7", "true");
const BOOLEAN = plain("boolean", (value) => typeof value === "boolean", true, false);

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function union(types) {
  return {
    text: `(${types.map(({ text }) => text).join(" | ")})`,
    fits: (value) => types.some(({ fits }) => fits(value)),
    values: fc.oneof(...types.map(({ values }) => values)),
    keys: [...new Set(types.flatMap(({ keys = [] }) => keys))],
  };
}

const list = ({ text, fits, values }) => ({
  text: `${text}[]`,
  fits: (value) => Array.isArray(value) && value.every(fits),
  values: fc.array(values, { minLength: 1, maxLength: 2 }),
});

/** A name that ends in `?` is that of an optional member. */
function object(members) {
  const all = Object.entries(members).map(([name, type]) => ({ name, key: name.replace("?", ""), type }));
  const isThere = (value, { name, key, type }) => value[key] === undefined ? name !== key : type.fits(value[key]);
  const requiredKeys = all.filter(({ name, key }) => name === key).map(({ key }) => key);
  return {
    text: `{ ${all.map(({ name, type }) => `${name}: ${type.text}`).join("; ")} }`,
    fits: (value) => isObject(value) && all.every((member) => isThere(value, member)),
    values: fc.record(Object.fromEntries(all.map(({ key, type }) => [key, type.values])), { requiredKeys }),
    keys: all.map(({ key }) => key),
  };
}

const leaves = fc.constantFrom(
  ...[NUMBER, STRING, BOOLEAN, list(NUMBER), list(STRING)],
  ...[[NUMBER, literal(null)], [literal("p"), literal("q")], [STRING, NUMBER], [literal("p"), NUMBER]].map(union),
);

function objectsOf(depth) {
  const member = depth ? fc.oneof({ weight: 3, arbitrary: leaves }, objectsOf(depth - 1)) : leaves;
  const members = fc.tuple(fc.constantFrom("v", "v?"), member, fc.constantFrom("w", "w?", "z"), member)
    .map(([first, one, second, other]) => ({ [first]: one, [second]: other }));
  const several = fc.array(members, { minLength: 2, maxLength: 3 });
  return fc.oneof(
    members.map(object),
    several.map((all) => union(all.map(object))),
    several.map((all) => union(all.map((each, at) => object({ k: literal("abc"[at]), ...each })))),
  );
}

/** Each plain value and each list in a value, with its dotted name. */
const flat = (value, path = []) =>
  isObject(value)
    ? Object.entries(value).flatMap(([key, inner]) => flat(inner, [...path, key]))
    : [[path.join("."), value]];

function nested(pairs) {
  const whole = {};
  for (const [name, value] of pairs) {
    const keys = name.split(".");
    keys.slice(0, -1).reduce((holder, key) => holder[key] ??= {}, whole)[keys.at(-1)] = value;
  }
  return whole;
}

const asWord = (value) => Array.isArray(value) ? JSON.stringify(value) : String(value);
const asRow = (cells) => cells.map((cell) => /[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell).join();

/** Each gives the words after the command, and standard input. */
const WAYS = {
  options: (pairs) => [pairs.map(([name, value]) => `--${name}=${asWord(value)}`)],
  record: (pairs) => [["--each", "--input-format=jsonl"], JSON.stringify(nested(pairs))],
  row: (pairs) => [
    ["--each", "--input-format=csv"],
    [pairs.map(([name]) => name), pairs.map(([, value]) => asWord(value))].map(asRow).join("\n"),
  ],
};

const types = await fc.sample(objectsOf(2), { seed: 1, numRuns: 40 });
const functions = types.map(({ text, keys }, at) => `
  export const whole${at} = (given: ${text}) => void got.push(given);
  export const apart${at} = ({ ${keys} }: ${text}) => void got.push({ ${keys} });`);
const tool = toolWith({ "mod.ts": `export const got: unknown[] = [];${functions.join("")}` });
const { got } = await import(pathToFileURL(tool.path("mod.ts")).href);

for (const [way, lineFor] of Object.entries(WAYS)) {
  for (const style of ["whole", "apart"]) {
    Deno.test(`a parameter that is taken ${style} gets a value of its type from ${way}`, async () => {
      for (const [at, { text, fits, values }] of types.entries()) {
        const slip = fc.tuple(fc.nat(), fc.constantFrom(undefined, 1, "x", "p", "b", true));
        for (const [value, [place, other]] of await fc.sample(fc.tuple(values, slip), { seed: at, numRuns: 3 })) {
          const right = flat(value);
          const changed = right.map(([name, each], index) => [name, index === place % right.length ? other : each]);
          for (const pairs of [right, changed.filter(([, each]) => each !== undefined)]) {
            // An object with no members can't be given one by one.
            if (!pairs.length || (pairs === right && JSON.stringify(value).includes("{}"))) continue;
            const [words, stdin] = lineFor(pairs);
            const { status, stderr } = await tool([style + at, ...words], stdin);
            const about = `${text}\n${stdin ?? words.join(" ")}\n${JSON.stringify(got)} ${stderr}`;
            assertEquals(got.splice(0).map(fits), status ? [] : [true], about);
            assert(pairs !== right || status === 0, about);
          }
        }
      }
    });
  }
}
