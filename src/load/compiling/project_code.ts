// The code of one target's project: each file's compiled text, and how it runs. The answers depend on the files alone,
// so two threads that ask get the same ones.
import { circlesIn } from "../../base/circles.ts";
import { reachable, remembering } from "../../base/collections.ts";
import { cachedNow } from "../../host/cache.ts";
import { disk } from "../../host/files.ts";
import { runtime } from "../../host/runtime.ts";
import { isCommonJsText } from "../common_js.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import { isNodeProject } from "../resolution/project.ts";
import { Resolver } from "../resolution/resolve.ts";
import type { CompilerOptions } from "../resolution/tsconfig.ts";
import { type Compiled, type Import, isProjectCode, type ModuleFormat, withoutQuery } from "./compiled.ts";
import { valueNames } from "./exported_names.ts";
import { isCommonJsByName, isPlainCommonJs, ownFormat } from "./formats.ts";
import { type Demands, demandsOf } from "./installed.ts";
import { awaitsAtTop } from "./syntax.ts";
import { toCommonJs } from "./to_commonjs.ts";
import { toModule } from "./to_module.ts";
import { parseFile } from "./transpile.ts";

/** Gives the answer to a question about a file. It calls `work` only if it does not have the answer. */
export type Answers = <T>(question: string, url: string, work: (resolver: Resolver) => T) => T;

/** Answers from magicli's cache. The target is a part of the key, because its tsconfig stands in for a missing one. */
function cachedAnswers(entry: string): Answers {
  const seen = new Map<string, string>();
  return (question, url, work) =>
    cachedNow(
      [question, url, entry, runtime.name, nodeSettings()],
      (files) => work(new Resolver(files, { entry })),
      seen,
    );
}

/** `options` stand in for the compiler's settings, where the file has none. */
export function compile(resolver: Resolver, url: string, format?: ModuleFormat, options?: CompilerOptions): Compiled {
  const parsed = parseFile(resolver, url);
  const file = { ...parsed, options: parsed.options ?? options };
  const toFormat = (format ?? ownFormat(resolver, file)) === "module" ? toModule : toCommonJs;
  const warning = resolver.tsconfigsOf(url)[0]?.problem;
  const compiled = toFormat(resolver, file);
  const isUntypedModule = compiled.format === "module" && url.endsWith(".js") && !resolver.isModule(url) &&
    isNodeProject(resolver.projectOf(url));
  const untyped = isCommonJsByName(resolver, url) ? "compiled" : isUntypedModule ? "module" : undefined;
  return { ...compiled, awaits: awaitsAtTop(file.body), untyped, warning };
}

/** The project's files among those that a file imports as code. */
export function ownImports({ imports }: Compiled): string[] {
  return imports.flatMap(({ url, type }) => url && !type ? withoutQuery(url) : []).filter(isProjectCode);
}

