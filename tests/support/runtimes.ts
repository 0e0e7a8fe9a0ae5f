// The runtimes that magicli is compared with and run on, installed beside the packages that a suite needs.
import { assertEquals } from "@std/assert";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, exec, folderWith } from "./process.ts";

const NODE = `node-${Deno.build.os}-${Deno.build.arch === "aarch64" ? "arm64" : "x64"}`;
const RUNTIMES = [`node20@npm:${NODE}@20.20.2`, `node24@npm:${NODE}@24.24.0`, "bun@1.4.4", "tsx@4.23.16"];

export async function succeed(command, cwd) {
  const { status, stderr } = await exec(command, { cwd });
  assertEquals(status, 0, stderr);
}

/** Runs one of the scripts in a checkout's tools/. */
export const runTool = (checkout, cwd, name, ...args) =>
  succeed([Deno.execPath(), "run", "-A", join(checkout, "tools", name), ...args], cwd);

/** Gives a folder whose node_modules has the packages, and the commands that run a program there in each way. */
export async function installWith(packages, checkout = CHECKOUT) {
  const home = folderWith({ "package.json": {} });
  await Promise.all([
    runTool(checkout, home, "compile.ts", "--portable", "--output=magicli"),
    runTool(checkout, home, "pack.ts", "--output=magicli.tgz"),
  ]);
  const flags = ["--silent", "--no-audit", "--ignore-scripts", "--legacy-peer-deps"];
  await succeed(["npm", "install", ...flags, "./magicli.tgz", ...RUNTIMES, ...packages], home);

  const installed = (path) => join(home, "node_modules", path);
  const [node20, node24] = [installed("node20/bin/node"), installed("node24/bin/node")];
  const bun = installed(`@oven/${readdirSync(installed("@oven"))[0]}/bin/bun`);
  const executable = join(home, "magicli");
  const bin = installed("magicli/bin.js");
  const throughMagicli = {
    "from source": [Deno.execPath(), "run", "-A", "--quiet", join(checkout, "cli.ts")],
    "as the portable executable": [executable],
    "on Node 20": [node20, bin],
    "on Node 24": [node24, bin],
    "on Bun": [bun, bin],
  };
  const tsx = [node24, "--import", installed("tsx/dist/loader.mjs")];
  return { home, node20, node24, bun, tsx, executable, throughMagicli };
}
