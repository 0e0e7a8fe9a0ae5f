// Packages: their manifests, and the file that a package or a folder stands for.
import { firstOf } from "../../base/collections.ts";
import type { Manifest } from "../../base/module.ts";
import { isRecord } from "../../base/objects.ts";
import { type Files, firstFile } from "../../host/files.ts";
import { foldersAbove, join, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { type JsonFile, readJsonFile, stringAt } from "./json_file.ts";

export interface Package {
  folder: string;
  /** Strongest first. */
  manifests: JsonFile[];
}

const MANIFEST_NAMES = ["deno.json", "deno.jsonc", "jsr.json", "jsr.jsonc", "package.json"];
const DEFAULT_ENTRIES = ["mod.ts", "index.ts", "main.ts", "mod.js", "index.js", "main.js"];
const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"];

export const isSourceFile = (name: string): boolean => EXTENSIONS.some((extension) => name.endsWith(extension));

const NODE_ENDINGS = [".js", ".json", ".node"];

/**
 * The files that an import of `url` may mean, likeliest first: itself, its TypeScript twin, or with an ending; and
 * then a folder's index. Node's own endings come first, unless TypeScript is asking.
 */
export function fileCandidates(url: string, prefersTypeScript: boolean): [files: string[], indexes: string[]] {
  const base = url.replace(/\/$/, "");
  const endings = [
    ...new Set(prefersTypeScript ? [...EXTENSIONS, ...NODE_ENDINGS] : [".js", ...EXTENSIONS, ...NODE_ENDINGS]),
  ];
  const twins = /\.[cm]?jsx?$/.test(url) ? [url.replace(/js(x?)$/, "ts$1"), url.replace(/js$/, "tsx")] : [];
  const named = prefersTypeScript && !url.includes("/node_modules/") ? [...twins, url] : [url, ...twins];
  return [
    base === url ? [...named, ...endings.map((ending) => base + ending)] : [],
    endings.map((ending) => `${base}/index${ending}`),
  ];
}

export function packageAt(files: Files, folder: string): Package {
  const manifests = MANIFEST_NAMES.map((name) => readJsonFile(files, join(folder, name)));
  return { folder, manifests: manifests.filter((manifest) => manifest !== undefined) };
}

/** The nearest package above a file, or the nearest that has `field`. A manifest that only sets `type` makes none. */
export function packageAround(files: Files, url: string, field?: string): Package | undefined {
  for (const folder of foldersAbove(url)) {
    const found = packageAt(files, folder);
    const counts = (file: JsonFile): unknown =>
      field ? file.name && file[field] : file.name ?? file.exports ?? file.main;
    if (found.manifests.some(counts)) return found;
    if (folder.endsWith("/node_modules/")) return undefined;
  }
}

export function manifestOf({ manifests }: Package): Manifest {
  const field = (key: string): string | undefined => manifests.map((file) => stringAt(file, key)).find(Boolean);
  return { name: field("name"), version: field("version"), description: field("description") };
}

/** The name and version in the address of a file on JSR. */
export function jsrManifest(url: string): Manifest | undefined {
  const [, name, version] = /^https?:\/\/[^/]+\/(@[^/]+\/[^/]+)\/(\d+\.\d+\.\d[^/]*)\//.exec(url) ?? [];
  return name ? { name, version } : undefined;
}

export const IMPORT_CONDITIONS = [runtime.name, "node", "import", "module-sync", "default"];
export const REQUIRE_CONDITIONS = ["node", "require", "module-sync", "default"];

/** An `exports` field in its long form, keyed by sub-path. */
export function bySubpath(exports: unknown): Record<string, unknown> {
  return isRecord(exports) && Object.keys(exports).some((key) => key.startsWith(".")) ? exports : { ".": exports };
}

/** The path that the conditions choose for one sub-path. A `null` says that there is to be none. */
export function chosenPath(target: unknown, conditions: readonly string[]): string | null | undefined {
  if (typeof target === "string" || target === null) return target;
  if (Array.isArray(target)) return firstOf(target, (each) => chosenPath(each, conditions) ?? undefined);
  const keys = Object.keys(Object(target)).filter((key) => conditions.includes(key));
  return keys.map((key) => chosenPath(Object(target)[key], conditions)).find((path) => path !== undefined);
}

/** Splits `@scope/name@1/sub` or `npm:name/sub` into a name, a version with its `@`, and a sub-path such as `./sub`. */
export function splitPackageSpecifier(specifier: string): { name: string; version: string; subpath: string } {
  const [, name = "", version = "", rest = ""] =
    /^(?:(?:npm|jsr):\/?)?((?:@[^/]+\/)?[^/@]+)(@[^/]*)?(\/.*)?$/.exec(specifier) ?? [];
  return { name, version, subpath: `.${rest}` };
}

/** The entries that a package's manifests name, strongest first, whether or not those files exist. */
export function declaredEntries({ folder, manifests }: Package): string[] {
  return manifests.flatMap((manifest) => [
    chosenPath(bySubpath(manifest.exports)["."], IMPORT_CONDITIONS),
    chosenPath(bySubpath(manifest.exports)["."], REQUIRE_CONDITIONS),
    stringAt(manifest, "main"),
  ]).flatMap((path) => path ? toUrl(path, folder) : []);
}

/** The files that count as a package's entry. The first is the one that is loaded for it. */
export function entriesOf(files: Files, found: Package): string[] {
  const declared = declaredEntries(found).flatMap((url) => firstFile(files, fileCandidates(url, false).flat()) ?? []);
  const entry = declared.length ? undefined : firstFile(files, DEFAULT_ENTRIES.map((name) => join(found.folder, name)));
  return (entry ? [entry] : declared).map((url) => files.real(url));
}

/** Whether a package.json above a file has the package among its dependencies of any kind. */
export function dependsOn(files: Files, url: string, name: string): boolean {
  return foldersAbove(url).some((folder) => {
    const { dependencies, devDependencies, peerDependencies } = readJsonFile(files, `${folder}package.json`) ?? {};
    return [dependencies, devDependencies, peerDependencies].some((ranges) => name in Object(ranges));
  });
}
