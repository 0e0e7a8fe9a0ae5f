// Writes dist/magicli.
//
//   --portable       a self-unpacking file that needs no download, in place of `deno compile`
//   --target TRIPLE  the platform for `deno compile`
//   --release        use the real @std from JSR in place of the stand-ins
//   --output PATH    write there instead
import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { portableOf } from "../src/builder/portable.ts";
import { denoCompile, isThisPlatform } from "../src/host/deno/compile.ts";
import { withHandover } from "../src/host/installation.ts";
import { EMBEDDED } from "../src/host/libraries.ts";
import { writeProgram } from "./program.ts";
import { CHECKOUT, inTemporaryFolder, onRealStd, task } from "./task_support.ts";

/**
 * Deno must be told as it starts to find packages in node_modules. So the launcher looks for a Node project around the
 * target. It is only a guess that spares a restart: where it is wrong, magicli starts Deno again.
 */
const START = `
__mode= __before= __script=$__folder/cli.js
for __word; do [[ $__word == -* || $__before == --eval ]] || break; __before=$__word; done
if [[ $__word != *:* && $__folder == /* && $__folder != *[%\\#?\\\\]* ]]; then
  [[ $__word == /* ]] || __word=$PWD/$__word
  while [[ $__word && ! -e $__word/deno.json && ! -e $__word/deno.jsonc ]]; do
    if [[ -e $__word/package.json ]]; then
      __mode=--node-modules-dir=manual __script=file://$__script'${withHandover("", { usesNodeModules: true })}'
      break
    fi
    __word=\${__word%/*}
  done
fi
exec "$__folder/deno" run -A -q --no-config --no-lock $__mode --unstable-sloppy-imports --unstable-detect-cjs "$__script" "$@"`;

/** Resolves to `false` if Deno's base binary can't be downloaded. */
async function compile(
  folder: string,
  modules: string[],
  output: string,
  target: string | undefined,
): Promise<boolean> {
  const data = readdirSync(folder).filter((name) => !modules.includes(name));
  for (const name of data) Deno.renameSync(join(folder, name), join(folder, name + EMBEDDED));
  const log = await denoCompile(folder, [
    // This makes the executable resolve the user's node_modules.
    "--node-modules-dir=manual",
    "--unstable-detect-cjs",
    ...modules.slice(1).map((name) => `--include=${name}`),
    ...data.map((name) => `--include=${name}${EMBEDDED}`),
    `--output=${output}`,
    modules[0],
  ], target);
  for (const name of data) Deno.renameSync(join(folder, name + EMBEDDED), join(folder, name));
  if (log) console.error(log);
  return log !== undefined;
}

await task(async () => {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }] as const;
  const options = { portable: flag, release: flag, target: text, output: text };
  const { portable, release, target, output: given } = parseArgs({ args: Deno.args, options }).values;
  if (portable && !isThisPlatform(target)) {
    throw new Error(`The portable executable carries this Deno, so it can't be for ${target}.`);
  }
  const output = resolve(given ?? join(CHECKOUT, "dist", "magicli"));
  if (release && await onRealStd("tools/compile.ts", [...Deno.args, `--output=${output}`])) return;
  await Deno.mkdir(dirname(output), { recursive: true });

  await inTemporaryFolder(async (folder) => {
    const modules = await writeProgram(folder);
    if (!portable && await compile(folder, modules, output, target)) return;
    if (!portable) {
      if (!isThisPlatform(target) || release) throw new Error("Deno's base binary could not be downloaded.");
      console.error("Deno's base binary could not be downloaded, so the portable executable is built instead.");
    }
    const files = Object.fromEntries(readdirSync(folder).map((name) => [name, Deno.readFileSync(join(folder, name))]));
    // A file that is being run can't be written, but it can be replaced.
    await Deno.remove(output).catch(() => {});
    await Deno.writeFile(output, portableOf({ files, start: START, name: "magicli" }), { mode: 0o755 });
  });
  console.log(`Wrote ${output}`);
});
