// The npm package, as people who have only Node get it.
import { assertEquals } from "@std/assert";
import { join } from "node:path";
import { findLibrary } from "../../src/host/libraries.ts";
import {
  assertFails,
  assertPrints,
  CHECKOUT,
  exec,
  folderWith,
  posixOnly,
  wordsOf,
  writeFiles,
} from "../support/process.ts";

Deno.test("the npm package", posixOnly, async (test) => {
  const cwd = folderWith({
    "package.json": {
      name: "sums",
      main: "lib.js",
      dependencies: {
        "magicli": "file:magicli.tgz",
        "convert-excel-to-json": "1.7.0",
        "image-data-uri": "2.0.1",
        "inspect-parameters-declaration": "0.1.0",
      },
      overrides: { magicli: "$magicli" },
    },
    "lib.js": "exports.sum = (a, b) => a + b;",
  });
  const run = (line) => exec(wordsOf(line), { cwd });
  const bin = (line) => exec(wordsOf(`${join(cwd, "node_modules/.bin")}/${line}`), { cwd });
  assertEquals(
    (await exec([Deno.execPath(), "run", "-A", join(CHECKOUT, "tools/pack.ts"), "--output", "magicli.tgz"], { cwd }))
      .status,
    0,
  );
  assertEquals((await run("npm install --silent --no-audit --ignore-scripts --prefer-offline")).status, 0);

  await test.step("is the function, from CommonJS and from a module", async () => {
    writeFiles(cwd, {
      "bin.js": 'require("magicli")();',
      "self.js": 'exports.twice = (n) => n * 2; require("magicli").magicli();',
      "self.mjs": 'import magicli from "magicli"; export const twice = (n) => n * 2; magicli();',
      "typed.ts": "export const kind = (a: string) => typeof a;",
      "runs.mjs": 'import { run } from "magicli"; await run({ modulePath: "./typed.ts", args: ["kind", "1"] });',
    });
    for (const line of ["bin.js sum 4 2", "self.js twice 3", "self.mjs twice 3"]) {
      assertPrints(await run(`node ${line}`), "6");
    }
    assertPrints(await run("node runs.mjs"), "string");
  });

  await test.step("has its types", async () => {
    writeFiles(cwd, {
      "a.mts": `import whole, { magicli, run, type MagicliOptions } from "magicli";
        const options: MagicliOptions = {}; whole(options); const status: number = await run();
        // @ts-expect-error
        magicli({ name: 1 });`,
      "b.cts": 'import magicli = require("magicli"); magicli(); magicli.run({ args: [] });',
    });
    const tsc = new URL("tsc.js", findLibrary("typescript")).pathname;
    assertPrints(await run(["node", tsc, ..."--noEmit --strict --module nodenext a.mts b.cts".split(" ")]), "");
  });

  await test.step("has a command that says what needs Deno", async () => {
    assertPrints(await bin("magicli . sum 4 2"), "6");
    for (const line of ["npm:ms@0.7 1", "--build=a.js lib.js", "--sandbox lib.js"]) {
      assertFails(await bin(`magicli ${line}`), 1, "on Deno");
    }
  });

  await test.step("serves the packages that depend on 0.2.1", async () => {
    writeFiles(cwd, {
      "sheet.js":
        'const x = require("xlsx"); x.writeFile({ SheetNames: ["S"], Sheets: { S: x.utils.aoa_to_sheet([["a", 1]]) } }, "a.xlsx");',
    });
    await run("node sheet.js");
    assertPrints(await bin("convert-excel-to-json --sourceFile=a.xlsx"), '{"S":[{"A":"a","B":1}]}');
    assertPrints(await bin(`convert-excel-to-json --config='{"sourceFile":"a.xlsx"}'`), '{"S":[{"A":"a","B":1}]}');
    assertPrints(await bin("image-data-uri encode --data=hi --mediaType=png"), "data:image/png;base64,aGk=");
    assertPrints(await bin("inspect-parameters-declaration getParametersNames --source='a, b = 1'"), '["a","b"]');
  });
});
