// Writes JSON's values as YAML. The `yaml` package builds a document first, which takes twenty times as long.

import { isHolder } from "../base/objects.ts";

/** Without quotes, such text would be read as YAML's own syntax, or lose a character. */
const LOOKS_LIKE_SYNTAX =
  /^[ ,[\]{}#&*!|>'"%@`]|^[?-](?: |$)|^(?:---|\.\.\.)|: | #|[ :]$|[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]/u;
/** What an old or a new reader would take for something other than text. */
const LOOKS_TYPED = [
  /^(?:y|n|yes|no|on|off|true|false|null|~|=|<<)$/i,
  /^[-+]?(?:0[xob][\da-f_]+|\.inf|\.nan|(?:\d[\d_]*(?::[0-5]?\d)*)?(?:\.[\d_]*)?(?:e[-+]?\d+)?)$/i,
  /^\d{4}-\d\d?-\d\d?(?:$|[t ])/i,
];
/** What JSON leaves as it is, but YAML forbids or takes for a line end. */
const NEEDS_ESCAPE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** A block of lines can't hold these, nor start with a space or end in an empty line, without further marks. */
const NOT_FOR_BLOCK = /^\s|[^\P{C}\n]|[\u2028\u2029]|\s\n$|[^\S\n]$/u;
/** A longer key needs a `?` before it. */
const LONGEST_KEY = 1000;

function oneLine(text: string): string {
  if (!LOOKS_LIKE_SYNTAX.test(text) && !LOOKS_TYPED.some((pattern) => pattern.test(text))) return text;
  return JSON.stringify(text).replace(NEEDS_ESCAPE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function textAt(text: string, indent: string): string {
  if (!text.includes("\n") || NOT_FOR_BLOCK.test(text)) return oneLine(text);
  const hasLineEnd = text.endsWith("\n");
  const lines = (hasLineEnd ? text.slice(0, -1) : text).split("\n").map((line) => line && (indent || "  ") + line);
  return `${hasLineEnd ? "|" : "|-"}\n${lines.join("\n")}`;
}

const hasParts = (value: unknown): boolean => isHolder(value) && Object.keys(value).length > 0;

function memberAt(key: string, value: unknown, indent: string): string {
  const [name, inner] = [oneLine(key), `${indent}  `];
  const head = name.length > LONGEST_KEY ? `? ${name}\n${indent}:` : `${name}:`;
  return head + (hasParts(value) ? `\n${inner}` : " ") + valueAt(value, inner);
}

/** A value whose first line is indented already. */
function valueAt(value: unknown, indent: string): string {
  if (typeof value === "string") return textAt(value, indent);
  if (!isHolder(value)) return String(value);
  if (Array.isArray(value)) return value.map((item) => `- ${valueAt(item, `${indent}  `)}`).join(`\n${indent}`) || "[]";
  return Object.keys(value).map((key) => memberAt(key, value[key], indent)).join(`\n${indent}`) || "{}";
}

export const toYaml = (json: unknown): string => `${valueAt(json, "")}\n`;
