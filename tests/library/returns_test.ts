// What help says that a command gives, and the types that a step has from that.
import { assertEquals } from "@std/assert";
import { lineCases, runWith, toolWith } from "../support/in_process.ts";

const typed = toolWith({
  "mod.ts": `
    class Chain {
      again(): this { return this; }
      same() { return this; }
      add(count: number) { return count; }
      _inner() {}
    }
    type Made<T> = T extends unknown ? { pick(count: number): number } : never;
    export const chain = (): Chain => new Chain();
    export const made = () => new Chain();
    export function literal() { return { pick: (count: number) => count }; }
    export const checked = (): Made<1> => ({ pick: (count) => count });`,
  "plain.mjs": `
    class Chain { /** @param {string} text */ add(text) { return [text]; } }
    /** Makes one. */
    export const made = () => new Chain();
    /** @returns {Chain} */
    export const told = () => made();`,
});
const plain = (line) => runWith({ modulePath: typed.path("plain.mjs") }, line);

for (
  const [tool, name, steps] of [
    [typed, "chain", "again same add"],
    [typed, "made", "again same add"],
    [typed, "literal", "pick"],
    [plain, "made", "add"],
    [plain, "told", "add"],
  ]
) {
  Deno.test(`the help of ${name} has the steps ${steps}`, async () => {
    const { stdout } = await tool(`${name} --help`);
    assertEquals(stdout.match(/(?<=--\.)\w+/g).join(" "), steps);
  });
}

lineCases(typed, {
  "chain --.again --.add far": ["expected a number"],
  "chain --.same --.add far": ["expected a number"],
  "literal --.pick far": ["expected a number"],
  "checked --.pick far": ["expected a number"],
});
lineCases(plain, { "made --.add 1": '["1"]', "told --.add 1": '["1"]' });
