// `--help-json` and the command line must accept the same values.
import { assert, assertEquals } from "@std/assert";
import { Ajv2020 } from "ajv/dist/2020.js";
import * as fc from "fast-check";
import { join } from "node:path";
import { runWith } from "../support/in_process.ts";
import { FIXTURES } from "../support/process.ts";

const modulePath = join(FIXTURES, "typed/shapes.ts");

const scalar = fc.constantFrom("a", "b", 1, 2, true, null);
/** No name here is a slip for another: that refusal is the one thing that no schema can say. */
const object = fc.dictionary(fc.constantFrom("id", "kind", "size", "a.b", "unknown"), scalar, { maxKeys: 3 });
const anyValue = fc.oneof(scalar, object, fc.array(fc.oneof(scalar, object), { maxLength: 2 }));

/** Values that mostly fit a schema, so that both answers are common. */
function near(schema) {
  const ways = [
    ...schema.enum ? [fc.constantFrom(...schema.enum)] : [],
    ...(schema.anyOf ?? []).map(near),
    ...!schema.enum && { string: [fc.constant("a")], number: [fc.constant(1)], boolean: [fc.boolean()] }[schema.type] ||
      [],
    ...schema.properties
      ? [
        fc.record(Object.fromEntries(Object.entries(schema.properties).map(([key, inner]) => [key, near(inner)])), {
          requiredKeys: [],
        }),
      ]
      : [],
  ];
  return fc.oneof(...ways.map((arbitrary) => ({ arbitrary, weight: 8 })), anyValue);
}

Deno.test("a schema accepts exactly the values that the command line does", async () => {
  const { commands } = JSON.parse((await runWith({ modulePath }, "--help-json")).stdout);
  for (const { name, inputSchema } of commands) {
    const validate = new Ajv2020({ strictTuples: false }).compile(inputSchema);
    const properties = Object.entries({ ...inputSchema.properties }).map(([key, schema]) => [key, near(schema)]);
    const answers = new Set();
    await fc.assert(
      fc.asyncProperty(fc.record(Object.fromEntries(properties), { requiredKeys: [] }), async (values) => {
        const words = Object.entries(values).map(([key, value]) => `--${key}:=${JSON.stringify(value)}`);
        const { status, stderr } = await runWith({ modulePath }, [name, ...words]);
        answers.add(status);
        assertEquals(validate(values), status === 0, `${name} ${words.join(" ")}\n${stderr}`);
      }),
      { seed: 20261220, numRuns: 250 },
    );
    assert(answers.has(0) && answers.has(2), name);
  }
});
