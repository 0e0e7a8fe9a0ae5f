// Fetches npm packages through another Deno, so that no project or lock file is touched.
import { asFolder, toPath, toUrl } from "../paths.ts";
import { runtime } from "../runtime.ts";

const DOWNLOAD_TIMEOUT_MS = 30_000;

/** Installs a package with its dependencies into `home`, or else into a folder that lasts for this run. */
export function installPackage(name: string, range: string, home: string | undefined): string | undefined {
  const { files } = runtime;
  const into = (cwd: string): string | undefined => {
    files.makeFolder(cwd, 0o700);
    // Deno would take a folder that has lost a file for a whole one.
    if (files.list(cwd).includes("installed")) {
      ["installed", "node_modules"].forEach((name) => files.remove(cwd + name));
    }
    // Runs at the same moment must never read half of it.
    const draft = cwd + crypto.randomUUID();
    files.write(draft, JSON.stringify({ dependencies: { [name]: range } }));
    files.rename(draft, `${cwd}package.json`);
    // A hoisted node_modules has no links, which some Windows machines and file systems can't make.
    const args = ["install", "--quiet", "--no-lock", "--node-modules-dir=manual", "--node-modules-linker=hoisted"];
    if (!new Deno.Command(Deno.execPath(), { args, cwd, stdin: "null" }).outputSync().success) return undefined;
    files.write(`${cwd}installed`, "");
    return asFolder(toUrl(cwd));
  };
  try {
    if (home && runtime.isAllowed({ name: "write", path: toPath(home) })) return into(toPath(home));
  } catch { /* The folder can't be written. */ }
  if (!runtime.isAllowed({ name: "write" })) return undefined;
  try {
    const temporary = files.makeTemporaryFolder();
    runtime.onExit(() => files.remove(temporary));
    return into(`${temporary}/`);
  } catch {
    return undefined;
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

/** Downloads an `npm:` package into Deno's cache. */
export async function downloadPackage(specifier: string): Promise<Download> {
  const graph = await downloadGraph(specifier, ["--no-config", "--no-lock"], DOWNLOAD_TIMEOUT_MS);
  const { npmPackage = "", error = "" } = typeof graph === "string" ? { error: graph } : graph.modules[0] ?? {};
  const path = typeof graph === "string" ? undefined : graph.npmPackages[npmPackage]?.localPath;
  if (path) return { folder: asFolder(toUrl(path)), dependencies: dependencyFolders(graph as Graph) };
  if (/does not exist/.test(error)) return { lacks: "package" };
  return /Could not find npm package/.test(error) ? { lacks: "version" } : {};
}
