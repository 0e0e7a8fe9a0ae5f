// swc and TypeScript's checker must agree wherever both give a type.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { disk } from "../../src/host/files.ts";
import { findLibrary } from "../../src/host/libraries.ts";
import { toUrl } from "../../src/host/paths.ts";
import { Resolver } from "../../src/load/resolution/resolve.ts";
import { openChecker } from "../../src/signature/checker/checker.ts";
import { Inspector } from "../../src/signature/inspector.ts";
import { Program } from "../../src/signature/parsing/program.ts";
import { FIXTURES, folderWith } from "../support/process.ts";

/** Without what may differ and mean the same: order, `undefined`, and a literal beside its own kind. */
function canonical(type) {
  if (!type) return type;
  const all = (type.kind === "union" ? type.types : [type]).filter(({ kind }) => kind !== "undefined");
  const variants = all.filter(({ kind, value }) =>
    kind !== "literal" || !all.some((other) => other.kind === `${typeof value}`)
  )
    .map(({ kind, value, name, label, item, items, required, rest, key, values, members }) => ({
      ...{ kind, value, name, label, required },
      parts: [item, rest, key, values, ...items ?? []].map(canonical),
      members: members?.map(({ name, optional, type, description }) => [name, optional, description, canonical(type)])
        .sort(),
    }));
  return [...new Set(variants.map((variant) => JSON.stringify(variant)))].sort().map((text) => JSON.parse(text));
}

/** The checker marks a recursion one level sooner. */
const isKnown = (type) => !/"kind":"unknown"(\}|,"recurs")/.test(JSON.stringify(type));

/** Compares the parameters of these functions, and gives how many it could. */
async function compare(path, names) {
  const url = toUrl(path);
  const resolver = new Resolver(disk);
  const inspector = new Inspector(new Program(resolver), { url });
  const checker = await openChecker(findLibrary("typescript"), resolver, { url });
  let compared = 0;
  for (const name of names) {
    const ref = { path: [name], text: "function () { [native code] }" };
    const [read] = inspector.describe(ref).info.overloads;
    const [checked] = (await checker.check(ref)).overloads ?? [];
    for (const [index, { type, inferred, isDoubtful, rest }] of read.parameters.entries()) {
      // The checker spreads a rest parameter that is a tuple.
      const other = Boolean(checked?.parameters[index]?.rest) === Boolean(rest) && checked?.parameters[index]?.type;
      if (inferred || isDoubtful || !other || !isKnown(type) || !isKnown(other)) continue;
      assertEquals(canonical(type), canonical(other), `${name}\n${JSON.stringify(type)}\n${JSON.stringify(other)}`);
      compared++;
    }
  }
  return compared;
}

Deno.test("both readers agree on the fixtures", async () => {
  for (const file of ["typed/values.ts", "typed/derived.ts", "typed/shapes.ts", "pipes.ts"]) {
    const exports = await import(toUrl(join(FIXTURES, file)));
    const names = Object.keys(exports).filter((name) => typeof exports[name] === "function");
    assert(await compare(join(FIXTURES, file), names) >= 8, file);
  }
});

const PRELUDE = `enum Level { Low, High = 9 } class Pool { private size = 1 }
  interface Box<T> { /** What it holds. */ held: T; label?: string }`;
const { type } = fc.letrec((tie) => ({
  simple: fc.constantFrom(
    "string",
    "number",
    "bigint",
    "boolean",
    "null",
    '"a"',
    '"b"',
    "1",
    "true",
    "Date",
    "URL",
    "RegExp",
    "Uint8Array",
    "File",
    "Level",
    "Pool",
    "(() => void)",
  ),
  object: fc.uniqueArray(fc.tuple(fc.constantFrom("b", "c"), fc.constantFrom("", "?"), tie("type")), {
    selector: ([name]) => name,
  })
    .chain((members) =>
      tie("type").map((first) =>
        `{ a: ${first}; ${members.map(([name, mark, type]) => `${name}${mark}: ${type}`).join("; ")} }`
      )
    ),
  type: fc.oneof(
    { maxDepth: 3 },
    tie("simple"),
    tie("object"),
    fc.tuple(tie("type"), tie("type")).chain(([a, b]) =>
      fc.constantFrom(`(${a} | ${b})`, `[${a}, (${b})?]`, `[${a}, ...(${b})[]]`, `(Box<${a}> & { more: ${b} })`)
    ),
    tie("type").chain((a) =>
      fc.constantFrom(
        ...["Array", "Set", "Iterable", "AsyncIterable", "Box", "NonNullable"].map((name) => `${name}<${a}>`),
        `Record<string, ${a}>`,
        `Map<string, ${a}>`,
      )
    ),
    tie("object").chain((a) =>
      fc.constantFrom(
        `Partial<${a}>`,
        `Required<${a}>`,
        `Readonly<${a}>`,
        `Pick<${a}, "a">`,
        `(keyof ${a})`,
        `${a}["a"]`,
      )
    ),
  ),
}));

Deno.test("both readers agree on seeded random types", async () => {
  const types = await fc.sample(type, { seed: 20261220, numRuns: 400 });
  const code = types.map((type, index) => `export function f${index}(value: ${type}) {}`);
  const path = join(folderWith({ "mod.ts": [PRELUDE, ...code].join("\n") }), "mod.ts");
  assert(await compare(path, types.map((_, index) => `f${index}`)) > 350);
});
