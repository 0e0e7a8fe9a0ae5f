// The lines of a journal, as docs/journal.md describes them. Every later release must go on reading these.
import { messageOf, orNothing } from "../../base/errors.ts";
import { withoutSecrets } from "../../base/secrets.ts";
import type { ProcessMark } from "../../host/processes.ts";
import { runtime } from "../../host/runtime.ts";
import { jsonWithoutSecrets, toJson } from "../../formats/json.ts";
import type { Settled } from "../ordered_calls.ts";
import { Items } from "../stream_results.ts";

export const VERSION = 1;
/** Every journal starts with these characters. */
export const START = '{"magicli":"journal"';

export interface Header {
  magicli: "journal";
  version: number;
  command: string;
  salt: string;
  /** The digest of the values of the command's options. */
  options: string;
}

export interface Claim extends ProcessMark {
  run: string;
  at: string;
}

/** A result has at most one of these. With none, it is `undefined`. */
interface Saved {
  result?: unknown;
  bytes?: string;
  /** How a result that JSON can't hold was printed. */
  text?: string;
  items?: Saved[];
}

export interface End extends Saved {
  end: string;
  error?: string;
  masked?: true;
}

export type Entry = Header | Claim | { left: string } | { begin: string; line: number } | End;

const buffers = (): typeof import("node:buffer").Buffer =>
  runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer;

function jsonOrText(value: unknown): [key: string, json: string] {
  // If the result's own `toJSON` throws, printing it will report that.
  const json = orNothing(() => toJson(value));
  if (typeof json === "string") return ["result", json];
  return ["text", JSON.stringify(runtime.inspect(value, { isWhole: true, isOneLine: true }))];
}

/** The members of a `Saved` as JSON, and whether a secret had to be masked in it. */
function membersFor(value: unknown, secrets: string[] | undefined): { json: string; isMasked: boolean } {
  if (value === undefined) return { json: "", isMasked: false };
  if (value instanceof Items) {
    const items = value.list.map((item) => membersFor(item, secrets));
    const json = `"items":[${items.map(({ json }) => `{${json}}`).join(",")}]`;
    return { json, isMasked: items.some(({ isMasked }) => isMasked) };
  }
  if (value instanceof Uint8Array) {
    const bytes = buffers().from(value);
    const [text, masked] = [bytes.toString(), withoutSecrets(bytes.toString(), secrets)];
    return {
      json: `"bytes":"${(masked === text ? bytes : buffers().from(masked)).toString("base64")}"`,
      isMasked: masked !== text,
    };
  }
  const [key, json] = jsonOrText(value);
  const masked = jsonWithoutSecrets(json, secrets);
  return { json: `"${key}":${masked}`, isMasked: masked !== json };
}

/** `secrets` are those of the call, if they are known. */
export function endLine(key: string, settled: Settled, secrets: string[] | undefined): string {
  if ("error" in settled) return JSON.stringify({ end: key, error: withoutSecrets(messageOf(settled.error)) });
  const { json, isMasked } = membersFor(settled.value, secrets);
  return `{"end":"${key}"${json && `,${json}`}${isMasked ? ',"masked":true' : ""}}`;
}

export function resultIn({ result, bytes, text, items }: Saved): unknown {
  if (items) return new Items(items.map(resultIn));
  if (bytes !== undefined) return Uint8Array.from(buffers().from(bytes, "base64"));
  return text ?? result;
}
