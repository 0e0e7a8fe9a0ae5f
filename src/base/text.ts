// Small helpers for text: making it safe to show, spelling names, and joining words into messages.
import { withoutSecrets } from "./secrets.ts";

// deno-lint-ignore no-control-regex
const CONTROLS = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const NAMED_CONTROLS: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const LONGEST_QUOTE = 200;

/** Makes text safe to show on a terminal. The characters in `keep` stay as they are. */
export function escapeControls(text: string, keep = ""): string {
  return text.replace(CONTROLS, (control) => {
    if (keep.includes(control)) return control;
    return NAMED_CONTROLS[control] ?? `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** A user's text as it appears inside a message. */
export function quote(text: string): string {
  return `"${escapeControls(shorten(withoutSecrets(text), LONGEST_QUOTE))}"`;
}

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  // A secret would no longer be recognised once it was cut.
  const masked = withoutSecrets(text);
  return masked.length > length ? `${masked.slice(0, length - 1).toWellFormed()}…` : masked;
}

/** `dryRun`, `dry_run` and `DryRun` all become `dry-run`. */
export function kebabCase(name: string): string {
  if (name === name.toLowerCase() && !name.includes("_")) return name;
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3-$2$4")
    .replace(/([^_])_(?=[^_])/g, "$1-")
    .toLowerCase();
}

/** The item that `typed` names: exactly, or else in kebab-case where only one item is spelled so. */
export function findByName<T>(items: readonly T[], typed: string, namesOf: (item: T) => string[]): T | undefined {
  const exact = items.find((item) => namesOf(item).includes(typed));
  if (exact !== undefined || typed.length < 2) return exact;
  const matches = items.filter((item) => namesOf(item).some((name) => kebabCase(name) === typed));
  return matches.length === 1 ? matches[0] : undefined;
}

/** `a, b or c` */
export function listOf(items: readonly string[], conjunction = "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The first `most` items, and then what `more` says of the number of the others, if there are any. */
export function firstFew(items: readonly string[], most: number, more = (_count: number) => "…"): string[] {
  return items.length > most ? [...items.slice(0, most), more(items.length - most)] : [...items];
}

/** `a, b and 3 more` */
export const someOf = (items: readonly string[], most: number): string =>
  listOf(firstFew(items, most, (count) => `${count} more`), "and");

/** The end of a sentence that lists names: `a, b.` or `a, b, …` */
export function namesToEnd(names: readonly string[], most: number): string {
  return escapeControls(firstFew(names, most).join(", ")) + (names.length > most ? "" : ".");
}

/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Descriptions as paragraphs of one text. One that a later one begins with is left out. */
export function joinDescriptions(all: readonly (string | undefined)[]): string {
  const texts = all.map((text) => text?.trim() ?? "").filter(Boolean);
  const gist = (text: string): string => text.replace(/[\s.]+/g, " ").trim();
  return texts.filter((text, index) => !texts.slice(index + 1).some((later) => gist(later).startsWith(gist(text))))
    .join("\n\n");
}

/** `-v` or `--verbose` */
export function asFlag(name: string): string {
  return `${name.length > 1 ? "--" : "-"}${name}`;
}

/** A name without its letter case and separators, for comparing loosely. */
export function folded(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}

/** Whether a function's text is that of a native or bound one, which shows no parameters. */
export function isNativeText(text: string): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(text.slice(-40));
}

/** A short name for a text, which is the same in every release. */
export function fingerprint(text: string): string {
  let low = 0x243f6a88 ^ text.length;
  let high = 0x13198a2e;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high + low | 0, 0x85ebca77);
    high ^= high >>> 13;
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

export const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
