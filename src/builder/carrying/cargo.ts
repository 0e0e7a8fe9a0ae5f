// Decides what a built tool must carry as files, because it would not behave the same in a bundle.
import { Failure, UsageError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { disk, filesBelow, isFolder } from "../../host/files.ts";
import {
  asFolder,
  displayPath,
  foldersAbove,
  isInstalled,
  isRelative,
  packageFolderOf,
  toUrl,
} from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { isProjectCode } from "../../load/compiling/compiled.ts";
import { readJsonFile } from "../../load/resolution/json_file.ts";
import { splitPackageSpecifier } from "../../load/resolution/manifest.ts";
import type { FileNeeds } from "../graph/file_needs.ts";
import { type Edge, fileOf, type Graph, isOwn, isRemote, type Module } from "../graph/graph.ts";
import type { NamedPath, Tracer } from "../graph/paths_named.ts";
import { gitIgnoredIn } from "./git_ignored.ts";
import { hasDoubtfulName, hasSecretName, isHidden, isSecret, nameOf } from "./secret_files.ts";

export type WhyLeftOut = "secret" | "hidden" | "ignored";

export interface Cargo {
  /** The packages that are carried whole, by folder, each with the reason. Their dependencies have none of their own. */
  packages: Map<string, string | undefined>;
  /** The packages that each of those depends on, by name. */
  dependencies: Map<string, Map<string, string>>;
  /** Packages that the project names only in a string or in its manifest, by name. */
  named: Map<string, string>;
  /** Why the project's own code is carried too. Then nothing is bundled, since the runtime must link it all. */
  projectReason?: string;
  /** Files that the project's code names, or that `--include` does. */
  assets: Set<string>;
  /** What the code names and the tool does not carry, with the file that names it. It is looked for beside the tool. */
  beside: Map<string, string>;
  /** What a folder holds and the tool does not, with the reason. */
  leftOut: Map<string, WhyLeftOut>;
  /** Those of them that the code plainly needs. */
  needed: Set<string>;
  warnings: Set<string>;
  /** Whether git ignores one of the project's files. */
  isIgnored(url: string): boolean;
}

/** A package is carried without its source maps, which are often most of its size and which nothing runs. */
export const packageFiles = (folder: string): string[] =>
  filesBelow(folder, (url) => !hasSecretName(url) && !/\.[cm]?[jt]s\.map$/.test(url));

function declared(folder: string, ...fields: string[]): string[] {
  const manifest = readJsonFile(disk, `${folder}package.json`);
  return fields.flatMap((field) => Object.keys(Object(manifest?.[field])));
}

const namesPackage = ({ specifier }: Edge): boolean => !isRelative(specifier) && !/^(#|file:)/.test(specifier);

class Packer {
  readonly cargo: Cargo = {
    packages: new Map(),
    dependencies: new Map(),
    named: new Map(),
    assets: new Set(),
    beside: new Map(),
    leftOut: new Map(),
    needed: new Set(),
    warnings: new Set(),
    isIgnored: (url) => this.#isIgnored(url),
  };
  /** The folder of the target's project. */
  readonly #home: string;
  readonly #included: string[] = [];
  readonly #isIgnored: (url: string) => boolean;

  constructor(private readonly graph: Graph, private readonly output: string) {
    this.#home = this.#folderAround(graph.entry);
    const isIgnored = gitIgnoredIn(this.#home);
    // A target in a folder that git ignores has been built, and so has all that lies there with it.
    const built = foldersAbove(graph.entry).filter((folder) => folder.length > this.#home.length).findLast(isIgnored);
    this.#isIgnored = (url) => !(built && url.startsWith(built)) && isIgnored(url);
  }

  /** The folder of the package that one of the project's files belongs to. */
  #folderAround(url: string): string {
    return this.graph.resolver.projectOf(url)?.folder ?? foldersAbove(url)[0];
  }

  #carryProject(url: string, reason: string): void {
    const name = isInstalled(url) ? readJsonFile(disk, `${packageFolderOf(url)}package.json`)?.name : undefined;
    this.cargo.projectReason ??= `${name ?? displayPath(url)} ${reason}`;
  }

  async #carryPackage(folder: string, reason?: string): Promise<void> {
    const { packages, dependencies } = this.cargo;
    packages.set(folder, packages.get(folder) ?? reason);
    if (dependencies.has(folder)) return;
    const own = new Map<string, string>();
    dependencies.set(folder, own);
    for (const name of declared(folder, "dependencies", "optionalDependencies", "peerDependencies")) {
      const found = await withRemote(() => this.graph.resolver.dependencyFolder(name, `${folder}package.json`));
      if (!found) continue;
      own.set(name, found);
      await this.#carryPackage(found);
    }
  }

  /** A package that the project names but does not import, such as a logger's transport. */
  async #carryNamed(name: string, referrer: string, reason: string): Promise<void> {
    const folder = this.graph.resolver.installedFolder(name, referrer);
    if (!folder || !isInstalled(folder)) return;
    this.cargo.named.set(name, folder);
    await this.#carryPackage(folder, reason);
  }

  /** Why a file is no safe guess at what the code needs from a folder. */
  #doubtAbout(url: string, folder: string): WhyLeftOut | undefined {
    if (isSecret(url) || hasDoubtfulName(url)) return "secret";
    if (isHidden(url, folder)) return "hidden";
    return this.#isIgnored(url) ? "ignored" : undefined;
  }

  /** The files of a folder, but for those that `whyNot` has a reason against. */
  #filesIn(folder: string, whyNot: (url: string) => WhyLeftOut | undefined): string[] {
    return filesBelow(folder, (url) => {
      const why = url === this.output ? undefined : whyNot(url);
      if (why) this.cargo.leftOut.set(url, why);
      return !why && url !== this.output;
    });
  }

  /** Code among the assets may be loaded, so what it imports is needed too. A whole project also has its tests and tools. */
  async #addAssets(files: string[], isWholeProject: boolean): Promise<void> {
    const forDevelopment = declared(this.#home, "devDependencies");
    const follows = ({ specifier }: Edge): boolean =>
      !isWholeProject || !forDevelopment.includes(splitPackageSpecifier(specifier).name);
    for (const url of files) {
      this.cargo.assets.add(url);
      if (!isProjectCode(url) || /\.d\.[cm]?ts$/.test(url)) continue;
      await this.graph.add(url, follows).catch((error) => {
        // A template may have the ending of code without being any.
        if (!(error instanceof Failure)) throw error;
      });
    }
  }

  async #carryFolder(folder: string, namer: string): Promise<void> {
    if (this.#home.startsWith(folder) && folder !== this.#home) {
      const remedy = "Name what it needs from there with --include.";
      this.cargo.warnings.add(`${displayPath(namer)} uses a folder above the project. ${remedy}`);
      this.cargo.beside.set(folder, namer);
      return;
    }
    this.#carryProject(namer, `uses ${displayPath(folder)}`);
    if (this.#isIgnored(folder)) {
      this.cargo.leftOut.set(folder.slice(0, -1), "ignored");
      this.cargo.needed.add(folder.slice(0, -1));
      return;
    }
    await this.#addAssets(this.#filesIn(folder, (url) => this.#doubtAbout(url, folder)), folder === this.#home);
  }

  async #carryPath({ url, isLost }: NamedPath, namer: string): Promise<void> {
    if (isLost && this.#folderAround(namer).length <= asFolder(url).length) {
      const folder = this.#folderAround(namer);
      const which = folder === this.#home ? "the whole project" : displayPath(folder);
      this.#carryProject(namer, `makes a path that the build can't follow, so it may use ${which}`);
      return await this.#carryFolder(folder, namer);
    }
    const isThere = isFolder(url) || disk.size(url) !== undefined;
    const isKeptOut = isThere && isSecret(url) && !this.cargo.assets.has(url);
    if (isKeptOut) this.cargo.leftOut.set(url, "secret");
    if (isKeptOut || !isThere) {
      this.cargo.beside.set(url, namer);
    } else if (isFolder(url)) {
      await this.#carryFolder(asFolder(url), namer);
    } else {
      this.#carryProject(namer, `uses ${url === namer ? "its own file" : displayPath(url)}`);
      await this.#addAssets([url], false);
    }
  }

  /** Code that asks where a package is goes on to read files that it has not named, such as fonts or locales. */
  async #carryResolved({ specifier, url: found }: Edge, namer: string): Promise<void> {
    if (found && isOwn(found)) return await this.#carryFolder(this.#folderAround(found), namer);
    await this.#carryNamed(splitPackageSpecifier(specifier).name, namer, `is looked up by ${displayPath(namer)}`);
  }

  async #examineOwn({ url, needs, reason, edges }: Module): Promise<void> {
    if (reason) this.#carryProject(url, reason);
    if (!needs) return;
    if (needs.usesDeno) this.cargo.warnings.add(`${displayPath(url)} uses Deno's own API, which Node and Bun lack.`);
    for (const path of needs.usesOwnPlace ? needs.tracer.pathsUsed() : []) await this.#carryPath(path, url);
    for (const { specifier, url: found } of edges) {
      if (!found && isRelative(specifier)) this.cargo.beside.set(new URL(specifier, url).href, url);
    }
    for (const edge of edges.filter((edge) => edge.kind === "resolve" && namesPackage(edge))) {
      await this.#carryResolved(edge, url);
    }
    for (const computed of needs.computed) await this.#carryComputed(url, needs.tracer, computed);
  }

  /** Carries what a computed name may lead to, as far as its start tells, and warns where that is not enough. */
  async #carryComputed(url: string, tracer: Tracer, { name, call }: FileNeeds["computed"][number]): Promise<void> {
    if (name.isPlaced || isRelative(name.text)) {
      const path = tracer.named(name);
      // A name that is known whole may still lack its ending.
      const file = path.isOpen ? path.url : this.graph.resolver.probe(path.url, "code", true) ?? path.url;
      await this.#carryPath({ ...path, url: file }, url);
      if (!this.cargo.beside.has(file)) return;
    } else {
      const candidates = declared(this.#home, "dependencies").filter((each) => each.startsWith(name.text));
      for (const each of candidates) await this.#carryNamed(each, url, "may be loaded by a computed name");
    }
    const remedy = "If that is a file of the project, add it with --include.";
    this.cargo.warnings.add(`${displayPath(url)} computes the name of a module: ${call}. ${remedy}`);
  }

  async #examineInstalled({ url, needs, reason }: Module): Promise<void> {
    const why = reason ?? (needs?.usesOwnPlace ? "refers to its own place" : undefined);
    if (why) await this.#carryPackage(packageFolderOf(url), why.replace(/^is /, "has "));
    if (needs?.looksAtCaller) this.#carryProject(url, "asks which file uses it");
  }

  /** A bundle can get at a carried package only through `require`, which loads nothing but CommonJS on every runtime. */
  #checkBorder(): void {
    const { packages } = this.cargo;
    const isCarried = (url: string): boolean => isInstalled(url) && packages.has(packageFolderOf(url));
    const hasCommonJs = [...this.graph.modules.values()].some(({ compiled }) => compiled?.format === "commonjs");
    for (const { url, edges, compiled } of this.graph.modules.values()) {
      if (isCarried(url) && (compiled || url === this.graph.entry)) {
        this.#carryProject(url, packages.get(packageFolderOf(url)) ?? "is carried");
      }
      for (const file of isCarried(url) ? [] : edges.flatMap((edge) => fileOf(edge) ?? [])) {
        const isModule = this.graph.modules.get(file)?.format === "module";
        if (isCarried(file) && isModule) this.#carryProject(file, "is carried, and is an ES module");
        const isRemoteAndAwaits = isRemote(file) && this.graph.modules.get(file)?.compiled?.awaits;
        if (isRemoteAndAwaits && hasCommonJs) this.#carryProject(file, "awaits at its top level");
      }
    }
  }

  /** A package may import what it does not declare, and must find that too. */
  async #carryImportsOfCarried(): Promise<void> {
    for (const [folder, own] of this.cargo.dependencies) {
      const modules = [...this.graph.modules.values()].filter(({ url }) =>
        url.startsWith(folder) && packageFolderOf(url) === folder
      );
      for (const edge of modules.flatMap(({ edges }) => edges)) {
        const file = fileOf(edge);
        if (!file || !isInstalled(file) || packageFolderOf(file) === folder || !namesPackage(edge)) continue;
        own.set(splitPackageSpecifier(edge.specifier).name, packageFolderOf(file));
        await this.#carryPackage(packageFolderOf(file));
      }
    }
  }

  /** Where a package loads by a computed name, a string in the project may be that name, as a logger's transport is. */
  async #carryPackagesInStrings(): Promise<void> {
    const modules = [...this.graph.modules.values()];
    const loadsByName = ({ needs }: Module): boolean => Boolean(needs?.computed.length || needs?.looksAtCaller);
    if (!modules.filter(({ url }) => isInstalled(url)).some(loadsByName)) return;
    const dependencies = declared(this.#home, "dependencies", "devDependencies", "optionalDependencies");
    // Without a manifest to go by, only a name with a dash or a scope is unlikely to be an ordinary word.
    const mayBePackage = (name: string): boolean => dependencies.includes(name) || /[-/]/.test(name);
    for (const { url, needs, edges } of modules.filter(({ url }) => isOwn(url))) {
      const strings = [...needs?.names ?? []].filter((name) => !edges.some(({ specifier }) => specifier === name));
      for (const name of strings.map((each) => splitPackageSpecifier(each).name).filter(mayBePackage)) {
        await this.#carryNamed(name, url, `is named in ${displayPath(url)}`);
      }
    }
  }

  async include(path: string): Promise<void> {
    const url = toUrl(path);
    if (!isFolder(url) && disk.size(url) === undefined) {
      throw new UsageError(`--include names ${quote(path)}, which is not there.`);
    }
    this.cargo.projectReason ??= "--include adds to it";
    this.#included.push(asFolder(url));
    if (isInstalled(asFolder(url)) && packageFolderOf(asFolder(url)) === asFolder(url)) {
      const name = asFolder(url).split("/node_modules/").at(-1)!.slice(0, -1);
      return await this.#carryNamed(name, url, "is named by --include");
    }
    const files = isFolder(url) ? this.#filesIn(asFolder(url), (each) => isSecret(each) ? "secret" : undefined) : [url];
    await this.#addAssets(files, asFolder(url) === this.#home);
  }

  /** What another way has put in after all is not left out. What git ignores is needed if the code spells its name. */
  #settleLeftOut(): void {
    const { assets, leftOut, needed } = this.cargo;
    const own = [...this.graph.modules.values()].filter(({ url }) => isOwn(url));
    const spelled = new Set(own.flatMap(({ needs }) => [...needs?.names ?? []]).flatMap((name) => name.split("/")));
    const isIncluded = (url: string): boolean =>
      assets.has(url) || this.#included.some((each) => `${url}/`.startsWith(each));
    for (const [url, why] of leftOut) {
      const isCarried = why === "secret" ? assets.has(url) : isIncluded(url);
      if (isCarried || this.graph.modules.has(url)) leftOut.delete(url);
      else if (why === "ignored" && spelled.has(nameOf(url))) needed.add(url);
    }
  }

  async pack(): Promise<Cargo> {
    // The graph grows as assets that are code are found, and the loop goes on over those.
    for (const module of this.graph.modules.values()) {
      if (isOwn(module.url)) await this.#examineOwn(module);
      else if (isInstalled(module.url)) await this.#examineInstalled(module);
    }
    await this.#carryImportsOfCarried();
    await this.#carryPackagesInStrings();
    this.#checkBorder();
    this.#settleLeftOut();
    return this.cargo;
  }
}

/** `output` is the URL of the tool, which is never carried in itself. */
export async function cargoOf(graph: Graph, includes: string[], output: string): Promise<Cargo> {
  const packer = new Packer(graph, output);
  for (const path of includes) await packer.include(path);
  return await packer.pack();
}
