// The npm packages that magicli itself needs now and then. Importing them by name would not do: the target's project
// may resolve npm packages its own way, and Deno would install them there.
import { Failure, messageOf } from "../base/errors.ts";
import { fingerprint } from "../base/text.ts";
import { runtimeFolder } from "./cache_folder.ts";
import { downloadPackage, installPackage } from "./deno/packages.ts";
import { disk } from "./files.ts";
import {
  CARRIES_LIBRARIES,
  DEPENDENCIES,
  handover,
  IS_BUNDLED,
  IS_FROM_NPM_TARBALL,
  OWN_FOLDER,
} from "./installation.ts";
import { projectNpmrc } from "./npmrc.ts";
import { asFolder, join, toPath } from "./paths.ts";
import { canRunDeno } from "./permissions.ts";
import { runtime } from "./runtime.ts";
import { whileDoingNow } from "./waiting.ts";

interface LibraryFacts {
  job: string;
  /** The file of the package that `require` loads. */
  main: string;
  /** The file that a bundle of magicli has beside it. */
  carried: string;
  /** If that file is a bundle of the package: what it exports. */
  entry?: string;
  /** That bundle requires nothing, so it can run without starting Node compatibility. */
  isDetached?: boolean;
}

export const LIBRARIES = {
  "@swc/wasm": { job: "the parser that reads parameters", main: "wasm.js", carried: "wasm.js" },
  "typescript": { job: "TypeScript's checker", main: "lib/typescript.js", carried: "typescript.js" },
  "get-tsconfig": {
    job: "the reader of tsconfig.json",
    main: "dist/index.cjs",
    carried: "tsconfig.cjs",
    entry: 'export * from "./index.mjs";',
  },
  "@modelcontextprotocol/server": {
    job: "the MCP server",
    main: "dist/index.cjs",
    carried: "mcp.cjs",
    entry:
      'export { isJSONRPCRequest, ProtocolError, Server } from "./index.mjs"; export { serveStdio } from "./stdio.mjs";',
  },
  "@clack/prompts": {
    job: "the library that asks questions",
    main: "dist/index.mjs",
    carried: "prompts.cjs",
    entry: 'export { password, select, text } from "./index.mjs";',
  },
  "yaml": {
    job: "the reader of YAML",
    main: "dist/index.js",
    carried: "yaml.cjs",
    isDetached: true,
    entry: 'export { isAlias, isCollection, isNode, isPair, parseDocument, visit } from "../browser/index.js";',
  },
  "smol-toml": {
    job: "the reader of TOML",
    main: "dist/index.cjs",
    carried: "toml.cjs",
    isDetached: true,
    entry: 'export { parse } from "./index.js";',
  },
  "dotenv": {
    job: "the reader of env files",
    main: "dist/index.cjs",
    carried: "dotenv.cjs",
    entry: 'export { parse } from "./index.cjs";',
  },
  // A bundle has the code of these two in it.
  "resolve-pkg-maps": { job: "the reader of a package's exports", main: "dist/index.cjs", carried: "" },
  "semver": { job: "the reader of version ranges", main: "index.js", carried: "" },
  "esbuild": { job: "the bundler", main: "lib/main.js", carried: "" },
  "ignore": { job: "the reader of .gitignore", main: "index.js", carried: "" },
} satisfies Record<string, LibraryFacts>;

export type Library = keyof typeof LIBRARIES;

/** The libraries that a call may need, whatever started it. */
export const CALL_LIBRARIES = ["@clack/prompts", "yaml", "smol-toml", "dotenv"] as const;

/** The libraries that finding a module and reading its types may need. */
export const READING_LIBRARIES: Library[] = IS_BUNDLED
  ? ["@swc/wasm", "get-tsconfig"]
  : ["@swc/wasm", "get-tsconfig", "resolve-pkg-maps", "semver"];

const { located } = handover;
const imported = new Map<Library, unknown>();
/** Why a package could not be installed, by its name. */
export const installProblems: Map<string, string> = new Map();

const present = (url: string | undefined): string | undefined => url && disk.size(url) !== undefined ? url : undefined;

/** `deno compile` would take a script or a .d.ts file for a part of the program, unless it has this ending too. */
export const EMBEDDED = ".data";

/** Another file of the library that `url` belongs to. */
export const beside = (url: string, name: string): string =>
  join(url, name) + (runtime.isCompiled && CARRIES_LIBRARIES ? EMBEDDED : "");

