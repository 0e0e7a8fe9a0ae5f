// Writes dist/magicli.tgz, the package for npm.
//
//   --release      use the real @std from JSR in place of the stand-ins
//   --output PATH  write there instead
import { copyFileSync, mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

import { parseArgs } from "node:util";
import type * as Esbuild from "esbuild";
import config from "../deno.json" with { type: "json" };
import { loadLibrary } from "../src/host/libraries.ts";
import { addLibraries, buildTag, writeChunks } from "./program.ts";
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

/** The public types, as they are written in the source. */
function declarations(): Record<string, string> {
  const read = (path: string): string => Deno.readTextFileSync(join(CHECKOUT, path));
  const types = /export type \{([^}]*)\}/.exec(read("mod.ts"))![1].split(",").map((name) => name.trim()).filter(
    Boolean,
  );
  const functions = [
    ...read("src/entry/library.ts").matchAll(/(\/\*\*(?:(?!\*\/)[^])*\*\/\n)export (?:async )?(function .*) \{$/gm),
  ]
    .map(([, comment, head]) =>
      `${comment.replaceAll("@magicli/core", "magicli")}export declare ${
        head.replace(/(\w+): (\w+) = \{\}/, "$1?: $2")
      };`
    );
  return {
    "types.d.ts": `${read("src/base/config.ts")}\n${functions.join("\n\n")}\n`,

    "index.d.ts": `import type * as types from "./types.js";
declare function magicli(options?: types.MagicliOptions): void;
declare namespace magicli {
  const magicli: typeof types.magicli;
  const run: typeof types.run;
${types.map((name) => `  type ${name} = types.${name};`).join("\n")}
}
export = magicli;
`,
  };
}

/** Node 20 can't `require` an ES module, so the chunks become CommonJS. */
async function writeCode(folder: string): Promise<void> {
  const names = await writeChunks(folder, ["cli.ts", "mod.ts", "hooks_thread.ts"], (copy) => {
    // The bundler lays its output out as its entries lie, and all of them must be in one folder.
    Deno.writeTextFileSync(join(copy, "hooks_thread.ts"), 'export * from "./src/entry/hooks_thread.ts";');
    copyFileSync(join(copy, "src/host/any_runtime.ts"), join(copy, "src/host/runtime.ts"));
    // That file only tells Deno what to install.
    Deno.writeTextFileSync(join(copy, "src/entry/dependencies.ts"), "");
  });
  const esbuild = loadLibrary<typeof Esbuild>("esbuild");
  const define = {
    "import.meta.url": "__url",
    "import.meta.main": "false",
    "import.meta.resolve": "undefined",
    MAGICLI_BUILD: JSON.stringify(buildTag()),
    MAGICLI_REQUIRE: "require",
  };
  for (const path of names.map((name) => join(folder, name))) {
    const text = Deno.readTextFileSync(path).replace(/^#!.*/, "")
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
    Deno.writeTextFileSync(path, (await esbuild.transform(text, options)).code);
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
