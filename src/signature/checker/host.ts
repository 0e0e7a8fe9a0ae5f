// Gives TypeScript its files. It reads and resolves through magicli, so it sees what runs and the cache sees what it read.
import type ts from "typescript";
import { disk } from "../../host/files.ts";
import { IS_BUNDLED } from "../../host/installation.ts";
import { beside } from "../../host/libraries.ts";
import { toUrl } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { declarationsFor, nodeTypesFolder } from "../../load/resolution/declaration_files.ts";
import { JAVASCRIPT_FILE, type Resolver } from "../../load/resolution/resolve.ts";
import { LARGEST_SOURCE } from "../parsing/program.ts";

export type TypeScript = typeof ts;

export interface TypesRoot {
  url: string;
  /** For a `node:` module, its name. */
  name?: string;
}

/** A bundle has the language's declarations in this one file, by name. */
export const CARRIED_DECLARATIONS = "typescript_lib.json";

const LIBRARY = "/typescript/";
const GLOBALS = `${LIBRARY}lib.magicli.d.ts`;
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

export const isLibraryFile = (fileName: string): boolean => fileName.startsWith(LIBRARY);

/** Makes programs that share their parsed files. `withNode` adds the types of Node, which take as long as all the rest. */
export function programMaker(ts: TypeScript, typescriptUrl: string, resolver: Resolver, root: TypesRoot) {
  const { files } = resolver;
  const parsed = new Map<string, ts.SourceFile | undefined>();
  let mentionsNode = false;
  let carried: Record<string, string> | undefined;
  const textOf = (name: string): string | undefined => {
    if (!isLibraryFile(name)) return (files.size(name) ?? 0) > LARGEST_SOURCE ? undefined : files.text(name);
    if (name === GLOBALS) return GLOBALS_TEXT;
    const file = name.slice(LIBRARY.length);
    if (IS_BUNDLED) {
      return (carried ??= JSON.parse(disk.text(beside(typescriptUrl, CARRIED_DECLARATIONS)) ?? "{}"))![file];
    }
    return /^lib\.(es|decorators)/.test(file) ? disk.text(beside(typescriptUrl, file)) : undefined;
  };
  const typesOf = (specifier: string, referrer: string): string | undefined => {
    const url = resolver.resolve(specifier, referrer, "types");
    mentionsNode ||= Boolean(url?.startsWith("node:"));
    const file = url && JAVASCRIPT_FILE.test(url) ? declarationsFor(resolver, url) : url;
    return file && /^(file|https?):.*\.([cm]?tsx?|json)$/.test(file) ? file : undefined;
  };
  const host: ts.CompilerHost = {
    getSourceFile(name, settings): ts.SourceFile | undefined {
      const text = parsed.get(name) ? undefined : textOf(name);
      if (text !== undefined) parsed.set(name, ts.createSourceFile(name, text, settings));
      return parsed.get(name);
    },
    resolveModuleNameLiterals: (literals, referrer) =>
      literals.map(({ text }) => {
        const resolvedFileName = typesOf(text, referrer);
        const extension = resolvedFileName && /(\.d)?\.\w+$/.exec(resolvedFileName)![0];
        return { resolvedModule: extension ? { resolvedFileName, extension } : undefined };
      }),
    resolveTypeReferenceDirectiveReferences: (references, referrer) =>
      references.map((reference) => {
        const name = typeof reference === "string" ? reference : reference.fileName;
        mentionsNode ||= name === "node";
        const resolvedFileName = name === "node" ? undefined : typesOf(name, referrer);
        return { resolvedTypeReferenceDirective: resolvedFileName ? { primary: true, resolvedFileName } : undefined };
      }),
    getDefaultLibFileName: () => `${LIBRARY}lib.esnext.d.ts`,
    getDefaultLibLocation: () => LIBRARY.slice(0, -1),
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    fileExists: (name) => parsed.has(name),
    readFile: () => undefined,
    writeFile(): void {},
  };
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
  const make = (withNode: boolean): Promise<ts.Program> =>
    withRemote(() => {
      const node = withNode || root.name ? nodeTypesFolder(resolver, root.name ? toUrl("./") : root.url) : undefined;
      return ts.createProgram([GLOBALS, root.url, ...node ? [`${node}index.d.ts`] : []], options, host);
    });
  return Object.assign(make, { mentionsNode: (): boolean => mentionsNode });
}
