// The tsconfig.json or jsconfig.json that covers a file. get-tsconfig knows the format.
import type * as GetTsconfig from "get-tsconfig";
import { remembering } from "../../base/collections.ts";
import { messageOf } from "../../base/errors.ts";
import { disk, type Files, firstFile } from "../../host/files.ts";
import { loadLibrary, prepareLibrary } from "../../host/libraries.ts";
import { asFolder, displayPath, foldersAbove, join, toPath, toUrl } from "../../host/paths.ts";
import { shortfalls } from "../../host/remote.ts";
import { readJsonFile } from "./json_file.ts";
import { isInNodeModules, TSCONFIG_NAMES } from "./project.ts";

export type CompilerOptions = GetTsconfig.TsConfigJson.CompilerOptions;

export interface Tsconfig {
  folder: string;
  options: CompilerOptions;
  /** Why what it extends was not read. */
  problem?: string;
  /** The URLs that `paths` and `baseUrl` offer for a specifier. */
  aliasesOf(specifier: string): string[];
  includes(url: string): boolean;
  references: string[];
}

export interface Tsconfigs {
  covering(url: string): Tsconfig | undefined;
  /** The sources that a file in a package's `outDir` would be built from. */
  sourcesOf(url: string, packageFolder: string): string[];
}

const slashed = (url: string): string => toPath(url).replaceAll("\\", "/");

/** For a program that can't have the library: the file's own options, and no aliases. */
function readAlone(files: Files, url: string, error: unknown): Tsconfig {
  const options = Object(readJsonFile(files, url)?.compilerOptions);
  shortfalls.push("not allowed");
  return {
    folder: join(url, "./"),
    options,
    problem: messageOf(error),
    aliasesOf: () => [],
    includes: () => true,
    references: [],
  };
}

/** The library's memo of what it asks of the disk. Its reads are answered here, since it knows no UTF-16. */
class Memo extends Map<string, string> {
  constructor(private readonly files: Files) {
    super();
  }

  override get(key: string): string | undefined {
    // Asking about every file also lets the cache see them change.
    const text = this.files.text(toUrl(key.replace(/^\w+:|:utf-?8$/g, "")));
    return key.startsWith("readFileSync:") ? text : super.get(key);
  }
}

function read(files: Files, url: string): Tsconfig {
  let library;
  try {
    library = loadLibrary<typeof GetTsconfig>("get-tsconfig");
  } catch (error) {
    return readAlone(files, url, error);
  }
  const { parseTsconfig, createPathsMatcher, createFilesMatcher } = library;
  const path = slashed(url);

  let config: GetTsconfig.TsConfigJsonResolved, problem;
  try {
    config = parseTsconfig(path, new Memo(files));
  } catch (error) {
    const { extends: _extends, ...own } = readJsonFile(files, url) ?? {};
    config = own;
    if (config.compilerOptions?.paths) config.compilerOptions.baseUrl ??= ".";
    problem = `${displayPath(url)} is read without what it extends: ${messageOf(error)}`;
  }

  const folder = join(url, "./");
  const { compilerOptions: options = {}, references = [] } = config;
  const allowJs = options.allowJs ?? url.endsWith("jsconfig.json");
  // Left to find out whether case matters, the library would write a file.
  const includes = createFilesMatcher({ path, config: { ...config, compilerOptions: { ...options, allowJs } } }, true);
  const aliases = createPathsMatcher({ path, config });
  return {
    folder,
    options,
    problem,
    aliasesOf: (specifier) => (aliases?.(specifier) ?? []).map((alias) => toUrl(alias, folder)),
    includes: (file) => Boolean(includes(slashed(file))),
    references: references.map(({ path }) => toUrl(path.endsWith(".json") ? path : `${path}/tsconfig.json`, folder)),
  };
}

/** The sources from which this tsconfig would build a file of its `outDir`. */
function sourcesUnder({ folder, options: { outDir, rootDir } }: Tsconfig, url: string): string[] {
  const output = outDir && asFolder(toUrl(outDir, folder));
  if (!output || !url.startsWith(output)) return [];
  const path = url.slice(output.length).replace(/\.d\.ts$/, "");
  return (rootDir ? [rootDir] : ["src", "."]).map((root) => asFolder(toUrl(root, folder)) + path);
}

export function createTsconfigs(files: Files): Tsconfigs {
  const at = remembering((url: string) => read(files, url));

  /** A folder's tsconfig and, as they are asked for, those that it refers to. */
  function* inFolder(folder: string): Generator<Tsconfig> {
    const urls = new Set([firstFile(files, TSCONFIG_NAMES.map((name) => folder + name)) ?? []].flat());
    for (const url of urls) {
      yield at(url);
      for (const other of at(url).references) if (files.size(other) !== undefined) urls.add(other);
    }
  }

  return {
    covering(url) {
      if (!url.startsWith("file:") || isInNodeModules(url)) return undefined;
      // A file that none includes, such as a script beside src/, takes the nearest one's settings.
      let nearest: Tsconfig | undefined;
      for (const folder of foldersAbove(url)) {
        for (const tsconfig of inFolder(folder)) {
          if (tsconfig.includes(url)) return tsconfig;
          nearest ??= tsconfig;
        }
        if (nearest && files.size(`${folder}package.json`) !== undefined) break;
      }
      return nearest;
    },
    sourcesOf: (url, packageFolder) =>
      isInNodeModules(url) ? [] : [...inFolder(packageFolder)].flatMap((tsconfig) => sourcesUnder(tsconfig, url)),
  };
}

/** Must be awaited first by a program that may not install the library. */
export async function prepareTsconfig(url: string | undefined): Promise<void> {
  const hasOne = (folder: string): unknown => firstFile(disk, TSCONFIG_NAMES.map((name) => folder + name));
  if (url?.startsWith("file:") && foldersAbove(url).some(hasOne)) await prepareLibrary("get-tsconfig").catch(() => {});
}
