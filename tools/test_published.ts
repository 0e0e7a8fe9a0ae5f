// Runs the library and the end-to-end tests on the packages for JSR, published to a registry on loopback. `--from=FOLDER`
// names the ones to test. Other arguments go to `deno test`.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { publishTo, serveRegistry } from "./loopback_jsr.ts";
import { copyCheckout, deno, inTemporaryFolder, task } from "./task_support.ts";

const from = Deno.args.find((word) => word.startsWith("--from="));
const flags = Deno.args.filter((word) => word !== from);

await task(async () => {
  await using registry = serveRegistry();
  await publishTo(registry, from?.slice("--from=".length));
  await inTemporaryFolder(async (cwd) => {
    // In this copy, the tests' import of the library leads to the published one, and not to the workspace's.
    copyCheckout(cwd, false);
    const { name: _name, exports: _exports, workspace: _members, ...config } = JSON.parse(
      Deno.readTextFileSync(join(cwd, "deno.json")),
    );
    config.imports["@magicli/core"] = "./mod.ts";
    Deno.writeTextFileSync(join(cwd, "deno.json"), JSON.stringify(config));
    Deno.writeTextFileSync(
      join(cwd, "mod.ts"),
      'export * from "jsr:@magicli/core"; export { default } from "jsr:@magicli/core";',
    );
    await inTemporaryFolder(async (fixtures) => {
      cpSync(join(cwd, "fixtures"), join(fixtures, "all"), { recursive: true });
      const env = {
        JSR_URL: registry.url,
        MAGICLI: JSON.stringify([Deno.execPath(), "run", "-A", "--quiet", "--no-lock", "jsr:@magicli/cli"]),
        MAGICLI_FIXTURES: join(fixtures, "all"),
        MAGICLI_PUBLISHED: "1",
      };
      await deno(["test", "-A", "--no-check", "--no-lock", "--parallel", ...flags, "tests/library/", "tests/e2e/"], {
        cwd,
        env,
      });
    });
  });
});
