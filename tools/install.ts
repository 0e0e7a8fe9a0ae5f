// Installs the `magicli` command in its built form, which starts in half the time of the source.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { writeProgram } from "./program.ts";
import { CHECKOUT, deno, task } from "./task_support.ts";

/** The same as the portable executable's launcher gives. */
const FLAGS = ["-A", "--quiet", "--no-config", "--no-lock", "--unstable-sloppy-imports", "--unstable-detect-cjs"];

await task(async () => {
  const folder = join(CHECKOUT, "dist", "installed");
  rmSync(folder, { recursive: true, force: true });
  const [start] = await writeProgram(folder);
  await deno(["install", "--global", "--force", ...FLAGS, "--name=magicli", ...Deno.args, join(folder, start)]);
});
