// Writes dist/magicli.tgz, the package for npm.
//
//   --release      use the real @std from JSR in place of the stand-ins
//   --output PATH  write there instead
import { copyFileSync, mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type * as Esbuild from "esbuild";
import config from "../deno.json" with { type: "json" };
import { ANY_RUNTIME } from "../src/builder/bundling/own_chunks.ts";
import { loadLibrary } from "../src/host/libraries.ts";
import { libraryDeclarations, publicTypes } from "./declarations.ts";
import { addLibraries, chunksOf } from "./program.ts";
import { CHECKOUT, inTemporaryFolder, onRealStd, succeeds, task } from "./task_support.ts";

const MANIFEST = {
  name: "magicli",
  version: config.version,
  description: "Turns the functions of a JavaScript or TypeScript module into a command-line tool",
  license: config.license,
  type: "commonjs",
  engines: { node: ">=20" },
  bin: { magicli: "bin.js" },
  main: "index.js",
  types: "index.d.ts",
};

function declarations(): Record<string, string> {
  return {
    "types.d.ts": libraryDeclarations().replaceAll("@magicli/core", "magicli"),
    "index.d.ts": `import type * as types from "./types.js";
declare function magicli(options?: types.MagicliOptions): void;
declare namespace magicli {
  const magicli: typeof types.magicli;
  const run: typeof types.run;
${publicTypes().map((name) => `  type ${name} = types.${name};`).join("\n")}
}
export = magicli;
`,
  };
}

/** Node 20 can't `require` an ES module, so the chunks become CommonJS. */
async function writeCode(folder: string): Promise<void> {
  const chunks = await chunksOf({
    entries: { command: "entry/command.ts", cli: "../cli.ts", mod: "../mod.ts", hooks_thread: "entry/hooks_thread.ts" },
    replaced: ANY_RUNTIME,
  });
  const esbuild = loadLibrary<typeof Esbuild>("esbuild");
  const define = {
    "import.meta.url": "__url",
    "import.meta.main": "false",
    "import.meta.resolve": "undefined",
    MAGICLI_REQUIRE: "require",
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, code] of chunks) {
    const text = code.replace(/^#!.*/, "")
      .replace(/\bimport\(("\.\/[^"]+")\)/g, "Promise.resolve().then(() => require($1))");
    const banner = text.includes("import.meta.url")
      ? 'const __url = require("node:url").pathToFileURL(__filename).href;'
      : "";
    const options = {
      format: "cjs",
      target: "node20",
      minifySyntax: true,
      minifyWhitespace: true,
      define,
      banner,
    } as const;
    Deno.writeTextFileSync(join(folder, name), (await esbuild.transform(text, options)).code);
  }
  await esbuild.stop();
}

const INDEX = `const { magicli, run } = require("./lib/mod.js");
module.exports = magicli;
// Written one by one, these are also the names that an ES module can import.
module.exports.magicli = magicli;
module.exports.run = run;
module.exports.default = magicli;
`;

await task(async () => {
  const options = { release: { type: "boolean" }, output: { type: "string" } } as const;
  const { release, output: given } = parseArgs({ args: Deno.args, options }).values;
  const output = resolve(given ?? join(CHECKOUT, "dist", "magicli.tgz"));
  if (release && await onRealStd("tools/pack.ts", [`--output=${output}`])) return;

  await inTemporaryFolder(async (folder) => {
    const root = join(folder, "package");
    await writeCode(join(root, "lib"));
    await addLibraries(join(root, "lib"));
    const files = {
      ...declarations(),
      "package.json": `${JSON.stringify(MANIFEST, null, 2)}\n`,
      "index.js": INDEX,
      // Without the `--`, Node takes `--env-file` for its own, wherever it stands.
      "bin.js": '#!/usr/bin/env -S node --\nrequire("./lib/cli.js");\n',
    };
    for (const [name, text] of Object.entries(files)) {
      Deno.writeTextFileSync(join(root, name), text, { mode: name === "bin.js" ? 0o755 : 0o644 });
    }
    for (const name of ["README.md", "LICENSE"]) copyFileSync(join(CHECKOUT, name), join(root, name));
    mkdirSync(dirname(output), { recursive: true });
    if (!await succeeds("tar", ["-czf", output, "package"], { cwd: folder })) throw new Error("tar failed.");
  });
  console.log(`Wrote ${output}`);
});
