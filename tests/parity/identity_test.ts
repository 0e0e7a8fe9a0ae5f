// In random graphs of .ts, .js and .jsx, every file has the same copy of a package, and the others' default exports.
import * as fc from "fast-check";
import { join } from "node:path";
import { WITH_TWO_BUILDS } from "../support/node_projects.ts";
import { assertPrints, exec, folderWith, magicli } from "../support/process.ts";

const SIZE = 5;

const file = fc.record({ ending: fc.constantFrom("ts", "js", "js", "jsx"), others: fc.subarray([1, 2, 3, 4]) });
const graphs = await fc.sample(fc.array(file, { minLength: SIZE, maxLength: SIZE }), { seed: 20270102, numRuns: 8 });

for (const graph of graphs) {
  const names = graph.map(({ ending }, at) => `file${at}.${ending}`);
  const texts = graph.map(({ others }, at) => {
    const imported = [...new Set([at + 1, ...others])].filter((other) => other > at && other < SIZE);
    return `import { state as seen } from "dual"; import one from "esm";
      ${imported.map((other) => `import f${other} from "./${names[other]}";`).join("")}
      seen.push(one());
      export default function own() { return [seen, ${imported.map((other) => `...f${other}()`)}]; }
      export const go = async () => [seen.length, new Set(own()).size, typeof (await import("./${
      names.at(-1)
    }")).default];`;
  });

  Deno.test(names.join(" "), async () => {
    const cwd = folderWith({ ...WITH_TWO_BUILDS, ...Object.fromEntries(names.map((name, at) => [name, texts[at]])) });
    const expected = JSON.stringify([SIZE, 1, "function"]);
    assertPrints(await magicli([names[0], "go"], { cwd }), expected);
    const tool = join(folderWith(), "tool.mjs");
    await magicli([`--build=${tool}`, names[0]], { cwd });
    assertPrints(await exec(["node", tool, "go"]), expected);
  });
}
