// Runs a Node project as its own toolchain would. Its TypeScript and its ES modules are compiled and run here, and
// plain CommonJS and installed packages are left to the runtime.
import { Failure, messageOf } from "../../base/errors.ts";
import { cachedNow } from "../../host/cache.ts";
import { canStore } from "../../host/cache_folder.ts";
import { disk } from "../../host/files.ts";
import { IS_BUNDLED } from "../../host/installation.ts";
import { displayPath, isTypeScript, join, toPath } from "../../host/paths.ts";
import { canRunDeno } from "../../host/permissions.ts";
import { importOutside } from "../../host/remote.ts";
import { runtime } from "../../host/runtime.ts";
import { prepareSwc } from "../../swc/swc.ts";
import { type CommonJsModule, isCommonJsText, newModule, requireFile, restoreProto } from "../common_js.ts";
import { refuseWithoutDeno } from "../downloads.ts";
import { isInNodeModules, isNodeProject, projectOf } from "../resolution/project.ts";
import { Resolver } from "../resolution/resolve.ts";
import { prepareTsconfig } from "../resolution/tsconfig.ts";
import { compile, type Compiled, DYNAMIC_IMPORT, type Import, META, parseFile } from "./compile.ts";
import { asNamespace, namespaceOf } from "./namespace.ts";
import { hookRequire } from "./require_hooks.ts";
import { mapLines } from "./source_lines.ts";

/** Exports travel in a box, because one of them may be called `then`. */
type Box = { exports: unknown };

/** A module that `import` has begun to run. */
interface Running {
  done?: Promise<void>;
  waitsFor?: Running;
}

export interface Loading {
  /** It is run as the main script. */
  isMain?: boolean;
  /** Exports that stand in for a module. */
  standIn?(wanted: Import): object | undefined;
}

export const isOwn = (url: string): boolean =>
  url.startsWith("file:") &&
  (isTypeScript(url) || url.endsWith(".jsx") || (/\.[cm]?js$/.test(url) && !isInNodeModules(url)));

function notFound({ specifier }: Import, referrer: string): Error {
  const error = new Error(`Cannot find module '${specifier}' imported from ${displayPath(referrer)}`);
  return Object.assign(error, { code: "ERR_MODULE_NOT_FOUND" });
}

export class Loader {
  readonly #resolver: Resolver;
  readonly #compiled = new Map<string, Compiled | undefined>();
  readonly #running = new Map<string, Running>();
  readonly #seen = new Map<string, string>();
  readonly #warned = new Set<string>();
  /** By path. Once Node's `require` is needed, this is its cache. */
  #modules: Record<string, CommonJsModule | undefined> = {};
  #isHooked = false;

  constructor(private readonly entry: string, private readonly settings: Loading = {}) {
    this.#resolver = new Resolver(disk, { entry });
  }

