// JSDoc's types are rewritten as TypeScript text, so that one reader serves both.
import { getOwn } from "../../base/objects.ts";
import { type Doc, type NamedTag, namedTags, parseNamedTag, tagText } from "./doc_comment.ts";

const PLAIN_OBJECT = /^[!?]?(object|\*|any)?=?$/i;
const OBJECT_ARRAY = /^(object\[\]|array\.?<object>|array)=?$/i;
const ERROR_FIRST = "(error: Error) => void";
const LOWER_CASE_NAMES: Record<string, string> = {
  array: "Array",
  bool: "boolean",
  date: "Date",
  float: "number",
  int: "number",
  integer: "number",
  regexp: "RegExp",
};

/** Rewrites a part of a type that holds no quoted text. */
function rewritten(part: string): string {
  return part
    .replace(/\bfunction\s*\([^()]*\)(\s*:\s*[\w.*?!]+)?|\bfunction\b/g, "Function")
    // `Array.<T>` and `Object<K, V>`
    .replace(/\.</g, "<")
    .replace(/\b[oO]bject</g, "Record<")
    // `*` and a lone `?` are any type, and `!T` and `?T` are T.
    .replace(/\*|(?<![\w\]"')]\s?)\?(?![\w(:{])/g, "any")
    .replace(/(?<![\w\]"')]\s?)[!?](?=[\w({])/g, "")
    .replace(/\b[a-z]+\b(?!\s*\??:)/g, (word) => getOwn(LOWER_CASE_NAMES, word) ?? word);
}

export function toTypeScript(type: string): string {
  // Brackets around a lone type say that it is optional, as they do around a name.
  const text = type.trim().replace(/=$/, "").replace(/^\[([^[\],]+)\]$/, "$1");
  if (/^function\s*\(\s*[?!]?Error\b/.test(text)) return ERROR_FIRST;
  if (text.startsWith("...")) return `(${toTypeScript(text.slice(3))})[]`;
  if (/^\?[\w({]/.test(text)) return `${toTypeScript(text.slice(1))} | null`;
  // Every second part is quoted text.
  return text.split(/("[^"]*"|'[^']*')/).map((part, index) => index % 2 ? part : rewritten(part)).join("");
}

function below(prefix: string, tags: NamedTag[]): NamedTag[] {
  return tags.filter(({ name }) => name.startsWith(prefix))
    .map((tag) => ({ ...tag, name: tag.name.slice(prefix.length) }));
}

function objectText(tags: NamedTag[]): string {
  const members = tags.filter(({ name }) => !name.includes(".")).map((tag) => {
    const type = tagType(tag, tags);
    const comment = ` ${tag.text}${tag.default ? `\n@default ${tag.default}` : ""}`.replaceAll("*/", "* /");
    return `/**${comment} */ ${JSON.stringify(tag.name)}${tag.optional ? "?" : ""}${type ? `: ${type}` : ""};`;
  });
  return `{\n${members.join("\n")}\n}`;
}

/** The type of one tag, with the members that its neighbours (`options.depth`, `rows[].id`) describe. */
export function tagType(tag: NamedTag, tags: NamedTag[]): string | undefined {
  const members = below(`${tag.name}.`, tags);
  if (members.length && PLAIN_OBJECT.test(tag.type ?? "")) return objectText(members);
  const itemMembers = below(`${tag.name}[].`, tags);
  if (itemMembers.length && OBJECT_ARRAY.test(tag.type ?? "")) return `${objectText(itemMembers)}[]`;
  return tag.type && toTypeScript(tag.type);
}

/** The declarations that a comment makes with `@typedef`, `@callback` and `@import`. */
export function declarationsIn(doc: Doc): string[] {
  return doc.tags.flatMap(({ name, text }, index) => {
    if (name === "import") return `import ${text};`;
    if (name !== "typedef" && name !== "callback") return [];
    const following = doc.tags.slice(index + 1);
    const next = following.findIndex((tag) => tag.name === "typedef" || tag.name === "callback");
    const own = { ...doc, tags: next < 0 ? following : following.slice(0, next) };
    const tag = parseNamedTag(text);
    if (name === "callback") {
      return `type ${tag.name} = ${/^err(or)?$/.test(namedTags(own)[0]?.name) ? ERROR_FIRST : "Function"};`;
    }
    const properties = namedTags(own).map((property) => ({ ...property, name: `${tag.name}.${property.name}` }));
    return `type ${tag.name} = ${tagType(tag, properties) ?? parseNamedTag(tagText(own, "type") ?? "").type ?? "any"};`;
  });
}
