// What --help-markdown and --help-json say of the less usual parameters.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { Ajv2020 } from "ajv/dist/2020.js";
import { toolWith } from "../support/in_process.ts";

const tool = toolWith({
  "mod.ts": `
    export class Cents { constructor(public amount: number) {} }
    /** @example pay 5 */
    export const pay = (price: Cents) => {};
    export const pair = (v: [string, number]) => {};
    export const loose = (v: { a?: number }) => {};
    export const either = (v: string | Promise<string>) => {};
    export const place = ({ city, zip }: { city: string; zip?: string } = { city: "Oslo" }) => {};
    export const route = ({ from, to }: { from: string; to: string } = {} as never) => {};
    export const draw = (shape: { kind: "dot"; x: number } | { kind: "line"; length: number }) => {};`,
}, { name: "a_[b]" });

for (
  const [name, accepted, refused] of [
    ["pay", [{ price: 5 }, { price: "5" }], [{ price: true }]],
    ["pair", [{ v: ["a", 1] }], [{ v: [1, 1] }]],
    ["loose", [{ v: { a: 1 } }], [{ v: { b: 1 } }]],
    ["either", [{ v: [1] }], [{}]],
    ["place", [{}, { zip: "1" }], [{ zip: 1 }]],
    ["route", [{}, { from: "a", to: "b" }], [{ from: "a" }]],
    ["draw", [{ kind: "dot", x: 1 }, { shape: { kind: "dot" }, x: 1 }], [{ kind: "line", x: 1 }, {
      shape: { kind: "dot" },
    }]],
  ]
) {
  Deno.test(`the schema of ${name} accepts ${JSON.stringify(accepted)}, and not ${JSON.stringify(refused)}`, async () => {
    const { inputSchema } = JSON.parse((await tool(`${name} --help-json`)).stdout).commands[0];
    const validate = new Ajv2020({ strictTuples: false }).compile(inputSchema);
    assertEquals([accepted.filter((values) => !validate(values)), refused.filter((values) => validate(values))], [
      [],
      [],
    ]);
  });
}

Deno.test("the reference page has a command's usage and examples, under a title that stays text", async () => {
  const { stdout } = await tool("pay --help-markdown");
  assertEquals(stdout.split("\n")[0], String.raw`# a\_\[b\]`);
  assertStringIncludes(stdout, "a_[b]' pay <price>");
  assertStringIncludes(stdout, "Examples:");
  assertEquals(/Examples:|cut/.test((await tool("pair --help-markdown")).stdout), false);
});
