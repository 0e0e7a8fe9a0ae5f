// What the user named becomes the address of one module, and the manifest that goes with it.
import { Failure, UsageError } from "../base/errors.ts";
import type { Manifest } from "../base/module.ts";
import { didYouMean } from "../base/suggest.ts";
import { quote } from "../base/text.ts";
import { disk, firstFile, isFolder } from "../host/files.ts";
import { projectNpmrc } from "../host/npmrc.ts";
import { asFolder, displayPath, isRelative, join, toPath, toUrl } from "../host/paths.ts";
import { canDownload } from "../host/permissions.ts";
import {
  declaredEntries,
  entriesOf,
  fileCandidates,
  isSourceFile,
  jsrManifest,
  manifestOf,
  type Package,
  packageAround,
  packageAt,
} from "./resolution/manifest.ts";

export interface Target {
  /** A `file:` URL, or a specifier that Deno resolves. */
  specifier: string;
  /** Looked up only when asked for. It is not known for a package until that has been downloaded. */
  manifest?(): Manifest;
  /** For a package that is named as an import would name it: the folder whose project gives the name its meaning. */
  namedIn?: string;
}

export function packageTarget(found: Package): Target {
  const [entry] = entriesOf(disk, found);
  if (entry) return { specifier: entry, manifest: () => manifestOf(found) };
  const folder = displayPath(found.folder);
  const [declared] = declaredEntries(found);
  if (declared) {
    throw new Failure(`Cannot load ${folder}: its entry ${displayPath(declared)} is missing. Build the package first.`);
  }
  throw new UsageError(
    `The folder ${quote(folder)} has no entry: no "exports" or "main" in a manifest, and no mod.ts, index.ts or ` +
      `main.ts (or .js). Name a file in it.`,
  );
}

/** A file takes its package's manifest only if it is that package's entry. */
export function fileTarget(url: string): Target {
  if (!url.startsWith("file:")) return { specifier: url, manifest: () => jsrManifest(url) ?? {} };
  const specifier = disk.real(url);
  const manifest = (): Manifest => {
    const found = packageAround(disk, specifier);
    return found && entriesOf(disk, found).includes(specifier) ? manifestOf(found) : {};
  };
  return { specifier, manifest };
}

class NoSuchFile extends UsageError {}

function noSuchFile(typed: string, url: string): UsageError {
  const name = toPath(url).split(/[/\\]/).at(-1)!;
  const folder = typed.endsWith(name) ? typed.slice(0, typed.length - name.length) : "";
  const sources = disk.names(join(url, "./")).filter(isSourceFile);
  const hint = didYouMean(name, sources, (near) => folder + near) ||
    (/^(@[\w-]+\/)?[\w-]+$/.test(typed) ? ` For the package of that name, write npm:${typed}.` : "");
  return new NoSuchFile(`No such file or folder: ${quote(typed)}.${hint}`);
}

/** `base` is the folder at which a relative path starts, by default the working directory. */
function pathTarget(typed: string, base?: string): Target {
  if (["npm:", "jsr:", "node:", "https:", "http:"].some((scheme) => typed.startsWith(scheme))) {
    return { specifier: typed };
  }
  if (typed.startsWith("file:") && !URL.canParse(typed)) throw new UsageError(`${quote(typed)} is not a valid URL.`);
  const url = typed.startsWith("file:") ? new URL(typed).href : toUrl(typed, base);
  if (!url.startsWith("file:")) return fileTarget(url);
  // Reading is quicker than a process's first `stat`, whose dates load the time zone.
  if (isSourceFile(url) && (disk.text(url) ?? disk.size(url)) !== undefined) return fileTarget(url);
  if (typed && isFolder(url)) return packageTarget(packageAt(disk, asFolder(url)));

  const file = typed && !isSourceFile(url) && firstFile(disk, fileCandidates(url, true).flat());
  if (!file) throw noSuchFile(typed, url);
  if (!isSourceFile(disk.real(file))) {
    throw new UsageError(`${quote(typed)} is not a module: expected .ts, .tsx, .mts, .cts, .js, .jsx, .mjs or .cjs.`);
  }
  return fileTarget(file);
}

/** The target for what is already resolved. */
export function targetOf({ specifier, namedIn }: Omit<Target, "manifest">): Target {
  return { ...specifier.startsWith("file:") ? fileTarget(specifier) : { specifier }, namedIn };
}

/** A name that is no file or folder may be an installed or import-mapped package's. */
export async function findTarget(typed: string, base?: string): Promise<Target> {
  const mayBePrivate = typed.startsWith("npm:") && canDownload && projectNpmrc() !== undefined;
  const installed = mayBePrivate && (await import("./private_package.ts")).privatePackageFile(typed);
  if (installed) return targetOf({ specifier: installed, namedIn: asFolder(toUrl(".")) });
  try {
    return pathTarget(typed, base);
  } catch (error) {
    if (!(error instanceof NoSuchFile) || !typed || isRelative(typed)) throw error;
    const { Resolver } = await import("./resolution/resolve.ts");
    const namedIn = base ?? asFolder(toUrl("."));
    const resolver = new Resolver(disk);
    const found = resolver.resolve(typed, namedIn, "code");
    // An installed package may be called like one of Node's modules.
    const folder = found?.startsWith("node:") && resolver.installedFolder(typed, namedIn);
    const specifier = folder ? resolver.inPackage(folder, ".", { view: "code" }) : found;
    if (!specifier || specifier.startsWith("node:")) throw error;
    return targetOf({ specifier, namedIn });
  }
}
