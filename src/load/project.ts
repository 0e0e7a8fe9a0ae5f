// The project around a file: the settings that decide how its imports resolve.
import { isRecord } from "../base/records.ts";
import { type Files, firstFile } from "../host/files.ts";
import { asFolder, foldersAbove, join, toUrl } from "../host/paths.ts";
import { applyImportMap, type ImportMap, toImportMap } from "./import_map.ts";
import { type JsonFile, readJsonFile, stringAt } from "./json_file.ts";
import { packageAt } from "./manifest.ts";
import { bySubpath, IMPORT_CONDITIONS, matchSubpath, splitPackageSpecifier } from "./package_exports.ts";

export interface Config {
  url: string;
  content: JsonFile;
}

export interface Project {
  /** The nearest folder with a deno.json, a package.json or a node_modules. */
  folder: string;
  /** The deno.json in that folder. */
  config?: Config;
  /** The deno.json of the workspace that the folder belongs to, or else its own. */
  root?: Config;
}

function configAt(files: Files, folder: string): Config | undefined {
  const url = firstFile(files, [join(folder, "deno.json"), join(folder, "deno.jsonc")]);
  return url ? { url, content: readJsonFile(files, url) ?? {} } : undefined;
}

function expandFolders(files: Files, base: string, patterns: unknown): string[] {
  const step = (folder: string, segment: string): string[] => {
    if (!segment.includes("*")) return [asFolder(toUrl(segment, folder))];
    const pattern = new RegExp(`^${segment.split(/\*+/).map(RegExp.escape).join(".*")}$`);
    return files.names(folder).filter((name) => pattern.test(name)).map((name) => asFolder(toUrl(name, folder)));
  };
  const expand = (pattern: string): string[] =>
    pattern.split("/").filter(Boolean).reduce(
      (folders, segment) => folders.flatMap((folder) => step(folder, segment)),
      [join(base, pattern.startsWith("/") ? "/" : "./")],
    );
  return Array.isArray(patterns) ? patterns.filter((pattern) => typeof pattern === "string").flatMap(expand) : [];
}

function memberFolders(files: Files, { url, content: { workspace } }: Config): string[] {
  return expandFolders(files, url, isRecord(workspace) ? workspace.members : workspace);
}

export function findProject(files: Files, url: string): Project | undefined {
  if (!url.startsWith("file:")) return undefined;
  const folders = foldersAbove(url);
  // An installed package resolves through node_modules alone, whatever settings it was shipped with.
  const installed = folders.findLast((folder) => folder.endsWith("/node_modules/"));
  if (installed) return { folder: join(installed, "../") };

  for (const [depth, folder] of folders.entries()) {
    const config = configAt(files, folder);
    if (!config && files.size(join(folder, "package.json")) === undefined) continue;
    const above = config?.content.workspace ? [] : folders.slice(depth + 1);
    const workspace = above.values().map((parent) => configAt(files, parent)).find((found) => found?.content.workspace);
    return { folder, config, root: workspace && memberFolders(files, workspace).includes(folder) ? workspace : config };
  }
  const folder = folders.find((folder) => files.names(join(folder, "node_modules/")).some((name) => name[0] !== "."));
  return folder ? { folder } : undefined;
}

/** The import map of a deno.json: written in it, or in the file that it names. */
export function importMapOf(files: Files, config: Config | undefined): ImportMap {
  if (!config) return { imports: {}, scopes: {} };
  const path = stringAt(config.content, "importMap");
  if (!path || config.content.imports || config.content.scopes) return toImportMap(config.content, config.url, true);
  const url = join(config.url, path);
  return toImportMap(readJsonFile(files, url) ?? {}, url, false);
}

/** The `paths` of a Node project's tsconfig.json, as far as an import map can say the same. */
export function aliasesOf(files: Files, project: Project | undefined): ImportMap | undefined {
  const options = project && !project.root &&
    readJsonFile(files, join(project.folder, "tsconfig.json"))?.compilerOptions;
  if (!isRecord(options) || !isRecord(options.paths)) return undefined;
  const base = asFolder(toUrl(stringAt(options, "baseUrl") ?? ".", project!.folder));
  const imports = Object.entries(options.paths).flatMap(([alias, targets]) => {
    const [name, path] = [alias, String([targets].flat()[0])].map((text) => text.replace(/\/\*$/, "/"));
    const isMappable = name.endsWith("/") === path.endsWith("/") && !/\*|\.d\.ts$|node_modules/.test(name + path);
    return isMappable ? [[name, toUrl(path, base)]] : [];
  });
  return imports.length ? { imports: Object.fromEntries(imports), scopes: {} } : undefined;
}

function resolveMember(files: Files, root: Config, specifier: string): string | undefined {
  const { name, subpath } = splitPackageSpecifier(specifier);
  const links = expandFolders(files, root.url, root.content.links);
  for (const folder of [join(root.url, "./"), ...memberFolders(files, root), ...links]) {
    const manifest = packageAt(files, folder).manifests.find((manifest) => manifest.name === name);
    const path = manifest && matchSubpath(bySubpath(manifest.exports ?? manifest.main), subpath, IMPORT_CONDITIONS);
    if (path) return toUrl(path, folder);
  }
}

/** A specifier after the project's import maps and workspace have had their say. */
export function mapSpecifier(files: Files, project: Project | undefined, specifier: string, referrer: string): string {
  const aliases = aliasesOf(files, project);
  if (!project?.root) return aliases && applyImportMap(aliases, specifier, referrer) || specifier;
  const mapped = applyImportMap(importMapOf(files, project.config), specifier, referrer) ??
    applyImportMap(importMapOf(files, project.root), specifier, referrer) ?? specifier;
  return /^(jsr:|[@\w][^:]*$)/.test(mapped) && resolveMember(files, project.root, mapped) || mapped;
}
