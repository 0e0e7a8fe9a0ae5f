// Gives TypeScript its files. It reads and resolves through magicli, so it sees what runs and the cache sees what it read.
import type ts from "typescript";
import { disk } from "../../host/files.ts";
import { CARRIES_LIBRARIES } from "../../host/installation.ts";
import { beside } from "../../host/libraries.ts";
import { toUrl } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { LIBRARY_FOLDER, PLAIN_HOST, type TypeScript } from "../../host/typescript.ts";
import { declarationsFor, nodeTypesFolder } from "../../load/resolution/declaration_files.ts";
import { JAVASCRIPT_FILE, type Resolver } from "../../load/resolution/resolve.ts";
import { LARGEST_SOURCE } from "../parsing/program.ts";

export interface TypesRoot {
  url: string;
  /** For a `node:` module, its name. */
  name?: string;
}

/** A bundle has the language's declarations in this one file, by name. */
export const CARRIED_DECLARATIONS = "typescript_lib.json";

const GLOBALS = `${LIBRARY_FOLDER}lib.magicli.d.ts`;
/** In place of the DOM's two megabytes: the few of its types that a command line has a form for. */
const GLOBALS_TEXT = [
  "URL",
  "URLSearchParams",
  "Headers",
  "File",
  "Blob",
  "AbortSignal",
  "BufferSource",
  "ReadableStream<R = any>",
]
  .map((name) => `interface ${name} { readonly __${name.replace(/<.*/, "")}?: ${name.includes("<") ? "R" : "never"} }`)
  .join("\n");

/** Without Node's types, a conditional type that asks about a Buffer, as drizzle-zod's do, would give `any` for all. */
const BUFFER = `${LIBRARY_FOLDER}lib.buffer.d.ts`;
const BUFFER_TEXT = "interface Buffer<T = ArrayBufferLike> extends Uint8Array { readonly __Buffer: T }";

export const isLibraryFile = (fileName: string): boolean => fileName.startsWith(LIBRARY_FOLDER);

/** Makes programs that share their parsed files. */
export class ProgramMaker {
  /** A file that was read refers to Node's types, so a program with those might know more. */
  mentionsNode = false;
  /** Some file imports the root, and so may depend on all that is in it. */
  isRootImported = false;
  readonly #parsed = new Map<string, ts.SourceFile>();
  #carried?: Record<string, string>;

  constructor(
    private readonly ts: TypeScript,
    private readonly typescriptUrl: string,
    private readonly resolver: Resolver,
    private readonly root: TypesRoot,
  ) {}

  /** The text of one of the files in which TypeScript declares the language. */
  #libraryText(file: string): string | undefined {
    const textBeside = (name: string): string | undefined => disk.text(beside(this.typescriptUrl, name));
    if (!CARRIES_LIBRARIES) return /^lib\.(es|decorators)/.test(file) ? textBeside(file) : undefined;
    this.#carried ??= JSON.parse(textBeside(CARRIED_DECLARATIONS) ?? "{}");
    return this.#carried![file];
  }

  #fileText(name: string): string | undefined {
    const { files } = this.resolver;
    if (name === GLOBALS) return GLOBALS_TEXT;
    if (name === BUFFER) return BUFFER_TEXT;
    if (isLibraryFile(name)) return this.#libraryText(name.slice(LIBRARY_FOLDER.length));
    return (files.size(name) ?? 0) > LARGEST_SOURCE ? undefined : files.text(name);
  }

  #typesOf(specifier: string, referrer: string): string | undefined {
    const url = this.resolver.resolve(specifier, referrer, "types");
    if (url?.startsWith("node:")) this.mentionsNode = true;
    if (url === this.root.url) this.isRootImported = true;
    const file = url && JAVASCRIPT_FILE.test(url) ? declarationsFor(this.resolver, url) : url;
    return file && /^(file|https?):.*\.([cm]?tsx?|json)$/.test(file) ? file : undefined;
  }

  #host(): ts.CompilerHost {
    const parsed = this.#parsed;
    return {
      ...PLAIN_HOST,
      fileExists: (name) => parsed.has(name),
      getSourceFile: (name, settings) => {
        const text = parsed.has(name) ? undefined : this.#fileText(name);
        if (text !== undefined) parsed.set(name, this.ts.createSourceFile(name, text, settings));
        return parsed.get(name);
      },
      resolveModuleNameLiterals: (literals, referrer) =>
        literals.map(({ text }) => {
          const resolvedFileName = this.#typesOf(text, referrer);
          const extension = resolvedFileName && /(\.d)?\.\w+$/.exec(resolvedFileName)![0];
          return { resolvedModule: extension ? { resolvedFileName, extension } : undefined };
        }),
      resolveTypeReferenceDirectiveReferences: (references, referrer) =>
        references.map((reference) => {
          const name = typeof reference === "string" ? reference : reference.fileName;
          if (name === "node") this.mentionsNode = true;
          const resolvedFileName = name === "node" ? undefined : this.#typesOf(name, referrer);
          return { resolvedTypeReferenceDirective: resolvedFileName ? { primary: true, resolvedFileName } : undefined };
        }),
    };
  }

  /** `withNode` adds the types of Node, which take as long as all the rest. */
  make(withNode: boolean): Promise<ts.Program> {
    const { ts, resolver, root } = this;
    const options: ts.CompilerOptions = {
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.Preserve,
      jsx: ts.JsxEmit.Preserve,
      strict: true,
      noEmit: true,
      types: [],
      allowImportingTsExtensions: true,
      resolveJsonModule: true,
      experimentalDecorators: resolver.compilerOptionsOf(root.url)?.experimentalDecorators,
    };
    return withRemote(() => {
      const node = withNode || root.name ? nodeTypesFolder(resolver, root.name ? toUrl("./") : root.url) : undefined;
      return ts.createProgram([GLOBALS, root.url, node ? `${node}index.d.ts` : BUFFER], options, this.#host());
    });
  }
}
