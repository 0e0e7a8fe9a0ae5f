// What magicli tells the runtime's `import`: which module a specifier means, and what text that module has. The runtime
// does all of the linking and running. An answer of `undefined` leaves the question to it.
import { disk } from "../../host/files.ts";
import type { ImportContext, ModuleHooks } from "../../host/module_hooks.ts";
import { isInstalled, isRelative, join } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { ALL_OF, type Compiled, type Import, isProjectCode, withoutQuery } from "../compiling/compiled.ts";
import { resolveImport } from "../compiling/links.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { readJsonFile } from "../resolution/json_file.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import { splitPackageSpecifier } from "../resolution/package_exports.ts";
import { isBuiltIn } from "../resolution/resolve.ts";
import { type Facade, facadeText, facadeUrl, textInUrl } from "./facade.ts";

/** Deno asks no hook about a file that it takes for CommonJS, so such an ES module is given this further ending. */
const DISGUISE = ".magicli.mjs";

/** The URL of the module that the runtime knows by `address`. */
export const undisguised = (address: string): string => address.replace(DISGUISE, "");

/** Lets a build put its own `magicli()` in the place of the real one. It gives the URL of a module in `require`'s cache. */
export type Substitute = (specifier: string, url: string | undefined) => string | undefined;

function inlineMap(map: string | undefined): string {
  // Only Deno reads a source map without being asked to. Its stack traces then name the file without its disguise, too.
  if (!map || runtime.name !== "deno") return "";
  const encoded = runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(map).toString("base64");
  return `\n//# sourceMappingURL=data:application/json;base64,${encoded}`;
}

export class ImportHooks implements ModuleHooks {
  /** The project's files that have been given to the runtime as ES modules. */
  readonly imported = new Set<string>();
  /** Its ES modules that `require` came to first, on a runtime that could only run them as CommonJS. */
  readonly required = new Set<string>();

  constructor(private readonly code: ProjectCode, private readonly substitute?: Substitute) {}

