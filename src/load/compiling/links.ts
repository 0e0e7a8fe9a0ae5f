// Finds the file behind an import, and tells whether Node would have found the same one by itself.
import { remembering } from "../../base/collections.ts";
import { disk, isFolder } from "../../host/files.ts";
import { displayPath, isRelative, join, packageFolderOf, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { readJsonFile } from "../resolution/json_file.ts";
import { IMPORT_CONDITIONS, splitPackageSpecifier } from "../resolution/manifest.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import { exportedPath } from "../resolution/package_exports.ts";
import { isBuiltIn, type Resolver } from "../resolution/resolve.ts";
import { withoutQuery } from "./compiled.ts";

/** Like the resolver's answer, but with the query that makes an import of the same file another module. */
export function resolveImport(
  resolver: Resolver,
  specifier: string,
  referrer: string,
  requires = false,
): string | undefined {
  const isWindowsPath = /^[a-z]:[/\\]/i.test(specifier);
  if (isWindowsPath) return resolver.resolve(toUrl(specifier), referrer, "code", requires);
  const isLocal = isRelative(specifier) || specifier.startsWith("file:");
  const name = isLocal ? withoutQuery(specifier) : specifier;
  const url = resolver.resolve(name, referrer, "code", requires);
  return url && url + specifier.slice(name.length);
}

/** The file that Node's `import` gives for a package's name or a path in it, without any guessing. */
function packageFileForNode(resolver: Resolver, specifier: string, referrer: string): string | undefined {
  const { name, subpath } = splitPackageSpecifier(specifier);
  const folder = resolver.installedFolder(name, referrer);
  if (!folder) return undefined;
  const { exports, main } = readJsonFile(resolver.files, `${folder}package.json`) ?? {};
  if (!exports && subpath === ".") return resolver.probe(toUrl(typeof main === "string" ? main : "./", folder), "code");
  const path = exports ? exportedPath(exports, subpath, IMPORT_CONDITIONS) : subpath;
  return path && toUrl(path, folder);
}

/** A doubt counts as no, which costs only the time to set up hooks. */
export function isFoundByNode(resolver: Resolver, specifier: string, referrer: string, url?: string): boolean {
  if (!url || isBuiltIn(specifier) || specifier.startsWith("data:")) return url !== undefined;
  if (isRelative(specifier) || specifier.startsWith("file:")) return join(referrer, specifier) === url;
  return packageFileForNode(resolver, specifier, referrer) === url;
}

const namesDeno = remembering((manifest: string) => /"deno"\s*:/.test(disk.text(manifest) ?? ""));

/** Deno would choose that build by itself, also for a project that is to get Node's. */
function hasDenoBuild(resolver: Resolver, specifier: string, referrer: string): boolean {
  const { name } = splitPackageSpecifier(specifier);
  const folder = specifier[0] === "#" ? packageFolderOf(referrer) : resolver.installedFolder(name, referrer);
  return folder !== undefined && namesDeno(`${folder}package.json`);
}

/** Whether an installed package's import may be one that only a bundler, or a setting of Node's, makes sense of. */
export function mayBeLoose(resolver: Resolver, specifier: string, referrer: string): boolean {
  if (isBuiltIn(specifier) || /^\w+:/.test(specifier)) return false;
  if (isRelative(specifier)) return !/\.[cm]?js$/.test(specifier);
  if (runtime.name === "deno" && (nodeSettings().conditions.length || hasDenoBuild(resolver, specifier, referrer))) {
    return true;
  }
  const { name, subpath } = splitPackageSpecifier(specifier);
  if (subpath === "." || /\.[cm]?js$/.test(subpath)) return false;
  const folder = resolver.installedFolder(name, referrer);
  return folder !== undefined && !readJsonFile(resolver.files, `${folder}package.json`)?.exports;
}

/** The answer of `import.meta.resolve`. As on the runtime, a path need not lead to a file, but a package must be there. */
export function resolveForMeta(resolver: Resolver, specifier: string, referrer: string): string {
  const isPath = isRelative(specifier) || specifier.startsWith("file:");
  const asWritten = isPath ? join(referrer, specifier) : packageFileForNode(resolver, specifier, referrer);
  if (asWritten && isFolder(asWritten)) return asWritten;
  const url = resolveImport(resolver, specifier, referrer) ?? asWritten;
  if (url) return url;
  const message = `Cannot find package '${specifier}' imported from ${displayPath(referrer)}`;
  throw Object.assign(new Error(message), { code: "ERR_MODULE_NOT_FOUND" });
}
