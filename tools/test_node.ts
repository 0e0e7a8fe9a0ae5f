// Runs the end-to-end and the library tests on the npm package, under the `node` that is on the PATH. `--from=FILE` names
// the package to test, or else one is built. Other arguments go to `deno test`.
import { copyFileSync, cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "../src/builder/bundling/bundle.ts";
import { isMagicli } from "../src/builder/survey.ts";
import { CHECKOUT, deno, inTemporaryFolder, succeeds, task } from "./task_support.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const from = Deno.args.find((word) => word.startsWith("--from="));

/** Its programs are Deno's. tests/shipping/npm_test.ts has those for Node. */
const DENO_ONLY = "programs_test.ts";

/** The library's tests as one script, which imports the installed package. */
async function libraryTests(): Promise<string> {
  const names = readdirSync(join(CHECKOUT, "tests/library")).filter((name) => name !== DENO_ONLY);
  const url = pathToFileURL(join(CHECKOUT, "tests/library/all.ts")).href;
  const { code } = await bundle({
    code:
      `import { onNode, onUnload } from "../support/deno_on_node.js"; Object.assign(globalThis, { onNode, onUnload });
      ${names.map((name) => `await import("./${name}");`).join("\n")}`,
    from: url,
    standIn: (wanted) =>
      isMagicli(wanted)
        ? "module.exports = packed;"
        // The tests' helpers borrow a little of the source.
        : wanted.url?.endsWith("/src/host/runtime.ts")
        ? 'export * from "../../src/host/any_runtime.ts";'
        : undefined,
    options: {
      format: "esm",
      banner: {
        js:
          'import packed from "magicli"; import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
      },
      define: { "Deno": "onNode", "addEventListener": "onUnload", "import.meta.url": JSON.stringify(url) },
    },
  });
  return code;
}

await task(() =>
  inTemporaryFolder(async (cwd) => {
    const run = async (program: string, args: string[], env = {}): Promise<void> => {
      if (!await succeeds(program, args, { cwd, env })) throw new Error(`${program} ${args[0]} failed.`);
    };
    if (from) copyFileSync(from.slice("--from=".length), join(cwd, "magicli.tgz"));
    else await deno(["run", "-A", join(CHECKOUT, "tools/pack.ts"), "--output", join(cwd, "magicli.tgz")]);
    // On Windows, npm and the commands that it installs are batch files, which only a shell can start.
    const install = ["npm", "install", "--silent", "--no-audit", "--prefix", ".", "./magicli.tgz"];
    const [program, ...args] = IS_WINDOWS ? ["cmd", "/c", ...install] : install;
    await run(program, args);
    const command = IS_WINDOWS
      ? ["node", "--", join(cwd, "node_modules/magicli/bin.js")]
      : [join(cwd, "node_modules/.bin/magicli")];
    await inTemporaryFolder(async (fixtures) => {
      cpSync(join(CHECKOUT, "fixtures"), fixtures, { recursive: true });
      const env = { MAGICLI: JSON.stringify(command), MAGICLI_FIXTURES: fixtures, MAGICLI_NODE: "1" };
      Deno.writeTextFileSync(join(cwd, "library_test.mjs"), await libraryTests());
      // fast-check needs iterator helpers, which Node 20 has only behind a flag.
      const helpers = await succeeds("node", ["-e", "process.exitCode = +!globalThis.Iterator"], { cwd });
      const flags = helpers ? [] : ["--harmony-iterator-helpers"];
      await run("node", ["--test-reporter=spec", ...flags, "library_test.mjs"], env);
      await deno(
        ["test", "-A", "--no-check", "--parallel", ...Deno.args.filter((word) => word !== from), "tests/e2e/"],
        { cwd: CHECKOUT, env },
      );
    });
  })
);
