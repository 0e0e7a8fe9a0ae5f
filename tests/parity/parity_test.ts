// A module gives the same under magicli as on the runtime itself. PARITY_GRAPHS sets the number of random graphs of
// each kind, and PARITY_RELEASE names a release to test in place of this checkout.
import { assert, assertEquals } from "@std/assert";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { exec, folderWith, writeFiles } from "../support/process.ts";
import { randomPrograms } from "./graphs.ts";
import { mixedPrograms } from "./mixed_graphs.ts";
import { PROGRAMS, WITH_PACKAGES } from "./programs.ts";
import { buildFor, HOME, outcomeOf, referenceFor, THROUGH_MAGICLI } from "./ways.ts";

const count = Number(Deno.env.get("PARITY_GRAPHS") ?? 8);
const all = { ...PROGRAMS, ...WITH_PACKAGES, ...await randomPrograms(count), ...await mixedPrograms(2 * count) };

/** tsx has no `await` at the top of CommonJS. One that is added once tsx has given its answer must change nothing. */
const withAwaits = (text) => typeof text === "string" ? text.replaceAll("/* waits */", "await null;") : text;

/** In a bundle, a name that a circle of imports reads too early is `undefined` and not an error, as the manual says. */
const asBundled = (outcome) => ({ ...outcome, stdout: outcome.stdout.replaceAll("is early", "sees undefined") });

for (const [title, files] of Object.entries(all)) {
  Deno.test(title, async (test) => {
    const cwd = mkdtempSync(join(HOME, "program-"));
    writeFiles(cwd, { "package.json": { type: "module" }, ...files });
    const [main] = Object.keys(files);
    const onNode = await referenceFor(cwd, main, false);
    writeFiles(cwd, Object.fromEntries(Object.entries(files).map(([name, text]) => [name, withAwaits(text)])));
    const onBun = await referenceFor(cwd, main, true);
    // A program that fails by mistake would pass everywhere, so only those that are about a failure may fail.
    assert(onNode.isFailure === title.includes("lacks"), "The runtime itself does not do what the title says.");

    const runs = Object.entries(THROUGH_MAGICLI).map((
      [way, command],
    ) => [way, exec([...command, main, "go"], { cwd })]);
    for (const [way, run] of runs) {
      const result = await run;
      await test.step(way, () => assertEquals(outcomeOf(result), way === "on Bun" ? onBun : onNode, result.stderr));
    }

    const { build, ways } = await buildFor(cwd, main);
    assertEquals(build.status !== 0, onNode.isFailure, build.stderr);
    for (const [way, command] of onNode.isFailure ? [] : Object.entries(ways)) {
      const result = await exec([...command, "go"], { cwd: folderWith() });
      const outcome = asBundled(outcomeOf(result));
      // A bundle is linked as on Node, and a carried project as the runtime links it, so on Bun either is right.
      const expected = way === "built, on Bun" && outcome.stdout === asBundled(onBun).stdout ? onBun : onNode;
      await test.step(way, () => assertEquals(outcome, asBundled(expected), result.stderr));
    }
  });
}