  /** `undefined` for a file that runs as it is. */
  compiledOf(url: string, isForced = false): Compiled | undefined {
    if (this.#compiled.get(url) || (this.#compiled.has(url) && !isForced)) return this.#compiled.get(url);
    const { entry } = this;
    const runsAsItIs = !isForced && (!isOwn(url) || (/\.c?js$/.test(url) && isCommonJsText(disk.text(url) ?? "")));
    const compiled = runsAsItIs ? undefined : cachedNow(
      ["code", url, join(entry, "./"), runtime.name],
      (files) => {
        const resolver = new Resolver(files, { entry });
        return compile(resolver, parseFile(resolver, url));
      },
      this.#seen,
    );
    const { warning } = compiled ?? {};
    if (warning && !this.#warned.has(warning) && this.#warned.add(warning)) console.error(`warning: ${warning}`);
    return this.#compiled.set(url, compiled).get(url);
  }

  /** Node's `require` for a file. */
  #requireIn(url: string): NodeJS.Require {
    if (!this.#isHooked) {
      this.#isHooked = true;
      const cache = hookRequire({
        isOwn,
        resolve: (specifier, referrer) => this.#resolver.resolve(specifier, referrer, "code", true),
        run: (module, url) => Boolean(this.compiledOf(url) && this.#runNow(module, url)),
      });
      this.#modules = Object.assign(cache, this.#modules);
    }
    return runtime.builtIn<typeof import("node:module")>("module").createRequire(url);
  }

  /** Begins a compiled file. It stops at each import. */
  #start(module: CommonJsModule, url: string): Generator<number> | AsyncGenerator<number> {
    const { code, map, awaits, hasModuleSyntax, isModule } = this.compiledOf(url)!;
    const { filename, path: dirname } = module;
    const main = Boolean(this.settings.isMain) && url === this.entry;
    const importOf = (specifier: string, type?: string): Import => (
      { specifier, type, url: this.#resolver.resolve(specifier, url, "code") }
    );
    const resolve = (specifier: string): string => importOf(specifier).url ?? join(url, specifier);
    const dynamicImport = async (specifier: unknown, options?: { with?: { type?: string } }): Promise<unknown> =>
      namespaceOf((await this.#import(importOf(String(specifier), options?.with?.type), url)).exports, isModule);
    // Most files never call it, and making a real one starts Node compatibility.
    const require = new Proxy((id: string) => this.settings.standIn?.({ specifier: id }) ?? this.#requireIn(url)(id), {
      get: (own, key) =>
        key === "main" ? main && module || undefined : Reflect.get(key in own ? own : this.#requireIn(url), key),
    });
    const variables = {
      exports: hasModuleSyntax ? asNamespace(module.exports as object) : module.exports,
      require: module.require = require,
      ...(!(isModule && hasModuleSyntax) && { module }),
      __filename: filename,
      __dirname: dirname,
      [META]: { url, filename, dirname, main, resolve },
      [DYNAMIC_IMPORT]: dynamicImport,
    };
    if (map) mapLines(url, map);
    const head = `((${Object.keys(variables)}) => ${awaits ? "async " : ""}function* () {`;
    return (0, eval)(`${head}\n${code}\n})\n//# sourceURL=${url}`)(...Object.values(variables)).call(module.exports);
  }

  #runNow(module: CommonJsModule, url: string): CommonJsModule {
    const { imports, awaits, isModule } = this.compiledOf(url)!;
    if (awaits) {
      throw new Failure(`${displayPath(url)} uses await at its top level, so it can't be loaded by require().`);
    }
    const body = this.#start(module, url) as Generator<number>;
    for (let step = body.next(); !step.done;) {
      const wanted = imports[step.value];
      const standIn = this.settings.standIn?.(wanted);
      if (!wanted.url && !standIn) throw notFound(wanted, url);
      const id = wanted.url?.startsWith("file:") ? toPath(wanted.url) : wanted.url!;
      step = body.next(namespaceOf(standIn ?? this.#requireIn(url)(id), isModule));
    }
    return Object.assign(module, { loaded: true });
  }

  async #run(module: CommonJsModule, url: string, self: Running): Promise<void> {
    const { imports, awaits, isModule } = this.compiledOf(url)!;
    const body = this.#start(module, url);
    for (let next = body.next(), step; !(step = awaits ? await next : next as IteratorResult<number>).done;) {
      next = body.next(namespaceOf((await this.#import(imports[step.value], url, self)).exports, isModule));
    }
    module.loaded = true;
  }

  async #importCompiled(url: string, importer?: Running): Promise<Box> {
    const path = toPath(url);
    let running = this.#running.get(url);
    const module = this.#modules[path] ??= newModule(url);
    // `require` has run it, or is running it.
    if (!running && module._compile) return module;
    if (!running) this.#running.set(url, running = {});
    // In a circle of imports, the one that closes it gets the exports as they are so far.
    for (let other: Running | undefined = running; other; other = other.waitsFor) if (other === importer) return module;
    if (importer) importer.waitsFor = running;
    const self = running;
    await (running.done ??= Promise.resolve().then(() => this.#run(module, url, self)));
    if (importer) importer.waitsFor = undefined;
    return module;
  }

  async #importInstalled(url: string, importer?: Running): Promise<Box> {
    const isModule = url.endsWith(".mjs") || (url.endsWith(".js") && this.#resolver.isModule(url));
    try {
      if (!isModule) return { exports: this.#requireIn(url)(toPath(url)) };
      // The package may `require` a file of the project. Under Deno, being ready for that would double the start-up time.
      if (runtime.name === "node") this.#requireIn(url);
      return await importOutside(url);
    } catch (error) {
      // A package that was written for bundlers fails as its imports are linked, before any of it has run.
      const isUnlinked =
        /^ERR_(MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT|IMPORT_ATTRIBUTE_MISSING|UNKNOWN_FILE_EXTENSION|UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING)$/
          .test((error as { code?: string })?.code ?? "");
      if (!isUnlinked || isCommonJsText(disk.text(url) ?? "")) throw error;
      this.compiledOf(url, true);
      return await this.#importCompiled(url, importer);
    }
  }

  async #import(wanted: Import, referrer: string, importer?: Running): Promise<Box> {
    const { url, type } = wanted;
    const standIn = this.settings.standIn?.(wanted);
    if (standIn) return { exports: standIn };
    if (!url) throw notFound(wanted, referrer);
    if (url.startsWith("node:") && !type) return { exports: runtime.builtIn(url) ?? await importOutside(url) };
    if (!url.startsWith("file:")) refuseWithoutDeno(url);
    if (url.startsWith("file:") && url.endsWith(".json") && (type ?? "json") === "json") {
      return this.#modules[toPath(url)] ??= { ...newModule(url), loaded: true, exports: parseJsonModule(url) };
    }
    if (type || !/^file:.*\.([cm]?[jt]sx?|node)$/.test(url)) {
      return await importOutside(url, type && `with { type: ${JSON.stringify(type)} }`);
    }
    if (this.compiledOf(url)) return await this.#importCompiled(url, importer);
    if (!isOwn(url)) return await this.#importInstalled(url, importer);
    this.#requireIn(url);
    return requireFile(url, disk.text(url) ?? "");
  }

  load(url: string = this.entry): Promise<Box> {
    // CommonJS that is the main script runs here too, where `require.main` can be made to say so.
    if (this.settings.isMain && url === this.entry) this.compiledOf(url, true);
    return this.#import({ specifier: url, url }, url);
  }
}

export async function openLoader(entry: string, settings?: Loading): Promise<Loader> {
  if (isNodeProject(projectOf(entry))) restoreProto();
  // Compiling can't wait for an import, which is how a program that may not install them gets these.
  if (!IS_BUNDLED && !(canRunDeno() && canStore())) await Promise.all([prepareSwc(), prepareTsconfig(entry)]);
  return new Loader(entry, settings);
}

function parseJsonModule(url: string): unknown {
  try {
    return JSON.parse(disk.text(url) ?? "");
  } catch (error) {
    throw new Failure(`Cannot read ${displayPath(url)}: ${messageOf(error)}. Mend its JSON.`);
  }
}
