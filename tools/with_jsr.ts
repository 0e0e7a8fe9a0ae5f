// Runs `deno <arguments>` in a copy of the checkout that uses the real @std from JSR in place of the stand-ins.
import { copyCheckout, deno, inTemporaryFolder, task } from "./task_support.ts";

await task(() =>
  inTemporaryFolder(async (cwd) => {
    copyCheckout(cwd, true);
    await deno(Deno.args, { cwd });
  })
);
