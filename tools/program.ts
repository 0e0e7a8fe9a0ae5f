// The `magicli` command as files that lie in one folder: the bundled program, and the libraries that it carries.
import type * as Esbuild from "esbuild";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { libraryCode, LOADER_FILE, loaderCode, RUNTIME_FILE, runTimeCode } from "../src/builder/bundling/own_parts.ts";
import { CALL_LIBRARIES, LIBRARIES, type Library, loadLibrary } from "../src/host/libraries.ts";
import { CARRIED_DECLARATIONS } from "../src/signature/checker/host.ts";
import { compiledEagerly, inAscii } from "./eager.ts";
import { CHECKOUT, copyCheckout, deno, inTemporaryFolder } from "./task_support.ts";
import { unusedFunctions } from "./unused_functions.ts";

const pathOf = (name: Library): string => loadLibrary(name, fileURLToPath);

export function sourceFiles(): string[] {
  const src = join(CHECKOUT, "src");
  return readdirSync(src, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts")).sort().map((
    name,
  ) => join(src, name));
}

/** Tells this build's cache entries from those of any other with the same version. */
export function buildTag(): string {
  return sourceFiles().reduce((hash, path) => hash.update(Deno.readFileSync(path)), createHash("sha256")).digest("hex")
    .slice(0, 16);
}

export async function addLibraries(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const copy = (from: string, name: string): void => copyFileSync(join(dirname(from), name), join(folder, name));
  for (const name of ["wasm.js", "wasm_bg.wasm"]) copy(pathOf("@swc/wasm"), name);
  const typescript = pathOf("typescript");
  copy(typescript, "typescript.js");
  // One file, because the launcher counts the files at every start.
  const declarations = readdirSync(dirname(typescript)).filter((name) => /^lib\.(es|decorators)/.test(name)).sort()
    .map((name) => [name, Deno.readTextFileSync(join(dirname(typescript), name))]);
  Deno.writeTextFileSync(join(folder, CARRIED_DECLARATIONS), JSON.stringify(Object.fromEntries(declarations)));
  for (const name of ["get-tsconfig", "@modelcontextprotocol/server", ...CALL_LIBRARIES] as const) {
    Deno.writeTextFileSync(join(folder, LIBRARIES[name].carried), await libraryCode(name));
  }
  Deno.writeTextFileSync(join(folder, "LICENSES.txt"), licences());
}

/** The licence of each package that is carried, and of those that are bundled into it. */
function licences(): string {
  const folders =
    (["@swc/wasm", "typescript", "get-tsconfig", "@modelcontextprotocol/server", ...CALL_LIBRARIES] as const).flatMap(
      (name) => {
        const own = pathOf(name).slice(0, -LIBRARIES[name].main.length);
        const { dependencies = {} } = JSON.parse(Deno.readTextFileSync(join(own, "package.json")));
        return [own, ...Object.keys(dependencies).map((other) => join(own.slice(0, -name.length - 1), other))];
      },
    );
  return folders.map((folder) => {
    const { name, version, license } = JSON.parse(Deno.readTextFileSync(join(folder, "package.json")));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|thirdpartynotice)/i.test(file));
    return [`${name} ${version} (${license})`, ...texts.map((file) => Deno.readTextFileSync(join(folder, file)))].join(
      "\n\n",
    );
  }).join(`\n\n${"-".repeat(80)}\n\n`);
}

/**
 * The bundler makes a chunk for each set of lazy modules that share code, and each chunk takes time to load. If all of
 * them import the whole start-up path, that becomes one chunk.
 */
function shareStartUpPath(copy: string): void {
  const start = JSON.stringify(join(copy, "src", "entry", "command.ts"));
  for (const path of sourceFiles().map((path) => join(copy, path.slice(CHECKOUT.length)))) {
    for (const [, lazy] of Deno.readTextFileSync(path).matchAll(/\bimport\("(\.[^"]*)"\)/g)) {
      Deno.writeTextFileSync(join(dirname(path), lazy), `\nimport ${start};`, { append: true });
    }
  }
}

/** Bundles some of the checkout's modules into chunks that load as they are needed. `change` may edit a copy of it first. */
export async function writeChunks(
  folder: string,
  entries: string[],
  change?: (copy: string) => void,
): Promise<string[]> {
  await inTemporaryFolder(async (copy) => {
    copyCheckout(copy, false);
    // With lazy dynamic imports, the bundler can't load a JSR package that only a lazy module imports.
    const { unstable: _unstable, ...config } = JSON.parse(Deno.readTextFileSync(join(copy, "deno.json")));
    Deno.writeTextFileSync(join(copy, "deno.json"), JSON.stringify(config));
    change?.(copy);
    shareStartUpPath(copy);
    await deno(["bundle", "--quiet", "--code-splitting", "--outdir", folder, ...entries], { cwd: copy });
  });
  return readdirSync(folder);
}

/** Fills a folder with the program, and gives the names of its modules. The first is the one to start. */
export async function writeProgram(folder: string): Promise<string[]> {
  const modules = [...new Set(["cli.js", ...await writeChunks(folder, ["cli.ts"])])];
  const tag = buildTag();
  const esbuild = loadLibrary<typeof Esbuild>("esbuild");
  // A shorter text starts sooner. The names stay, for the stacks that MAGICLI_DEBUG shows.
  const options = { minifySyntax: true, minifyWhitespace: true };
  for (const path of modules.map((name) => join(folder, name))) {
    const { code } = await esbuild.transform(Deno.readTextFileSync(path).replace(/^#!.*/, ""), options);
    Deno.writeTextFileSync(path, `var MAGICLI_BUILD = "${tag}";\n${inAscii(code)}`);
  }
  await addLibraries(folder);
  const unused = await unusedFunctions(join(folder, modules[0]));
  for (const name of modules) {
    const path = join(folder, name);
    Deno.writeTextFileSync(path, compiledEagerly(Deno.readTextFileSync(path), unused.get(name)));
  }
  Deno.writeTextFileSync(join(folder, RUNTIME_FILE), await runTimeCode());
  Deno.writeTextFileSync(join(folder, LOADER_FILE), await loaderCode());
  return modules;
}
