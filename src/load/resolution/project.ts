// The project around a file: the settings that decide how its imports resolve.
import { firstOf, remembering } from "../../base/collections.ts";
import { disk, type Files, firstFile } from "../../host/files.ts";
import { foldersAbove, join } from "../../host/paths.ts";
import { type JsonFile, readJsonFile } from "./json_file.ts";
import { isMember, memberPatterns } from "./workspace.ts";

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

/** `findProject` on the disk, which a start asks more than once. */
export const projectOf: (url: string) => Project | undefined = remembering((url) => findProject(disk, url));