/** The folder of a package in a node_modules of magicli's own. `proof` is a file that it must have. */
export function installedPackage(name: string, range: string, proof: string, installs = true): string | undefined {
  // A project's own registry may have another package under the same name, and is not trusted with magicli's libraries.
  const npmrc = Object.hasOwn(LIBRARIES, name) ? undefined : projectNpmrc();
  const home = runtimeFolder(
    encodeURIComponent(`${name}@${range}`).replace(/%../g, "+") + (npmrc ? fingerprint(npmrc) : ""),
  );
  const inside = `node_modules/${name}/`;
  const folderIn = (root: string | undefined): string | undefined =>
    root && present(root + inside + proof) && asFolder(disk.real(root + inside));
  const installed = home && present(`${home}installed`) && folderIn(home);
  if (installed) return installed;
  if (!installs || !canRunDeno()) return undefined;
  const { folder, problem } = whileDoingNow(
    `Downloading ${name}`,
    () => installPackage({ name, range, npmrc }, home),
    true,
  );
  if (problem) installProblems.set(name, problem);
  return folderIn(folder);
}

/** The URL of a library's main file, if that can be had at once. `installs` allows a download. */
export function findLibrary(name: Library, installs = true): string | undefined {
  const { main, carried } = LIBRARIES[name];
  const installed = (): string | undefined => {
    const folder = installedPackage(name, DEPENDENCIES[name].split("@").at(-1)!, main, installs);
    return folder && folder + main;
  };
  // These depend on nothing, so the copy that Deno keeps for a library user will do.
  const isImportable = ["@swc/wasm", "resolve-pkg-maps", "semver"].includes(name) && !CARRIES_LIBRARIES &&
    !handover.isRestarted;
  const url = located[name] ?? present(CARRIES_LIBRARIES && carried ? beside(OWN_FOLDER, carried) : undefined) ??
    present(isImportable ? runtime.resolve(name)?.replace(/\.mjs$/, ".cjs") : undefined) ?? installed();
  if (url) located[name] = url;
  return url;
}

function unavailable(name: Library, reason = "it could not be downloaded."): Failure {
  if (installProblems.has(name)) return new Failure(`Cannot load ${LIBRARIES[name].job}: ${installProblems.get(name)}`);
  const remedy = IS_FROM_NPM_TARBALL
    ? `Add it to the project: npm install ${DEPENDENCIES[name].slice("npm:".length)}`
    : runtime.name === "deno" && !runtime.isCompiled
    ? `Add it to the project ("deno add ${DEPENDENCIES[name]}"), or run with -A and a network connection.`
    : "Install magicli again.";
  return new Failure(`Cannot load ${LIBRARIES[name].job}: ${reason}\n${remedy}`);
}

/** Makes a library ready to be loaded. A program that may not install it can still import it. */
export async function prepareLibrary(name: Library): Promise<void> {
  if (imported.has(name)) return;
  const url = findLibrary(name);
  if (url?.endsWith(".mjs")) imported.set(name, await (await import("./module_hooks.ts")).importInstalled(url));
  if (url) return;
  const folder = name === "@swc/wasm" && canRunDeno() && (await downloadPackage(DEPENDENCIES[name])).folder;
  if (folder) {
    located[name] = folder + LIBRARIES[name].main;
    return;
  }
  try {
    const specifier = IS_FROM_NPM_TARBALL ? name : DEPENDENCIES[name];
    const parts = [await import(specifier)];
    if (name === "@modelcontextprotocol/server") parts.push(await import(`${specifier}/stdio`));
    imported.set(name, Object.assign({}, ...parts.flatMap((part) => [part.default, part])));
  } catch (error) {
    throw unavailable(name, messageOf(error).split(/\n|(?<=\.) /)[0]);
  }
}

/** The URL of a library's main file. It throws if that can't be had. */
export function libraryUrl(name: Library): string {
  const url = findLibrary(name);
  if (!url) throw unavailable(name);
  return url;
}

/** `load` runs a library's main file. By default that is `require`, which starts Node compatibility. */
export function loadLibrary<Exports>(name: Library, load?: (url: string) => unknown): Exports {
  if (imported.has(name)) return imported.get(name) as Exports;
  const url = libraryUrl(name);
  if (load) return load(url) as Exports;
  if (!CARRIES_LIBRARIES || !("isDetached" in LIBRARIES[name])) return requireUrl(url) as Exports;
  imported.set(name, runDetached(url, {}));
  return imported.get(name) as Exports;
}

export function requireUrl(url: string): object {
  return runtime.builtIn<typeof import("node:module")>("module").createRequire(url)(toPath(url));
}

/** Runs a CommonJS file that needs nothing of Node but what `variables` holds. */
export function runDetached(url: string, variables: Record<string, unknown>): unknown {
  const module = { exports: {} };
  const run = new Function("module", "exports", ...Object.keys(variables), runtime.files.readText(toPath(url)));
  run(module, module.exports, ...Object.values(variables));
  return module.exports;
}
