// The declaration file that describes a JavaScript file or a `node:` module.
import { type Files, firstFile } from "../../host/files.ts";
import { asFolder, foldersAbove, isInstalled, join, toUrl } from "../../host/paths.ts";
import { readEnv } from "../../host/permissions.ts";
import { lacksVersion, npmPackage } from "../../host/remote.ts";
import {
  bySubpath,
  chosenPath,
  entriesOf,
  IMPORT_CONDITIONS,
  manifestOf,
  type Package,
  packageAround,
  packageAt,
  REQUIRE_CONDITIONS,
} from "./manifest.ts";
import { DECLARATION_FILE, declarationCandidates, JAVASCRIPT_FILE, type Resolver, typesPackageOf } from "./resolve.ts";

const NODE_TYPES = "npm:@types/node@24";
const SELF_TYPES = /^[ \t]*(?:\/\/\/\s*<reference\s+types|\/[/*]\s*@ts-self-types)=["'](\.[^"']+)["']/m;

/** Of the same major version. Where the package has gone ahead of its types, the newest ones are still the nearest. */
function fetchedTypes(files: Files, name: string, major: number): string | undefined {
  const specifier = `npm:${typesPackageOf(name)}`;
  const matching = npmPackage(`${specifier}@${major}`);
  const newest = matching || !lacksVersion(`${specifier}@${major}`) ? undefined : npmPackage(specifier);
  const { version = "" } = newest ? manifestOf(packageAt(files, newest)) : {};
  return matching ?? (parseInt(version) < major ? newest : undefined);
}

/** Asking a registry for the types of any other package would give its name away. */
function isPublic(files: Files, { folder, manifests }: Package, name: string): boolean {
  const isMarked = manifests.some((manifest) =>
    manifest.private || Object(manifest.publishConfig).access === "restricted"
  );
  if (isMarked || !isInstalled(folder)) return false;
  const [scope] = /^@[^/]+/.exec(name) ?? [];
  const home = readEnv("HOME") ?? readEnv("USERPROFILE");
  const folders = [...foldersAbove(folder), ...foldersAbove(toUrl("./")), ...home ? [asFolder(toUrl(home))] : []];
  return !scope || !folders.some((each) => files.text(`${each}.npmrc`)?.includes(`${scope}:registry`));
}

/** `fetches` allows downloading its `@types` package, where there is nothing else. */
export function declarationsFor(resolver: Resolver, url: string, fetches = false): string | undefined {
  const { files } = resolver;
  const named = SELF_TYPES.exec(files.text(url)?.slice(0, 4096) ?? "")?.[1];
  if (named) return resolver.probe(join(url, named), "types");
  if (!url.startsWith("file:")) return undefined;
  const own = packageAround(files, url, "version") ?? packageAround(files, url);
  const sibling = firstFile(files, declarationCandidates(url));
  if (!own) return sibling;

  const exports = bySubpath(own.manifests.at(-1)?.exports);
  const leadsHere = (subpath: string): boolean =>
    [IMPORT_CONDITIONS, REQUIRE_CONDITIONS].some((conditions) =>
      toUrl(chosenPath(exports[subpath], conditions) ?? ".", own.folder) === url
    );
  const subpath = entriesOf(files, own).includes(url)
    ? "."
    : Object.keys(exports).find(leadsHere) ?? `./${url.slice(own.folder.length)}`;
  const published = resolver.inPackage(own.folder, subpath, { view: "types", requires: url.endsWith(".cjs") });
  if (published && DECLARATION_FILE.test(published)) return published;

  const { name = "", version } = manifestOf(own);
  const found = sibling ?? resolver.definitelyTyped(name, subpath, own.folder);
  const folder = !found && fetches && name && version && isPublic(files, own, name) &&
    fetchedTypes(files, name, parseInt(version));
  return folder ? resolver.inPackage(folder, subpath.replace(JAVASCRIPT_FILE, ""), { view: "types" }) : found;
}

/** The folder of `@types/node`: the project's own, or else one that is downloaded. */
export function nodeTypesFolder(resolver: Resolver, referrer: string): string | undefined {
  return resolver.installedFolder("@types/node", referrer) ?? npmPackage(NODE_TYPES);
}
