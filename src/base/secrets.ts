// The values of `@secret` options that this run has seen. A message of the function's own may quote one, so each is
// kept in all its common spellings, and io/streams.ts takes those out of whatever magicli reports.
import { orNothing } from "./errors.ts";
import { isHolder } from "./objects.ts";

export const MASK = "***";

/** A shorter value would be found by chance in line numbers and in words. */
const SHORTEST = 3;

/** Of a long secret, such as a file, the runtime shows only so many bytes. */
const MOST_SHOWN_BYTES = 50;

/** Some secrets, each with its spellings once they have been worked out. */
export type Secrets = Map<string, (string | RegExp)[] | undefined>;

/** Those of the line and the environment, which hold for every call. */
const shared: Secrets = new Map();
/** Those of every record and every agent's call so far, for an error that can't be traced to one of them. */
const ofAnyCall = new Set<string>();
/** Those of the one call that is being worked on right now. */
let own: Secrets | undefined;

function keepText(text: string): void {
  if (text.length < SHORTEST || shared.has(text) || own?.has(text)) return;
  (own ?? shared).set(text, undefined);
  if (own) ofAnyCall.add(text);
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

/**
 * Does some synchronous work for one call. What it keeps is that call's own, and no other call's secrets are masked in what
 * it writes, where they could only be found by chance.
 */
export function withOwnSecrets<T>(secrets: Secrets | undefined, work: () => T): T {
  const outer = own;
  own = secrets ?? outer;
  try {
    return work();
  } finally {
    own = outer;
  }
}

export const everyCallsSecrets = (): Secrets => new Map([...ofAnyCall].map((text) => [text, undefined]));

/** A shorter value of a variable is more likely a setting, and would be found by chance. */
const SHORTEST_VARIABLE = 8;
const variables: Secrets = new Map();

/** A variable may hold a password, whether or not a tag says so. Its value is kept out of errors, but not of results. */
export function keepVariable(text: string): void {
  if (text.length >= SHORTEST_VARIABLE && !variables.has(text)) variables.set(text, undefined);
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

function spellingsOf(text: string, secrets: Secrets): (string | RegExp)[] {
  const known = secrets.get(text);
  if (known) return known;
  const parts = [...new Set(partsOf(text))].filter(({ length }) => length >= SHORTEST);
  const spellings = [...new Set(parts.flatMap(escapedForms)), ...byteForms(text)];
  secrets.set(text, spellings);
  return spellings;
}

function masked(text: string, all: Secrets[]): string {
  const matchesOf = (spelling: string | RegExp): string[] =>
    typeof spelling === "string" ? [spelling] : text.match(spelling) ?? [];
  const found = all.flatMap((secrets) => [...secrets.keys()].flatMap((each) => spellingsOf(each, secrets))).flatMap(
    matchesOf,
  );
  // A secret that is a part of another must not leave the rest of that one in sight.
  return found.sort((a, b) => b.length - a.length).reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
}

export const knowsSecrets = (): boolean => shared.size > 0 || Boolean(own?.size);

export function withoutSecrets(text: string): string {
  return knowsSecrets() ? masked(text, own ? [shared, own] : [shared]) : text;
}

/** For an error, which shows no value of a variable either. */
export function withoutPrivateValues(text: string): string {
  return variables.size ? masked(text, [shared, variables, own ?? new Map()]) : withoutSecrets(text);
}
