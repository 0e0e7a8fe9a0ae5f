// The one resolver: finds the file behind an import without running anything. The loader of Node projects, both
// readers of types and the builder ask it, so they all see the same files.
import { firstOf, remembering } from "../../base/collections.ts";
import { isRecord } from "../../base/objects.ts";
import { type Files, firstFile } from "../../host/files.ts";
import { handover } from "../../host/installation.ts";
import { installedPackage } from "../../host/libraries.ts";
import {
  asFolder,
  folderOf,
  foldersAbove,
  isInstalled,
  isRelative,
  isTypeScript,
  join,
  toUrl,
} from "../../host/paths.ts";
import { jsrModule, knownDependencies, npmPackage } from "../../host/remote.ts";
import { lockedVersion, lockOf, mapSpecifier, satisfies } from "./deno_project.ts";
import { readJsonFile, stringAt } from "./json_file.ts";
import {
  fileCandidates,
  IMPORT_CONDITIONS,
  manifestOf,
  packageAround,
  REQUIRE_CONDITIONS,
  splitPackageSpecifier,
} from "./manifest.ts";
import { nodeSettings } from "./node_settings.ts";
import { exportedPath, importedPath } from "./package_exports.ts";
import { findProject, isNodeProject, type Project } from "./project.ts";
import { type CompilerOptions, createTsconfigs, type Tsconfig, type Tsconfigs } from "./tsconfig.ts";

/** Which file an import leads to: the one that runs, or the one that a type checker reads. */
export type View = "code" | "types";

export const DECLARATION_FILE = /\.d\.[cm]?ts$/;
export const JAVASCRIPT_FILE = /\.(?:[cm]?js|jsx)$/;

/** The fields of a package.json that name its entry, the strongest first. */
const ENTRY_FIELDS: Record<View, string[]> = { code: ["main"], types: ["types", "typings", "main"] };

/** Asking Node for this list would start Node compatibility. */
const BUILT_IN =
  /^(?:assert|async_hooks|buffer|child_process|cluster|console|constants|crypto|dgram|diagnostics_channel|dns|domain|events|fs|http[s2]?|inspector|module|net|os|path|perf_hooks|process|punycode|querystring|readline|repl|stream|string_decoder|sys|timers|tls|trace_events|tty|url|util|v8|vm|wasi|worker_threads|zlib)(?:\/(?:promises|strict|posix|win32|web|consumers|types))?$/;

/** That package throws unless a bundler has put an empty module in its place. Any module that does nothing will do. */
export const SERVER_ONLY = "server-only";
export const NOTHING = "node:constants";

export const isBuiltIn = (specifier: string): boolean => specifier.startsWith("node:") || BUILT_IN.test(specifier);
export const typesPackageOf = (name: string): string => `@types/${name.replace(/^@(.*)\//, "$1__")}`;

const isTyped = (url: string | undefined): boolean => url !== undefined && !JAVASCRIPT_FILE.test(url);

export function declarationCandidates(url: string): string[] {
  // Declarations that were built from TypeScript may still name its files.
  if (/\.[cm]?ts$/.test(url)) return [url.replace(/\.([cm]?ts)$/, ".d.$1")];
  if (!JAVASCRIPT_FILE.test(url)) return [`${url}.d.ts`, `${asFolder(url)}index.d.ts`];
  return [url.replace(/\.([cm]?)jsx?$/, ".d.$1ts"), url.replace(JAVASCRIPT_FILE, ".d.ts")];
}

export interface Resolving {
  /** The target. Its project's settings stand in for those of a file that has none. */
  entry?: string;
  /** What Deno would download is followed to its files. Otherwise its specifier is the answer. */
  downloads?: boolean;
  /** The code will not run on this runtime alone, so a package's variant for Deno is not chosen. */
  isPortable?: boolean;
}

export interface Question {
  view: View;
  /** It is a CommonJS `require`. */
  requires?: boolean;
  /** A Node project asks, and gets Node's build of a package on every runtime. */
  isForNode?: boolean;
  /** From `customConditions`. */
  conditions?: string[];
}

