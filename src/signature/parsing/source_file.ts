// A parsed file, with the text and the comments that swc's tree leaves out.
import { remembering } from "../../base/collections.ts";
import { isTypeScript } from "../../host/paths.ts";
import { DECLARATION_FILE } from "../../load/resolution/resolve.ts";
import { type Node, startOf, walk } from "../../swc/ast.ts";
import { complaintIn, parse } from "../../swc/swc.ts";
import { type Doc, parseDoc, tagText } from "./doc_comment.ts";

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
  if (DECLARATION_FILE.test(url.replace(/[?#].*/, ""))) return "declarations";
  return isTypeScript(url) ? "typescript" : "javascript";
}

/** Words that a declaration may use for a parameter, though a module's code may not. */
const RESERVED_PARAMETER =
  /(?<=[(,]\s*(?:\.\.\.)?)(?:implements|interface|let|package|private|protected|public|static|yield|await)(?=\s*\??:)/g;

/** swc can't be told that it is reading declarations. What it would refuse is respelled, at the same length. */
function respelled(text: string): string {
  return text.replace(/\bexport const (?=[{[])/g, "declare const").replace(
    /\bexport const (?!enum\b)/g,
    "export let   ",
  )
    .replace(RESERVED_PARAMETER, (word) => `$${word.slice(1)}`);
}

/** A string says why the text can't be parsed. */
export function parseSource(url: string, text: string): SourceFile | string {
  const language = languageOf(url);
  const tree = parse(url, language === "declarations" ? respelled(text) : text);
  if (typeof tree === "string") {
    const { text, line } = complaintIn(tree);
    return line ? `line ${line}: ${text}` : text;
  }

  const { origin } = tree;
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder();
  const slice = (start: number, end: number): string =>
    bytes.length === text.length ? text.slice(start, end) : decoder.decode(bytes.subarray(start, end));

  // Strings and patterns are nodes, so between two edges of nodes whatever looks like a comment is one.
  const edges = new Uint8Array(bytes.length + 1);
  const [START, END] = [1, 2];
  walk(tree.body, (node) => {
    const { span } = node;
    if (!span) return;
    if (language === "declarations" && node.type === "Identifier" && node.value[0] === "$") {
      node.value = slice(span.start - origin, span.start - origin + 1) + node.value.slice(1);
    }
    edges[span.start - origin] |= START;
    edges[span.end - origin] |= END;
  });

  const docsEndingAt = remembering((end: number): Doc[] => {
    if (edges[end] & END) return [];
    let start = end - 1;
    while (start > 0 && !edges[start]) start--;
    return (slice(Math.max(start, 0), end).match(COMMENT) ?? [])
      .filter((comment) => /^\/\*\*[^*/]/.test(comment))
      .map((comment) => parseDoc(comment.slice(3, -2)));
  });
  const docsBefore = (node: Node): Doc[] => docsEndingAt(startOf(node) - origin);

  return {
    url,
    language,
    text,
    body: tree.body,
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
