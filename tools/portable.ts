// The portable executable: a shell script, followed by an archive of the running Deno, the bundled program and swc.
import { createHash } from "node:crypto";
import { copyFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { compiledEagerly } from "./eager.ts";
import { deno, inTemporaryFolder, succeeds } from "./task_support.ts";

const CACHE = Deno.build.os === "darwin" ? "$HOME/Library/Caches/magicli" : "${XDG_CACHE_HOME:-$HOME/.cache}/magicli";

/**
 * The bundler makes a chunk for each set of lazy modules that share code, and each chunk takes time to load. If all of
 * them import the whole start-up path, that becomes one chunk.
 */
function shareStartUpPath(source: string): void {
  const src = join(source, "src");
  for (const name of readdirSync(src, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"))) {
    for (const [, lazy] of Deno.readTextFileSync(join(src, name)).matchAll(/\bimport\("(\.[^"]*)"\)/g)) {
      const line = `\nimport ${JSON.stringify(join(src, "entry", "command.ts"))};`;
      Deno.writeTextFileSync(join(src, dirname(name), lazy), line, { append: true });
    }
  }
}

/** Every file lies directly in the folder, so that the launcher can move each into place with one rename. */
async function fill(folder: string, source: string): Promise<void> {
  const flags = ["--quiet", "--code-splitting"];
  shareStartUpPath(source);
  await deno(["bundle", ...flags, "--outdir", folder, "cli.ts"], { cwd: source });

  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    Deno.writeTextFileSync(path, compiledEagerly(Deno.readTextFileSync(path).replace(/^#!.*/, "")));
  }
  for (const name of ["wasm.js", "wasm_bg.wasm"]) {
    copyFileSync(fileURLToPath(new URL(name, import.meta.resolve("@swc/wasm"))), join(folder, name));
  }
  copyFileSync(Deno.execPath(), join(folder, "deno"));
}

/** `source` is a copy of the checkout, which this changes. */
export async function buildPortable(source: string, output: string): Promise<void> {
  if (Deno.build.os === "windows") throw new Error("The portable executable is for Linux and macOS.");
  await inTemporaryFolder(async (folder) => {
    const contents = join(folder, "contents");
    await fill(contents, source);
    const names = readdirSync(contents).sort();
    const hash = names.reduce(
      (hash, name) => hash.update(name).update(Deno.readFileSync(join(contents, name))),
      createHash("sha256"),
    );
    const archive = join(folder, "archive.tar.gz");
    if (!await succeeds("tar", ["-czf", archive, ...names], { cwd: contents })) throw new Error("tar failed.");

    const template = Deno.readTextFileSync(new URL("launcher.sh", import.meta.url));
    const launcher = template.replaceAll("@ID@", hash.digest("hex").slice(0, 16)).replace("@CACHE@", () => CACHE)
      .replace("@LINE@", String(template.split("\n").length));
    // A file that is being run can't be written, but it can be replaced.
    await Deno.remove(output).catch(() => {});
    await Deno.writeTextFile(output, launcher, { mode: 0o755 });
    await Deno.writeFile(output, await Deno.readFile(archive), { append: true });
  });
}
