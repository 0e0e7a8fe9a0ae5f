// What a Deno project says of an import: its import maps, its workspace and its lock file.
import { isRecord } from "../../base/objects.ts";
import type { Files } from "../../host/files.ts";
import { join, toUrl } from "../../host/paths.ts";
import { applyImportMap, type ImportMap, toImportMap } from "./import_map.ts";
import { parseJsonc, readJsonFile, stringAt } from "./json_file.ts";
import { IMPORT_CONDITIONS, packageAt, splitPackageSpecifier } from "./manifest.ts";
import { semver } from "./npm_rules.ts";
import { exportedPath } from "./package_exports.ts";
import type { Config, Project } from "./project.ts";
import { foldersMatching, memberPatterns } from "./workspace.ts";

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
    const main = subpath === "." ? stringAt(manifest, "main") : undefined;
    const path = manifest?.exports ? exportedPath(manifest.exports, subpath, IMPORT_CONDITIONS) : main;
    if (path) return toUrl(path, folder);
  }
}

/** A specifier after a Deno project's import maps and workspace have had their say. */
export function mapSpecifier(files: Files, project: Project | undefined, specifier: string, referrer: string): string {
  if (!project?.root) return specifier;
  const mapped = applyImportMap(importMapOf(files, project.config), specifier, referrer) ??
    applyImportMap(importMapOf(files, project.root), specifier, referrer) ?? specifier;
  const mayNameMember = /^(jsr:|[@\w][^:]*$)/.test(mapped);
  return mayNameMember ? resolveMember(files, project.root, mapped) ?? mapped : mapped;
}

/** The text of a Deno project's lock file. */
export function lockOf(files: Files, root: Config | undefined): string | undefined {
  const setting = root?.content.lock;
  const path = isRecord(setting) ? setting.path : setting;
  return root && path !== false ? files.text(join(root.url, typeof path === "string" ? path : "deno.lock")) : undefined;
}

/** Any version will do for a tag such as `latest`, and for no range at all. */
export function satisfies(version: string, range: string): boolean {
  return !range || semver().validRange(range) === null || semver().satisfies(version, range);
}

/** The version that a deno.lock pins for a range. Deno respells ranges there, so one that fits will do. */
export function lockedVersion(lock: string | undefined, name: string, range: string): string | undefined {
  const content = lock ? parseJsonc(lock) : undefined;
  const specifiers = isRecord(content) && isRecord(content.specifiers) ? content.specifiers : {};
  const keys = [
    `npm:${name}@${range || "*"}`,
    ...Object.keys(specifiers).filter((key) => key.startsWith(`npm:${name}@`)),
  ];
  // What follows a `_` are the peer dependencies.
  return keys.flatMap((key) => specifiers[key] ? String(specifiers[key]).split("_")[0] : [])
    .find((version) => satisfies(version, range));
}
