// Decorator metadata as tsc writes it. swc sees one file and knows no `strictNullChecks`, so TypeScript is asked what
// it would write for each annotation, and swc is then given that answer as the annotation.
import type ts from "typescript";
import { findLibrary } from "../../host/libraries.ts";
import { isTypeScript } from "../../host/paths.ts";
import { canRunDeno } from "../../host/permissions.ts";
import { shortfalls } from "../../host/remote.ts";
import { PLAIN_HOST, type TypeScript, typeScriptAt } from "../../host/typescript.ts";
import { annotationOf, hasNode, type Node, nodesBelow, patternOf } from "../../swc/ast.ts";
import type { Resolver } from "../resolution/resolve.ts";
import { filesDeclaring } from "./exported_names.ts";
import { type Edit, edited, type Parsed, sourceOf } from "./transpile.ts";

/** The type of a member, a parameter or a result, in a class that has decorators. */
interface Annotation {
  written: Node;
  /** What its metadata tells of. For a rest parameter, that is the type of one item. */
  type: Node;
  /** Where the class ends. */
  end: number;
}

/** Of the language's own types, TypeScript must know only these. It leaves the rest to be looked up at run time. */
const LIBRARY = { name: "/lib.d.ts", text: "interface Array<T> {} interface ReadonlyArray<T> {}" };
const ANSWER = /__metadata\("design:type", (.*)\)\s*\], [^,]+, "\$probe(\d+)"/g;

function annotationsOf(member: Node, end: number): Annotation[] {
  const { params = [], returnType } = member.function ?? member;
  // The key of an index signature is no parameter.
  const patterns = member.type === "TsIndexSignature" ? [] : params.map(patternOf);
  return [member, ...patterns, { typeAnnotation: returnType } as unknown as Node].flatMap((holder) => {
    const written = annotationOf(holder.left ?? holder);
    return written ? { written, type: (holder.type === "RestElement" && written.elemType) || written, end } : [];
  });
}

/** Those annotations for which swc may be wrong. */
function doubtfulAnnotations(body: Node[]): Annotation[] {
  const annotations = nodesBelow(body, "ClassDeclaration", "ClassExpression")
    .filter((node) => hasNode(node, ({ type }) => type === "Decorator"))
    .flatMap(({ body, span }) => body.flatMap((member) => annotationsOf(member, span.end - 1)));
  return annotations.filter(({ written, type }) =>
    written !== type || !/^Ts(KeywordType|ArrayType|TypePredicate)$/.test(type.type)
  );
}

/** A program of the file and of those that declare the names in its annotations. Any other import leads nowhere. */
function emitted(
  ts: TypeScript,
  resolver: Resolver,
  { url, options = {} }: Parsed,
  texts: Map<string, string>,
): string {
  const host: ts.CompilerHost = {
    ...PLAIN_HOST,
    fileExists: (name) => texts.has(name),
    getSourceFile: (name, settings) => ts.createSourceFile(name, texts.get(name) ?? "", settings),
    resolveModuleNameLiterals: (literals, referrer) =>
      literals.map(({ text }) => {
        const resolvedFileName = resolver.resolve(text, referrer, "code") ?? "";
        return { resolvedModule: texts.has(resolvedFileName) ? { resolvedFileName, extension: ".ts" } : undefined };
      }),
  };
  const program = ts.createProgram([LIBRARY.name, url], {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    noLib: true,
    types: [],
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    strictNullChecks: options.strictNullChecks ?? options.strict ?? false,
  }, host);
  let code = "";
  program.emit(program.getSourceFile(url), (_name, text) => code = text);
  return code;
}

/** The annotation for which swc writes what TypeScript has written. */
function annotationFor(answer: string): string {
  const [, checkedAtRunTime] = /^typeof \(\w+ = typeof ([\w$.]+) !== "undefined" && \1\)/.exec(answer) ?? [];
  return checkedAtRunTime ?? (answer === "void 0" ? "void" : answer);
}

export function metadataEdits(resolver: Resolver, file: Parsed): Edit[] {
  const { experimentalDecorators, emitDecoratorMetadata } = file.options ?? {};
  const isWanted = experimentalDecorators && emitDecoratorMetadata && isTypeScript(file.url);
  const annotations = isWanted ? doubtfulAnnotations(file.body) : [];
  const library = annotations.length ? findLibrary("typescript") : undefined;
  if (annotations.length && !library) shortfalls.push(canRunDeno() ? 0 : "not allowed");
  if (!library) return [];

  // Each class gets one more decorated field for each annotation, whose name tells the answers apart.
  const probes = annotations.map(({ type, end }, at): Edit => [end, end, `;@$p $probe${at}: ${sourceOf(file, type)};`]);
  const declaring = filesDeclaring(resolver, file, annotations.map(({ type }) => type)).filter(isTypeScript);
  const texts = new Map(declaring.map((url) => [url, resolver.files.text(url) ?? ""]));
  texts.set(LIBRARY.name, LIBRARY.text).set(file.url, edited(file, probes));

  return [...emitted(typeScriptAt(library), resolver, file, texts).matchAll(ANSWER)].flatMap(
    ([, answer, at]): Edit[] => {
      const { written, type } = annotations[Number(at)];
      const annotation = annotationFor(answer);
      // TypeScript has not seen every file, so a name that it takes for a plain object may yet be a class.
      const mayBeClass = annotation === "Object" && type.type === "TsTypeReference";
      if (mayBeClass || !/^[\w$.]+$/.test(annotation)) return [];
      const lineEnds = sourceOf(file, written).replace(/[^\n]/g, "");
      return [[written.span.start, written.span.end, annotation + lineEnds]];
    },
  );
}
