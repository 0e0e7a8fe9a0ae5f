import { assertEquals, assertStringIncludes } from "@std/assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import cliConfig from "../../src/cli_package/deno.json" with { type: "json" };
import { assertFails, assertPrints, CHECKOUT, exec, folderWith, NEEDS_JSR } from "../support/process.ts";
import { serveRegistry } from "../support/registry.ts";

/** The registry can't reach JSR, so the stand-ins take the place of the @std packages that magicli imports. */
function addStandIns(registry) {
  const folder = join(CHECKOUT, "tools/offline");
  const files = Object.fromEntries(readdirSync(folder).map((name) => [name, Deno.readFileSync(join(folder, name))]));
  const exportsOf = {
    "@std/cli": { "./parse-args": "./parse_args.ts", "./unicode-width": "./unicode_width.ts" },
    "@std/fmt": { "./colors": "./colors.ts" },
    "@std/path": Object.fromEntries(
      ["posix", "windows"].flatMap((os) => ["from", "to"].map((way) => [`./${os}/${way}-file-url`, `./${os}_path.ts`])),
    ),
  };
  for (const [name, exports] of Object.entries(exportsOf)) {
    registry.add(name, config.imports[name].split("@").at(-1), exports, files);
  }
}

Deno.test("both packages have one version", () => {
  assertEquals(cliConfig.version, config.version);
});

Deno.test("both packages pass a dry run in the checkout", async () => {
  for (const cwd of [CHECKOUT, join(CHECKOUT, "src/cli_package")]) {
    const { status, stderr } = await exec([Deno.execPath(), "publish", "--dry-run", "--allow-dirty"], { cwd });
    assertEquals(status, 0, stderr);
  }
});

Deno.test("both packages publish, and run from a registry", { ignore: NEEDS_JSR }, async (test) => {
  await using registry = serveRegistry();
  addStandIns(registry);
  const env = { JSR_URL: registry.url };
  const deno = (args, cwd) => exec([Deno.execPath(), ...args], { cwd, env });
  const published = await deno(["task", "publish", "--token", "none", "--no-provenance"], CHECKOUT);
  assertEquals(published.status, 0, published.stderr);
  assertStringIncludes(
    String(registry.served[`@magicli/core/${config.version}/src/args/matching/tokens.ts`]),
    '"jsr:/@std/cli@',
  );

  const MODULE = "/** Doubles. */ export const twice = (word: string): string => word + word;";
  const PROGRAM = `import { magicli } from "jsr:@magicli/core"; ${MODULE} magicli();`;
  const cli = (cwd, ...words) => deno(["run", "-A", "--quiet", "--no-lock", "jsr:@magicli/cli", ...words], cwd);
  for (
    const [kind, files] of Object.entries({
      "a bare folder": {},
      "a folder with a package.json": { "package.json": {} },
    })
  ) {
    await test.step(`in ${kind}`, async () => {
      const cwd = folderWith({ ...files, "mod.ts": MODULE, "program.ts": PROGRAM });
      assertStringIncludes((await cli(cwd, "./mod.ts", "--help")).stdout, "twice <word>   Doubles.");
      assertFails(await cli(cwd, "./mod.ts", "twice"), 2, "--word");
      assertPrints(await deno(["run", "-A", "--quiet", "--no-lock", "program.ts", "twice", "1"], cwd), "11");
      assertEquals(readdirSync(cwd).sort(), ["mod.ts", ...Object.keys(files), "program.ts"]);
    });
  }

  await test.step("with a target in a project of its own", async () => {
    const cwd = folderWith({
      "app/deno.json": { imports: { dep: "./dep.ts" } },
      "app/dep.ts": MODULE,
      "app/mod.ts": 'export * from "dep";',
    });
    assertPrints(await cli(cwd, "app", "twice", "1"), "11");
  });
});
