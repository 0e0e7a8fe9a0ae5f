// Works out the flags that start Deno under a target's own configuration, since Deno can't change that once it runs.
import type { Files } from "../../host/files.ts";
import { CARRIES_LIBRARIES, CHECKOUT_CONFIG, handover, OWN_FOLDER } from "../../host/installation.ts";
import { join, toPath } from "../../host/paths.ts";
import { importMapOf, lockOf } from "../resolution/deno_project.ts";
import { type ImportMap, remapsUrls } from "../resolution/import_map.ts";
import { readJsonFile } from "../resolution/json_file.ts";
import { type Config, isInNodeModules, type Project, projectOf } from "../resolution/project.ts";
import type { Target } from "../target.ts";
import { needsOf } from "./self_contained.ts";

/** Writes a file outside the user's project, and returns its path. */
export type Scratch = (content: string, extension: string) => string;

/** The file or folder whose project a target belongs to. A downloaded package belongs to the one that names it. */
export const homeOf = ({ specifier, namedIn }: Target): string =>
  specifier.startsWith("file:") ? specifier : namedIn ?? specifier;

/** Whether the running Deno would load the target differently from its own project, or write to a lock file. */
export function needsRestart(files: Files, target: Target, hasCompany = false): boolean {
  const { specifier } = target;
  if (specifier.startsWith("node:")) return false;
  const isLocal = specifier.startsWith("file:");

  const project = projectOf(homeOf(target));
  // The portable executable already starts with no configuration and no lock file.
  const isSetUp = CARRIES_LIBRARIES && !project?.root &&
    Boolean(project?.usesNodeModules) === Boolean(handover.usesNodeModules);
  if (!isLocal) return !isSetUp;
  if (isSetUp && isInNodeModules(specifier)) return false;
  const changesPlainCode = (config?: Config): boolean =>
    config?.url !== CHECKOUT_CONFIG && (Boolean(config?.content.unstable) || remapsUrls(importMapOf(files, config)));
  const needs = needsOf(files, specifier);
  return needs.storage || (!isSetUp && (needs.project || hasCompany)) || changesPlainCode(project?.root) ||
    changesPlainCode(project?.config);
}

/** The project's import map with magicli's own needs added in a scope that the user's code is outside of. */
function combinedImportMap(files: Files, project: Project | undefined): ImportMap | undefined {
  const map = importMapOf(files, project?.root);
  if (!CHECKOUT_CONFIG && !remapsUrls(map)) return undefined;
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
  const content = lockOf(files, root);
  return content ? [`--lock=${scratch(content, ".lock")}`, "--frozen=false"] : ["--no-lock"];
}

/** Deno keeps `localStorage` by the configuration's path, so a project without one gets an empty one of its own. */
function configFlags(project: Project | undefined, home: string, scratch: Scratch, hasStorage: boolean): string[] {
  const config = project?.config ?? project?.root;
  if (config) return ["--config", toPath(config.url)];
  const own = hasStorage ? ["--config", scratch(`// ${project?.folder ?? home}\n{}`, ".jsonc")] : ["--no-config"];
  return [...own, ...project?.usesNodeModules ? ["--node-modules-dir=manual"] : []];
}

/** Where Deno installs into node_modules by itself, it also runs the install scripts that the project allows, unfenced. */
export function withoutInstalling(target: Target): string[] {
  const { nodeModulesDir, vendor } = projectOf(homeOf(target))?.root?.content ?? {};
  const mode = nodeModulesDir ?? vendor;
  return mode === "auto" || mode === true ? ["--node-modules-dir=none"] : [];
}

export function projectFlags(files: Files, target: Target, scratch: Scratch): string[] {
  const project = projectOf(homeOf(target));
  const hasStorage = target.specifier.startsWith("file:") && needsOf(files, target.specifier).storage;
  const importMap = combinedImportMap(files, project);
  return [
    ...configFlags(project, homeOf(target), scratch, hasStorage),
    ...lockFlags(files, project?.root, scratch),
    ...(importMap ? ["--import-map", scratch(JSON.stringify(importMap), ".json")] : []),
    "--unstable-sloppy-imports",
    "--unstable-detect-cjs",
  ];
}
