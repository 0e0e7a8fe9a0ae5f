// Says why an import can't be loaded, before any of the project has run.
import { Failure } from "../../base/errors.ts";
import { escapeControls } from "../../base/text.ts";
import { displayPath, isInstalled, isRelative, toUrl } from "../../host/paths.ts";
import { type Import, withoutQuery } from "../compiling/compiled.ts";
import { refuseWithoutDeno } from "../downloads.ts";
import { readJsonFile, stringAt } from "../resolution/json_file.ts";
import { IMPORT_CONDITIONS, splitPackageSpecifier } from "../resolution/manifest.ts";
import { exportedPath } from "../resolution/package_exports.ts";
import type { Resolver } from "../resolution/resolve.ts";

/** The modules that no package holds, and what makes each of them up. */
const SUPPLIERS: [pattern: RegExp, supplier: string][] = [
  [/^\$(env|app|service-worker)(\/|$)/, "SvelteKit"],
  [/^astro:/, "Astro"],
  [/^bun(:|$)/, "Bun"],
  [/^#(imports|app|components|build)(\/|$)/, "Nuxt"],
  [/^(virtual:|~icons\/|\/@)/, "a bundler's plug-in"],
  [/\.(css|s[ac]ss|less|styl|pcss)(\?|$)/, "a bundler, since it is a style sheet"],
  [/\.(svg|png|jpe?g|gif|webp|avif|ico|woff2?|vue|svelte|astro|mdx?)(\?|$)|\?(raw|url|inline|worker)$/, "a bundler"],
];

/** The file that a package's manifest promises for a specifier, if the package is there and the file is not. */
function unbuiltFile(resolver: Resolver, specifier: string, referrer: string): string | undefined {
  const { name, subpath } = splitPackageSpecifier(specifier);
  const folder = isRelative(specifier) ? undefined : resolver.installedFolder(name, referrer);
  if (!folder || isInstalled(folder)) return undefined;
  const manifest = readJsonFile(resolver.files, `${folder}package.json`);
  const path = exportedPath(manifest?.exports, subpath, [...IMPORT_CONDITIONS, "require"]) ??
    (subpath === "." ? stringAt(manifest, "main") ?? "index.js" : subpath);
  return toUrl(path, folder);
}

/** Throws if an import statement leads to nothing that can run. */
export function checkImport(resolver: Resolver, { specifier, url, type }: Import, referrer: string): void {
  const isCode = /^file:.*\.([cm]?[jt]sx?|json|node|wasm)$/.test(withoutQuery(url ?? "")) && !/\?(raw|url)$/.test(url!);
  if (url && (isCode || type || url.startsWith("node:"))) return;
  const what = `'${escapeControls(specifier)}' imported from ${displayPath(referrer)}`;
  const [, supplier] = SUPPLIERS.find(([pattern]) => pattern.test(specifier)) ?? [];
  if (supplier) {
    throw new Failure(
      `${what} is supplied only by ${supplier}, so it can't be loaded here.\n` +
        "Move the function to a file that does not import it.",
    );
  }
  if (url) return refuseWithoutDeno(url);
  const unbuilt = unbuiltFile(resolver, specifier, referrer);
  if (unbuilt) {
    throw new Failure(`${what} leads to ${displayPath(unbuilt)}, which is missing. Build that package first.`);
  }
  throw Object.assign(new Error(`Cannot find module ${what}`), { code: "ERR_MODULE_NOT_FOUND" });
}