  #isModule(file: string): boolean {
    return this.code.formatOf(file) === "module" && !this.required.has(file);
  }

  /** The URL by which the runtime knows one of the project's ES modules. */
  addressOf(url: string): string {
    const file = withoutQuery(url);
    const isMistaken = runtime.name === "deno" && !runtime.isCompiled && !this.code.resolver.isModule(file);
    return isMistaken && this.code.compiled(file).code !== undefined ? file + DISGUISE + url.slice(file.length) : url;
  }

  /** The facade of a file for whoever may ask, with the names that its source shows. */
  #facadeOf(file: string): Facade {
    const facade = { url: file, asNode: true, names: [], needed: [] };
    if (file.endsWith(".json")) return { ...facade, names: jsonKeys(file) };
    if (!isProjectCode(file) || !this.code.compiled(file, "commonjs").hasModuleSyntax) return facade;
    // Only the ending says that its author meant it to be imported as CommonJS.
    return { ...facade, asNode: file.endsWith(".cts"), names: this.code.exportedNames(file) };
  }

  /** Where an import by one of the project's files leads. */
  #resolveForProject(written: string, parent: string, type: string | undefined): string | undefined {
    const specifier = written.startsWith(ALL_OF) ? written.slice(ALL_OF.length) : written;
    const importer = this.#isModule(parent) ? this.code.compiled(parent) : undefined;
    const statements = importer?.imports.filter((each) => each.specifier === specifier) ?? [];
    const found = statements[0]?.url ?? resolveImport(this.code.resolver, specifier, parent);
    const substitute = this.substitute?.(specifier, found);
    const url = substitute ?? found;
    if (!url?.startsWith("file:") || type) return url;

    const isOpaque = substitute || written !== specifier || statements.some(({ isOpaque }) => isOpaque);
    // The names of an `export *` must be known before anything runs, and the runtime is the one that can detect them.
    const isDetected = statements.some(({ passesOn }) => passesOn) && /\.c?js$/.test(url);
    if (!isOpaque || isDetected) return this.#moduleFor(url);
    const facade = this.#facadeFor(withoutQuery(url), parent, importer, statements);
    if (written === specifier) return facadeUrl(facade);
    return facadeUrl({ ...facade, whole: statements.length ? "statement" : "call" });
  }

  #facadeFor(url: string, parent: string, importer: Compiled | undefined, statements: Import[]): Facade {
    const asNode = importer?.importsAsNode ?? true;
    const names = statements.flatMap(({ names = [] }) => names);
    const passedOn = url.endsWith(".json") && statements.some(({ passesOn }) => passesOn) ? jsonKeys(url) : [];
    const needed = names.filter((name) => !importer?.possibleTypes?.includes(name));
    return { url, parent: asNode ? undefined : parent, asNode, names: [...names, ...passedOn], needed };
  }

  /** What the runtime is to load for a file, when nothing is known of the names that are wanted from it. */
  #moduleFor(url: string): string {
    const file = withoutQuery(url);
    if (/\.(json|node)$/.test(file)) return facadeUrl(this.#facadeOf(file));
    if (!isProjectCode(file)) return url;
    if (this.#isModule(file)) return this.addressOf(url);
    const isPlain = this.code.compiled(file, "commonjs").code === undefined && !this.code.resolver.isModule(file);
    return isPlain ? url : facadeUrl(this.#facadeOf(file));
  }

  /** Whether an installed package's import may be one that only a bundler, or a setting of Node's, makes sense of. */
  #mayBeLoose(specifier: string, parent: string): boolean {
    if (isBuiltIn(specifier) || /^\w+:/.test(specifier)) return false;
    if (isRelative(specifier)) return !/\.[cm]?js$/.test(specifier);
    if (runtime.name === "deno" && nodeSettings().conditions.length) return true;
    const { name, subpath } = splitPackageSpecifier(specifier);
    if (subpath === "." || /\.[cm]?js$/.test(subpath)) return false;
    const folder = this.code.resolver.installedFolder(name, parent);
    return folder !== undefined && !readJsonFile(disk, `${folder}package.json`)?.exports;
  }

  resolve(specifier: string, { parentURL = "", importAttributes }: ImportContext): string | undefined {
    const parent = withoutQuery(undisguised(parentURL));
    const type = importAttributes?.type;
    if (isProjectCode(parent)) return this.#resolveForProject(specifier, parent, type);
    if (type) return undefined;

    // A package may import a file of the project, such as a route or a migration, and must get the same module.
    const named = isRelative(specifier) && parent.startsWith("file:") ? join(parent, specifier) : specifier;
    const leadsToProject = isProjectCode(withoutQuery(named));
    if (!leadsToProject && !(isInstalled(parent) && this.#mayBeLoose(specifier, parent))) return undefined;
    const url = resolveImport(this.code.resolver, specifier, parent.startsWith("file:") ? parent : this.code.entry);
    return url?.startsWith("file:") ? this.#moduleFor(url) : undefined;
  }

  load(address: string, { importAttributes }: ImportContext): string | undefined {
    const file = withoutQuery(undisguised(address));
    if (!isProjectCode(file) || importAttributes?.type) return textInUrl(address);
    if (disk.size(file) === undefined) return undefined;
    if (!this.#isModule(file)) {
      return this.code.compiled(file, "commonjs").code === undefined ? undefined : facadeText(this.#facadeOf(file));
    }
    this.imported.add(file);
    const { code, prelude = "", map } = this.code.compiled(file);
    return code === undefined ? disk.text(file) : prelude + code + inlineMap(map);
  }
}

/** Broken JSON has no names here. `require` reports it. */
function jsonKeys(url: string): string[] {
  try {
    const value = JSON.parse(disk.text(url) ?? "");
    return Array.isArray(value) ? [] : Object.keys(value).filter((key) => key.isWellFormed() && key !== "then");
  } catch {
    return [];
  }
}
