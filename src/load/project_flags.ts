// Deno resolves imports with the configuration that it was started with. These are the flags for a target's own.
import { type Files, firstFile } from "../host/files.ts";
import { join, toPath } from "../host/paths.ts";
import { CHECKOUT_CONFIG, IS_BUNDLED, OWN_FOLDER } from "../host/installation.ts";
import { isRecord } from "../base/records.ts";
import { type ImportMap, remapsUrls } from "./import_map.ts";
import { readJsonFile } from "./json_file.ts";
import { aliasesOf, type Config, findProject, importMapOf, type Project } from "./project.ts";
import { isPlainCode, isSelfContained } from "./self_contained.ts";

/** Writes a file outside the user's project, and returns its path. */
export type Scratch = (content: string, extension: string) => string;

/** Whether the running Deno would load the target differently from its own project, or write to a lock file. */
export function needsRestart(files: Files, specifier: string): boolean {
  if (specifier.startsWith("node:")) return false;
  const isLocal = specifier.startsWith("file:");
  if (isLocal && isPlainCode(specifier, files.text(specifier) ?? "")) return false;
  const project = findProject(files, specifier);
  // The portable executable already starts with no configuration and no lock file.
  if (!project && IS_BUNDLED) return false;
  if (!isLocal) return true;
  const changesPlainCode = (config?: Config): boolean =>
    Boolean(config?.content.unstable) || remapsUrls(importMapOf(files, config));
  return changesPlainCode(project?.root) || changesPlainCode(project?.config) || !isSelfContained(files, specifier);
}

/** The project's import map with magicli's own needs added in a scope that the user's code is outside of. */
function combinedImportMap(files: Files, project: Project | undefined): ImportMap | undefined {
  const aliases = aliasesOf(files, project);
  const map = aliases ?? importMapOf(files, project?.root);
  if (!CHECKOUT_CONFIG && !aliases && !remapsUrls(map)) return undefined;
  const own = importMapOf(
    files,
    CHECKOUT_CONFIG ? { url: CHECKOUT_CONFIG, content: readJsonFile(files, CHECKOUT_CONFIG) ?? {} } : undefined,
  );
  // A mapping such as "/": "./" would otherwise move magicli's files, and the target, into the project.
  const unmoved = (folder: string): Record<string, string> => ({ [folder]: folder });
  const ownFiles = unmoved(join(OWN_FOLDER, CHECKOUT_CONFIG ? "../" : "./"));
  const ownScope = { ...own.imports, ...own.scopes[OWN_FOLDER], ...unmoved("file:///") };
  return {
    imports: { ...(remapsUrls(map) ? ownFiles : {}), ...map.imports },
    scopes: { ...map.scopes, [OWN_FOLDER]: ownScope },
  };
}

/** The project's pinned versions count, but Deno gets a copy of the lock file to write to. */
function lockFlags(files: Files, root: Config | undefined, scratch: Scratch): string[] {
  const setting = root?.content.lock;
  const path = isRecord(setting) ? setting.path : setting;
  const content = root && path !== false && files.text(join(root.url, typeof path === "string" ? path : "deno.lock"));
  return content ? [`--lock=${scratch(content, ".lock")}`, "--frozen=false"] : ["--no-lock"];
}

function configFlags(files: Files, project: Project | undefined): string[] {
  const config = project?.config ?? project?.root;
  if (config) return ["--config", toPath(config.url)];
  if (!project) return ["--no-config"];
  const tsconfig = firstFile(files, [join(project.folder, "tsconfig.json")]);
  return ["--node-modules-dir=manual", ...(tsconfig ? ["--config", toPath(tsconfig)] : ["--no-config"])];
}

export function projectFlags(files: Files, specifier: string, scratch: Scratch): string[] {
  const project = findProject(files, specifier);
  const importMap = combinedImportMap(files, project);
  return [
    ...configFlags(files, project),
    ...lockFlags(files, project?.root, scratch),
    ...(importMap ? ["--import-map", scratch(JSON.stringify(importMap), ".json")] : []),
    "--unstable-sloppy-imports",
    "--unstable-detect-cjs",
  ];
}
