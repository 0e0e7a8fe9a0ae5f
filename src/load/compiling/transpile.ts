// Parses one file of a project, and has swc turn it into JavaScript as the file's tsconfig asks.
import { Failure } from "../../base/errors.ts";
import { displayPath, isTypeScript } from "../../host/paths.ts";
import type { Node } from "../../swc/ast.ts";
import { complaintIn, parse, syntaxOf, transform, type Transformed, type Tree } from "../../swc/swc.ts";
import type { Resolver } from "../resolution/resolve.ts";
import type { CompilerOptions } from "../resolution/tsconfig.ts";

export interface Parsed extends Tree {
  url: string;
  text: string;
  options: CompilerOptions | undefined;
}

/** Text that takes the place of a part of a file. The positions are swc's. */
export type Edit = [start: number, end: number, text: string];

/** How swc writes the type of a decorated member. */
const METADATA_TYPE = /typeof [\w$.]+ === "undefined"(?: \|\| typeof [\w$.]+ === "undefined")* \? Object : [\w$.]+/g;

function syntaxError(url: string, message: string): Failure {
  const { text, line } = complaintIn(message);
  return new Failure(`${text}\n    at ${displayPath(url)}${line ? `:${line}` : ""}`);
}

export function parseText(url: string, text: string, options?: CompilerOptions): Parsed {
  const tree = parse(url, text);
  if (typeof tree === "string") throw syntaxError(url, tree);
  return { ...tree, url, text, options };
}

export function parseFile(resolver: Resolver, url: string): Parsed {
  const text = resolver.files.text(url);
  if (text === undefined) throw new Failure(`${displayPath(url)} can't be read.`);
  return parseText(url, text, resolver.compilerOptionsOf(url));
}

/** A node as it is written. */
export function sourceOf({ text, origin }: Parsed, { span }: Node): string {
  return new TextDecoder().decode(new TextEncoder().encode(text).subarray(span.start - origin, span.end - origin));
}

/** The file's text with the edits made. A `#!` line becomes a comment, so that other code may stand before it. */
export function edited({ text, origin }: Pick<Parsed, "text" | "origin">, edits: Edit[]): string {
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let result = "";
  let done = 0;
  for (const [start, end, replacement] of edits.toSorted((a, b) => a[0] - b[0])) {
    result += decoder.decode(bytes.subarray(done, start - origin)) + replacement;
    done = end - origin;
  }
  return (result + decoder.decode(bytes.subarray(done))).replace(/^#!/, "//");
}

function jsxSettings({ body, text, options = {} }: Parsed, mark: string): object {
  const { jsx = "preserve", jsxFactory, jsxFragmentFactory, jsxImportSource = "react" } = options;
  // Under `preserve` a bundler would decide. A file that names its factory, or imports React, wants the classic form.
  const importsReact = body.some(({ specifiers }) => specifiers?.some(({ local }: Node) => local?.value === "React"));
  const namesFactory = Boolean(jsxFactory) || /@jsx\s/.test(text) || importsReact;
  const isClassic = jsx === "react" || (jsx === "preserve" && !options.jsxImportSource && namesFactory);
  if (isClassic) return { runtime: "classic", pragma: jsxFactory, pragmaFrag: jsxFragmentFactory };
  return { runtime: "automatic", importSource: mark + jsxImportSource };
}

/** Where two classes refer to each other, one is not there yet. tsc's output gives `Object` for it, and swc's throws. */
function withLenientMetadata(code: string): string {
  return code.replace(METADATA_TYPE, (type) => `(() => { try { return ${type}; } catch { return Object; } })()`);
}

/** swc's options for a file. `module` is the one of that name. `jsxMark` is put before the specifier that it imports for JSX. */
export function optionsFor(file: Parsed, module: object, jsxMark = ""): object {
  const { url, options = {} } = file;
  const { experimentalDecorators: isLegacy = false, target = "esnext" } = options;
  const definesFields = options.useDefineForClassFields ?? !/^es(3|5|6|201\d|202[01])$/i.test(target);
  return {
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
  };
}

export function transpile(file: Parsed, edits: Edit[], module: object, jsxMark = ""): Transformed {
  const { url, options = {} } = file;
  const result = transform(edited(file, edits), optionsFor(file, module, jsxMark));
  if (typeof result === "string") throw syntaxError(url, result);
  return options.emitDecoratorMetadata ? { ...result, code: withLenientMetadata(result.code) } : result;
}

/** The prelude gets a line of its own where there is a source map to account for it, and shares the first otherwise. */
export function withPrelude(statements: string[], map: string | undefined): { prelude: string; map?: string } {
  const prelude = statements.join("");
  if (!prelude || !map) return { prelude, map };
  return { prelude: `${prelude}\n`, map: map.replace('"mappings":"', "$&;") };
}
