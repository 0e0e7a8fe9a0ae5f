// Publishes @magicli/core and then @magicli/cli, on the real @std. The arguments go to `deno publish`.
import { join } from "node:path";
import { copyCheckout, deno, inTemporaryFolder, task } from "./task_support.ts";

await task(() =>
  inTemporaryFolder(async (folder) => {
    copyCheckout(folder, true);
    for (const cwd of [folder, join(folder, "src", "cli_package")]) await deno(["publish", ...Deno.args], { cwd });
  })
);
