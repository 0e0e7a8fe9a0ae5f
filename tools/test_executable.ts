// Runs the end-to-end tests on an executable, by default dist/magicli. It and the fixtures leave the checkout.
import { copyFileSync, cpSync } from "node:fs";
import { basename, join } from "node:path";
import { CHECKOUT, deno, inTemporaryFolder, task } from "./task_support.ts";

const [executable = join(CHECKOUT, "dist", Deno.build.os === "windows" ? "magicli.exe" : "magicli"), ...flags] =
  Deno.args;

/** The output of `deno compile` can't build. */
const building = Deno.env.has("MAGICLI_COMPILED") ? [] : ["tests/shipping/build_test.ts"];

await task(() =>
  inTemporaryFolder(async (folder) => {
    const env = {
      MAGICLI: join(folder, basename(executable)),
      MAGICLI_FIXTURES: join(folder, "fixtures"),
      MAGICLI_RUNTIME_DIR: join(folder, "runtime"),
    };
    copyFileSync(executable, env.MAGICLI);
    cpSync(join(CHECKOUT, "fixtures"), env.MAGICLI_FIXTURES, { recursive: true });
    await deno(["test", "-A", "--no-check", "--parallel", ...flags, "tests/e2e/", ...building], { cwd: CHECKOUT, env });
  })
);
