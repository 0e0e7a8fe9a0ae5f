// The modules that a target loads, with what each of them needs. The bundler and the packer both work from this.
import { Failure } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { displayPath, isInstalled } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import {
  type Compiled,
  type Import,
  isProjectCode,
  type ModuleFormat,
  withoutQuery,
} from "../../load/compiling/compiled.ts";
import { resolveImport } from "../../load/compiling/links.ts";
import { compile, ProjectCode } from "../../load/compiling/project_code.ts";
import { awaitsAtTop, importOf, importStatements } from "../../load/compiling/syntax.ts";
import { type Parsed, parseFile } from "../../load/compiling/transpile.ts";
import { splitPackageSpecifier } from "../../load/resolution/manifest.ts";
import type { Resolver } from "../../load/resolution/resolve.ts";
import { isMagicli } from "../survey.ts";
import { type FileNeeds, type LoadKind, needsOf } from "./file_needs.ts";

export interface Edge extends Import {
  kind: LoadKind;
  /** For a package of `--external`: the file that it leads to here. It then has no `url`, and is not followed. */
  external?: string;
}

export interface Module {
  url: string;
  /** Data is JSON, or a file that is imported as text or as bytes. */
  format: ModuleFormat | "data";
  edges: Edge[];
  /** It is missing for an installed package's JavaScript, which runs as it is written. */
  compiled?: Compiled;
  /** It is missing for data. */
  needs?: FileNeeds;
  /** Why it can't be bundled, as far as that can be told from this module alone. */
  reason?: string;
}

export const isOwn = (url: string): boolean => url.startsWith("file:") && !isInstalled(url);
export const isRemote = (url: string): boolean => /^https?:/.test(url);
/** The URL of the file that an edge leads to, unless it leads to a built-in module or to nothing. */
export function fileOf({ url }: Import): string | undefined {
  if (url && isRemote(url)) return url;
  return url?.startsWith("file:") ? withoutQuery(url) : undefined;
}

const CODE = /\.[cm]?[jt]sx?$|\/[^./]+$/;

export class Graph {
  readonly modules = new Map<string, Module>();
  readonly code: ProjectCode;
  /** Every answer that the loader would want, by question and URL, for a tool that carries the project. */
  readonly answers = new Map<string, [question: string, url: string, answer: unknown]>();

  constructor(readonly entry: string, readonly resolver: Resolver, private readonly externals: string[] = []) {
    this.code = new ProjectCode(entry, resolver, (question, url, work) => this.answer(question, url, work));
  }

  answer<T>(question: string, url: string, work: (resolver: Resolver) => T): T {
    const key = `${question} ${url}`;
    if (!this.answers.has(key)) this.answers.set(key, [question, url, work(this.resolver)]);
    return this.answers.get(key)![2] as T;
  }

  /** Remote files and packages arrive asynchronously, so they are fetched before anything about a file is remembered. */
  async #fetchImports(top: string): Promise<void> {
    const reached = new Set([top]);
    for (const url of reached) {
      if (this.modules.has(url) || !(isProjectCode(url) || isRemote(url)) || !CODE.test(url)) continue;
      await withRemote(() => this.resolver.files.text(url));
      const specifiers = importStatements(parseFile(this.resolver, url).body).map(({ source }) => source.value);
      const urls = await withRemote(() => specifiers.map((each) => this.resolver.resolve(each, url, "code")));
      for (const next of urls) if (next && !this.#fetched.has(next)) reached.add(next);
      this.#fetched.add(url);
    }
  }

  readonly #fetched = new Set<string>();

  async #edgesOf(file: Parsed, compiled: Compiled | undefined, { calls }: FileNeeds): Promise<Edge[]> {
    const { url, body } = file;
    const written = compiled?.code !== undefined || compiled?.format === "module"
      ? compiled.imports
      : importStatements(body).map(importOf);
    const asRequire = compiled?.format === "commonjs" && /^commonjs$/i.test(file.options?.module ?? "");
    const all: Edge[] = [...written.map((wanted): Edge => ({ ...wanted, kind: "import" })), ...calls];
    return await withRemote(() =>
      all.map((edge) => {
        const requires = edge.kind === "require" || edge.kind === "resolve" || (edge.kind === "dynamic" && asRequire);
        const found = edge.url ?? resolveImport(this.resolver, edge.specifier, url, requires);
        const isExternal = found && this.externals.includes(splitPackageSpecifier(edge.specifier).name);
        return isExternal ? { ...edge, url: undefined, external: found } : { ...edge, url: found };
      })
    );
  }

  async #read(url: string, isData: boolean): Promise<Module> {
    if (/\.(node|wasm)$/.test(url) && !isData) {
      return { url, format: "data", edges: [], reason: url.endsWith(".node") ? "is a native addon" : "is WebAssembly" };
    }
    if (isData || !CODE.test(url)) return { url, format: "data", edges: [] };
    await this.#fetchImports(url);
    const format = isRemote(url) ? "module" : this.code.formatOf(url);
    let file;
    try {
      file = parseFile(this.resolver, url);
    } catch (error) {
      if (isInstalled(url)) return { url, format, edges: [], reason: "has syntax that the parser does not take" };
      throw error;
    }
    let compiled = isProjectCode(url) ? this.code.compiled(url) : undefined;
    if (isRemote(url)) compiled = this.answer("code", url, (resolver) => compile(resolver, url, "module"));
    const needs = needsOf(file);
    const edges = await this.#edgesOf(file, compiled, needs);
    // A bundle runs one module after another, whereas the runtime goes on with the others while one waits.
    const waits = url !== this.entry && awaitsAtTop(file.body) ? "awaits at its top level" : undefined;
    const hasQuery = edges.some((edge) => edge.url?.startsWith("file:") && edge.url !== fileOf(edge));
    const reason = isRemote(url) ? undefined : needs.reason ?? waits ?? (hasQuery ? "imports with a query" : undefined);
    return { url, format, edges, compiled, needs, reason };
  }

  /** Adds a module and all that it loads. `follows` may rule some of the edges out. */
  async add(top: string, follows: (edge: Edge) => boolean = () => true): Promise<void> {
    const pending = new Map([[top, false]]);
    for (const [url, isData] of pending) {
      if (this.modules.has(url) && (isData || this.modules.get(url)!.format !== "data")) continue;
      const module = await this.#read(url, isData);
      this.modules.set(url, module);
      for (const edge of module.edges.filter((edge) => !isMagicli(edge) && follows(edge))) {
        const file = fileOf(edge);
        if (file) pending.set(file, (pending.get(file) ?? true) && Boolean(edge.type));
      }
    }
  }

  /** Throws for an import statement that leads nowhere. A call may ask for something optional, and do without it. */
  checkImports(): void {
    for (const { url, edges, format } of this.modules.values()) {
      const lost = edges.find((edge) =>
        edge.kind === "import" && !edge.external && !isMagicli(edge) && !fileOf(edge) &&
        !/^(node|data):/.test(edge.url ?? "")
      );
      if (lost && format === "module" && isOwn(url)) {
        throw new Failure(`${displayPath(url)} needs what is not found: ${quote(lost.specifier)}`);
      }
    }
  }
}
