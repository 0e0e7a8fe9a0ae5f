// The ways of running a program: on a runtime alone, and through magicli on each runtime.
import { assertEquals } from "@std/assert";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, exec, folderWith, writeFiles } from "../support/process.ts";
import { PACKAGES } from "./programs.ts";

const NODE = `node-${Deno.build.os}-${Deno.build.arch === "aarch64" ? "arm64" : "x64"}`;

async function succeed(command, cwd) {
  const { status, stderr } = await exec(command, { cwd });
  assertEquals(status, 0, stderr);
}

/** The folder in which the programs are written. Its node_modules has the runtimes, magicli and the real packages. */
export const HOME = folderWith({ "package.json": {} });

const tool = (name, ...args) => succeed([Deno.execPath(), "run", "-A", join(CHECKOUT, "tools", name), ...args], HOME);
await Promise.all([tool("compile.ts", "--portable", "--output=magicli"), tool("pack.ts", "--output=magicli.tgz")]);
const runtimes = [`node20@npm:${NODE}@20.20.2`, `node24@npm:${NODE}@24.24.0`, "bun@1.4.4", "tsx@4.23.16"];
await succeed(["npm", "install", "--silent", "--ignore-scripts", "./magicli.tgz", ...runtimes, ...PACKAGES], HOME);

const installed = (path) => join(HOME, "node_modules", path);
export const [NODE_20, NODE_24] = [installed("node20/bin/node"), installed("node24/bin/node")];
export const BUN = installed(`@oven/${readdirSync(installed("@oven"))[0]}/bin/bun`);
export const EXECUTABLE = join(HOME, "magicli");
const BIN = installed("magicli/bin.js");

export const THROUGH_MAGICLI = {
  "from source": [Deno.execPath(), "run", "-A", "--quiet", join(CHECKOUT, "cli.ts")],
  "as the portable executable": [EXECUTABLE],
  "on Node 20": [NODE_20, BIN],
  "on Node 24": [NODE_24, BIN],
  "on Bun": [BUN, BIN],
};

/** What can be compared of a run. */
export const outcomeOf = ({ status, stdout }) => ({ isFailure: status !== 0, stdout });

/** Calls `go` with no magicli: on Bun, or else on Node, with tsx for TypeScript. It prints a result as magicli does. */
export async function referenceFor(cwd, main, onBun) {
  const isCommonJs = main.endsWith(".cjs") || !Deno.readTextFileSync(join(cwd, "package.json")).includes("module");
  const driver = `${cwd}.${isCommonJs ? "cjs" : "mjs"}`;
  const path = JSON.stringify(join(cwd, main));
  writeFiles("", {
    [driver]: `${isCommonJs ? `const { go } = require(${path});` : `import { go } from ${path};`}
      Promise.resolve(go()).then((result) => {
        if (result !== undefined) console.log(typeof result === "string" ? result : JSON.stringify(result));
      });`,
  });
  const node = main.endsWith(".ts") ? [NODE_24, "--import", installed("tsx/dist/loader.mjs")] : [NODE_24];
  return outcomeOf(await exec([...onBun ? [BUN] : node, driver], { cwd }));
}

/** Builds a program, removes its source, and gives the commands that run the tool. */
export async function buildFor(cwd, main) {
  const path = join(folderWith(), "tool.mjs");
  const build = await exec([EXECUTABLE, `--build=${path}`, main], { cwd });
  rmSync(cwd, { recursive: true });
  return {
    build,
    ways: {
      // Bun comes first, so that it has to unpack what the tool carries.
      "built, on Bun": [BUN, path],
      "built, on Node 20": [NODE_20, path],
      "built, on Node 24": [NODE_24, path],
      "built, on Deno": [Deno.execPath(), "run", "-A", path],
    },
  };
}
