// The files of one reading. Each is opened when a name first leads to it.
import { remembering } from "../../base/collections.ts";
import { escapeControls, folded } from "../../base/text.ts";
import type { Files } from "../../host/files.ts";
import { displayPath, isInstalled, stemOf } from "../../host/paths.ts";
import { isProjectCode } from "../../load/compiling/compiled.ts";
import { declarationsFor } from "../../load/resolution/declaration_files.ts";
import { JAVASCRIPT_FILE, type Resolver, type View } from "../../load/resolution/resolve.ts";
import { annotationOf, keyName, type Node, type NodeOf, nodesOf } from "../../swc/ast.ts";
import { parseDoc } from "./doc_comment.ts";
import { declarationsIn } from "./jsdoc_types.ts";
import { addStatements, emptyScope, type Entry, type Located, type Scope } from "./scope.ts";
import { parseSource, type SourceFile } from "./source_file.ts";

export const LARGEST_SOURCE = 16 * 1024 * 1024;
const DECLARING_COMMENT = /\/\*\*((?:(?!\*\/)[^])*)\*\//g;

/** A whole module or namespace, in the place of a node. */
export const MODULE: Node = { type: "Module", span: { start: 0, end: 0 }, body: [], interpreter: "" };

const isModuleFile = ({ body }: SourceFile): boolean => body.some(({ type }) => /^(Export|Import)/.test(type));

/** The `declare module "name"` blocks of a file. A namespace has a name that is not in quotes. */
const namedBlocksIn = ({ body }: SourceFile): NodeOf<"TsModuleDeclaration">[] =>
  nodesOf(body, "TsModuleDeclaration").filter(({ id }) => id.raw);

/** `namespace a.b {}` has the declaration of `b` as its body, and exports it. */
function statementsIn({ body }: NodeOf<"TsModuleDeclaration">): Node[] {
  if (body?.type === "TsModuleBlock") return body.body;
  return body
    ? [{ type: "ExportDeclaration", span: body.span, declaration: { ...body, type: "TsModuleDeclaration" } }]
    : [];
}

/** In a module, such a block adds to another module's declarations. */
function namesAugmentedBy(file: SourceFile): string[] {
  const statements = isModuleFile(file) ? namedBlocksIn(file).flatMap(statementsIn) : [];
  return statements.flatMap((each) => keyName((each.declaration ?? each).id) ?? []);
}

export class Program {
  readonly warnings = new Set<string>();
  /** Under `--with`: the names that it supplies. */
  supplied?: readonly string[];
  /** The checker is to give the types that are inferred from schemas. */
  asksChecker = false;
  /** Counts the times that a type took more than this reader can do. */
  doubts = 0;
  /** The interfaces to which a file that was opened adds from outside, with `declare module`. */
  readonly augmented = new Set<string>();
  readonly #modules = new Map<string, Scope | undefined>();
  readonly #namespaces = new Map<Node, Scope>();
  readonly #imports = new Map<string, Scope | undefined>();
  readonly files: Files;

  /** `target` is the URL of the module that is being read. */
  constructor(readonly resolver: Resolver, readonly target?: string) {
    this.files = resolver.files;
  }

