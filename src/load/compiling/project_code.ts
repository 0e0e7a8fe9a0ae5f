// The code of one target's project: each file's compiled text, and the format in which it runs. The answers depend on
// the files alone, so two threads that ask get the same ones.
import { remembering } from "../../base/collections.ts";
import { cachedNow } from "../../host/cache.ts";
import { disk } from "../../host/files.ts";
import { runtime } from "../../host/runtime.ts";
import { isCommonJsText } from "../common_js.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import { Resolver } from "../resolution/resolve.ts";
import { type Compiled, type Import, isProjectCode, type ModuleFormat, withoutQuery } from "./compiled.ts";
import { valueNames } from "./exported_names.ts";
import { isPlainCommonJs, ownFormat } from "./formats.ts";
import { type Demands, demandsOf } from "./installed.ts";
import { toCommonJs } from "./to_commonjs.ts";
import { toModule } from "./to_module.ts";
import { parseFile } from "./transpile.ts";

/** Gives the answer to a question about a file. It calls `work` only if it does not have the answer. */
export type Answers = <T>(question: string, url: string, work: (resolver: Resolver) => T) => T;

const PLAIN_COMMONJS: Compiled = { format: "commonjs", imports: [] };

/** Answers from magicli's cache. The target is a part of the key, because its tsconfig stands in for a missing one. */
export function cachedAnswers(entry: string): Answers {
  const seen = new Map<string, string>();
  return (question, url, work) =>
    cachedNow(
      [question, url, entry, runtime.name, nodeSettings()],
      (files) => work(new Resolver(files, { entry })),
      seen,
    );
}

export function compile(resolver: Resolver, url: string, format?: ModuleFormat): Compiled {
  const file = parseFile(resolver, url);
  const own = format ? { format } : ownFormat(resolver, file);
  const compiled = own.format === "module" ? toModule(resolver, file) : toCommonJs(resolver, file);
  return { ...compiled, ...own, warning: resolver.tsconfigsOf(url)[0]?.problem };
}

export class ProjectCode {
  readonly #own = remembering((url: string) => this.#compileInOwnFormat(url));
  readonly #other = remembering((url: string) => this.#compileInOtherFormat(url));
  /** The format in which a file runs, whether it is the project's or an installed one. */
  readonly formatOf: (url: string) => ModuleFormat = remembering((url) => this.#findFormat(url));
  readonly #demandsOf = remembering((url: string) => this.#findDemands(url));

  constructor(
    readonly entry: string,
    /** For the imports that are not known until the code runs. */
    readonly resolver: Resolver = new Resolver(disk, { entry }),
    private readonly answers: Answers = cachedAnswers(entry),
  ) {}

  #compileInOwnFormat(url: string): Compiled {
    const mayBePlain = /\.c?js$/.test(url) && !this.resolver.isModule(url);
    if (mayBePlain && isCommonJsText(disk.text(url) ?? "")) return PLAIN_COMMONJS;
    return this.answers("code", url, (resolver) => compile(resolver, url));
  }

  #compileInOtherFormat(url: string): Compiled {
    const format = this.#own(url).format === "module" ? "commonjs" : "module";
    return this.answers(format, url, (resolver) => compile(resolver, url, format));
  }

  #findDemands(url: string): Demands {
    return this.answers("demands", url, (resolver) => {
      // Asking about the file makes the cache notice when its package is installed again.
      resolver.files.size(url);
      return demandsOf(url);
    });
  }

  /** Whether CommonJS could not get at what an import leads to, or not on every runtime. */
  #isBeyondRequire({ url, type }: Import): boolean {
    if (!url || url.startsWith("node:")) return false;
    if (!url.startsWith("file:") || url !== withoutQuery(url) || url.endsWith(".wasm")) return true;
    if (type) return type !== "json";
    if (isProjectCode(url)) return this.#own(url).format === "module";
    if (this.formatOf(url) === "commonjs") return false;
    const { awaits, needsHooks } = this.#demandsOf(url);
    return awaits || needsHooks || !runtime.canRequireModules();
  }

  /** Whether a file that may have either format imports, directly or through others of its kind, what needs `import`. */
  #needsImport(top: string): boolean {
    const reached = new Set([top]);
    for (const url of reached) {
      for (const wanted of this.#own(url).imports) {
        if (this.#isBeyondRequire(wanted)) return true;
        if (wanted.url && isProjectCode(wanted.url) && this.#own(wanted.url).mayBeModule) reached.add(wanted.url);
      }
    }
    return false;
  }

  /** The format of a file that the runtime loads by itself. */
  #installedFormat(url: string): ModuleFormat {
    if (url.endsWith(".js")) {
      return this.answers("format", url, (resolver) => isPlainCommonJs(resolver, url) ? "commonjs" : "module");
    }
    // A package's program may have no ending at all, and then its text decides.
    const hasNoEnding = /^file:.*\/[^./]+$/.test(url);
    const isCommonJs = hasNoEnding ? isCommonJsText(disk.text(url) ?? "") : /\.(cjs|node|json)$/.test(url);
    return isCommonJs ? "commonjs" : "module";
  }

  #findFormat(url: string): ModuleFormat {
    if (!isProjectCode(url)) return this.#installedFormat(url);
    const { format, mayBeModule } = this.#own(url);
    if (!mayBeModule) return format;
    // Such files follow the target's format where they can, because bindings are not live from one format to the other.
    const followsEntry = url !== this.entry && this.formatOf(this.entry) === "module";
    return followsEntry || this.#needsImport(url) ? "module" : "commonjs";
  }

  /** A file of the project, by default in the format in which it runs. */
  compiled(url: string, format: ModuleFormat = this.formatOf(url)): Compiled {
    return this.#own(url).format === format ? this.#own(url) : this.#other(url);
  }

  /** The names that a file of the project exports, as far as its source tells. */
  exportedNames(url: string): string[] {
    return this.answers("names", url, (resolver) => valueNames(resolver, url));
  }

  /** A file and the project's files that it imports by statements, at any depth. */
  reachedFrom(top: string): Map<string, Compiled> {
    const reached = new Map<string, Compiled>(isProjectCode(top) ? [[top, this.compiled(top)]] : []);
    for (const { imports } of reached.values()) {
      for (const { url = "", type } of imports) {
        const file = withoutQuery(url);
        if (!type && isProjectCode(file) && !reached.has(file)) reached.set(file, this.compiled(file));
      }
    }
    return reached;
  }

  /** Whether Node would fail on a file, or on something that it imports, without magicli's hooks. */
  needsHooks(top: string): boolean {
    const files = this.reachedFrom(top);
    const reached = [...files.values()];
    if (reached.some(({ needsHooks }) => needsHooks)) return true;
    // Node takes a file for an ES module, with no error and no warning, only if its ending or its package says so.
    const isUndeclared = (url: string): boolean => !/\.m?js$/.test(url) || !this.resolver.isModule(url);
    const hasUndeclared = [...files].some(([url, { format }]) => format === "module" && isUndeclared(url));
    if (hasUndeclared && runtime.name === "node") return true;
    const imports = reached.flatMap(({ imports }) => imports).filter(({ isOpaque }) => !isOpaque);
    const imported = imports.flatMap(({ url }) => url ?? []);
    return [top, ...imported].filter((url) => /^file:.*\.m?js$/.test(url) && !isProjectCode(url))
      .some((url) => this.formatOf(url) === "module" && this.#demandsOf(url).needsHooks);
  }
}
