// What the user named becomes the address of one module, and the manifest that goes with it.
import { Failure, UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";
import { quote } from "../base/text.ts";
import { disk, firstFile, isFolder } from "../host/files.ts";
import { asFolder, displayPath, join, toPath, toUrl } from "../host/paths.ts";
import {
  declaredEntries,
  entriesOf,
  fileCandidates,
  jsrManifest,
  type Manifest,
  manifestOf,
  type Package,
  packageAround,
  packageAt,
  SOURCE_FILE,
} from "./manifest.ts";

export interface Target {
  /** A `file:` URL, or a specifier that Deno resolves. */
  specifier: string;
  /** Not known for a package until it has been downloaded. */
  manifest?: Manifest;
}

export function packageTarget(found: Package): Target {
  const [entry] = entriesOf(disk, found);
  if (entry) return { specifier: entry, manifest: manifestOf(found) };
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
  if (!url.startsWith("file:")) return { specifier: url, manifest: jsrManifest(url) ?? {} };
  const specifier = disk.real(url);
  const found = packageAround(disk, specifier);
  return { specifier, manifest: found && entriesOf(disk, found).includes(specifier) ? manifestOf(found) : {} };
}

function noSuchFile(typed: string, url: string): UsageError {
  const name = toPath(url).split(/[/\\]/).at(-1)!;
  const folder = typed.endsWith(name) ? typed.slice(0, typed.length - name.length) : "";
  const sources = disk.names(join(url, "./")).filter((sibling) => SOURCE_FILE.test(sibling));
  const hint = didYouMean(name, sources, (near) => folder + near) ||
    (/^(@[\w-]+\/)?[\w-]+$/.test(typed) ? ` For the package of that name, write npm:${typed}.` : "");
  return new UsageError(`No such file or folder: ${quote(typed)}.${hint}`);
}

/** `base` is the folder at which a relative path starts, by default the working directory. */
export function findTarget(typed: string, base?: string): Target {
  if (/^(npm|jsr|node|https?):/.test(typed)) return { specifier: typed };
  if (typed.startsWith("file:") && !URL.canParse(typed)) throw new UsageError(`${quote(typed)} is not a valid URL.`);
  const url = typed.startsWith("file:") ? new URL(typed).href : toUrl(typed, base);
  if (!url.startsWith("file:")) return fileTarget(url);
  if (typed && isFolder(url)) return packageTarget(packageAt(disk, asFolder(url)));

  const file = typed && firstFile(disk, SOURCE_FILE.test(url) ? [url] : fileCandidates(url));
  if (!file) throw noSuchFile(typed, url);
  if (!SOURCE_FILE.test(disk.real(file))) {
    throw new UsageError(`${quote(typed)} is not a module: expected .ts, .tsx, .mts, .cts, .js, .jsx, .mjs or .cjs.`);
  }
  return fileTarget(file);
}
