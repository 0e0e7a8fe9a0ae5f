// Publishes @magicli/core and then @magicli/cli. With `--from=FOLDER`, those are the files that `deno task pack:jsr` has
// written. Otherwise they are built first, on the real @std. Other arguments go to `deno publish`.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, deno, inTemporaryFolder, task } from "./task_support.ts";

const from = Deno.args.find((word) => word.startsWith("--from="));
const flags = Deno.args.filter((word) => word !== from);

await task(() =>
  // Outside the checkout, neither its workspace nor what git ignores there has a say.
  inTemporaryFolder(async (folder) => {
    if (from) cpSync(from.slice("--from=".length), folder, { recursive: true });
    else await deno(["run", "-A", join(CHECKOUT, "tools/pack_jsr.ts"), "--release", `--output=${folder}`]);
    for (const cwd of [folder, join(folder, "cli")]) await deno(["publish", ...flags], { cwd });
  })
);
