import { assert, assertEquals } from "@std/assert";
import * as fc from "fast-check";
import { join } from "node:path";
import { runWith, toolWith } from "../support/in_process.ts";
import { assertFails, assertPrints, FIXTURES } from "../support/process.ts";

Deno.test("steps go on from the command's own hook, and the hook for all sees where they end", async () => {
  const options = {
    module: { f: () => ({ open: "a", secret: "b" }) },
    commands: { f: { pipe: { after: ({ open }) => ({ open }) } } },
    pipe: { after: (result) => `= ${result}` },
  };
  assertPrints(await runWith(options, "f --.open --.toUpperCase"), "= A");
  assertEquals((await runWith(options, "f --.secret")).status, 2);
});

Deno.test("a hook may still give what magicli would supply", async () => {
  const module = { f: (onProgress) => onProgress(1) };
  assertPrints(
    await runWith({ module, pipe: { before: () => ({ onProgress: () => "the hook's" }) } }, "f"),
    "the hook's",
  );
});

Deno.test("magicli's flags yield to an option that only hooks see", async () => {
  const module = { f: (a, ...more) => [a, more] };

  const f = { options: [{ name: "raw" }], pipe: { after: (_, { raw }) => `raw is ${raw}` } };
  assertPrints(await runWith({ module, commands: { f } }, "f --raw"), "raw is true");
});

const WORDS = [
  ...["", "text", "upper", "pad", "get", "plus", "count", "secret", "length", "a.b", "..", "db.port", "=1"].map((
    name,
  ) => `--.${name}`),
  ...["__proto__", "constructor", "text.constructor", "__defineGetter__", "prototype", "call"].map((name) =>
    `--.${name}`
  ),
  ...[
    "--table",
    "--raw",
    "--json",
    "--exit",
    "--no_json",
    "--text:=@nowhere",
    "--count:=@",
    "--width",
    "1",
    "a",
    "a,b",
    "-",
    "--",
    "{}",
  ],
];

Deno.test("any line of steps gives a result or a usage error, and changes no prototype", async () => {
  const modulePath = join(FIXTURES, "chain.ts");
  const prototypes = () => [Object, Array, Function, Map, String].map(({ prototype }) => Reflect.ownKeys(prototype));
  const before = prototypes();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("box a", "prefixer a", "ages", "Counter 1", "counter", "config", "nothing"),
      fc.array(fc.constantFrom(...WORDS), { maxLength: 4 }),
      async (start, words) => {
        const { status, stderr } = await runWith({ modulePath }, [...start.split(" "), ...words], "1");
        assert(status === 0 || status === 2 || stderr.includes("Cannot print JSON"), stderr);
      },
    ),
    { seed: 20261220, numRuns: 400 },
  );
  assertEquals(prototypes(), before);
});

Deno.test("a private or protected method is no step", async () => {
  const tool = toolWith({
    "mod.ts": `export class Safe {
      label() { return "safe"; }
      private open() { return "gold"; }
      protected peek() { return "gold"; }
    }
    export const safe = (): Safe => new Safe();`,
  });
  for (const start of ["Safe", "safe"]) {
    assertPrints(await tool(`${start} --.label`), "safe");
    for (const name of ["open", "peek"]) assertFails(await tool(`${start} --.${name}`), 2, name);
  }
});
