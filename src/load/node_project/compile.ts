// One file of a Node project becomes a function body that the loader can run. swc does the compiling.
import { Failure } from "../../base/errors.ts";
import { displayPath, isTypeScript } from "../../host/paths.ts";
import { isFunctionNode, type Node, walk } from "../../swc/ast.ts";
import { complaintIn, parse, syntaxOf, transform, type Transformed, type Tree } from "../../swc/swc.ts";
import { isNodeProject } from "../resolution/project.ts";
import type { Resolver } from "../resolution/resolve.ts";
import type { CompilerOptions } from "../resolution/tsconfig.ts";

export interface Import {
  specifier: string;
  /** Missing if it leads nowhere. */
  url?: string;
  /** Its `type` attribute. */
  type?: string;
}

export interface Compiled extends Transformed {
  /** The code is a generator's body. At each import it yields an index into this, and is given the namespace. */
  imports: Import[];
  /** The specifiers that `require()` and `import()` are given in so many words. */
  laterImports: string[];
  awaits: boolean;
  hasModuleSyntax: boolean;
  /** Node would run it as an ES module, which decides what the default of a CommonJS import is. */
  isModule: boolean;
  warning?: string;
}

/** What stands for `import.meta` and `import()`. They are as long as what they replace, so columns stay right. */
export const META = "$importMeta";
export const DYNAMIC_IMPORT = "$_load";

const MARK = "magicli-import:";
const MARKED_REQUIRE = new RegExp(String.raw`\brequire\("${MARK}(\w*):((?:[^"\\]|\\.)*)"\)`, "g");
const METADATA_TYPE =
  /typeof ([\w$]+\.[\w$.]+) === "undefined"(?: \|\| typeof [\w$.]+ === "undefined")* \? Object : ([\w$.]+)/g;
const MODULE_SYNTAX = /^(Import|Export\w*)Declaration$|^ExportDefaultExpression$/;

export type Edit = [start: number, end: number, text: string];

export interface Parsed extends Tree {
  url: string;
  text: string;
  options: CompilerOptions | undefined;
}

function refusal(url: string, message: string): Failure {
  const { text, line } = complaintIn(message);
  return new Failure(`${text}\n    at ${displayPath(url)}${line ? `:${line}` : ""}`);
}

export function parseFile(resolver: Resolver, url: string, text = resolver.files.text(url)): Parsed {
  if (text === undefined) throw new Failure(`${displayPath(url)} can't be read.`);
  const tree = parse(url, text);
  if (typeof tree === "string") throw refusal(url, tree);
  return { ...tree, url, text, options: resolver.compilerOptionsOf(url) };
}

