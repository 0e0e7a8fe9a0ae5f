// The lines of a journal, as docs/contributing/journal.md describes them. Every later release must go on reading these.
import { messageOf, orNothing } from "../../base/errors.ts";
import { knowsSecrets, withoutPrivateValues } from "../../base/secrets.ts";
import { inspected } from "../../formats/inspected.ts";
import type { ProcessMark } from "../../host/processes.ts";
import type { Settled } from "../ordered_calls.ts";
import { Items } from "../stream_results.ts";
import { fromBase64, isExactJson, restored, type Saved, saved } from "./saved_values.ts";

export const VERSION = 2;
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
  /** Whether the run holds the system's lock on the file. A run of version 1 does not say. */
  locked?: boolean;
}

/** A result has at most one of these. With none, it is `undefined`. */
interface Result {
  result?: unknown;
  /** A result that JSON would not give back exactly. */
  value?: Saved;
  /** Version 1 has these two in place of `value`. */
  bytes?: string;
  text?: string;
  items?: Result[];
}

export interface End extends Result {
  end: string;
  error?: string;
  masked?: true;
}

export type Entry = Header | Claim | { left: string } | { begin: string; line: number } | End;

function resultOf(value: unknown): Result & Pick<End, "masked"> {
  if (value === undefined) return {};
  if (value instanceof Items) {
    const items = value.list.map(resultOf);
    return { items, masked: items.some(({ masked }) => masked) || undefined };
  }
  const isExact = isExactJson(value);
  if (isExact && !knowsSecrets()) return { result: value };

  // A value that is nested too deeply to be walked is kept as it was shown.
  const kept = orNothing(() => saved(value)) ?? saved(inspected(value, { isOneLine: true }));
  return isExact && !kept.isMasked ? { result: value } : { value: kept.value, masked: kept.isMasked || undefined };
}

export function endLine(key: string, settled: Settled): string {
  if ("error" in settled) return JSON.stringify({ end: key, error: withoutPrivateValues(messageOf(settled.error)) });
  return JSON.stringify({ end: key, ...resultOf(settled.value) });
}

export function resultIn({ result, value, bytes, text, items }: Result): unknown {
  if (items) return new Items(items.map(resultIn));
  if (value !== undefined) return restored(value);
  return bytes === undefined ? text ?? result : fromBase64(bytes);
}
