// Joins modules with esbuild. It finds and reads them through magicli, so that a bundle holds the files that would run.
import type * as Esbuild from "esbuild";
import { Failure, messageOf } from "../../base/errors.ts";
import { fingerprint, quote } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { loadLibrary } from "../../host/libraries.ts";
import { displayPath, foldersAbove, isInstalled, isTypeScript, packageFolderOf } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import type { Import } from "../../load/compiling/compiled.ts";
import { packageAround } from "../../load/resolution/manifest.ts";
import { Resolver } from "../../load/resolution/resolve.ts";

export interface Bundling {
  /** The code of the entry, unless the options name entries, and the URL from which its imports resolve. */
  code?: string;
  from: string;
  /** Gives the code of a module that takes the place of an import, if any does. */
  standIn?(wanted: Import, referrer: string): string | undefined;
  /** Where an import leads. By default, the resolver is asked. */
  resolve?(specifier: string, referrer: string, kind: Esbuild.ImportKind): string | undefined;
  /** What esbuild is given for a file. By default, that is its text. `type` is the import's attribute. */
  load?(url: string, type?: string): Esbuild.OnLoadResult;
  /** Whether a file imports CommonJS as Node does. By default, its package decides. */
  importsAsNode?(url: string): boolean;
  /** The folders of the packages that must run, whatever they say of their side effects. */
  runFor?: Set<string>;
  options: Esbuild.BuildOptions;
}

export interface Bundle {
  /** The code of the entry. */
  code: string;
  /** Where the code is split: all of the chunks, by their file names. */
  chunks: Map<string, string>;
}

/** A name for a file that is the same on every machine. The ending `.mts` tells esbuild to import as Node does. */
function nameOf(url: string, from: string, importsAsNode: boolean): string {
  const above = foldersAbove(from);
  const depth = above.findIndex((folder) => url.startsWith(folder));
  const downloaded = /^file:.*?\/(?:npm\/[^/]+|magicli[^/]*\/[^/]+\/node_modules)\/(.*)/.exec(url)?.[1];
  const relative = depth < 0 ? url : `${depth}/${url.slice(above[depth].length)}`;
  const name = url.split("/").at(-1)!.replace(/[^\w-]/g, "_");
  const place = depth > 0 && downloaded ? downloaded : relative;
  return `${fingerprint(place).slice(0, 12)}/${name}${importsAsNode ? ".mts" : ".js"}`;
}

export function textAsItIs(url: string): Esbuild.OnLoadResult {
  const contents = disk.text(url);
  if (contents === undefined) throw new Failure(`${displayPath(url)} can't be read.`);
  if (url.endsWith(".json")) return { contents, loader: "json" };
  return { contents, loader: isTypeScript(url) ? "ts" : "js" };
}

/** Answers esbuild's questions. It knows each file by a name, and this keeps the URL behind each name. */
class Finder {
  readonly urls = new Map<string, string>();
  readonly #resolver: Resolver;

  constructor(private readonly bundling: Bundling) {
    this.#resolver = new Resolver(disk, { entry: bundling.from, downloads: true, isPortable: true });
  }

  #urlOf(specifier: string, referrer: string, kind: Esbuild.ImportKind): string | undefined {
    if (this.bundling.resolve) return this.bundling.resolve(specifier, referrer, kind);
    return this.#resolver.resolve(specifier, referrer, "code", kind === "require-call");
  }

  #asFile(url: string): Esbuild.OnResolveResult {
    const { from, importsAsNode, runFor } = this.bundling;
    const path = nameOf(url, from, importsAsNode ? importsAsNode(url) : this.#resolver.isModule(url));
    this.urls.set(path, url);
    const isPure = isInstalled(url) && packageAround(disk, url)?.manifests.at(-1)?.sideEffects === false;
    return { path, namespace: "module", sideEffects: !isPure || Boolean(runFor?.has(packageFolderOf(url))) };
  }

  async resolve(wanted: Esbuild.OnResolveArgs): Promise<Esbuild.OnResolveResult> {
    const { path: specifier, kind, importer, namespace, pluginData } = wanted;
    const { from, standIn } = this.bundling;
    if (namespace === "built-in") return { external: true };
    const referrer = pluginData ?? this.urls.get(importer) ?? from;
    const isReplaced = standIn?.({ specifier }, referrer);
    const url = isReplaced ? undefined : await withRemote(() => this.#urlOf(specifier, referrer, kind));
    const contents = standIn?.({ specifier, url }, referrer);
    if (contents) return asStandIn(contents, wanted, referrer);

    // The script must have no `import` statement, to run both as CommonJS and as a module.
    if (url?.startsWith("node:")) {
      return kind === "require-call" ? { path: url, external: true } : { path: url, namespace: "built-in" };
    }
    if (url?.startsWith("data:")) return { path: url, namespace: "dataurl" };
    if (url && /^(file|https?):/.test(url)) return this.#asFile(url);
    if (kind !== "import-statement") return { path: specifier, external: true };
    throw new Failure(`${displayPath(referrer)} needs what is not found: ${quote(specifier)}`);
  }

  async load({ path, with: { type } }: Esbuild.OnLoadArgs): Promise<Esbuild.OnLoadResult> {
    const { load = textAsItIs } = this.bundling;
    const url = this.urls.get(path)!;
    await withRemote(() => disk.text(url));
    return load(url, type);
  }
}

function asStandIn(contents: string, wanted: Esbuild.OnResolveArgs, referrer: string): Esbuild.OnResolveResult {
  // A stand-in that imports what it stands for means another module for each file that it stands in.
  const importsIt = /\b(from |require\()"/.test(contents) && contents.includes(wanted.path.split(":").at(-1)!);
  const path = fingerprint(importsIt ? contents + wanted.importer : contents);
  return { path, namespace: "stand-in", pluginData: { contents, referrer } };
}

function pluginFor(finder: Finder): Esbuild.Plugin {
  const filter = /^/;
  return {
    name: "magicli",
    setup({ onResolve, onLoad }): void {
      onResolve({ filter }, (wanted) => finder.resolve(wanted));
      onLoad({ filter, namespace: "module" }, (wanted) => finder.load(wanted));
      onLoad({ filter, namespace: "built-in" }, ({ path }) => ({ contents: `module.exports = require("${path}");` }));
      onLoad({ filter, namespace: "stand-in" }, ({ pluginData }) => ({
        contents: pluginData.contents,
        pluginData: pluginData.referrer,
      }));
    },
  };
}

export async function bundle(bundling: Bundling): Promise<Bundle> {
  const esbuild = loadLibrary<typeof Esbuild>("esbuild");
  const finder = new Finder(bundling);
  try {
    const { outputFiles = [] } = await esbuild.build({
      stdin: bundling.code === undefined ? undefined : { contents: bundling.code },
      bundle: true,
      write: false,
      platform: "node",
      target: "node20",
      charset: "ascii",
      logLevel: "silent",
      tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
      plugins: [pluginFor(finder)],
      ...bundling.options,
    });
    const chunks = new Map(outputFiles.map(({ path, text }) => [path.split(/[/\\]/).at(-1)!, text]));
    return { code: outputFiles[0].text, chunks };
  } catch (error) {
    const [first] = (error as Esbuild.BuildFailure).errors ?? [];
    if (first?.detail instanceof Failure) throw first.detail;
    const url = finder.urls.get(first?.location?.file.replace(/^module:/, "") ?? "") ?? bundling.from;
    throw new Failure(first ? `${displayPath(url)}: ${first.text}` : messageOf(error));
  } finally {
    await esbuild.stop();
  }
}
