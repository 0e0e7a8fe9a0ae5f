// Lays out what a tool carries as one tree, in which the runtime finds each package from the files that need it. The
// project keeps its shape under `app/`. Packages are placed as npm places them, so that no link is needed.
import { disk } from "../../host/files.ts";
import { folderOf, foldersAbove, isInstalled, packageFolderOf } from "../../host/paths.ts";
import { readJsonFile, stringAt } from "../../load/resolution/json_file.ts";
import { splitPackageSpecifier } from "../../load/resolution/manifest.ts";
import { fileOf, type Graph, isOwn, isRemote, type Module } from "../graph/graph.ts";
import { type Cargo, packageFiles } from "./cargo.ts";

export interface Layout {
  /** The URL of each file's source, by its place in the tree. A place is a relative URL. */
  files: Map<string, string>;
  /** Where a file is in the tree, if it is there or would be. */
  placeOf(url: string): string | undefined;
}

/** Bun reads the last two by itself. */
const SETTINGS_FILES = ["package.json", "tsconfig.json", "jsconfig.json"];

/** A need of a package, by the place of the folder that has the need. */
type Need = [from: string, name: string, folder: string];

function commonFolder(urls: string[]): string {
  return foldersAbove(urls[0] ?? "file:///").find((folder) => urls.every((url) => url.startsWith(folder))) ??
    "file:///";
}

/** The name under which an edge wants a package. An alias or an import map may have given it another. */
function nameFor(specifier: string, folder: string): string {
  const { name } = splitPackageSpecifier(specifier);
  const own = stringAt(readJsonFile(disk, `${folder}package.json`), "name");
  return /^[@\w]/.test(specifier) && (folder.endsWith(`/${name}/`) || !own) ? name : own ?? name;
}

/** Puts each package at the top if its name is free there, and else inside whatever needs it. Gives folders by place. */
function placePackages(first: Need[], needsOf: (folder: string) => [string, string][]): Map<string, string> {
  const placed = new Map<string, string>();
  const needs = [...first];
  for (const [from, name, folder] of needs) {
    const searched = foldersAbove(`file:///${from}`).map((above) =>
      `${above.slice("file:///".length)}node_modules/${name}/`
    );
    const found = searched.find((place) => placed.has(place));
    if (found && placed.get(found) === folder) continue;
    const place = found ? searched[0] : searched.at(-1)!;
    if (placed.has(place)) continue;
    placed.set(place, folder);
    needs.push(...needsOf(folder).map(([name, other]): Need => [place, name, other]));
  }
  return placed;
}

const modulesIn = (graph: Graph, folder: string): Module[] =>
  [...graph.modules.values()].filter(({ url }) => isInstalled(url) && packageFolderOf(url) === folder);

/** A file and the manifests above it, as far as `top`, which say how it is to be run. */
function withSettings(url: string, top: string): string[] {
  const folders = foldersAbove(url).filter((folder) => folder.startsWith(top));
  const settings = folders.flatMap((folder) => SETTINGS_FILES.map((name) => folder + name));
  return [url, ...settings.filter((each) => disk.size(each) !== undefined)];
}

/** The folder that holds all of the project's carried files, and their manifests. */
function rootOf({ entry, resolver }: Graph, own: string[]): string {
  const projectFolderOf = (url: string): string[] => [(isOwn(url) && resolver.projectOf(url)?.folder) || []].flat();
  const home = projectFolderOf(entry);
  return commonFolder(home.length ? [...own, ...home, ...own.flatMap(projectFolderOf)] : own);
}

/** The folder of each carried package, by its place. `ownPlace` says where a file of the project is. */
function packagePlaces(graph: Graph, cargo: Cargo, ownPlace: Layout["placeOf"]): Map<string, string> {
  const isCarried = (file: string): boolean =>
    isInstalled(file) && (cargo.projectReason !== undefined || cargo.packages.has(packageFolderOf(file)));
  /** The other carried packages that a module imports. */
  const importedBy = ({ url, edges }: Module): [name: string, folder: string][] =>
    edges.flatMap((edge): [string, string][] => {
      const file = fileOf(edge);
      if (!file || !isCarried(file)) return [];
      const folder = packageFolderOf(file);
      const isItsOwn = isInstalled(url) && packageFolderOf(url) === folder;
      return isItsOwn ? [] : [[nameFor(edge.specifier, folder), folder]];
    });

  const needs: Need[] = [];
  if (isCarried(graph.entry)) {
    needs.push(["", nameFor(".", packageFolderOf(graph.entry)), packageFolderOf(graph.entry)]);
  }
  for (const module of graph.modules.values()) {
    if (isCarried(module.url)) continue;
    for (const [name, folder] of importedBy(module)) {
      needs.push([folderOf(ownPlace(module.url) ?? `bundled/${needs.length}/`), name, folder]);
    }
  }
  for (const [name, folder] of cargo.named) needs.push(["app/", name, folder]);
  return placePackages(needs, (folder) => [
    ...cargo.dependencies.get(folder) ?? [],
    ...modulesIn(graph, folder).flatMap(importedBy),
  ]);
}

export function layoutOf(graph: Graph, cargo: Cargo): Layout {
  const isWhole = cargo.projectReason !== undefined;
  const modules = [...graph.modules.values()];
  const own = isWhole ? [...modules.map(({ url }) => url).filter(isOwn), ...cargo.assets] : [];
  const root = rootOf(graph, own);
  const ownPlace = (url: string): string | undefined => {
    if (isRemote(url)) return `remote/${url.replace(/^https?:\/\//, "").replace(/[:?#]/g, "_")}`;
    return isWhole && url.startsWith(root) ? `app/${url.slice(root.length)}` : undefined;
  };
  const placed = packagePlaces(graph, cargo, ownPlace);

  const files = new Map<string, string>();
  for (const url of own.flatMap((url) => withSettings(url, root))) files.set(ownPlace(url)!, url);
  for (const { url } of modules) if (isWhole && isRemote(url)) files.set(ownPlace(url)!, url);
  for (const [place, folder] of placed) {
    const reached = modulesIn(graph, folder).flatMap(({ url }) => withSettings(url, folder));
    for (const url of cargo.packages.has(folder) ? packageFiles(folder) : reached) {
      files.set(place + url.slice(folder.length), url);
    }
  }

  const firstPlaces = new Map([...placed].toReversed().map(([place, folder]) => [folder, place]));
  function placeOf(url: string): string | undefined {
    if (!isInstalled(url)) return ownPlace(url);
    const place = firstPlaces.get(packageFolderOf(url));
    return place && place + url.slice(packageFolderOf(url).length);
  }
  return { files, placeOf };
}
