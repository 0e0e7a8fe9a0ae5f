// The text of a `/** */` comment becomes a description and tags.
import type { FunctionInfo } from "../../base/signature.ts";
import { joinDescriptions } from "../../base/text.ts";
import type { Default, Notes } from "../../base/type.ts";

export interface Tag {
  name: string;
  text: string;
}

export interface Doc {
  description: string;
  tags: Tag[];
}

/** A tag that describes a parameter or a property: `@param {type} [name=default] - text`. */
export interface NamedTag {
  name: string;
  type?: string;
  optional: boolean;
  default?: string;
  text: string;
}

const FENCE = /^\s*(```|~~~)/;
const LINE_TAG = /^\s*@([a-zA-Z][\w-]*)(?=[\s{]|$)/;
/** Code spans and inline tags are matched so that they are stepped over. */
const TAG_WITHIN_LINE =
  /`[^`]*`|\{@[^{}]*\}|(?<=\s)@(alias|env|secret|confirm|module|default|defaultValue|deprecated|internal|ignore|readonly|once|always|provides|param|returns?|example)(?=\s|$)/g;
const NAMED_TAGS = new Set(["param", "arg", "argument", "property", "prop"]);

function inlineLinks(text: string): string {
  return text.replace(
    /\{@(?:link|linkcode|linkplain|code)\s+([^\s|{}]+)(?:[\s|]+([^\s|{}][^{}]*)|\s*)\}/g,
    (_, target, label) => label?.trim() ?? target,
  );
}

function splitTags(lines: string[]): Doc {
  const tags: Tag[] = [{ name: "", text: "" }];
  let fenced = false;
  for (let line of lines) {
    const opening = fenced ? null : LINE_TAG.exec(line);
    if (opening) {
      tags.push({ name: opening[1], text: "" });
      line = line.slice(opening[0].length);
    }
    const isCode = fenced || FENCE.test(line) || tags.at(-1)!.name === "example";
    if (FENCE.test(line)) fenced = !fenced;
    let from = 0;
    for (const { 0: match, 1: name, index } of isCode ? [] : line.matchAll(TAG_WITHIN_LINE)) {
      // On a @param line, these belong to that parameter.
      if (!name || (NAMED_TAGS.has(tags.at(-1)!.name) && /^(alias|env|secret|default)/.test(name))) continue;
      tags.at(-1)!.text += line.slice(from, index);
      tags.push({ name, text: "" });
      from = index + match.length;
    }
    tags.at(-1)!.text += `${line.slice(from)}\n`;
  }
  return {
    description: inlineLinks(tags[0].text.trim()),
    tags: tags.slice(1).map(({ name, text }) => ({ name, text: text.replace(/^[ \t]+/, "").trimEnd() })),
  };
}

/** `body` is what stands between the comment's opening and closing marks. */
export function parseDoc(body: string): Doc {
  const doc = splitTags(body.split(/\r\n|\n|\r/).map((line) => line.replace(/^\s*\* ?/, "").trimEnd()));
  const texts = ["summary", "description", "desc"].flatMap((name) => tagText(doc, name)?.trim() || []);
  return { ...doc, description: joinDescriptions([doc.description, ...texts.map(inlineLinks)]) };
}

export function tagText(doc: Doc | undefined, ...names: string[]): string | undefined {
  return doc?.tags.find(({ name }) => names.includes(name))?.text;
}

/** The first of several comments on one function. A `@confirm` counts in any of them. */
export function firstDoc(docs: (Doc | undefined)[]): Doc | undefined {
  const [first, ...others] = docs.filter((doc) => doc !== undefined);
  const guards = others.flatMap(({ tags }) => tags.filter(({ name }) => name === "confirm"));
  return guards.length ? { ...first, tags: [...first.tags, ...guards] } : first;
}

/** Splits off the bracketed text that `text` starts with. */
function takeBracketed(text: string, open: string, close: string): [inside: string | undefined, after: string] {
  if (text[0] !== open) return [undefined, text];
  for (let index = 0, depth = 0; index < text.length; index++) {
    if (text[index] === open) depth++;
    if (text[index] === close) depth--;
    if (depth === 0) return [text.slice(1, index).trim(), text.slice(index + 1).trimStart()];
  }
  return [undefined, text];
}

export function parseNamedTag(text: string): NamedTag {
  const [type, afterType] = takeBracketed(text.trim(), "{", "}");
  const [bracketed, afterName] = takeBracketed(afterType, "[", "]");
  const word = bracketed ?? /^[^\s]*/.exec(afterType)![0];
  const [name, ...value] = word.split("=");
  const rest = bracketed === undefined ? afterType.slice(word.length) : afterName;
  return {
    name: name.trim().replace(/^\.\.\.|[:,]$/g, ""),
    type,
    optional: bracketed !== undefined || /=$|^\[[^[\],]+\]$/.test(type ?? ""),
    default: value.join("=").trim() || undefined,
    text: rest.trim().replace(/^[-–—:]\s+/, ""),
  };
}

export function namedTags(doc: Doc | undefined): NamedTag[] {
  const named = doc?.tags.filter(({ name }) => NAMED_TAGS.has(name)) ?? [];
  // What no overload has is about the implementation.
  const ofOverloads = overloadsIn(doc).flatMap(({ tags }) => tags);
  const own = named.filter((tag) => !ofOverloads.includes(tag));
  return (own.length ? own : named).map(({ text }) => parseNamedTag(text));
}

function documentedDefault(text: string | undefined): Default | undefined {
  const bare = text?.trim().split("\n")[0].replace(/^`(.*)`$|^\{([^:]+)\}$/, "$1$2");
  return bare ? { text: bare } : undefined;
}

/** Only what the comment does say, so that notes can be spread over one another. */
export function notesOf(doc: Doc | undefined): Notes {
  if (!doc) return {};
  const aliases = doc.tags.filter(({ name }) => name === "alias")
    .flatMap(({ text }) => text.split("\n")[0].split(/[\s,]+/)).map((alias) => alias.replace(/^-+/, ""))
    .filter((alias) => /^[\p{L}_$][\p{L}\d_$-]*$/u.test(alias));
  const deprecated = tagText(doc, "deprecated");
  const notes: Notes = {
    // The tag takes no text, so what follows it is still the description.
    description: doc.description || tagText(doc, "secret")?.trim() || undefined,
    aliases: aliases.length ? aliases : undefined,
    env: /\w+/.exec(tagText(doc, "env") ?? "")?.[0],
    complete: /[\w$.]+/.exec(tagText(doc, "complete") ?? "")?.[0],
    deprecated: deprecated && inlineLinks(deprecated.trim()),
    hidden: tagText(doc, "internal", "ignore") === undefined ? undefined : true,
    secret: tagText(doc, "secret") === undefined ? undefined : true,
    default: documentedDefault(tagText(doc, "default", "defaultValue")),
  };
  return Object.fromEntries(Object.entries(notes).filter(([, value]) => value !== undefined));
}

export function notesOfTag(tag: NamedTag | undefined): Notes {
  return tag ? { ...notesOf(parseDoc(` ${tag.text}`)), ...(tag.default && { default: { text: tag.default } }) } : {};
}

/** Each `@example`, without its fences and the indentation that all of its lines share. */
export function examplesOf(doc: Doc | undefined): string[] {
  return (doc?.tags ?? []).filter(({ name }) => name === "example").map(({ text }) => {
    const [first, ...lines] = text.replace(/<\/?caption>/g, "").split("\n");
    const code = lines.filter((line) => !FENCE.test(line));
    const indent = code.reduce((least, line) => line ? Math.min(least, line.search(/\S/)) : least, Infinity);
    return [FENCE.test(first) ? "" : first, ...code.map((line) => line.slice(indent))].join("\n").trim();
  }).filter(Boolean);
}

const REMARKS: Record<string, string> = { remarks: "", note: "Note: ", throws: "Throws: ", see: "See: " };

/** The text of the tags that are for a reader, and that no other part of a page shows. */
export function remarksOf(doc: Doc | undefined): string | undefined {
  const tags = (doc?.tags ?? []).filter(({ name, text }) => Object.hasOwn(REMARKS, name) && text.trim());
  const texts = tags.map(({ name, text }) => REMARKS[name] + inlineLinks(text.trim()).replace(/^\{([^{}]*)\}/, "$1"));
  return texts.join("\n\n") || undefined;
}

/** The comment of each `@overload` in one: the tags after it, up to its `@returns` or to the next. */
export function overloadsIn(doc: Doc | undefined): Doc[] {
  const tags = doc?.tags ?? [];
  return tags.flatMap(({ name }, at) => {
    const after = name === "overload" ? tags.slice(at + 1) : undefined;
    const end = after?.findIndex(({ name }) => /^(overload|returns?)$/.test(name)) ?? -1;
    return after ? { description: "", tags: end < 0 ? after : after.slice(0, end) } : [];
  });
}

/** What the tags say of a provider of `--with`, if anything. */
export function providingOf(doc: Doc | undefined): FunctionInfo["providing"] {
  const [once, always, provides] = ["once", "always", "provides"].map((name) => tagText(doc, name));
  if ((once ?? always ?? provides) === undefined) return undefined;
  return {
    isOnce: once !== undefined,
    isAlways: always !== undefined,
    names: provides?.split("\n")[0].match(/[\w$]+/g) ?? undefined,
  };
}
