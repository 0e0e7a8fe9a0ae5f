import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { Ajv2020 } from "ajv/dist/2020.js";
import { assertFails, folderWith, magicli } from "../support/process.ts";

const described = async (line, options) => JSON.parse((await magicli(`${line} --help-json`, options)).stdout);
const validatorOf = ({ inputSchema }) => new Ajv2020({ strictTuples: false }).compile(inputSchema);

Deno.test("--help-json describes the package and each command, the root as an empty name", async () => {
  const { commands, ...product } = await described("legacy");
  assertEquals(product, { name: "ship", version: "3.1.4", description: "Shipping tools" });
  assertEquals(commands.map(({ name }) => name), ["", "track", "rates-list"]);
});

Deno.test("--help-json gives types, choices, defaults and descriptions", async () => {
  const [{ description, inputSchema }] = (await described("greet.ts greet")).commands;
  assertEquals([description, inputSchema.required], ["Greets someone.", ["name"]]);
  assertEquals(inputSchema.properties, {
    name: { type: "string", description: "Who to greet" },
    times: { type: "number", description: "How often", default: 1 },
    loud: { type: "boolean", default: false },
  });
  const [format] = (await described("typed/values.ts format")).commands;
  assertEquals(format.inputSchema.properties.value, { type: "string", enum: ["csv", "json"] });
});

for (const target of ["typed/values.ts", "typed/mod.ts", "untyped.js", "shapes.js", "documented.js", "pipes.ts"]) {
  Deno.test(`ajv accepts every schema of ${target}`, async () => {
    const { commands } = await described(target);
    assert(commands.length > 1);
    for (const command of commands) assertEquals(typeof validatorOf(command), "function");
  });
}

Deno.test("a schema and the command line agree on which values are right", async () => {
  const { commands } = await described("typed/values.ts");
  for (
    const [name, values, isRight] of [
      ["number", { value: 1.5 }, true],
      ["number", { value: "1" }, false],
      ["number", {}, false],
      ["number", { value: 1, other: 2 }, false],
      ["bigint", { value: "12345678901234567890" }, true],
      ["level", { value: "High" }, true],
      ["level", { value: 2 }, false],
      ["date", { value: "2024-06-15" }, true],
      ["pair", { value: ["a", 1] }, true],
      ["pair", { value: ["a"] }, false],
      ["set", { values: [1, 1] }, true],
      ["record", { value: { a: "x" } }, false],
      ["user", { value: { id: 1, name: "A" } }, true],
      ["user", { id: 1, name: "A" }, true],
      ["user", { id: 1 }, false],
      ["shape", { value: { kind: "square", side: 1 } }, true],
      ["shape", { value: { kind: "square", radius: 1 } }, false],
      ["settings", {}, true],
      ["size", { value: null }, true],
    ]
  ) {
    const words = Object.entries(values).map(([key, value]) => `--${key}:=${JSON.stringify(value)}`);
    const { status } = await magicli(["typed/values.ts", name, ...words]);
    const isValid = validatorOf(commands.find((command) => command.name === name))(values);
    assertEquals([status === 0, isValid], [isRight, isRight], `${name} ${words.join(" ")}`);
  }
});

Deno.test("--help-markdown documents every command, and keeps | and HTML as text", async () => {
  const cwd = folderWith({
    "mod.ts": `
      /**
       * Uses <script>alert(1)</script> and \`Array<T>\`.
       * @param mode One | two, \`a|b\` or <b>bold</b>
       * @example paint \`\`\` x
       */
      export const paint = (mode: "a" | "b") => mode;
      export const polish = () => {};`,
  });
  const { stdout } = await magicli("mod.ts --help-markdown", { cwd });
  for (
    const text of [
      "# mod\n\n## `paint`\n\nUses &lt;script&gt;alert(1)&lt;/script&gt; and `Array<T>`.",
      "| `--mode` | `a\\|b` | **Required** - One \\| two, `a\\|b` or &lt;b&gt;bold&lt;/b&gt; |\n",
      "````\npaint ``` x\n````",
      "## `polish`",
    ]
  ) assertStringIncludes(stdout, text);
});

Deno.test("--completion names the shells that it knows", async () => {
  assertFails(await magicli("--completion=dos"), 2, '"dos"', "bash", "zsh", "fish");
  assertFails(await magicli("--completion"), 2, "needs a shell");
});
