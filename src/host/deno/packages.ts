// Fetches npm packages through another Deno, so that no project or lock file is touched.
import { messageOf, orNothing } from "../../base/errors.ts";
import { asFolder, toPath, toUrl } from "../paths.ts";
import { allEnv } from "../permissions.ts";
import { runtime } from "../runtime.ts";

const DOWNLOAD_TIMEOUT_MS = 30_000;

/** Puts a copy of the project's .npmrc into a folder that only the user can read, and gives the way to remove it. */
function lendNpmrc(folder: string, npmrc: string | undefined): () => void {
  if (npmrc) runtime.files.write(`${folder}/.npmrc`, npmrc, 0o600);
  return () => orNothing(() => runtime.files.remove(`${folder}/.npmrc`));
}

interface Installation {
  folder?: string;
  problem?: string;
}

interface Wanted {
  name: string;
  range: string;
  npmrc?: string;
  mostSeconds?: number;
}

function installInto(cwd: string, { name, range, npmrc, mostSeconds = 120 }: Wanted): Installation {
  const { files } = runtime;
  files.makeFolder(cwd, 0o700);
  // Deno would take a folder that has lost a file for a whole one.
  if (files.list(cwd).includes("installed")) ["installed", "node_modules"].forEach((name) => files.remove(cwd + name));
  // Runs at the same moment must never read half of it.
  const draft = cwd + crypto.randomUUID();
  files.write(draft, JSON.stringify({ dependencies: { [name]: range } }));
  files.rename(draft, `${cwd}package.json`);
  // A hoisted node_modules has no links, which some Windows machines and file systems can't make.
  const args = ["install", "--quiet", "--no-lock", "--node-modules-dir=manual", "--node-modules-linker=hoisted"];
  const { spawnSync } = runtime.builtIn<typeof import("node:child_process")>("child_process");
  const takeBack = lendNpmrc(cwd, npmrc);
  const { status, stderr, error } = spawnSync(Deno.execPath(), args, {
    cwd,
    timeout: mostSeconds * 1000,
    encoding: "utf8",
    env: { ...allEnv(), NO_COLOR: "1" },
  });
  takeBack();
  if (Object(error).code === "ETIMEDOUT") return { problem: `the registry did not answer within ${mostSeconds} s.` };
  const [unwritable] = /^.*\(os error (?:13|20|28|30)\)/m.exec(stderr ?? "") ?? [];
  if (unwritable) {
    return { problem: `Deno's cache can't be written: ${unwritable.trim()}. Set DENO_DIR to a folder that can.` };
  }
  if (status !== 0) {
    return { problem: (stderr ?? "").split("Stack backtrace")[0].replace("error: ", "").trim() };
  }
  files.write(`${cwd}installed`, "");
  return { folder: asFolder(toUrl(cwd)) };
}

/** Installs a package with its dependencies into `home`, or else into a folder that lasts for this run. */
export function installPackage(wanted: Wanted, home: string | undefined): Installation {
  const mayWriteHome = home && runtime.isAllowed({ name: "write", path: toPath(home) });
  const atHome = mayWriteHome ? orNothing(() => installInto(toPath(home), wanted)) : undefined;
  if (atHome || !runtime.isAllowed({ name: "write" })) return atHome ?? {};
  try {
    const temporary = runtime.files.makeTemporaryFolder();
    runtime.onExit(() => runtime.files.remove(temporary));
    return installInto(`${temporary}/`, wanted);
  } catch (error) {
    return { problem: `no folder can be written to hold it (${messageOf(error)}).` };
  }
}

export interface Graph {
  modules: { specifier: string; npmPackage?: string; error?: string }[];
  npmPackages: Record<string, { name: string; localPath?: string; dependencies: string[] }>;
}

/** Downloads what a module imports into Deno's cache, and lists it. A string is what Deno said when it failed. */
export async function downloadGraph(specifier: string, flags: string[], timeoutMs?: number): Promise<Graph | string> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["info", "--json", ...flags, specifier],
    stdin: "null",
    signal: timeoutMs ? AbortSignal.timeout(timeoutMs) : undefined,
  }).output();
  const text = new TextDecoder().decode(success ? stdout : stderr);
  return success ? JSON.parse(text) : text;
}

export interface Download {
  folder?: string;
  dependencies?: Record<string, string>;
  /** What the registry answered that it does not have. */
  lacks?: "package" | "version";
}

/** Deno's cache has no node_modules, so each dependency's folder is noted under its dependent's folder and its name. */
export function dependencyFolders({ npmPackages }: Graph): Record<string, string> {
  const folderOf = (id: string): string => asFolder(toUrl(npmPackages[id].localPath!));
  const isThere = (id: string): boolean => Boolean(npmPackages[id]?.localPath);
  const folders: Record<string, string> = {};
  for (const id of Object.keys(npmPackages).filter(isThere)) {
    for (const other of npmPackages[id].dependencies.filter(isThere)) {
      folders[folderOf(id) + npmPackages[other].name] = folderOf(other);
    }
  }
  return folders;
}

async function graphOfPackage(specifier: string, npmrc: string | undefined): Promise<Graph | string> {
  if (!npmrc) return await downloadGraph(specifier, ["--no-config", "--no-lock"], DOWNLOAD_TIMEOUT_MS);
  const folder = runtime.files.makeTemporaryFolder();
  try {
    lendNpmrc(folder, npmrc);
    runtime.files.write(`${folder}/deno.json`, "{}");
    return await downloadGraph(specifier, [`--config=${folder}/deno.json`, "--no-lock"], DOWNLOAD_TIMEOUT_MS);
  } finally {
    runtime.files.remove(folder);
  }
}

/** Downloads an `npm:` package into Deno's cache. */
export async function downloadPackage(specifier: string, npmrc?: string): Promise<Download> {
  const graph = await graphOfPackage(specifier, npmrc);
  const { npmPackage = "", error = "" } = typeof graph === "string" ? { error: graph } : graph.modules[0] ?? {};
  const path = typeof graph === "string" ? undefined : graph.npmPackages[npmPackage]?.localPath;
  if (path) return { folder: asFolder(toUrl(path)), dependencies: dependencyFolders(graph as Graph) };
  if (/does not exist/.test(error)) return { lacks: "package" };
  return /Could not find npm package/.test(error) ? { lacks: "version" } : {};
}
