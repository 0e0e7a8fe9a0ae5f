// Writes dist/jsr, the two packages for JSR. They hold built code, since Deno walks every module of a package at each start.
//
//   --release      use the real @std from JSR in place of the stand-ins
//   --output PATH  write there instead
import { mkdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import config from "../deno.json" with { type: "json" };
import { ANY_RUNTIME } from "../src/builder/bundling/own_chunks.ts";
import { PARTS_FILE } from "../src/builder/bundling/own_parts.ts";
import { declaredFunctions, libraryDeclarations, moduleCommentOf } from "./declarations.ts";
import { asTwoFiles } from "./lazy_chunks.ts";
import { chunksOf, parserMarks, partsText, tryOut } from "./program.ts";
import { CHECKOUT, inTemporaryFolder, onRealStd, task } from "./task_support.ts";

const read = (path: string): string => Deno.readTextFileSync(join(CHECKOUT, path));

const MANIFEST = {
  name: config.name,
  version: config.version,
  license: config.license,
  exports: { ".": "./lib/mod.js", "./cli": "./lib/command.js" },
  workspace: ["./cli"],
  publish: { include: ["lib/", "deno.json", "README.md", "LICENSE"] },
};

const STD_NOTICE =
  "lib/ holds parts of the Deno Standard Library, copyright the Deno authors, under the MIT licence.\n";

/** The same as src/entry/dependencies.ts, with the specifiers that need no import map. */
const DEPENDENCIES = `void (() => [import("${config.imports["@swc/wasm"]}"), import("${
  config.imports["get-tsconfig"]
}")]);\n`;

/** The library and the command are bundled apart, so that neither has to read the other's code as it starts. */
async function codeOf(name: "mod" | "command", source: string, exports: string[]): Promise<Record<string, string>> {
  const chunks = await chunksOf({
    entries: { [name]: source },
    replaced: ANY_RUNTIME,
    options: { define: { MAGICLI_FOR_JSR: "true", MAGICLI_PARSER_MARKS: JSON.stringify(await parserMarks()) } },
  });
  const codeAtStart = await inTemporaryFolder((folder) => tryOut(chunks, folder, name));
  const files = asTwoFiles({ name, exports, chunks, codeAtStart });
  files[`${name}.js`] = `/* @ts-self-types="./${name}.d.ts" */\n${files[`${name}.js`]}`;
  return Object.fromEntries(Object.entries(files).map(([file, code]) => [`lib/${file}`, code]));
}

async function files(): Promise<Record<string, string>> {
  const library = await codeOf("mod", "../mod.ts", ["magicli", "magicli as default", "run"]);
  return {
    ...library,
    "lib/mod.js": library["lib/mod.js"] + DEPENDENCIES,
    "lib/mod.d.ts": `${moduleCommentOf("mod.ts")}\n${libraryDeclarations()}\nexport default magicli;\n`,
    ...await codeOf("command", "entry/command.ts", ["main"]),
    "lib/command.d.ts": `${moduleCommentOf("src/entry/command.ts")}\n${declaredFunctions("src/entry/command.ts")}`,
    [`lib/${PARTS_FILE}`]: await partsText(),
    "deno.json": `${JSON.stringify(MANIFEST, null, 2)}\n`,
    "README.md": read("README.md"),
    "LICENSE": `${read("LICENSE")}\n${STD_NOTICE}`,
    // As JavaScript, the entry spares Deno the look into its cache of compiled TypeScript.
    "cli/deno.json": read("src/cli_package/deno.json").replace("./mod.ts", "./mod.js"),
    "cli/mod.js": `/* @ts-self-types="./mod.d.ts" */\n${read("src/cli_package/mod.ts")}`,
    "cli/mod.d.ts": `${moduleCommentOf("src/cli_package/mod.ts")}export {};\n`,
  };
}

await task(async () => {
  const options = { release: { type: "boolean" }, output: { type: "string" } } as const;
  const { release, output: given } = parseArgs({ args: Deno.args, options }).values;
  const output = resolve(given ?? join(CHECKOUT, "dist", "jsr"));
  if (release && await onRealStd("tools/pack_jsr.ts", [`--output=${output}`])) return;
  // An earlier build may have left other files.
  rmSync(join(output, "lib"), { recursive: true, force: true });
  for (const [name, text] of Object.entries(await files())) {
    mkdirSync(dirname(join(output, name)), { recursive: true });
    Deno.writeTextFileSync(join(output, name), text);
  }
  console.log(`Wrote ${output}`);
});
