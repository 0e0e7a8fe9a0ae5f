// The two packages, as they are published to a registry on loopback and run from it.
import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import cliConfig from "../../src/cli_package/deno.json" with { type: "json" };
import { publishTo, serveRegistry } from "../../tools/loopback_jsr.ts";
import { projectWith } from "../support/npm.ts";
import { assertFails, assertPrints, exec, folderWith, NEEDS_JSR, writeFiles } from "../support/process.ts";

Deno.test("both packages have one version", () => {
  assertEquals(cliConfig.version, config.version);
});

Deno.test("both packages publish, and run from a registry", { ignore: NEEDS_JSR }, async (test) => {
  await using registry = serveRegistry();
  await publishTo(registry);
  const deno = (args, cwd, env) => exec([Deno.execPath(), ...args], { cwd, env: { JSR_URL: registry.url, ...env } });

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
      assertFails(await cli(cwd, "./mod.ts", "twice"), 2, "<word>");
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

  const cwd = folderWith({ "deno.json": {}, "mod.ts": MODULE, "program.ts": PROGRAM });
  await test.step("under a frozen lock file, from the cache alone, and allowed only to read", async () => {
    assertEquals((await deno(["cache", "program.ts"], cwd)).status, 0);
    const strict = ["run", "--frozen", "--cached-only", "--allow-read", "program.ts"];
    assertPrints(await deno([...strict, "twice", "1"], cwd), "11");
    assertStringIncludes((await deno([...strict, "--help"], cwd)).stdout, "twice <word>   Doubles.");
  });

  await test.step("and a user's deno compile embeds the parser and the code that loads on demand", async () => {
    // Deno itself stands in for the base binary. The result shows what it holds, but can't run the program.
    const output = join(folderWith(), "program.exe");
    const line = ["compile", "--allow-read", `--output=${output}`, "program.ts"];
    const { status, stderr } = await deno(line, cwd, { DENORT_BIN: Deno.execPath() });
    assertEquals(status, 0, stderr);
    const contents = readFileSync(output);
    assertEquals(
      ["wasm_bg.wasm", "resolve-pkg-maps", "function renderHelp("].filter((text) => !contents.includes(text)),
      [],
    );
  });

  await test.step("with the types and comments of the public names", async () => {
    const { stdout } = await deno(["doc", "--no-lock", "jsr:@magicli/core"], cwd);
    assertMatch(stdout, /function run\(options\?: RunOptions.*Runs one command line/s);
    const checked = async (code) =>
      (await deno(
        ["eval", "--check", "--ext=ts", `import { run } from "jsr:@magicli/core"; void (() => ${code})`],
        cwd,
      ))
        .status;
    assertEquals([await checked("run({ args: [] })"), await checked("run({ args: 1 })")], [0, 1]);
  });

  await test.step("with a small parser that it makes for itself, and does without if that is damaged", async () => {
    const [cwd, cache] = [folderWith({ "mod.ts": MODULE }), folderWith()];
    const line = ["run", "-A", "--quiet", "--no-lock", "jsr:@magicli/cli", "mod.ts", "twice", "1"];
    assertPrints(await deno(line, cwd, { MAGICLI_CACHE_DIR: cache }), "11");
    assertEquals(readdirSync(cache).filter((name) => name.endsWith(".wasm")).length, 1);
    writeFiles(cache, Object.fromEntries(readdirSync(cache).map((name) => [name, "damaged"])));
    assertPrints(await deno(line, cwd, { MAGICLI_CACHE_DIR: cache }), "11");
  });

  await test.step("with names in a stack", async () => {
    const failing = folderWith({ "mod.ts": "export function fail() { throw new Error('No.'); }" });
    const line = ["run", "-A", "--no-lock", "jsr:@magicli/cli", "mod.ts", "fail"];
    assertMatch(
      (await deno(line, failing, { MAGICLI_DEBUG: "1" })).stderr,
      /at (async )?(callFunction|callOnce|callCommand)\b/,
    );
  });

  await test.step("and as the npm package that JSR makes of it, on Node and on Deno", async () => {
    const prefix = `${config.name}/${config.version}/`;
    const published = Object.entries(registry.served).filter(([path]) => path.startsWith(prefix))
      .map(([path, content]) => [`node_modules/@magicli/core/${path.slice(prefix.length)}`, String(content)]);
    // JSR turns each `npm:` import into a dependency, which the code then names plainly.
    const NPM_IMPORT = /import\("npm:((.+?)@[\d.]+)"\)/g;
    const dependencies = published.flatMap(([, code]) => [...code.matchAll(NPM_IMPORT)].map(([, pinned]) => pinned));
    const cwd = await projectWith(dependencies, {
      "tool.mjs":
        'import { magicli } from "@magicli/core"; /** Adds. */ export const sum = (a = 0) => a + 1; magicli();',
    });
    writeFiles(cwd, {
      ...Object.fromEntries(published.map(([path, code]) => [path, code.replace(NPM_IMPORT, 'import("$2")')])),
      "node_modules/@magicli/core/package.json": { name: config.name, type: "module", exports: "./lib/mod.js" },
    });
    for (const runtime of [["node"], [Deno.execPath(), "run", "-A", "--no-lock"]]) {
      const env = { MAGICLI_CACHE_DIR: folderWith(), MAGICLI_RUNTIME_DIR: folderWith() };
      assertStringIncludes((await exec([...runtime, "tool.mjs", "--help"], { cwd, env })).stdout, "Adds.");
      assertPrints(await exec([...runtime, "tool.mjs", "sum", "1"], { cwd, env }), "2");
    }
  });

  await test.step("and builds a tool", async () => {
    assertEquals((await cli(cwd, "--build=tool.mjs", "mod.ts")).status, 0);
    assertPrints(await deno(["run", "-A", "tool.mjs", "twice", "1"], cwd), "11");
  });
});
