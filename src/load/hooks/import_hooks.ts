// What magicli tells the runtime's `import`: which module a specifier means, and what text that module has. The runtime
// does all of the linking and running. An answer of `undefined` leaves the question to it.
import { disk } from "../../host/files.ts";
import type { ImportContext, ModuleHooks } from "../../host/module_hooks.ts";
import { isInstalled, isRelative, join } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { ALL_OF, isProjectCode, withoutQuery } from "../compiling/compiled.ts";
import { mayBeLoose, resolveImport } from "../compiling/links.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { NOTHING, SERVER_ONLY } from "../resolution/resolve.ts";
import { facadeIn, facadeText, urlOfFacade } from "./facade.ts";
import { inlineMap } from "./source_lines.ts";

/** Deno asks no hook about a file that it takes for CommonJS, so such an ES module is given this further ending. */
const DISGUISE = ".magicli.mjs";

/** The URL of the module that the runtime knows by `address`. */
export const undisguised = (address: string): string => address.replace(DISGUISE, "");

/** Lets a build put its own `magicli()` in the place of the real one. It gives the URL of a module in `require`'s cache. */
export type Substitute = (specifier: string, url: string | undefined) => string | undefined;

export class ImportHooks implements ModuleHooks {
  /** The project's files that have been given to the runtime as ES modules. */
  readonly imported = new Set<string>();
  /** Its ES modules that a call of `require` came to first, on a runtime that could only run them as CommonJS. */
  readonly required = new Set<string>();

  constructor(private readonly code: ProjectCode, private readonly substitute?: Substitute) {}

  #isModule(file: string): boolean {
    return this.code.formatOf(file) === "module" && !this.required.has(file);
  }

  /** The URL by which the runtime is to know a file, where nothing is known of the names that are wanted from it. */
  addressOf(url: string): string {
    const file = withoutQuery(url);
    if (file.endsWith(".node")) return urlOfFacade(facadeText(this.code, file));
    if (!isProjectCode(file)) return url;

    const isModuleByName = this.code.resolver.isModule(file);
    if (this.#isModule(file)) {
      const isMistaken = runtime.name === "deno" && !runtime.isCompiled && !isModuleByName;
      return isMistaken && this.code.compiled(file).code !== undefined ? file + DISGUISE + url.slice(file.length) : url;
    }
    const isPlainCommonJs = !isModuleByName && this.code.compiled(file, "commonjs").code === undefined;
    return isPlainCommonJs ? url : urlOfFacade(facadeText(this.code, file));
  }

  #resolveForProject(written: string, parent: string, type: string | undefined): string | undefined {
    const takesAll = written.startsWith(ALL_OF);
    const specifier = takesAll ? written.slice(ALL_OF.length) : written;
    const importer = this.#isModule(parent) ? this.code.compiled(parent) : undefined;
    const statements = importer?.imports.filter((each) => each.specifier === specifier) ?? [];
    const found = statements[0]?.url ?? resolveImport(this.code.resolver, specifier, parent);
    const substitute = this.substitute?.(specifier, found);
    const url = substitute ?? found;
    if (!url?.startsWith("file:") || type) return url;

    const isOpaque = Boolean(substitute) || takesAll || statements.some(({ isOpaque }) => isOpaque);
    // The names of an `export *` must be known before anything runs, and in JavaScript the runtime can detect them.
    const isDetected = statements.some(({ passesOn }) => passesOn) && /\.c?js$/.test(url);
    if (!isOpaque || isDetected) return this.addressOf(url);
    return urlOfFacade(facadeText(this.code, withoutQuery(url), { parent, importer, statements, takesAll }));
  }

  /** A package may import a file of the project, such as a route or a migration, and must get the same module. */
  #resolveForOther(specifier: string, parent: string): string | undefined {
    const { resolver, entry } = this.code;
    const referrer = parent.startsWith("file:") ? parent : entry;
    const named = isRelative(specifier) && referrer === parent ? join(parent, specifier) : specifier;
    const needsHelp = isProjectCode(withoutQuery(named)) ||
      (isInstalled(parent) && mayBeLoose(resolver, specifier, parent));
    const url = needsHelp ? resolveImport(resolver, specifier, referrer) : undefined;
    return url?.startsWith("file:") ? this.addressOf(url) : undefined;
  }

  resolve(specifier: string, { parentURL = "", importAttributes }: ImportContext): string | undefined {
    if (specifier === SERVER_ONLY) return NOTHING;
    const parent = withoutQuery(undisguised(parentURL));
    if (isProjectCode(parent)) return this.#resolveForProject(specifier, parent, importAttributes?.type);
    return importAttributes?.type ? undefined : this.#resolveForOther(specifier, parent);
  }

  load(address: string, { importAttributes }: ImportContext): string | undefined {
    if (address.startsWith("data:")) return facadeIn(address);
    const file = withoutQuery(undisguised(address));
    const isJson = /^file:.*\.json$/.test(file);
    if (importAttributes?.type || !(isJson || isProjectCode(file)) || disk.size(file) === undefined) return undefined;
    // JSON gets its facade only here, because Deno does not tell `resolve` the attributes of an `import()`.
    if (isJson) return facadeText(this.code, file);
    if (!this.#isModule(file)) {
      return this.code.compiled(file, "commonjs").code === undefined ? undefined : facadeText(this.code, file);
    }
    this.imported.add(file);
    const { code, prelude = "", map } = this.code.compiled(file);
    return code === undefined ? disk.text(file) : prelude + code + inlineMap(map);
  }
}
