// The values of `@secret` options that this run has seen. A message of the function's own may quote one, so each is
// kept in all its common spellings, and io/streams.ts takes those out of whatever magicli reports.
import { orNothing } from "./errors.ts";
import { isHolder } from "./objects.ts";

export const MASK = "***";

/** A shorter value would be found by chance in line numbers and in words. */
const SHORTEST = 3;
/** With `--each`, every record may have its own, so only the latest are kept. */
const MOST_KEPT = 1000;
/** Of a long secret, such as a file, the runtime shows only so many bytes. */
const MOST_SHOWN_BYTES = 50;

/** Each secret, the latest last, with its spellings once they have been worked out. */
const secrets = new Map<string, (string | RegExp)[] | undefined>();

/** While `secretsKeptBy` is at work: the texts that have been kept since it began. */
let newlyKept: string[] | undefined;

function keepText(text: string): void {
  if (text.length < SHORTEST) return;
  newlyKept?.push(text);
  const spellings = secrets.get(text);
  secrets.delete(text);
  secrets.set(text, spellings);
  if (secrets.size > MOST_KEPT) secrets.delete(secrets.keys().next().value!);
}

/** Keeps a value, or every value in it. The keys of an object or a Map are no secret. */
export function keepSecret(value: unknown, seen: Set<unknown> = new Set()): void {
  if (value === undefined || value === null || typeof value === "boolean" || seen.has(value)) return;
  if (!isHolder(value)) return keepText(String(value));
  seen.add(value);
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    return keepText(new TextDecoder().decode(value as never));
  }
  if (value instanceof Date) return [String(value), value.toJSON() ?? ""].forEach(keepText);
  if (value instanceof URL || value instanceof URLSearchParams) keepText(String(value));
  if (value instanceof RegExp) keepText(value.source);
  const isCollection = [Map, Set, URLSearchParams, Headers, FormData].some((type) => value instanceof type);
  const parts = isCollection ? [...(value as unknown as Set<unknown>).values()] : Object.values(value);
  for (const part of parts) keepSecret(part, seen);
}

/** The secrets that some synchronous work keeps, whether or not they were known before. */
export function secretsKeptBy(work: () => void): string[] {
  const kept: string[] = newlyKept = [];
  try {
    work();
  } finally {
    newlyKept = undefined;
  }
  return kept;
}

/** The parts of a secret that may be shown without the rest: each line, and the password of a URL. */
function partsOf(text: string): string[] {
  const [, typedPassword = ""] = /^[\w+.:-]+:\/\/[^:/]*:(.+)@/s.exec(text) ?? [];
  const parsedPassword = URL.canParse(text) ? new URL(text).password : "";
  const passwords = [typedPassword, parsedPassword].flatMap((
    each,
  ) => [each, orNothing(() => decodeURIComponent(each)) ?? each]);
  return [text, text.trim(), ...text.split(/[\r\n]+/).map((line) => line.trim()), ...passwords];
}

/** A text as JSON, a runtime's `inspect`, a shell and a URL write it. */
function escapedForms(text: string): string[] {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  const whole = text.toWellFormed();
  const inspected = inJson(text).replaceAll('\\"', '"');
  return [
    ...[text, inJson(text), inJson(inJson(text)), inspected, inspected.replaceAll("'", "\\'")],
    text.replaceAll("'", `'\\''`),
    ...[encodeURIComponent(whole), encodeURI(whole), new URLSearchParams({ "": whole }).toString().slice(1)],
  ];
}

/** A text's bytes as a list of numbers, which the runtime may break into lines, and as hex and base64. */
function byteForms(text: string): (string | RegExp)[] {
  const bytes = [...new TextEncoder().encode(text)];
  const [all, shown] = [bytes, bytes.slice(0, MOST_SHOWN_BYTES)].map((some) =>
    some.map((byte) => byte.toString(16).padStart(2, "0"))
  );
  return [
    all.join(""),
    shown.join(" "),
    btoa(bytes.map((byte) => String.fromCharCode(byte)).join("")),
    new RegExp(String.raw`\b${bytes.slice(0, MOST_SHOWN_BYTES).join(String.raw`,\s*`)}\b(?:,\s*\d+)*`, "g"),
  ];
}

function spellingsOf(text: string): (string | RegExp)[] {
  const known = secrets.get(text);
  if (known) return known;
  const parts = [...new Set(partsOf(text))].filter(({ length }) => length >= SHORTEST);
  const spellings = [...new Set(parts.flatMap(escapedForms)), ...byteForms(text)];
  if (secrets.has(text)) secrets.set(text, spellings);
  return spellings;
}

/** Data is masked for its own secrets `only`, since one of a thousand others might be found in it by chance. */
export function withoutSecrets(text: string, only?: string[]): string {
  if (!secrets.size) return text;
  const matchesOf = (spelling: string | RegExp): string[] => {
    if (typeof spelling !== "string") return text.match(spelling) ?? [];
    return text.includes(spelling) ? [spelling] : [];
  };
  const found = (only ?? [...secrets.keys()]).flatMap(spellingsOf).flatMap(matchesOf);
  // A secret that is a part of another must not leave the rest of that one in sight.
  return found.sort((a, b) => b.length - a.length).reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
}