export class ProjectCode {
  readonly #alone = remembering((url: string) => this.#compileAlone(url));
  readonly #asWritten = remembering((url: string) => {
    if (!this.#followsTypeScript(url)) return this.#alone(url);
    const compiled = this.#compileAsUnderTsx(url);
    // Deno's `require` can't load such an ES module once its text is changed.
    return compiled.code === undefined ? compiled : this.#compileAsUnderTsx(url, "commonjs");
  });
  readonly #asCommonJs = remembering((url: string) =>
    this.#followsTypeScript(url)
      ? this.#compileAsUnderTsx(url, "commonjs")
      : this.answers("commonjs", url, (resolver) => compile(resolver, url, "commonjs"))
  );
  readonly #reachesTypeScript = remembering((entry: string) =>
    isProjectCode(entry) &&
    reachable([entry], (url) => ownImports(this.#alone(url))).map(this.#alone).some(({ untyped, loadsCompiled }) =>
      untyped === "compiled" || loadsCompiled
    )
  );
  readonly #circleWaits = remembering((circle: string[]) => circle.some((url) => this.#hasToWait(url, circle)));

  /** The files of the project that import each other in a circle with this one, itself included. */
  readonly circleOf: (url: string) => string[] = circlesIn((url) => ownImports(this.#asWritten(url)));

  /** The format in which a file runs, whether it is the project's or an installed one. */
  readonly formatOf: (url: string) => ModuleFormat = remembering((url) =>
    isProjectCode(url) ? this.#projectFormat(url) : this.#installedFormat(url)
  );

  /** What an installed ES module asks of whoever loads it. */
  readonly demandsOf: (url: string) => Demands = remembering((url) =>
    this.answers("demands", url, (resolver) => {
      // Asking about the file makes the cache notice when its package is installed again.
      resolver.files.size(url);
      return demandsOf(url);
    })
  );

  constructor(
    readonly entry: string,
    /** For the imports that are not known until the code runs. */
    readonly resolver: Resolver = new Resolver(disk, { entry }),
    private readonly answers: Answers = cachedAnswers(entry),
  ) {}

  /**
   * In a package without "type", TypeScript is CommonJS and gets its packages' builds for that. JavaScript that runs with it
   * must get the same builds, or each would have a copy of its own.
   */
  #followsTypeScript(url: string): boolean {
    return this.#alone(url).untyped === "module" && this.#reachesTypeScript(this.entry);
  }

  #compileAsUnderTsx(url: string, format?: ModuleFormat): Compiled {
    return this.answers(`tsx ${format}`, url, (resolver) => compile(resolver, url, format, { module: "commonjs" }));
  }

  #compileAlone(url: string): Compiled {
    const mayBePlain = /\.c?js$/.test(url) && !this.resolver.isModule(url);
    if (mayBePlain && isCommonJsText(disk.text(url) ?? "")) return { format: "commonjs", imports: [] };
    return this.answers("code", url, (resolver) => compile(resolver, url));
  }

  /** No runtime can link a circle of both formats, so the ES modules in such a one are compiled to CommonJS. */
  #projectFormat(url: string): ModuleFormat {
    const isCommonJs = (file: string): boolean => this.#asWritten(file).format === "commonjs";
    return isCommonJs(url) || this.circleOf(url).some(isCommonJs) ? "commonjs" : "module";
  }

  #installedFormat(url: string): ModuleFormat {
    if (url.endsWith(".js")) {
      return this.answers("format", url, (resolver) => isPlainCommonJs(resolver, url) ? "commonjs" : "module");
    }
    // A package's program may have no ending at all, and then its text decides.
    const hasNoEnding = /^file:.*\/[^./]+$/.test(url);
    const isCommonJs = hasNoEnding ? isCommonJsText(disk.text(url) ?? "") : /\.(cjs|node|json)$/.test(url);
    return isCommonJs ? "commonjs" : "module";
  }

  #hasToWait(url: string, circle: string[]): boolean {
    const { awaits, imports } = this.#asWritten(url);
    const leavesCircle = ({ url = "", type }: Import): boolean => Boolean(type) || !circle.includes(url);
    return awaits || imports.filter(leavesCircle).some((wanted) => this.isBeyondRequire(wanted));
  }

  /** Whether a file of the project can't run in one go: it awaits, or imports something that has to be awaited. */
  waits(url: string): boolean {
    return this.#circleWaits(this.circleOf(url));
  }

  /** Whether what an import leads to has to be awaited, so that `require` can't give it. */
  isBeyondRequire({ url, type }: Import): boolean {
    if (!url || url.startsWith("node:")) return false;
    if (!url.startsWith("file:") || url !== withoutQuery(url) || url.endsWith(".wasm")) return true;
    if (type) return type !== "json";
    const isModule = this.formatOf(url) === "module";
    if (isModule && !runtime.canRequireModules()) return true;
    return isProjectCode(url) ? this.waits(url) : isModule && this.demandsOf(url).awaits;
  }

  /** A file of the project, in the format in which it runs, or else as CommonJS. */
  compiled(url: string, format: ModuleFormat = this.formatOf(url)): Compiled {
    return this.#asWritten(url).format === format ? this.#asWritten(url) : this.#asCommonJs(url);
  }

  /** The names that a file of the project exports, as far as its source tells. */
  exportedNames(url: string): string[] {
    return this.answers("names", url, (resolver) => valueNames(resolver, url));
  }
}