export class Resolver {
  readonly #tsconfigs: Tsconfigs;
  readonly #projectIn = remembering((folder: string) => findProject(this.files, folder));
  readonly #manifestFor = remembering((folder: string) =>
    firstOf(foldersAbove(folder), (above) => readJsonFile(this.files, `${above}package.json`))
  );

  constructor(readonly files: Files, private readonly settings: Resolving = {}) {
    this.#tsconfigs = createTsconfigs(files);
  }

  projectOf(url: string): Project | undefined {
    return this.#projectIn(folderOf(url));
  }

  /** The tsconfigs that apply to a file of a Node project: its own, and then the target's. */
  tsconfigsOf(url: string): Tsconfig[] {
    const { entry = url } = this.settings;
    const isCovered = (url: string): boolean => isNodeProject(this.projectOf(url));
    if (url.includes("/node_modules/") || this.projectOf(url)?.root) return [];
    return [...new Set([url, entry].filter(isCovered).flatMap((url) => this.#tsconfigs.covering(url) ?? []))];
  }

  compilerOptionsOf(url: string): CompilerOptions | undefined {
    const { root, config } = this.projectOf(url) ?? {};
    if (!root) return this.tsconfigsOf(url)[0]?.options;
    return { ...Object(root.content.compilerOptions), ...Object(config?.content.compilerOptions) };
  }

  /** Whether Node would take a file for an ES module by its name and its package. */
  isModule(url: string): boolean {
    if (/\.[cm][jt]s$/.test(url)) return /\.m[jt]s$/.test(url);
    if (!url.startsWith("file:")) return true;
    return this.#manifestFor(folderOf(url))?.type === "module";
  }

  /** A `file:` or `node:` URL; or, unless it `downloads`, a specifier that is left to Deno. */
  resolve(written: string, referrer: string, view: View, requires = false): string | undefined {
    if (written === SERVER_ONLY) return NOTHING;
    const specifier = mapSpecifier(this.files, this.projectOf(referrer), written, referrer);
    const fromTypeScript = isTypeScript(referrer);
    if (isRelative(specifier) || /^(file|https?):/.test(specifier)) {
      return this.probe(join(referrer, specifier.replace(/(?<=^|\/)\.\.?$/, "$&/")), view, fromTypeScript);
    }
    if (specifier.startsWith("jsr:") && this.settings.downloads) return jsrModule(specifier);
    if (/^(?!npm:)\w+:/.test(specifier)) return specifier;

    const tsconfigs = this.tsconfigsOf(referrer);
    const custom = tsconfigs.flatMap(({ options }) => options.customConditions ?? []);
    const isForNode = isNodeProject(this.projectOf(this.settings.entry ?? referrer));
    const question = { view, requires, isForNode, conditions: [...custom, ...nodeSettings().conditions] };
    return this.#aliased(tsconfigs[0], specifier, view) ?? this.#named(specifier, referrer, question) ??
      this.#aliased(tsconfigs[1], specifier, view);
  }

  /** The file that a tsconfig's `paths` or `baseUrl` gives for a name. */
  #aliased(tsconfig: Tsconfig | undefined, specifier: string, view: View): string | undefined {
    return firstOf(tsconfig?.aliasesOf(specifier) ?? [], (url) => {
      const file = this.probe(url, view, true);
      // `paths` may point at declarations, for the compiler's sake alone.
      return file && (view === "types" || !DECLARATION_FILE.test(file)) && file;
    });
  }

  /** What Node makes of a name: a module of its own, an entry of `imports`, a package, or a file under NODE_PATH. */
  #named(specifier: string, referrer: string, question: Question): string | undefined {
    if (isBuiltIn(specifier)) return `node:${specifier}`;
    if (specifier[0] === "#") return this.#ownImport(specifier, referrer, question);
    // A dot folder, such as Prisma's generated client, is no package, but `require` finds a path in it all the same.
    const above = specifier[0] === "." ? foldersAbove(referrer).map((folder) => `${folder}node_modules/`) : [];
    return this.#package(specifier, referrer, question) ??
      firstOf([...above, ...nodeSettings().folders], (folder) => this.probe(toUrl(specifier, folder), question.view));
  }

  /** The first of the files that is there. A type checker takes TypeScript, then declarations, and only then JavaScript. */
  #firstFor(view: View, code: string[], declarations: string[]): string | undefined {
    return firstFile(this.files, view === "code" ? code : [...code.filter(isTypeScript), ...declarations, ...code]);
  }

  /** The file that a folder's own package.json names as its entry. */
  #mainOf(folder: string, view: View): string | undefined {
    const manifest = readJsonFile(this.files, `${folder}package.json`);
    const main = firstOf(ENTRY_FIELDS[view], (field) => stringAt(manifest, field));
    const url = main && toUrl(main, folder);
    return url && asFolder(url) !== folder ? this.probe(url, view) : undefined;
  }

  /** The file that a path may mean: itself, its TypeScript twin, with an ending, or as a folder. */
  probe(url: string, view: View, prefersTypeScript = false): string | undefined {
    // Each guess at a remote name would be a request, and remote imports name their files in full.
    if (!url.startsWith("file:")) return url;
    const { files } = this;
    const [plain, indexes] = fileCandidates(url.replace(/\?.*/, ""), prefersTypeScript);
    const declarations = declarationCandidates(url);
    const isIndex = (candidate: string): boolean => candidate.startsWith(asFolder(url));
    const file = this.#firstFor(view, plain, declarations.filter((each) => !isIndex(each)));
    if (file) return files.real(file);

    const main = this.#mainOf(asFolder(url), view);
    // TypeScript takes an index.d.ts before it gives up on a `main` that has no declarations.
    const lacksTypes = view === "types" && main !== undefined && !isTyped(main);
    const declaredIndex = lacksTypes ? firstFile(files, declarations.filter(isIndex)) : undefined;
    const entry = declaredIndex ?? main ?? this.#firstFor(view, indexes, declarations.filter(isIndex));
    return entry && files.real(entry);
  }

  #conditions({ view, requires, isForNode, conditions = [] }: Question): string[][] {
    const forDeno = (condition: string): boolean => condition !== "deno" || !(isForNode || this.settings.isPortable);
    const both = requires ? [REQUIRE_CONDITIONS, IMPORT_CONDITIONS] : [IMPORT_CONDITIONS, REQUIRE_CONDITIONS];
    const forCode = both.map((usual) => [...conditions, ...usual.filter(forDeno)]);
    // A package may list `types` after `import`, where a look that takes both would never come to it.
    return view === "code" ? forCode : [...forCode.map((each) => [...each, "types"]), ["types"]];
  }

  /** A path in a package, or the source that it would be built from. */
  #built(folder: string, path: string, view: View): string | undefined {
    const url = toUrl(path, folder);
    return this.probe(url, view) ??
      firstOf(this.#tsconfigs.sourcesOf(url, folder), (url) => this.probe(url, view, true));
  }

  inPackage(folder: string, subpath: string, question: Question): string | undefined {
    const { view } = question;
    const manifest = readJsonFile(this.files, `${folder}package.json`);
    const asWhole = [
      ...ENTRY_FIELDS[view].map((field) => stringAt(manifest, field)),
      "./",
      stringAt(manifest, "module"),
    ];
    const { exports } = manifest ?? {};
    const exported = exports ? this.#conditions(question).map((each) => exportedPath(exports, subpath, each)) : [];
    // What `exports` leaves out can't be imported, though its types may still lie where older tools look for them.
    const unlisted = subpath === "." ? asWhole : [subpath];
    const paths = [...exported, ...exports && view === "code" ? [] : unlisted].filter((path) => path !== undefined);
    const find = (isWanted: (url: string) => boolean): string | undefined =>
      firstOf(paths, (path) => [this.#built(folder, path, view) ?? []].flat().find(isWanted));
    return (view === "types" ? find(isTyped) : undefined) ?? find(() => true);
  }

  #ownImport(specifier: string, referrer: string, question: Question): string | undefined {
    const own = firstOf(foldersAbove(referrer), (folder) => {
      const imports = readJsonFile(this.files, `${folder}package.json`)?.imports;
      return isRecord(imports) && { folder, imports };
    });
    const target = own && firstOf(this.#conditions(question), (each) => importedPath(own.imports, specifier, each));
    if (!target || target[0] === "#") return undefined;
    return isRelative(target)
      ? this.#built(own.folder, target, question.view)
      : this.resolve(target, own.folder, question.view, question.requires);
  }

  installedFolder(name: string, referrer: string): string | undefined {
    if (!referrer.startsWith("file:")) return undefined;
    const marks = ["package.json", "index.js", "index.d.ts", "index.ts"];
    const folder = foldersAbove(referrer).map((folder) => join(folder, `node_modules/${name}/`))
      .find((folder) => firstFile(this.files, marks.map((mark) => folder + mark)));
    return folder && asFolder(this.files.real(folder));
  }

  /** The folder of a package that another depends on, whether it is installed or in Deno's cache. */
  dependencyFolder(name: string, referrer: string): string | undefined {
    return this.installedFolder(name, referrer) ?? this.#downloadedDependency(name, referrer);
  }

  /** The installed `@types` package's file for a path in a package. */
  definitelyTyped(name: string, subpath: string, referrer: string): string | undefined {
    const folder = this.dependencyFolder(typesPackageOf(name), referrer);
    return folder && this.inPackage(folder, subpath.replace(JAVASCRIPT_FILE, ""), { view: "types" });
  }

  /** Deno's own package cache has no node_modules, so a dependency there is found by the range that asks for it. */
  #downloadedDependency(name: string, referrer: string): string | undefined {
    if (referrer.includes("/node_modules/") || !isInstalled(referrer)) {
      return undefined;
    }
    const own = packageAround(this.files, referrer, "version");
    const { dependencies, peerDependencies, optionalDependencies } = own?.manifests.at(-1) ?? {};
    const range = firstOf([dependencies, optionalDependencies, peerDependencies], (ranges) => Object(ranges)[name]);
    if (typeof range !== "string" || !this.settings.downloads) return undefined;
    const key = own!.folder + name;
    return knownDependencies[key] ?? handover.located[key] ??
      npmPackage(`npm:${name}@${range.split("||").at(-1)!.trim()}`);
  }

  /** The folder of an `npm:` package that is not in node_modules. */
  #fetched(name: string, range: string, referrer: string): string | undefined {
    const project = this.projectOf(referrer);
    const specifier = `npm:${name}@${range || "*"}`;
    if (project?.usesNodeModules) {
      // Deno downloads nothing for such a project, and nothing may be written into it.
      const folder = handover.located[specifier] ?? installedPackage(name, range || "*", "package.json");
      if (folder) handover.located[specifier] = folder;
      return folder;
    }
    const lock = lockOf(this.files, (project ?? this.projectOf(this.settings.entry ?? referrer))?.root);
    const version = lockedVersion(lock, name, range) ?? range;
    return this.settings.downloads ? npmPackage(`npm:${name}${version && `@${version}`}`) : undefined;
  }

  /** The folder of an installed package, unless its version is not in the range. */
  #installedInRange(name: string, range: string, referrer: string): string | undefined {
    const folder = this.installedFolder(name, referrer);
    if (!folder || !range) return folder;
    const version = stringAt(readJsonFile(this.files, `${folder}package.json`), "version") ?? "";
    return satisfies(version, range) ? folder : undefined;
  }

  #packageFolder(specifier: string, referrer: string): string | undefined {
    const { name, version } = splitPackageSpecifier(specifier);
    const range = version.slice(1);
    const installed = (): string | undefined => this.#installedInRange(name, range, referrer);
    if (specifier.startsWith("npm:")) return installed() ?? this.#fetched(name, range, referrer);

    // A package may import itself by its name. As in Node, that comes first only if it has `exports`.
    const own = referrer.startsWith("file:") ? packageAround(this.files, referrer) : undefined;
    const itself = own && manifestOf(own).name === name ? own : undefined;
    if (itself?.manifests.some(({ exports }) => exports)) return itself.folder;
    return installed() ?? itself?.folder ?? this.#downloadedDependency(name, referrer);
  }

  #package(specifier: string, referrer: string, question: Question): string | undefined {
    const { name, subpath } = splitPackageSpecifier(specifier);
    const folder = this.#packageFolder(specifier, referrer);
    if (!folder && specifier.startsWith("npm:") && !this.settings.downloads) return specifier;
    const file = folder && this.inPackage(folder, subpath, question);
    const lacksTypes = question.view === "types" && !isTyped(file);
    return lacksTypes ? this.definitelyTyped(name, subpath, referrer) ?? file : file;
  }
}
