// A result becomes what is printed.
import { Failure } from "../base/errors.ts";
import { isHolder, tagOf } from "../base/records.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { NotJson, toJson } from "./json.ts";
import type { Sink } from "./streams.ts";

interface Style {
  json: boolean;
  isTerminal: boolean;
  colors: boolean;
}

/** One value as text, without a line end. `isItem` keeps it to one line. */
function format(value: unknown, { json, isTerminal, colors }: Style, isItem = false): string {
  if (!json && !isHolder(value)) return String(value);
  if (!json && (value instanceof Date || value instanceof URL)) return value.toJSON() ?? String(value);
  const text = json || !isTerminal ? toJson(value) : undefined;
  if (typeof text === "string") return text;
  if (json && text instanceof NotJson) {
    throw new Failure(`Cannot print JSON: ${escapeControls(shorten(`result${text.path}`, 300))} is ${text.what}.`);
  }
  return runtime.inspect(value, { isWhole: true, colors, isOneLine: isItem });
}

function chunkOf(item: unknown, style: Style): string | Uint8Array {
  if (item === undefined) return "";
  return item instanceof Uint8Array && !style.json ? item : `${format(item, style, true)}\n`;
}

/** Leaving a loop early closes the generator, so its `finally` runs when the reader has gone. */
async function printItems(items: Iterable<unknown> | AsyncIterable<unknown>, sink: Sink, style: Style): Promise<void> {
  if (Symbol.asyncIterator in items) {
    for await (const item of items) {
      const writing = sink.write(chunkOf(item, style));
      if (writing) await writing;
    }
    return;
  }
  for (const item of items) {
    const writing = sink.write(chunkOf(isHolder(item) && typeof item.then === "function" ? await item : item, style));
    if (writing) await writing;
  }
}

async function printBody(body: Response | Blob, sink: Sink, style: Style): Promise<void> {
  if (!style.json) return await printItems(("stream" in body ? body.stream() : body.body) ?? [], sink, style);
  const text = await body.text();
  const isJson = /\bjson\b/.test(("headers" in body ? body.headers.get("content-type") : body.type) ?? "");
  await sink.write(`${isJson ? text.trimEnd() : JSON.stringify(text)}\n`);
}

function isSequence(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  if (typeof value !== "object" || value === null) return false;
  return Symbol.asyncIterator in value || (Symbol.iterator in value && "next" in value);
}

export async function printResult(result: unknown, sink: Sink, json: boolean): Promise<void> {
  if (result === undefined) return;
  const style = { json, isTerminal: sink.isTerminal, colors: sink.isTerminal && !runtime.noColor() };
  if (["Response", "Blob", "File"].includes(tagOf(result))) {
    return await printBody(result as Response | Blob, sink, style);
  }
  if (isSequence(result)) return await printItems(result, sink, style);
  const value = result instanceof ArrayBuffer ? new Uint8Array(result) : result;
  const isRaw = value instanceof Uint8Array && !style.json && !style.isTerminal;
  await sink.write(isRaw ? value : `${format(value, style)}\n`);
}
