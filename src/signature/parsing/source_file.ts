// A parsed file, with the text and the comments that swc's tree leaves out.
import { DECLARATION_FILE } from "../../load/resolve.ts";
import { type Node, startOf, walk } from "../../swc/ast.ts";
import { type Doc, parseDoc, tagText } from "./doc_comment.ts";
import type { Parse } from "../../swc/swc.ts";

export interface SourceFile {
  url: string;
  language: "typescript" | "declarations" | "javascript";
  text: string;
  body: Node[];
  textOf(node: Node): string;
  /** Every doc comment between a node and the code before it. */
  docsBefore(node: Node): Doc[];
  /** The comment that documents a node. */
  docOf(node: Node): Doc | undefined;
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const MODULE_TAGS = ["module", "packageDocumentation", "file", "fileoverview"];
const UNATTACHED_TAGS = [...MODULE_TAGS, "license", "typedef", "callback", "import"];

function languageOf(url: string): SourceFile["language"] {
  const path = url.replace(/[?#].*/, "");
  return DECLARATION_FILE.test(path) ? "declarations" : /\.[cm]?tsx?$/.test(path) ? "typescript" : "javascript";
}

function parseOptions(url: string, language: SourceFile["language"]): object {
  const common = { target: "esnext", isModule: "unknown", decorators: true };
  return language === "javascript"
    ? {
      ...common,
      syntax: "ecmascript",
      jsx: true,
      allowReturnOutsideFunction: true,
      autoAccessors: true,
      explicitResourceManagement: true,
    }
    : { ...common, syntax: "typescript", tsx: url.endsWith(".tsx") };
}

/** The text that swc gets. It has the same length as the source, after a `;` that marks where positions start. */
function parseable(text: string, language: SourceFile["language"]): string {
  const code = `;${text.replace(/^#!/, "//")}`;
  // swc can't be told that it is reading declarations, and refuses a constant that has no value.
  return language === "declarations" ? code.replace(/\bexport const (?!enum\b)/g, "export let   ") : code;
}

export function parseSource(parse: Parse, url: string, text: string): SourceFile | undefined {
  const language = languageOf(url);
  const tree = parse(parseable(text, language), parseOptions(url, language));
  if (!tree) return undefined;

  // Positions count UTF-8 bytes, and go on from where the previous parse ended.
  const origin = tree.span.start + 1;
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const slice = (start: number, end: number): string =>
    bytes.length === text.length ? text.slice(start, end) : decoder.decode(bytes.subarray(start, end));

  // Strings and patterns are nodes, so between two edges of nodes whatever looks like a comment is one.
  const edges = new Uint8Array(bytes.length + 1);
  const [START, END] = [1, 2];
  walk(tree.body, ({ span }) => {
    if (!span) return;
    edges[span.start - origin] |= START;
    edges[span.end - origin] |= END;
  });

  function docsBefore(node: Node): Doc[] {
    const end = startOf(node) - origin;
    if (edges[end] & END) return [];
    let start = end - 1;
    while (start > 0 && !edges[start]) start--;
    return (slice(Math.max(start, 0), end).match(COMMENT) ?? [])
      .filter((comment) => /^\/\*\*[^*/]/.test(comment))
      .map((comment) => parseDoc(comment.slice(3, -2)));
  }

  return {
    url,
    language,
    text,
    body: tree.body.slice(1),
    textOf: ({ span }) => slice(span.start - origin, span.end - origin),
    docsBefore,
    docOf: (node) => docsBefore(node).findLast((doc) => tagText(doc, ...UNATTACHED_TAGS) === undefined),
  };
}

/** What the file's `@module` comment says. */
export function moduleDescription(file: SourceFile): string | undefined {
  const doc = file.body.slice(0, 50).flatMap(file.docsBefore).find((doc) => tagText(doc, ...MODULE_TAGS) !== undefined);
  // Text on the line of `@module` is the module's name; below it, or after the other tags, it is a description.
  const after = tagText(doc, "module")?.replace(/^\S*(\n|$)/, "") ?? tagText(doc, ...MODULE_TAGS);
  return doc?.description || after?.trim() || undefined;
}
