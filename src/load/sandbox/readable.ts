// What a sandboxed target may read: its own project and its dependencies. The project is not trusted, so what it
// merely imports from elsewhere is not added.
import { dependencyFolders, downloadGraph } from "../../host/deno/packages.ts";
import { disk, type Files, isFolder } from "../../host/files.ts";
import { handover } from "../../host/installation.ts";
import { asFolder, foldersAbove, join, toUrl } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { isProjectCode } from "../compiling/compiled.ts";
import { openProject } from "../hooks/loader.ts";
import { declarationsFor, nodeTypesFolder } from "../resolution/declaration_files.ts";
import { splitPackageSpecifier } from "../resolution/package_exports.ts";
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
  const files: Files = { ...disk, text: (url) => (read.add(url), disk.text(url)) };
  new Resolver(files).tsconfigsOf(url);
  return [...read].filter((url) => /\/[jt]sconfig[^/]*\.json$/.test(url) && disk.size(url) !== undefined);
}

/** What a Node project's files leave to Deno. Compiling them runs nothing, and installs their `npm:` packages. */
async function remoteImportsOf(entry: string): Promise<string[]> {
  const code = await openProject(entry);
  const reached = new Set([entry]);
  for (const url of reached) {
    try {
      for (const { url: next } of isProjectCode(url) ? code.compiled(url).imports : []) if (next) reached.add(next);
    } catch { /* The sandbox meets the same error, and reports it. */ }
  }
  return [...reached].filter((url) => /^(npm|jsr|https?):/.test(url));
}

/** Downloads what the target needs, which the sandbox can't, and lists the files and folders. `flags` set up its project. */
export async function readableFor(target: Target, flags: string[]): Promise<string[]> {
  const { specifier, namedIn } = target;
  const isLocal = specifier.startsWith("file:");
  const project = isLocal ? projectOf(homeOf(target)) : undefined;
  const readable = isLocal ? [specifier] : [];
  if (project) {
    readable.push(...foldersAbove(project.folder).flatMap((folder) => installedIn(`${folder}node_modules/`)));
    if (!isInNodeModules(specifier)) readable.push(workspaceAround(project), ...tsconfigsOf(specifier));
  }

  const roots = isNodeProject(project)
    ? await remoteImportsOf(specifier)
    : specifier.startsWith("node:")
    ? []
    : [specifier];
  let main = specifier;
  for (const root of roots) {
    const graph = await downloadGraph(root, flags.filter((flag) => flag !== "--unstable-detect-cjs"));
    if (typeof graph === "string") continue;
    const folderOf = (id = ""): string[] =>
      [graph.npmPackages[id]?.localPath ?? []].flat().map((path) => asFolder(toUrl(path)));
    const packages = new Set(graph.modules.flatMap(({ npmPackage }) => npmPackage ?? []));
    for (const id of packages) for (const other of graph.npmPackages[id]?.dependencies ?? []) packages.add(other);
    readable.push(...[...packages].flatMap(folderOf));
    // A file with no project has no folder of its own, only the modules beside and below it.
    const beside = graph.modules.map(({ specifier }) => specifier).filter((url) =>
      isLocal && url.startsWith(join(specifier, "./"))
    );
    readable.push(...project ? [] : beside);
    for (const { specifier: resolved, npmPackage } of graph.modules) {
      const [folder] = folderOf(npmPackage);
      if (!folder) continue;
      const direct = Object.entries(dependencyFolders(graph)).filter(([key]) => key.startsWith(folder));
      Object.assign(handover.located, Object.fromEntries(direct), {
        [`npm:${splitPackageSpecifier(resolved).name}`]: folder,
      });
      if (root.startsWith("npm:") && root === specifier) {
        main = new Resolver(disk).inPackage(folder, splitPackageSpecifier(root).subpath, { view: "code" }) ?? main;
      }
    }
  }

  const resolver = new Resolver(disk, { downloads: true });
  await withRemote(() => {
    if (specifier.startsWith("node:")) nodeTypesFolder(resolver, toUrl("./"));
    else if (!isLocal || namedIn) declarationsFor(resolver, main, true);
  });
  return readable;
}
