// The ways of running a program: on a runtime alone, and through magicli on each runtime.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { exec, folderWith, writeFiles } from "../support/process.ts";
import { checkOut } from "../support/releases.ts";
import { installWith } from "../support/runtimes.ts";
import { PACKAGES } from "./programs.ts";

const release = Deno.env.get("PARITY_RELEASE");
const installed = await installWith(PACKAGES, release && await checkOut(release));
const { node20, node24, bun, tsx, executable } = installed;

/** The folder in which the programs are written, and the commands that run one through magicli. */
export const { home: HOME, throughMagicli: THROUGH_MAGICLI } = installed;

/** What can be compared of a run. */
export const outcomeOf = ({ status, stdout }) => ({ isFailure: status !== 0, stdout });

/** Calls `go` with no magicli: on Bun, or else on Node, with tsx for TypeScript. It prints a result as magicli does. */
export async function referenceFor(cwd, main, onBun) {
  const isModulePackage = Deno.readTextFileSync(join(cwd, "package.json")).includes("module");
  // Bun takes TypeScript for an ES module, which `require` can't load if it awaits.
  const isCommonJs = main.endsWith(".cjs") || (!isModulePackage && !onBun);
  const driver = `${cwd}.${isCommonJs ? "cjs" : "mjs"}`;
  const path = JSON.stringify(join(cwd, main));
  writeFiles("", {
    [driver]: `${isCommonJs ? `const { go } = require(${path});` : `import { go } from ${path};`}
      Promise.resolve(go()).then((result) => {
        if (result !== undefined) console.log(typeof result === "string" ? result : JSON.stringify(result));
      });`,
  });
  const node = main.endsWith(".ts") ? tsx : [node24];
  return outcomeOf(await exec([...onBun ? [bun] : node, driver], { cwd }));
}

/** Builds a program, removes its source, and gives the commands that run the tool. */
export async function buildFor(cwd, main) {
  const path = join(folderWith(), "tool.mjs");
  const build = await exec([executable, `--build=${path}`, main], { cwd });
  rmSync(cwd, { recursive: true });
  return {
    build,
    ways: {
      // Bun comes first, so that it has to unpack what the tool carries.
      "built, on Bun": [bun, path],
      "built, on Node 20": [node20, path],
      "built, on Node 24": [node24, path],
      "built, on Deno": [Deno.execPath(), "run", "-A", path],
    },
  };
}