/** The text with parts replaced, at swc's positions. */
export function edited({ text, origin }: Parsed, edits: Edit[]): string {
  const bytes = new TextEncoder().encode(text);
  const slice = (start: number, end?: number): string => new TextDecoder().decode(bytes.subarray(start, end));
  let done = 0;
  const parts = edits.toSorted((a, b) => a[0] - b[0]).map(([start, end, replacement]) => {
    const before = slice(done, start - origin);
    done = end - origin;
    return before + replacement;
  });
  return (parts.join("") + slice(done)).replace(/^#!/, "//");
}

function jsxSettings({ body, text, options = {} }: Parsed, mark: string): object {
  const { jsx = "preserve", jsxFactory, jsxFragmentFactory, jsxImportSource = "react" } = options;
  // With no word from the compiler's settings, a bundler would decide. A file that names its factory wants that.
  const namesFactory = /@jsx\s/.test(text) ||
    body.some(({ specifiers }) => specifiers?.some(({ local }: Node) => local?.value === "React"));
  const isClassic = jsx === "react" || (jsx === "preserve" && !options.jsxImportSource && (jsxFactory || namesFactory));
  return isClassic
    ? { runtime: "classic", pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
    : { runtime: "automatic", importSource: mark + jsxImportSource };
}

/** Compiles as the file's tsconfig asks. `module` is swc's option of that name. */
export function transpile(file: Parsed, text: string, module: object, jsxMark = ""): Transformed {
  const { url, options = {} } = file;
  const { experimentalDecorators: isLegacy = false, target = "esnext" } = options;
  const definesFields = options.useDefineForClassFields ?? !/^es(3|5|6|201\d|202[01])$/i.test(target);
  const result = transform(text, {
    filename: url.split("/").at(-1),
    swcrc: false,
    isModule: "unknown",
    sourceMaps: true,
    inlineSourcesContent: false,
    inputSourceMap: false,
    module,
    jsc: {
      target: "es2022",
      parser: syntaxOf(url),
      experimental: { keepImportAttributes: true },
      transform: {
        ...(isLegacy ? { legacyDecorator: true } : { decoratorVersion: "2023-11" }),
        decoratorMetadata: isLegacy && Boolean(options.emitDecoratorMetadata),
        useDefineForClassFields: definesFields || !isTypeScript(url),
        verbatimModuleSyntax: Boolean(options.verbatimModuleSyntax),
        react: jsxSettings(file, jsxMark),
      },
    },
  });
  if (typeof result === "string") throw refusal(url, result);
  // Where classes refer to each other, one is not there yet. tsc's output reads it as undefined, and swc's throws.
  const lenient = (whole: string): string => `(() => { try { return ${whole}; } catch { return Object; } })()`;
  return { ...result, code: options.emitDecoratorMetadata ? result.code.replace(METADATA_TYPE, lenient) : result.code };
}

const usesModuleSyntax = ({ body }: Parsed): boolean => body.some(({ type }) => MODULE_SYNTAX.test(type));

/** JavaScript that no compiler's settings cover is run by Node, which goes by the syntax. */
export function runsAsModule(resolver: Resolver, file: Parsed): boolean {
  const { url, options } = file;
  return resolver.isModule(url) ||
    (usesModuleSyntax(file) && !/\.c[jt]s$/.test(url) &&
      (!isNodeProject(resolver.projectOf(url)) || (!isTypeScript(url) && !options)));
}

export function awaitsAtTop(body: Node[]): boolean {
  let found = false;
  walk(body, (node) => {
    found ||= node.type === "AwaitExpression" ||
      (/^(ForOfStatement|UsingDeclaration)$/.test(node.type) && node.isAwait);
    return !found && !isFunctionNode(node) && !/^((Class|Private)Method|Constructor)$/.test(node.type);
  });
  return found;
}

/** `link` gives the expression for an import's namespace. */
export function compile(
  resolver: Resolver,
  file: Parsed,
  link = (_: Import, index: number) => `(yield ${index})`,
): Compiled {
  const { url } = file;
  const edits: Edit[] = [];
  const laterImports: string[] = [];
  walk(file.body, (node) => {
    const { type, span, callee, source } = node;
    if (type === "MetaProperty" && node.kind === "import.meta") edits.push([span.start, span.end, META]);
    if (callee?.type === "Import") edits.push([callee.span.start, callee.span.end, DYNAMIC_IMPORT]);
    const isLoading = callee?.type === "Import" || callee?.value === "require";
    const named = type === "TsExternalModuleReference" ? node.expression : isLoading && node.arguments?.[0]?.expression;
    if (named?.type === "StringLiteral") laterImports.push(named.value);
    // swc turns imports into `require` calls. The mark tells those from the author's own.
    if (source && MODULE_SYNTAX.test(type)) {
      const attribute = node.with?.properties.find(({ key }: Node) => key.value === "type")?.value.value ?? "";
      edits.push([source.span.start + 1, source.span.start + 1, `${MARK}${attribute}:`]);
    }
  });

  const hasModuleSyntax = usesModuleSyntax(file);
  const isModule = runsAsModule(resolver, file);
  const format = { type: "commonjs", importInterop: "none", strictMode: hasModuleSyntax || isModule };
  const { code, map } = transpile(file, edited(file, edits), format, `${MARK}:`);
  // Where a package has two builds, only a project that is compiled to CommonJS gets that one.
  const requires = !isModule && (url.endsWith(".cts") || /^(commonjs|node)/i.test(file.options?.module ?? ""));
  const imports: Import[] = [];
  const yielding = code.replace(MARKED_REQUIRE, (_, type, literal) => {
    const specifier = JSON.parse(`"${literal}"`);
    const wanted = { specifier, url: resolver.resolve(specifier, url, "code", requires), type: type || undefined };
    return link(wanted, imports.push(wanted) - 1);
  });
  const warning = resolver.tsconfigsOf(url)[0]?.problem;
  const awaits = awaitsAtTop(file.body);
  return { code: yielding, map, imports, laterImports, awaits, hasModuleSyntax, isModule, warning };
}
