import { assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT } from "../support/process.ts";

const LAYERS = ["base", "host", "io", "load", "signature", "command", "args", "describe"];

Deno.test("a folder of src/ imports only the folders before it", () => {
  const against = LAYERS.flatMap((layer, index) =>
    readdirSync(join(CHECKOUT, "src", layer)).flatMap((name) => {
      const imported =
        Deno.readTextFileSync(join(CHECKOUT, "src", layer, name)).match(/(?<=(from |import\()"\.\.\/)\w+/g) ?? [];
      return imported.filter((other) => !LAYERS.slice(0, index).includes(other)).map((other) =>
        `${layer}/${name}: ${other}`
      );
    })
  );
  assertEquals(against, []);
});
