// Writes dist/magicli.
//
//   --portable       a self-unpacking file that needs no download, in place of `deno compile`
//   --target TRIPLE  the platform for `deno compile`
//   --release        use the real @std from JSR in place of the stand-ins
//   --output PATH    write there instead
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildPortable } from "./portable.ts";
import { CHECKOUT, copyCheckout, deno, inTemporaryFolder, task } from "./task_support.ts";

/** The first makes the executable resolve the user's node_modules. It embeds every node_modules that it finds. */
const SETTINGS = ["--node-modules-dir=manual", "--unstable-detect-cjs", "--unstable-sloppy-imports"];

const SWC = "src/entry/dependencies.ts";

/** Resolves to `false` if Deno's base binary can't be downloaded. */
async function compile(source: string, output: string, target: string | undefined): Promise<boolean> {
  // Without this, the build succeeds with no swc inside.
  await deno(["install", "--quiet", "--node-modules-dir=auto", "--entrypoint", SWC], { cwd: source });
  const platform = target ? ["--target", target] : [];
  const args = [
    "compile",
    "--allow-all",
    "--no-check",
    "--include",
    SWC,
    ...SETTINGS,
    ...platform,
    "--output",
    output,
    "cli.ts",
  ];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd: source }).output();
  const log = new TextDecoder().decode(stderr);
  if (!success && /error[^]*(denort|base binary)/.test(log)) return false;
  console.error(log.trimEnd());
  if (!success) throw new Error("deno compile failed.");
  return true;
}

await task(async () => {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }] as const;
  const options = { portable: flag, release: flag, target: text, output: text };
  const { portable, release = false, target, output: given } = parseArgs({ args: Deno.args, options }).values;
  const isForHere = !target || target === Deno.build.target;
  if (portable && !isForHere) {
    throw new Error(`The portable executable carries this Deno, so it can't be for ${target}.`);
  }
  const output = resolve(given ?? join(CHECKOUT, "dist", "magicli"));
  await Deno.mkdir(dirname(output), { recursive: true });

  await inTemporaryFolder(async (source) => {
    copyCheckout(source, release);
    if (!portable && await compile(source, output, target)) return;
    if (!portable) {
      if (!isForHere || release) throw new Error("Deno's base binary could not be downloaded.");
      console.error("Deno's base binary could not be downloaded, so the portable executable is built instead.");
    }
    await buildPortable(source, output);
  });
  console.log(`Wrote ${output}`);
});
