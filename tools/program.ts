// The `magicli` command as files that lie in one folder: the bundled program, and the libraries that it carries.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";
import { type Chunking, ownChunks } from "../src/builder/bundling/own_chunks.ts";
import { libraryCode, loaderCode, PARTS_FILE, runTimeCode } from "../src/builder/bundling/own_parts.ts";
import { CALL_LIBRARIES, LIBRARIES, type Library, libraryUrl, loadLibrary } from "../src/host/libraries.ts";
import { CARRIED_DECLARATIONS } from "../src/signature/checker/host.ts";
import { compiledEagerly, inAscii } from "./eager.ts";
import { remembering } from "../src/base/collections.ts";
import { copyName, type Job, JOBS, WHOLE_PARSER } from "../src/swc/small_copies.ts";
import { onlyMarked } from "../src/swc/wasm.ts";
import { CHECKOUT, deno, inTemporaryFolder } from "./task_support.ts";
import { unusedIn, unusedInBuiltTool, type Way } from "./unused_functions.ts";

const pathOf = (name: Library): string => fileURLToPath(libraryUrl(name));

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

/** For each job, which of the parser's functions its small copy has. */
export const parserMarks: () => Promise<Record<Job, string>> = remembering<void, Promise<Record<Job, string>>>(() =>
  inTemporaryFolder(async (folder) => {
    const path = join(folder, "marks.json");
    await deno(["run", "-A", "--quiet", join(CHECKOUT, "tools", "small_parser.ts"), path]);
    return JSON.parse(Deno.readTextFileSync(path));
  })
);

export async function addLibraries(folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const copy = (from: string, name: string): void => copyFileSync(join(dirname(from), name), join(folder, name));
  for (const name of ["wasm.js", WHOLE_PARSER]) copy(pathOf("@swc/wasm"), name);
  const [whole, marks] = [Deno.readFileSync(join(folder, WHOLE_PARSER)), await parserMarks()];
  for (const job of JOBS) Deno.writeFileSync(join(folder, copyName(job)), onlyMarked(whole, marks[job]));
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
  const folders = ([
    "@swc/wasm",
    "typescript",
    "get-tsconfig",
    "@modelcontextprotocol/server",
    "semver",
    "resolve-pkg-maps",
    ...CALL_LIBRARIES,
  ] as const).flatMap(
    (name) => {
      const own = pathOf(name).slice(0, -LIBRARIES[name].main.length);
      const { dependencies = {} } = JSON.parse(Deno.readTextFileSync(join(own, "package.json")));
      return [own, ...Object.keys(dependencies).map((other) => join(own.slice(0, -name.length - 1), other))];
    },
  );
  return [...new Set(folders)].map((folder) => {
    const { name, version, license } = JSON.parse(Deno.readTextFileSync(join(folder, "package.json")));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|thirdpartynotice)/i.test(file));
    return [`${name} ${version} (${license})`, ...texts.map((file) => Deno.readTextFileSync(join(folder, file)))].join(
      "\n\n",
    );
  }).join(`\n\n${"-".repeat(80)}\n\n`);
}

/** A short text starts sooner. The names at its top level stay, for the stacks that MAGICLI_DEBUG shows. */
async function minified(code: string): Promise<string> {
  // esbuild renames nothing that an `eval` could see.
  const { code: short } = await loadLibrary<typeof Esbuild>("esbuild").transform(`eval(0);${code}`, {
    minify: true,
    target: "node20",
    logLevel: "silent",
  });
  return short.replace(/\beval\(0\)[;,]/, "");
}

export async function chunksOf({ options, ...chunking }: Chunking): Promise<Map<string, string>> {
  const define = { MAGICLI_BUILD: JSON.stringify(buildTag()), ...options?.define };
  const chunks = await ownChunks({ ...chunking, options: { ...options, define } });
  for (const [name, code] of chunks) chunks.set(name, inAscii(await minified(code.replace(/^#!.*/, ""))));
  await loadLibrary<typeof Esbuild>("esbuild").stop();
  return chunks;
}

/** Writes the chunks with the libraries, and gives a function that makes one of them start sooner by that way in. */
export async function tryOut(chunks: Map<string, string>, folder: string, way: Way): Promise<(name: string) => string> {
  await addLibraries(folder);
  for (const [name, code] of chunks) Deno.writeTextFileSync(join(folder, name), code);
  const unused = await unusedIn(folder, way);
  return (name) => compiledEagerly(chunks.get(name)!, new Set(unused.get(name)));
}

/** What a bundle needs in order to build tools. */
export async function partsText(): Promise<string> {
  const unusedInChunk = await unusedInBuiltTool();
  const runTime = await runTimeCode((code) => compiledEagerly(code, new Set(unusedInChunk(code))));
  return JSON.stringify({ runTime, loader: await loaderCode() });
}

/** Fills a folder with the program, and gives the names of its modules. The first is the one to start. */
export async function writeProgram(folder: string): Promise<string[]> {
  const chunks = await chunksOf({ entries: { command: "entry/command.ts", cli: "../cli.ts" } });
  const quickened = await tryOut(chunks, folder, "command");
  for (const name of chunks.keys()) Deno.writeTextFileSync(join(folder, name), withHiddenImports(quickened(name)));
  Deno.writeTextFileSync(join(folder, PARTS_FILE), await partsText());
  return [...new Set(["cli.js", ...chunks.keys()])];
}

/** At each start, Deno reads and analyses every file that an `import()` plainly names. */
function withHiddenImports(code: string): string {
  return code.replace(/\bimport\(("\.\/[^"]+")\)/g, "import(String($1))");
}
