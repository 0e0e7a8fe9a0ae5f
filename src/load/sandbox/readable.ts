// What a sandboxed target may read: its own project and its dependencies. The project is not trusted, so what it
// merely imports from elsewhere is not added.
import { reachable } from "../../base/collections.ts";
import { orNothing } from "../../base/errors.ts";
import { dependencyFolders, downloadGraph, type Graph } from "../../host/deno/packages.ts";
import { disk, type Files, isFolder } from "../../host/files.ts";
import { handover } from "../../host/installation.ts";
import { asFolder, foldersAbove, join, toUrl } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { type Import, isProjectCode } from "../compiling/compiled.ts";
import { openProject } from "../hooks/loader.ts";
import { declarationsFor, nodeTypesFolder } from "../resolution/declaration_files.ts";
import { splitPackageSpecifier } from "../resolution/manifest.ts";
import { isInNodeModules, isNodeProject, type Project, projectOf } from "../resolution/project.ts";
import { Resolver } from "../resolution/resolve.ts";
import { isMember, memberPatterns } from "../resolution/workspace.ts";
import { homeOf } from "../restart/project_flags.ts";
import type { Target } from "../target.ts";

function workspaceAround({ folder, root }: Project): string {
  if (root) return join(root.url, "./");
  const holdsIt = (base: string): boolean =>
    disk.size(`${base}pnpm-workspace.yaml`) !== undefined || isMember(base, memberPatterns(disk, base), folder);
  return foldersAbove(folder).find(holdsIt) ?? folder;
}

/** A node_modules folder, and the packages that are linked into it. */
function installedIn(folder: string): string[] {
  const names = disk.names(folder).flatMap((name) =>
    name[0] === "@" ? disk.names(`${folder}${name}/`).map((inner) => `${name}/${inner}`) : name
  );
  const linked = names.map((name) => asFolder(disk.real(toUrl(name, folder))))
    .filter((real) => !real.startsWith(folder) && disk.size(`${real}package.json`) !== undefined);
  const shared = asFolder(disk.real(folder));
  return isFolder(folder) ? [folder, ...shared.endsWith("/node_modules/") ? [shared] : [], ...linked] : [];
}

/** The tsconfig files that a project extends from outside. */
function tsconfigsOf(url: string): string[] {
  const read = new Set<string>();
  const files: Files = {
    ...disk,
    text(url) {
      read.add(url);
      return disk.text(url);
    },
  };
  new Resolver(files).tsconfigsOf(url);
  return [...read].filter((url) => /\/[jt]sconfig[^/]*\.json$/.test(url) && disk.size(url) !== undefined);
}

/** What a Node project's files leave to Deno. Compiling them runs nothing, and installs their `npm:` packages. */
async function remoteImportsOf(entry: string): Promise<string[]> {
  const code = await openProject(entry);
  // If a file can't be compiled, the sandbox meets the same error, and reports it.
  const importsOf = (url: string): Import[] => isProjectCode(url) && orNothing(() => code.compiled(url).imports) || [];
  return reachable([entry], (url) => importsOf(url).flatMap(({ url }) => url ?? [])).filter((url) =>
    /^(npm|jsr|https?):/.test(url)
  );
}

/** The modules whose imports Deno must download before the sandbox starts. */
async function rootsToDownload(specifier: string, project: Project | undefined): Promise<string[]> {
  if (isNodeProject(project)) return await remoteImportsOf(specifier);
  return specifier.startsWith("node:") ? [] : [specifier];
}

function readableInProject(specifier: string, project: Project): string[] {
  const installed = foldersAbove(project.folder).flatMap((folder) => installedIn(`${folder}node_modules/`));
  return isInNodeModules(specifier) ? installed : [...installed, workspaceAround(project), ...tsconfigsOf(specifier)];
}

function downloadedFolder({ npmPackages }: Graph, id = ""): string | undefined {
  const path = npmPackages[id]?.localPath;
  return path && asFolder(toUrl(path));
}

/** The folders of the npm packages that a graph imports, and of all that those depend on. */
function packageFolders(graph: Graph): string[] {
  const imported = graph.modules.flatMap(({ npmPackage }) => npmPackage ?? []);
  return reachable(imported, (id) => graph.npmPackages[id]?.dependencies ?? []).flatMap((id) =>
    downloadedFolder(graph, id) ?? []
  );
}

/** Tells the sandbox where each imported package and its dependencies are, since it can't ask Deno. */
function handOverPackages(graph: Graph): void {
  const dependencies = Object.entries(dependencyFolders(graph));
  for (const { specifier, npmPackage } of graph.modules) {
    const folder = downloadedFolder(graph, npmPackage);
    if (!folder) continue;
    handover.located[`npm:${splitPackageSpecifier(specifier).name}`] = folder;
    Object.assign(handover.located, Object.fromEntries(dependencies.filter(([key]) => key.startsWith(folder))));
  }
}

/** Downloads the target's `@types` package, if it needs one. `graph` is the target's own. */
async function downloadTypes({ specifier, namedIn }: Target, graph: Graph | undefined): Promise<void> {
  const resolver = new Resolver(disk, { downloads: true });
  if (specifier.startsWith("node:")) {
    await withRemote(() => nodeTypesFolder(resolver, toUrl("./")));
    return;
  }
  if (specifier.startsWith("file:") && !namedIn) return;
  const id = specifier.startsWith("npm:") ? graph?.modules.find(({ npmPackage }) => npmPackage)?.npmPackage : undefined;
  const folder = graph && downloadedFolder(graph, id);
  const main = folder &&
    new Resolver(disk).inPackage(folder, splitPackageSpecifier(specifier).subpath, { view: "code" });
  await withRemote(() => declarationsFor(resolver, main ?? specifier, true));
}

/**
 * Downloads what the target needs, which the sandbox can't, and lists the files and folders that it may read. `flags` are
 * the ones that set Deno up for its project.
 */
export async function readableFor(target: Target, flags: string[]): Promise<string[]> {
  const { specifier } = target;
  const isLocal = specifier.startsWith("file:");
  const project = isLocal ? projectOf(homeOf(target)) : undefined;
  const readable = isLocal ? [specifier] : [];
  if (project) readable.push(...readableInProject(specifier, project));

  let ownGraph: Graph | undefined;
  for (const root of await rootsToDownload(specifier, project)) {
    const graph = await downloadGraph(root, flags.filter((flag) => flag !== "--unstable-detect-cjs"));
    if (typeof graph === "string") continue;
    if (root === specifier) ownGraph = graph;
    readable.push(...packageFolders(graph));
    handOverPackages(graph);
  }
  // A file with no project has no folder of its own, only the modules beside and below it.
  if (isLocal && !project && ownGraph) {
    const folder = join(specifier, "./");
    readable.push(...ownGraph.modules.map((module) => module.specifier).filter((url) => url.startsWith(folder)));
  }
  await downloadTypes(target, ownGraph);
  return readable;
}
