import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assertPrints, CHECKOUT, exec, FIXTURES, folderWith, IS_WINDOWS } from "../support/process.ts";

const compile = (flags, env) =>
  exec([Deno.execPath(), "run", "-A", join(CHECKOUT, "tools/compile.ts"), ...flags], { env });
const SUM = [join(FIXTURES, "greet.ts"), "sum", "4", "2"];

Deno.test(
  "the portable executable needs no Deno, and unpacks once though runs race",
  { ignore: IS_WINDOWS },
  async () => {
    const home = folderWith();
    const executable = join(home, "a folder", "magicli");
    assertEquals((await compile(["--portable", "--output", executable])).status, 0);

    const runtime = join(home, "runtime");
    const alone = ["env", "-i", "PATH=/usr/bin:/bin", `HOME=${home}`, `MAGICLI_RUNTIME_DIR=${runtime}`, executable];
    for (const result of await Promise.all([1, 2, 3].map(() => exec([...alone, ...SUM])))) assertPrints(result, "6");
    const [unpacked, ...leftovers] = readdirSync(runtime);
    assertEquals(leftovers, []);

    for (const lost of readdirSync(join(runtime, unpacked)).filter((name) => /^(deno|cli.js|wasm.js)$/.test(name))) {
      Deno.removeSync(join(runtime, unpacked, lost));
      assertPrints(await exec([...alone, ...SUM]), "6");
    }

    // A run that unpacks again leaves the Deno that others are running in its place.
    const { ino } = Deno.statSync(join(runtime, unpacked, "deno"));
    Deno.removeSync(join(runtime, unpacked, "cli.js"));
    assertPrints(await exec([...alone, ...SUM]), "6");
    assertEquals(Deno.statSync(join(runtime, unpacked, "deno")).ino, ino);

    // The launcher passes every variable on as it is, on a first run too.
    const names = ["home", "own", "file", "draft", "INPUT_A-B"];
    const cwd = folderWith({
      "mod.mjs": `export const f = () => ${JSON.stringify(names)}.map((name) => process.env[name]).join("");`,
    });
    const env = {
      ...Object.fromEntries(names.map((name, index) => [name, `${index}`])),
      CDPATH: ".",
      MAGICLI_RUNTIME_DIR: "runtime",
    };
    assertPrints(await exec([executable, "mod.mjs", "f"], { cwd, env }), "01234");
  },
);

Deno.test("deno compile embeds the libraries, and neither an import map nor anything of the tests", async () => {
  // Deno itself stands in for the base binary. The result lists what it holds, but can't run magicli.
  const output = join(folderWith(), "magicli.exe");
  const { status, stderr } = await compile(["--output", output], { DENORT_BIN: Deno.execPath() });
  assertEquals(status, 0, stderr);
  const contents = new TextDecoder("latin1").decode(Deno.readFileSync(output));
  for (
    const text of [
      "wasm_bg.wasm.data",
      "typescript.js.data",
      '"node_modules":{"Byonm"',
      '"detect_cjs":true',
      '"import_map":null',
    ]
  ) {
    assert(contents.includes(text), `${text} is not embedded`);
  }
  assertStringIncludes(stderr, "cli.js");
  assert(!/fast-check|ajv/.test(stderr), stderr);
});

Deno.test("deno task install puts a working magicli in a bin folder", { ignore: IS_WINDOWS }, async () => {
  const root = folderWith();
  const env = { DENO_INSTALL_ROOT: root, PATH: `${join(Deno.execPath(), "..")}:${Deno.env.get("PATH")}` };
  assertEquals((await exec([Deno.execPath(), "task", "install"], { cwd: CHECKOUT, env })).status, 0);
  assertPrints(await exec([join(root, "bin/magicli"), ...SUM], { env }), "6");
  const cwd = folderWith({
    "deno.json": { imports: { dep: "./dep.ts" } },
    "dep.ts": "export const f = (a: string) => typeof a;",
    "mod.ts": 'export * from "dep";',
  });
  assertPrints(await exec([join(root, "bin/magicli"), "mod.ts", "f", "1"], { cwd, env }), "string");
});

Deno.test("the small parser compiles as the whole one does, or hands over to it", { ignore: IS_WINDOWS }, async () => {
  const output = join(folderWith(), "magicli");
  await compile(["--portable", "--output", output]);
  const cwd = folderWith({
    "package.json": {},
    "common.ts": "enum Size { Small = 1 } export const go = (size: Size = Size.Small) => size;",
    // Private methods with standard decorators are among what the small copy was not trained on.
    "rare.ts": `const twice = (work: any) => () => work() * 2;
      class Rare { @twice static #one() { return 1; } static get two() { return Rare.#one(); } }
      export const go = () => Rare.two;`,
  });
  assertPrints(await exec([output, "common.ts", "go"], { cwd }), "1");
  assertPrints(await exec([output, "rare.ts", "go"], { cwd }), "2");
});
