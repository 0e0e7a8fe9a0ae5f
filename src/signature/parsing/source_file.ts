// A parsed file, with the text and the comments that swc's tree leaves out.
import { remembering } from "../../base/collections.ts";
import type { Outline } from "../../base/signature.ts";
import { joinDescriptions } from "../../base/text.ts";
import { isTypeScript } from "../../host/paths.ts";
import { DECLARATION_FILE } from "../../load/resolution/resolve.ts";
import { type Node, startOf, walk } from "../../swc/ast.ts";
import { complaintIn, parse } from "../../swc/swc.ts";
import { type Doc, examplesOf, overloadsIn, parseDoc, remarksOf, tagText } from "./doc_comment.ts";

export interface SourceFile {
  /** The position at which its text starts. */
  origin: number;
  url: string;
  language: "typescript" | "declarations" | "javascript";
  text: string;
  body: Node[];
  sourceOf(node: Node): string;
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
  /\b(?=[a-z])(?<=[(,]\s*(?:\.\.\.)?)(?:implements|interface|let|package|private|protected|public|static|yield|await)(?=\s*\??:)/g;

/** swc can't be told that it is reading declarations. What it would refuse is respelled, at the same length. */
function respelled(text: string): string {
  return text
    .replace(/\bexport const (?=[{[])/g, "declare const")
    .replace(/\bexport const (?!enum\b)/g, "export let   ")
    .replace(RESERVED_PARAMETER, (word) => `$${word.slice(1)}`);
}

/** Gives the text between two of swc's positions, which count UTF-8 bytes from `origin`. */
type Slicer = (start: number, end: number) => string;

function slicerOf(text: string, bytes: Uint8Array, origin: number): Slicer {
  if (bytes.length === text.length) return (start, end) => text.slice(start - origin, end - origin);
  const decoder = new TextDecoder();
  return (start, end) => decoder.decode(bytes.subarray(start - origin, end - origin));
}

/** Gives a parameter that `respelled` has renamed its own first letter again. */
function restoreName(node: Node, slice: Slicer): void {
  if (node.type !== "Identifier" || node.value[0] !== "$") return;
  node.value = slice(node.span.start, node.span.start + 1) + node.value.slice(1);
}

const [NODE_START, NODE_END] = [1, 2];

/**
 * Gives a function for the doc comments that end at a position. `edges` marks each byte at which a node starts or ends.
 * Strings and patterns are nodes, so between two edges whatever looks like a comment is one.
 */
function commentFinder(edges: Uint8Array, origin: number, slice: Slicer): (position: number) => Doc[] {
  return remembering((position: number): Doc[] => {
    const end = position - origin;
    if (edges[end] & NODE_END) return [];
    let start = Math.max(end - 1, 0);
    while (start > 0 && !edges[start]) start--;
    return (slice(origin + start, position).match(COMMENT) ?? [])
      .filter((comment) => /^\/\*\*[^*/]/.test(comment))
      .map((comment) => parseDoc(comment.slice(3, -2)));
  });
}

/** The comment that belongs to a node. Overloads may each have one of their own before it, and those are joined to it. */
function attachedDoc(docs: Doc[]): Doc | undefined {
  const own = docs.findLast((doc) => tagText(doc, ...UNATTACHED_TAGS) === undefined);
  const overloads = docs.filter((doc) => doc !== own && tagText(doc, "overload") !== undefined);
  if (!own || !overloads.length) return own;
  const ended = overloads.flatMap((doc) => overloadsIn(doc)).flatMap((
    { tags },
  ) => [{ name: "overload", text: "" }, ...tags]);
  return { description: own.description || overloads[0].description, tags: [...own.tags, ...ended] };
}

/** A string says why the text can't be parsed. */
export function parseSource(url: string, text: string): SourceFile | string {
  const language = languageOf(url);
  const tree = parse(url, language === "declarations" ? respelled(text) : text);
  if (typeof tree === "string") {
    const { text, line } = complaintIn(tree);
    return line ? `line ${line}: ${text}` : text;
  }

  const { body, origin } = tree;
  const bytes = new TextEncoder().encode(text);
  const slice = slicerOf(text, bytes, origin);
  const edges = new Uint8Array(bytes.length + 1);
  walk(body, (node) => {
    if (!node.span) return;
    if (language === "declarations") restoreName(node, slice);
    edges[node.span.start - origin] |= NODE_START;
    edges[node.span.end - origin] |= NODE_END;
  });
  const docsEndingAt = commentFinder(edges, origin, slice);
  const docsBefore = (node: Node): Doc[] => docsEndingAt(startOf(node));
  return {
    url,
    language,
    text,
    body,
    origin,
    sourceOf: ({ span }) => slice(span.start, span.end),
    docsBefore,
    docOf: (node) => attachedDoc(docsBefore(node)),
  };
}

/** What the file's `@module` comment says. */
export function moduleComment(file: SourceFile): Pick<Outline, "description" | "examples" | "settingsFiles"> {
  const doc = file.body.slice(0, 50).flatMap(file.docsBefore).find((doc) => tagText(doc, ...MODULE_TAGS) !== undefined);
  // Text on the line of `@module` is the module's name; below it, or after the other tags, it is a description.
  const after = tagText(doc, "module")?.replace(/^\S*(\n|$)/, "") ?? tagText(doc, ...MODULE_TAGS);
  const description = joinDescriptions([doc?.description || after, remarksOf(doc)]) || undefined;
  const paths = (doc?.tags ?? []).flatMap(({ name, text }) =>
    name === "config" && text.trim().split("\n")[0].trim() || []
  );
  return { description, examples: examplesOf(doc), settingsFiles: paths.length ? paths : undefined };
}
