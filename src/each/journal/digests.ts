// How a journal knows a record and a command line again without holding either: by a salted digest of its content.
import type { Binding } from "../../args/matching/binding.ts";
import { flagIn } from "../../args/matching/built_ins.ts";
import type { Bound } from "../../args/matching/overloads.ts";
import type { Token } from "../../args/matching/tokens.ts";
import { type Values, valuesWithPaths } from "../../args/values/convert.ts";
import { itemsOfList, madeFrom } from "../../args/values/from_json.ts";
import { memberAt } from "../../args/values/members.ts";
import { remembering } from "../../base/collections.ts";
import type { Form } from "../../base/command_model.ts";
import type { Args } from "../../base/config.ts";
import { mayComeLate } from "../../base/flags.ts";
import { isHolder, isRecord } from "../../base/objects.ts";
import { MASK } from "../../base/secrets.ts";
import { membersOf, type Type } from "../../base/type.ts";
import type { Job } from "../../call/job.ts";
import { type DataRecord, textOfCell } from "../../formats/record.ts";
import { runtime } from "../../host/runtime.ts";

/** In hexadecimal digits. */
export const DIGEST_LENGTH = 32;

const crypto = runtime.builtIn<typeof import("node:crypto")>("crypto");
/** `hash` is quicker, and came with Node 20.12. */
const sha256 = (text: string): string =>
  crypto.hash?.("sha256", text, "hex") ?? crypto.createHash("sha256").update(text).digest("hex");

export const digestOf = (salt: string, text: string): string => sha256(salt + text).slice(0, DIGEST_LENGTH);

const inOrder = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** What a secret counts as: the place that it leads to, if it is an address, so that a renewed one counts the same. */
function placeOfSecret(secret: unknown): string {
  if (!URL.canParse(String(secret))) return MASK;
  const { host, pathname, password } = new URL(String(secret));
  return MASK + host + (password ? pathname : "");
}

/** A value as JSON with the keys of each object in order, so that equal values have equal text on every runtime. */
function canonical(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (!isHolder(value)) return String(value);
  if (value instanceof Date) return JSON.stringify(value);
  const items = itemsOfList.get(value) ??
    (Symbol.iterator in value ? value as unknown as Iterable<unknown> : undefined);
  if (items) return `[${Array.from(items, canonical)}]`;
  if (value instanceof URL || value instanceof RegExp) return JSON.stringify(String(value));
  if (value instanceof ArrayBuffer) return canonical(new Uint8Array(value));
  if (madeFrom.has(value)) return canonical(madeFrom.get(value));
  return `{${Object.keys(value).sort(inOrder).map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
}

/** The places of the secrets that the line or the environment gives, each as an option's name and then keys. */
export function secretPlaces({ inputs }: Binding): string[][] {
  const inType = (type: Type): string[][] =>
    membersOf(type).flatMap(({ name, secret, type }) =>
      secret ? [[name]] : inType(type).map((path) => [name, ...path])
    );
  return [...inputs].flatMap(([option, own]) => {
    const isGiven = (path: string[]): boolean =>
      own.some((input) => !input.path.length || memberAt(option.type, input.path[0])?.name === path[0]);
    return option.secret ? [[option.name]] : inType(option.type).filter(isGiven).map((path) => [option.name, ...path]);
  });
}

function withoutSecretAt(value: unknown, [key, ...rest]: string[]): unknown {
  if (key === undefined) return placeOfSecret(value);
  return isRecord(value) && Object.hasOwn(value, key) ? { ...value, [key]: withoutSecretAt(value[key], rest) } : value;
}

/** The values that a function gets. One that is the option's own default is as good as left out. */
export function contentOfValues({ options }: Form, { args, surplus }: Values, secrets: string[][]): string {
  const given = { ...secrets.reduce(withoutSecretAt, args) as Args };
  for (const { name, default: initial } of options) {
    const isDefault = initial?.isWhole && Object.hasOwn(given, name) &&
      canonical(given[name]) === canonical(initial.value);
    if (isDefault) delete given[name];
  }
  return surplus.length ? canonical([given, surplus]) : canonical(given);
}

const sortedColumns = remembering(
  (columns: string[]) =>
    [...columns.keys()].sort((a, b) => inOrder(columns[a], columns[b])).map((at) => ({
      at,
      name: JSON.stringify(columns[at]),
    })),
  new WeakMap(),
);

/** How version 1 knows a record. A row is the object of its cells that are not empty, and a plain line is a string. */
export function contentOfRecord(record: DataRecord): string {
  if (!("cells" in record)) return canonical("text" in record ? record.text : record.value);
  let members = "";
  for (const { at, name } of sortedColumns(record.columns)) {
    const text = textOfCell(record.cells[at]);
    if (text.trim()) members += `${members && ","}${name}:${JSON.stringify(text)}`;
  }
  return `{${members}}`;
}

/** What a line gives to every call, from whatever source. A file counts by its path, and a step by its words. */
export function optionsOf({ request, caller: { app } }: Job, { binding }: Bound, version: number): string {
  const values = valuesWithPaths(binding);
  const given = version === 1
    ? [values.args, values.surplus]
    : [contentOfValues(binding.form, values, secretPlaces(binding))];
  const wordsOf = (token: Token): string[] => {
    if (token.kind !== "flag") return "text" in token ? [token.text] : [];
    const flag = flagIn(token, app.settings);
    return flag && mayComeLate(flag) ? [] : [token.word];
  };
  return canonical([...given, request.steps.map(({ name, tokens }) => [name, ...tokens.flatMap(wordsOf)])]);
}
