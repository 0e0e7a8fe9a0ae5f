// Writes dist/magicli.tgz, the package for npm.
//
//   --release      use the real @std from JSR in place of the stand-ins
//   --output PATH  write there instead
import { copyFileSync, mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

import { parseArgs } from "node:util";
import config from "../deno.json" with { type: "json" };
import { bundleOwn } from "../src/build/own_parts.ts";
import { addLibraries, buildTag } from "./program.ts";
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
  exports: {
    ".": {
      import: { types: "./index.d.mts", default: "./index.mjs" },
      default: { types: "./index.d.ts", default: "./index.js" },
    },
    "./package.json": "./package.json",
  },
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
  const imports = `import type { ${types.join(", ")} } from "./types.js";`;
  return {
    "types.d.ts": `${read("src/base/config.ts")}\n${functions.join("\n\n")}\n`,
    "index.d.mts": `export { magicli, magicli as default, run } from "./types.js";\n${
      imports.replace("import", "export")
    }\n`,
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

async function bundled(code: string): Promise<string> {
  const define = {
    "import.meta.url": "__url",
    "import.meta.main": "false",
    "import.meta.resolve": "undefined",
    MAGICLI_BUILD: `"${buildTag()}"`,
  };
  const banner = { js: 'const MAGICLI_REQUIRE = require, __url = require("node:url").pathToFileURL(__filename).href;' };
  return await bundleOwn(code, { format: "cjs", minifySyntax: true, minifyWhitespace: true, define, banner });
}

await task(async () => {
  const options = { release: { type: "boolean" }, output: { type: "string" } } as const;
  const { release, output: given } = parseArgs({ args: Deno.args, options }).values;
  const output = resolve(given ?? join(CHECKOUT, "dist", "magicli.tgz"));
  if (release && await onRealStd("tools/pack.ts", [`--output=${output}`])) return;

  await inTemporaryFolder(async (folder) => {
    const root = join(folder, "package");
    await addLibraries(join(root, "lib"));
    const files = {
      ...declarations(),
      "package.json": `${JSON.stringify(MANIFEST, null, 2)}\n`,
      "lib/library.js": await bundled('export { magicli, run } from "./entry/library.ts";'),
      "lib/command.js": await bundled('export { main } from "./entry/command.ts";'),
      "index.js":
        'const { magicli, run } = require("./lib/library.js");\nmodule.exports = Object.assign(magicli, { magicli, run, default: magicli });\n',
      "index.mjs":
        'import magicli from "./index.js";\nconst { run } = magicli;\nexport { magicli, magicli as default, run };\n',
      // Without the `--`, Node takes `--env-file` for its own, wherever it stands.
      "bin.js": '#!/usr/bin/env -S node --\nrequire("./lib/command.js").main();\n',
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
