// For generated schemas and values, the function gets exactly what the schema gives, or is not called.
import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { projectWith } from "../support/npm.ts";
import { magicli, writeFiles } from "../support/process.ts";

const cwd = await projectWith(
  ["zod@4.6.7", "zod3@npm:zod@3.25.76", "valibot@1.6.0", "arktype@3.0.7", "arktype2@npm:arktype@2.1.29"],
  { "package.json": { type: "module" } },
);

/** Each kind of member as each library writes it, and values of which most fit it. */
const MEMBERS = [
  ["z.string().trim().min(2)", "v.pipe(v.string(), v.trim(), v.minLength(2))", '"string.trim"', [" ab ", "abc", "a"]],
  [
    "z.number().positive().transform((n) => n * 100)",
    "v.pipe(v.number(), v.minValue(1), v.transform((n) => n * 100))",
    '["number > 0", "=>", (n) => n * 100]',
    [1, 2, 3, -5],
  ],
  ["z.boolean().default(true)", "v.optional(v.boolean(), true)", '"boolean = true"', [false, undefined, undefined]],
  ['z.enum(["a", "b"])', 'v.picklist(["a", "b"])', `"'a' | 'b'"`, ["a", "b", "b", "c"]],
  ["z.array(z.number().int())", "v.array(v.pipe(v.number(), v.integer()))", '"number.integer[]"', [[], [1], [2], [
    1.5,
  ]]],
  [
    "z.object({ n: z.number().default(7) })",
    "v.object({ n: v.optional(v.number(), 7) })",
    '{ n: "number = 7" }',
    [{}, { n: 1 }, { n: 2 }, { n: "x" }],
  ],
];

const zod = (from) => [`import { z } from "${from}";`, 0, "z.object", "z.infer<typeof S>"];
const arktype = (from) => [`import { type } from "${from}";`, 2, "type", "typeof S.infer"];
const LIBRARIES = {
  "zod 4": zod("zod"),
  "zod 3": zod("zod3"),
  "valibot": ['import * as v from "valibot";', 1, "v.object", "v.InferOutput<typeof S>"],
  "arktype 3": arktype("arktype"),
  "arktype 2": arktype("arktype2"),
};

for (const [index, [name, [imports, column, object, type]]] of Object.entries(LIBRARIES).entries()) {
  Deno.test(`a function gets what ${name} gives`, { ignore: !cwd }, async () => {
    const shapes = await fc.sample(fc.shuffledSubarray(MEMBERS, { minLength: 3, maxLength: 4 }), {
      seed: index,
      numRuns: 2,
    });
    for (const [at, members] of shapes.entries()) {
      const file = `schema${index}_${at}.ts`;
      writeFiles(cwd, {
        [file]: `${imports}
          export const S = ${object}({ ${members.map((member, at) => `m${at}: ${member[column]}`).join()} });
          export const got = (input: ${type}) => input;
          export const expected = (all: unknown[]) => all.map((each) => S["~standard"].validate(each))
            .flatMap((result) => result.issues ? [] : [result.value]);`,
      });
      const record = fc.record(
        Object.fromEntries(members.map((member, at) => [`m${at}`, fc.constantFrom(...member[3])])),
      );
      const records = await fc.sample(record, { seed: at, numRuns: 40 });
      const stdin = records.map((each) => JSON.stringify(each)).join("\n");
      const [got, expected] = await Promise.all([
        magicli(`${file} got --each --keep-going`, { cwd, stdin }),
        magicli([file, "expected", `--all:=${JSON.stringify(records)}`], { cwd }),
      ]);
      assert(JSON.parse(expected.stdout).length > 3);
      assertEquals(got.stdout.trim().split("\n").map((line) => JSON.parse(line)), JSON.parse(expected.stdout));
    }
  });
}
