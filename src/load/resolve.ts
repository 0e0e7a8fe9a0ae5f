// Finds the file behind an import without running anything, so that types can be followed from file to file.
import { isRecord } from "../base/records.ts";
import { type Files, firstFile } from "../host/files.ts";
import { asFolder, foldersAbove, join, toUrl } from "../host/paths.ts";
import { jsrModule, npmPackage } from "../host/remote.ts";
import { isRelative } from "./import_map.ts";
import { readJsonFile, stringAt } from "./json_file.ts";
import { entriesOf, fileCandidates, manifestOf, packageAround } from "./manifest.ts";
import {
  bySubpath,
  IMPORT_CONDITIONS,
  matchSubpath,
  REQUIRE_CONDITIONS,
  splitPackageSpecifier,
} from "./package_exports.ts";
import { findProject, mapSpecifier, type Project } from "./project.ts";

/** Which file an import leads to: the one that runs, or the one that a type checker reads. */
export type View = "code" | "types";

export const DECLARATION_FILE = /\.d\.[cm]?ts$/;
export const JAVASCRIPT_FILE = /\.(?:[cm]?js|jsx)$/;

const NODE_TYPES = "npm:@types/node@24";
const SELF_TYPES = /^\s*(?:\/\/\/\s*<reference\s+types|\/[/*]\s*@ts-self-types)=["'](\.[^"']+)["']/m;

function declarationCandidates(url: string): string[] {
  // Declarations that were built from TypeScript may still name its files.
  if (/\.[cm]?ts$/.test(url)) return [url.replace(/\.([cm]?ts)$/, ".d.$1")];
  if (!JAVASCRIPT_FILE.test(url)) return [`${url}.d.ts`, `${asFolder(url)}index.d.ts`];
  return [url.replace(/\.([cm]?)jsx?$/, ".d.$1ts"), url.replace(JAVASCRIPT_FILE, ".d.ts")];
}

function probe(files: Files, url: string, view: View): string | undefined {
  // Each guess at a remote name would be a request, and remote imports name their files in full.
  if (!url.startsWith("file:")) return url;
  const code = fileCandidates(url);
  const typescript = code.filter((candidate) => /\.[cm]?tsx?$/.test(candidate));
  const file = firstFile(files, view === "code" ? code : [...typescript, ...declarationCandidates(url), ...code]);
  return file && files.real(file);
}

function inPackage(files: Files, folder: string, subpath: string, view: View, requires: boolean): string | undefined {
  const manifest = readJsonFile(files, join(folder, "package.json"));
  const conditions = [...(requires ? REQUIRE_CONDITIONS : IMPORT_CONDITIONS), ...(view === "types" ? ["types"] : [])];
  const fields = subpath !== "." ? [] : view === "types" ? ["types", "typings", "main"] : ["main"];
  const found = [
    matchSubpath(bySubpath(manifest?.exports), subpath, conditions),
    ...fields.map((field) => stringAt(manifest, field)),
    subpath === "." ? "./" : subpath,
  ].values().map((path) => path && probe(files, toUrl(path, folder), view)).filter(Boolean);
  const first = found.next().value;
  return (view === "types" && first && JAVASCRIPT_FILE.test(first) && found.find(isTyped)) || first;
}

function isTyped(url: string | undefined): boolean {
  return url !== undefined && !JAVASCRIPT_FILE.test(url);
}

export function installedFolder(files: Files, name: string, referrer: string): string | undefined {
  if (!referrer.startsWith("file:")) return undefined;
  const marks = ["package.json", "index.js", "index.d.ts"];
  return foldersAbove(referrer)
    .map((folder) => join(folder, `node_modules/${name}/`))
    .find((folder) => firstFile(files, marks.map((mark) => folder + mark)));
}

function fromDefinitelyTyped(files: Files, name: string, subpath: string, referrer: string): string | undefined {
  const folder = installedFolder(files, `@types/${name.replace(/^@(.*)\//, "$1__")}`, referrer);
  return folder && inPackage(files, folder, subpath.replace(JAVASCRIPT_FILE, ""), "types", false);
}

/** Deno's own package cache has no node_modules, so a dependency there is found by the range that asks for it. */
function downloadedDependency(files: Files, name: string, referrer: string): string | undefined {
  if (referrer.includes("/node_modules/") || !/\/npm\/[^/]+\/.+\/\d+\.\d+\.\d+[^/]*\//.test(referrer)) return undefined;
  const { dependencies } = packageAround(files, referrer)?.manifests.at(-1) ?? {};
  return isRecord(dependencies) && dependencies[name] ? npmPackage(`npm:${name}@${dependencies[name]}`) : undefined;
}

function resolvePackage(files: Files, specifier: string, referrer: string, view: View, requires: boolean) {
  const { name, version, subpath } = splitPackageSpecifier(specifier);
  const own = referrer.startsWith("file:") ? packageAround(files, referrer) : undefined;
  const folder = own && manifestOf(own).name === name ? own.folder : installedFolder(files, name, referrer) ??
    (specifier.startsWith("npm:") ? npmPackage(`npm:${name}${version}`) : downloadedDependency(files, name, referrer));
  const file = folder && inPackage(files, folder, subpath, view, requires);
  return view === "types" && !isTyped(file) && fromDefinitelyTyped(files, name, subpath, referrer) || file;
}

/** Resolves imports for one reading of a program. `requires` is set for a CommonJS `require`. */
export type Resolver = (specifier: string, referrer: string, view: View, requires?: boolean) => string | undefined;

export function createResolver(files: Files): Resolver {
  const projects = new Map<string, Project | undefined>();
  return function resolve(written, referrer, view, requires = false): string | undefined {
    const folder = referrer.slice(0, referrer.lastIndexOf("/") + 1);
    if (!projects.has(folder)) projects.set(folder, findProject(files, referrer));
    const specifier = mapSpecifier(files, projects.get(folder), written, referrer);

    if (isRelative(specifier) || /^(file|https?):/.test(specifier)) {
      return probe(files, join(referrer, specifier), view);
    }
    if (specifier.startsWith("jsr:")) return jsrModule(specifier);
    if (specifier.startsWith("#")) {
      const own = packageAround(files, referrer);
      const imports = own?.manifests.at(-1)?.imports;
      const target = isRecord(imports) ? matchSubpath(imports, specifier, IMPORT_CONDITIONS) : undefined;
      return own && target && target[0] !== "#" ? resolve(target, own.folder, view) : undefined;
    }
    return /^(?!npm:)\w+:/.test(specifier) ? undefined : resolvePackage(files, specifier, referrer, view, requires);
  };
}

/** The declaration file that describes a JavaScript file, if its package or `@types` has one. */
export function declarationsFor(files: Files, url: string): string | undefined {
  const named = SELF_TYPES.exec(files.text(url)?.slice(0, 4096) ?? "")?.[1];
  if (named) return probe(files, join(url, named), "types");
  if (!url.startsWith("file:")) return undefined;
  const own = packageAround(files, url);
  const sibling = firstFile(files, declarationCandidates(url));
  if (!own) return sibling;

  const exports = bySubpath(own.manifests.at(-1)?.exports);
  const leadsHere = (subpath: string): boolean =>
    [IMPORT_CONDITIONS, REQUIRE_CONDITIONS].some((conditions) =>
      toUrl(matchSubpath(exports, subpath, conditions) ?? ".", own.folder) === url
    );
  const subpath = entriesOf(files, own).includes(url)
    ? "."
    : Object.keys(exports).find(leadsHere) ?? `./${url.slice(own.folder.length)}`;
  const published = inPackage(files, own.folder, subpath, "types", url.endsWith(".cjs"));
  if (published && DECLARATION_FILE.test(published)) return published;
  return sibling ?? fromDefinitelyTyped(files, manifestOf(own).name ?? "", subpath, own.folder);
}

/** The file of `@types/node` that describes a `node:` module. */
export function nodeDeclarations(specifier: string): string | undefined {
  const folder = npmPackage(NODE_TYPES);
  return folder && join(folder, `${specifier.slice("node:".length)}.d.ts`);
}
