// Joins modules into one with esbuild. It finds and reads them through magicli, so the bundle holds what would run.
import type * as Esbuild from "esbuild";
import { Failure, messageOf } from "../base/errors.ts";
import { fingerprint, quote, shorten } from "../base/text.ts";
import { disk } from "../host/files.ts";
import { loadLibrary } from "../host/libraries.ts";
import { displayPath, foldersAbove } from "../host/paths.ts";
import { withRemote } from "../host/remote.ts";
import type { Import } from "../load/compiling/compiled.ts";
import { isProjectCode } from "../load/compiling/compiled.ts";
import { packageAround } from "../load/resolution/manifest.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import { type Converting, sourceOf } from "./sources.ts";

export interface Bundling {
  /** The code of the entry, and the URL from which its imports resolve. */
  code: string;
  from: string;
  main?: string;
  /** The code of a module that stands in for an import. */
  standIn?(wanted: Import): string | undefined;
  options: Esbuild.BuildOptions;
}

/** Something that a file needs and the bundle does not hold. */
export interface Gap {
  url: string;
  problem: string;
  detail?: string;
}

export interface Bundle {
  code: string;
  /** The URLs of the files in it. */
  inputs: string[];
  gaps: Gap[];
}

const COMPUTED = { "unsupported-require-call": "warning", "unsupported-dynamic-import": "warning" } as const;

/** A name for a file that is the same on every machine. Its ending tells esbuild how Node would import into it. */
function nameOf(resolver: Resolver, url: string, from: string): string {
  const above = foldersAbove(from);
  const depth = above.findIndex((folder) => url.startsWith(folder));
  const downloaded = /^file:.*?\/(?:npm\/[^/]+|magicli[^/]*\/[^/]+\/node_modules\/\.deno)\/(.*)/.exec(url)?.[1];
  const place = depth < 0 ? url : depth && downloaded || `${depth}/${url.slice(above[depth].length)}`;
  const name = url.split("/").at(-1)!.replace(/[^\w.-]/g, "_");
  const isForNode = /\.[jt]sx?$/.test(url) && resolver.isModule(url) &&
    !resolver.compilerOptionsOf(url)?.emitDecoratorMetadata;
  return `${fingerprint(place).slice(0, 12)}/${name}${isForNode ? ".mts" : ""}`;
}

async function attempt({ code, from, main, standIn, options }: Bundling, keepsImports: boolean): Promise<Bundle> {
  const resolver = new Resolver(disk, { entry: from, downloads: true, isPortable: true });
  const converting: Converting = { resolver, main, keepsImports };
  const urls = new Map<string, string>();
  const gaps: Gap[] = [];

  const onResolve = async (
    { path: specifier, kind, importer, namespace }: Esbuild.OnResolveArgs,
  ): Promise<Esbuild.OnResolveResult> => {
    if (namespace === "built-in") return { external: true };
    const referrer = urls.get(importer) ?? from;
    const requires = kind === "require-call";
    const early = standIn?.({ specifier });
    const url = early ? undefined : await withRemote(() => resolver.resolve(specifier, referrer, "code", requires));
    const contents = early ?? standIn?.({ specifier, url });
    if (contents) return { path: fingerprint(contents), namespace: "stand-in", pluginData: contents };
    // The script must have no `import` statement, to run both as CommonJS and as a module.
    if (url?.startsWith("node:")) {
      return requires ? { path: url, external: true } : { path: url, namespace: "built-in" };
    }
    if (url && /^(file|https?):/.test(url) && !url.endsWith(".node")) {
      const path = nameOf(resolver, url, from);
      urls.set(path, url);
      const isPure = !isProjectCode(url) && url.startsWith("file:") &&
        packageAround(disk, url)?.manifests.at(-1)?.sideEffects === false;
      return { path, namespace: "module", sideEffects: !isPure };
    }
    const [problem, detail] = url?.endsWith(".node")
      ? ["a native addon", displayPath(url)]
      : ["what is not found", quote(specifier)];
    // Code may ask for something optional, and do without it.
    if (kind === "import-statement" || (isProjectCode(referrer) && url)) {
      throw new Failure(`${displayPath(referrer)} needs ${problem}: ${detail}`);
    }
    if (!specifier.endsWith(".node") || url) gaps.push({ url: referrer, problem: `may ask for ${problem}`, detail });
    return { path: specifier, external: true };
  };
  const plugin: Esbuild.Plugin = {
    name: "magicli",
    setup(build): void {
      const filter = /^/;
      build.onResolve({ filter }, onResolve);
      build.onLoad({ filter, namespace: "stand-in" }, ({ pluginData }) => ({ contents: pluginData }));
      build.onLoad(
        { filter, namespace: "built-in" },
        ({ path }) => ({ contents: `module.exports = require("${path}");` }),
      );
      build.onLoad({ filter, namespace: "module" }, async ({ path, with: { type } }) => {
        const url = urls.get(path)!;
        await withRemote(() => disk.text(url));
        return sourceOf(converting, url, type);
      });
    },
  };

  const esbuild = loadLibrary<typeof Esbuild>("esbuild");
  const where = ({ location }: Esbuild.Message): string =>
    urls.get(location?.file.replace(/^module:/, "") ?? "") ?? from;
  try {
    const { outputFiles, warnings } = await esbuild.build({
      stdin: { contents: code },
      bundle: true,
      write: false,
      platform: "node",
      target: "node20",
      charset: "ascii",
      logLevel: "silent",
      logOverride: COMPUTED,
      tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
      plugins: [plugin],
      ...options,
    });
    for (const warning of warnings.filter(({ id }) => id in COMPUTED)) {
      const { lineText, column } = warning.location!;
      const call = lineText.slice(column).replace(/__magicli\.nothing \+ /, "");
      gaps.push({
        url: where(warning),
        problem: "computes the name of a module",
        detail: shorten(call.trim().replace(/;$/, ""), 60),
      });
    }
    return { code: outputFiles![0].text, inputs: [...urls.values()].sort(), gaps };
  } catch (error) {
    const [first] = (error as Esbuild.BuildFailure).errors ?? [];
    if (first?.detail instanceof Failure) throw first.detail;
    throw new Failure(first ? `${displayPath(where(first))}: ${first.text}` : messageOf(error));
  } finally {
    await esbuild.stop();
  }
}

export async function bundle(bundling: Bundling): Promise<Bundle> {
  try {
    return await attempt(bundling, false);
  } catch (error) {
    if (!/require call is not allowed/.test(messageOf(error))) throw error;
    return await attempt(bundling, true);
  }
}
