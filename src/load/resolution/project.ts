// The project around a file: the settings that decide how its imports resolve.
import { firstOf } from "../../base/collections.ts";
import { isRecord } from "../../base/records.ts";
import { disk, type Files, firstFile } from "../../host/files.ts";
import { foldersAbove, join, toUrl } from "../../host/paths.ts";
import { applyImportMap, type ImportMap, toImportMap } from "./import_map.ts";
import { type JsonFile, readJsonFile, stringAt } from "./json_file.ts";
import { packageAt } from "./manifest.ts";
import { bySubpath, IMPORT_CONDITIONS, matchSubpath, splitPackageSpecifier } from "./package_exports.ts";
import { foldersMatching, isMember, memberPatterns } from "./workspace.ts";

export interface Config {
  url: string;
  content: JsonFile;
}

export interface Project {
  /** The nearest folder with a deno.json or a package.json; else with a node_modules; else with a tsconfig.json. */
  folder: string;
  /** The deno.json in that folder. */
  config?: Config;
  /** The deno.json of the workspace that the folder belongs to, or else its own. A Node project has none. */
  root?: Config;
  /** It is a Node project that finds its packages in node_modules. */
  usesNodeModules?: boolean;
}

export const TSCONFIG_NAMES = ["tsconfig.json", "jsconfig.json"];

export const isNodeProject = (project: Project | undefined): boolean => project !== undefined && !project.root;
export const isInNodeModules = (url: string): boolean => url.includes("/node_modules/");

function configAt(files: Files, folder: string): Config | undefined {
  const url = firstFile(files, [`${folder}deno.json`, `${folder}deno.jsonc`]);
  return url ? { url, content: readJsonFile(files, url) ?? {} } : undefined;
}

/** The deno.json of the nearest workspace above a package, if that has one and the package is a member. */
function workspaceConfig(files: Files, folder: string, above: string[]): Config | undefined {
  const workspace = firstOf(above, (base) => {
    const config = configAt(files, base);
    const patterns = config ? memberPatterns(files, base, config.content) : [];
    return patterns.length > 0 && { config, hasIt: isMember(base, patterns, folder) };
  });
  return workspace?.hasIt ? workspace.config : undefined;
}

export function findProject(files: Files, url: string): Project | undefined {
  if (!url.startsWith("file:")) return undefined;
  const folders = foldersAbove(url);
  // An installed package resolves through node_modules alone, whatever settings it was shipped with.
  const installed = folders.findLast((folder) => folder.endsWith("/node_modules/"));
  if (installed) return { folder: join(installed, "../"), usesNodeModules: true };

  for (const [depth, folder] of folders.entries()) {
    const config = configAt(files, folder);
    if (!config && files.size(`${folder}package.json`) === undefined) continue;
    const root = workspaceConfig(files, folder, config?.content.workspace ? [] : folders.slice(depth + 1)) ?? config;
    return { folder, config, root, usesNodeModules: !root };
  }
  const holder = folders.find((folder) => files.names(`${folder}node_modules/`).some((name) => name[0] !== "."));
  const folder = holder ?? folders.find((folder) => firstFile(files, TSCONFIG_NAMES.map((name) => folder + name)));
  return folder ? { folder, usesNodeModules: Boolean(holder) } : undefined;
}

const projects = new Map<string, Project | undefined>();

/** `findProject` on the disk, which a start asks more than once. */
export function projectOf(url: string): Project | undefined {
  return projects.has(url) ? projects.get(url) : projects.set(url, findProject(disk, url)).get(url);
}

/** The import map of a deno.json: written in it, or in the file that it names. */
export function importMapOf(files: Files, config: Config | undefined): ImportMap {
  if (!config) return { imports: {}, scopes: {} };
  const path = stringAt(config.content, "importMap");
  if (!path || config.content.imports || config.content.scopes) return toImportMap(config.content, config.url, true);
  const url = join(config.url, path);
  return toImportMap(readJsonFile(files, url) ?? {}, url, false);
}

function resolveMember(files: Files, { url, content }: Config, specifier: string): string | undefined {
  const { name, subpath } = splitPackageSpecifier(specifier);
  const base = join(url, "./");
  const others = [memberPatterns(files, base, content), content.links].flatMap((each) =>
    foldersMatching(files, base, each)
  );
  for (const folder of [base, ...others]) {
    const manifest = packageAt(files, folder).manifests.find((manifest) => manifest.name === name);
    const path = manifest && matchSubpath(bySubpath(manifest.exports ?? manifest.main), subpath, IMPORT_CONDITIONS);
    if (path) return toUrl(path, folder);
  }
}

/** A specifier after a Deno project's import maps and workspace have had their say. */
export function mapSpecifier(files: Files, project: Project | undefined, specifier: string, referrer: string): string {
  if (!project?.root) return specifier;
  const mapped = applyImportMap(importMapOf(files, project.config), specifier, referrer) ??
    applyImportMap(importMapOf(files, project.root), specifier, referrer) ?? specifier;
  return /^(jsr:|[@\w][^:]*$)/.test(mapped) && resolveMember(files, project.root, mapped) || mapped;
}

/** The text of a Deno project's lock file. */
export function lockOf(files: Files, root: Config | undefined): string | undefined {
  const setting = root?.content.lock;
  const path = isRecord(setting) ? setting.path : setting;
  return root && path !== false ? files.text(join(root.url, typeof path === "string" ? path : "deno.lock")) : undefined;
}