  /** The files that have been opened so far. */
  get opened(): Scope[] {
    return [...this.#modules.values()].filter((scope) => scope !== undefined);
  }

  /** The project's files that have been opened, and those among their imports that have some text in them. */
  ownFilesAround(wanted: RegExp): Scope[] {
    const own = this.opened.filter(({ file }) => isProjectCode(file.url));
    return [...new Set([...own, ...own.flatMap((scope) => this.#importsWith(wanted)(scope))])];
  }

  readonly #importsWith = remembering((wanted: RegExp) =>
    remembering(({ file }: Scope) =>
      file.body.flatMap(({ source }) => {
        const url = source && this.resolver.resolve(source.value, file.url, "code");
        return url && isProjectCode(url) && wanted.test(this.files.text(url) ?? "") ? this.open(url, "code") ?? [] : [];
      })
    )
  );

  open(url: string | undefined, view: View): Scope | undefined {
    if (!url || !/^(file|https?):/.test(url) || /\.(json|node|wasm)$/.test(url)) return undefined;
    if (view === "types" && JAVASCRIPT_FILE.test(url)) url = declarationsFor(this.resolver, url) ?? url;
    if (this.#modules.has(url)) return this.#modules.get(url);
    if ((this.files.size(url) ?? 0) > LARGEST_SOURCE) {
      this.warnings.add(`${displayPath(url)} is larger than 16 MiB, so its types and comments are not read.`);
      return undefined;
    }
    const text = this.files.text(url);
    if (text === undefined) return undefined;
    const scope = this.#parse(url, text);
    this.#modules.set(url, scope);
    return scope;
  }

  #parse(url: string, text: string): Scope | undefined {
    const file = parseSource(url, text);
    if (typeof file === "string") {
      const warning = `${displayPath(url)} can't be parsed (${file}), so its types and comments may be missing.`;
      this.warnings.add(escapeControls(warning));
      return undefined;
    }
    for (const name of namesAugmentedBy(file)) this.augmented.add(name);
    return this.#withTypedefs(addStatements(emptyScope(file), file.body));
  }

  /** Parses text that is not in a file: a running function's, or a JSDoc type's. */
  snippet(text: string, extension: string): SourceFile | undefined {
    const file = parseSource(`snippet:text${extension}`, text);
    return typeof file === "string" ? undefined : file;
  }

  /** A type that is given as TypeScript text, with its names looked up in `scope`. */
  typeFromText(text: string, scope: Scope): Located | undefined {
    const file = this.snippet(`let a: ${text}`, ".ts");
    const node = annotationOf(file?.body[0].declarations?.[0].id);
    return file && node && { node, scope: emptyScope(file, scope) };
  }

  #withTypedefs(scope: Scope): Scope {
    const { language, text } = scope.file;
    if (language !== "javascript" || !/@(typedef|callback|import)\b/.test(text)) return scope;
    const comments = [...text.matchAll(DECLARING_COMMENT)].map(([, body]) => parseDoc(body));
    for (const declaration of comments.flatMap(declarationsIn)) {
      const file = this.snippet(declaration, ".ts");
      for (const [name, entries] of file ? addStatements(emptyScope(file, scope), file.body).locals : []) {
        if (!scope.locals.has(name)) scope.locals.set(name, entries);
        if (!scope.exports.has(name)) scope.exports.set(name, entries);
      }
    }
    return scope;
  }

  /** The module that an import in `scope` leads to. */
  imported(specifier: string, scope: Scope, view: View, requires = false): Scope | undefined {
    while (scope.parent) scope = scope.parent;
    // The text of a running function is in no file, so nothing can be found from it.
    if (scope.file.url.startsWith("snippet:")) return undefined;
    const key = [view, requires, scope.file.url, specifier].join(" ");
    if (!this.#imports.has(key)) {
      this.#imports.set(key, this.open(this.resolver.resolve(specifier, scope.file.url, view, requires), view));
    }
    const module = this.#imports.get(key);
    return module && this.ambient(module, specifier);
  }

  /** What an import did not find may have been downloaded since. */
  forgetMissing(): void {
    for (const [key, module] of this.#imports) if (!module) this.#imports.delete(key);
  }

  /** Where a declaration file wraps everything in `declare module "name"`, the inside of that. */
  ambient(module: Scope, name?: string): Scope {
    if (module.file.language !== "declarations" || module.assigned) return module;
    const blocks = namedBlocksIn(module.file);
    const block = blocks.find(({ id }) => id.value === name) ?? blocks[0];
    if (!block) return module;
    if (!isModuleFile(module.file)) return this.namespace({ node: block, scope: module });
    // In a module, a block adds to the package that it names, which may be the file's own.
    const own = blocks.find(({ id }) => module.file.url.includes(`/${id.value}/`) && isInstalled(module.file.url));
    const added = own && this.namespace({ node: own, scope: module });
    for (const [key, entries] of added?.exports ?? []) if (!module.exports.has(key)) module.exports.set(key, entries);
    return module;
  }

  namespace({ node, scope }: Located<NodeOf<"TsModuleDeclaration">>): Scope {
    if (!this.#namespaces.has(node)) {
      this.#namespaces.set(node, addStatements(emptyScope(scope.file, scope), statementsIn(node)));
    }
    return this.#namespaces.get(node)!;
  }

  /** The entries for one export, through `export *`. */
  exported(module: Scope, name: string, view: View, seen = new Set<Scope>()): Entry[] {
    if (module.exports.has(name) || name === "default" || seen.has(module)) return module.exports.get(name) ?? [];
    seen.add(module);
    for (const from of likeliestFirst(module, name)) {
      const source = this.imported(from, module, view);
      const entries = source ? this.exported(source, name, view, seen) : [];
      if (entries.length) return entries;
    }
    return [];
  }

  /** The names that a module exports, in the order of its source. */
  exportNames(module: Scope, view: View, seen = new Set<Scope>()): string[] {
    if (seen.has(module)) return [];
    seen.add(module);
    const names: (string | string[])[] = [...module.exports.keys()];
    for (const { from, after } of module.stars.toReversed()) {
      const source = this.imported(from, module, view);
      const more = source ? this.exportNames(source, view, seen) : [];
      names.splice(after, 0, more.filter((name) => name !== "default" && !module.exports.has(name)));
    }
    return names.flat();
  }
}

const starsByStem = new WeakMap<Scope, Map<string, string>>();

/** A barrel usually names each file after its export, so trying that file first spares opening the rest. */
function* likeliestFirst(module: Scope, name: string): Generator<string> {
  const stem = (from: string): string => folded(stemOf(from.replace(/\/index(\.\w+)?$/, "")));
  if (!starsByStem.has(module)) starsByStem.set(module, new Map(module.stars.map(({ from }) => [stem(from), from])));
  const likeliest = starsByStem.get(module)!.get(folded(name));
  if (likeliest) yield likeliest;
  for (const { from } of module.stars) yield from;
}
