// How a journal knows a record and a command line again without holding either: by a salted digest of its content.
import { flagIn } from "../../args/matching/built_ins.ts";
import type { Bound } from "../../args/matching/overloads.ts";
import type { Token } from "../../args/matching/tokens.ts";
import { valuesOf } from "../../args/values/convert.ts";
import { remembering } from "../../base/collections.ts";
import { mayComeLate } from "../../base/flags.ts";
import { isHolder } from "../../base/objects.ts";
import { runtime } from "../../host/runtime.ts";
import type { DataRecord } from "../../formats/record.ts";
import type { Job } from "../../call/job.ts";

/** In hexadecimal digits. */
export const DIGEST_LENGTH = 32;

const crypto = runtime.builtIn<typeof import("node:crypto")>("crypto");
/** `hash` is quicker, and came with Node 20.12. */
const sha256 = (text: string): string =>
  crypto.hash?.("sha256", text, "hex") ?? crypto.createHash("sha256").update(text).digest("hex");

export const digestOf = (salt: string, text: string): string => sha256(salt + text).slice(0, DIGEST_LENGTH);

const inOrder = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** A value as JSON with the keys of each object in order, so that equal values have equal text on every runtime. */
function canonical(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (!isHolder(value)) return String(value);
  if (value instanceof Date) return JSON.stringify(value);
  if (Symbol.iterator in value) return `[${Array.from(value as unknown as Iterable<unknown>, canonical)}]`;
  if (value instanceof URL || value instanceof RegExp) return JSON.stringify(String(value));
  if (value instanceof ArrayBuffer) return canonical(new Uint8Array(value));
  return `{${Object.keys(value).sort(inOrder).map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
}

const sortedColumns = remembering(
  (columns: string[]) =>
    [...columns.keys()].sort((a, b) => inOrder(columns[a], columns[b])).map((at) => ({
      at,
      name: JSON.stringify(columns[at]),
    })),
  new WeakMap(),
);

/** A row is the object of its cells that are not empty, and a plain line is a string. */
export function contentOf(record: DataRecord): string {
  if (!("cells" in record)) return canonical("text" in record ? record.text : record.value);
  let members = "";
  for (const { at, name } of sortedColumns(record.columns)) {
    if (record.cells[at] !== undefined) members += `${members && ","}${name}:${JSON.stringify(record.cells[at])}`;
  }
  return `{${members}}`;
}

/** What a line gives to every call, from whatever source. A file counts by its path, and a step by its words. */
export function optionsOf({ request, caller: { app } }: Job, { binding }: Bound): string {
  const { args, surplus } = valuesOf(binding, { read: (_type, _to, file) => ({ file }) });
  const wordsOf = (token: Token): string[] => {
    if (token.kind !== "flag") return "text" in token ? [token.text] : [];
    const flag = flagIn(token, app.settings);
    return flag && mayComeLate(flag) ? [] : [token.word];
  };
  return canonical([args, surplus, request.steps.map(({ name, tokens }) => [name, ...tokens.flatMap(wordsOf)])]);
}
