// A result becomes what is printed.
import { Failure } from "../base/errors.ts";
import { isHolder, isRecord, tagOf } from "../base/objects.ts";
import { escapeControls, shorten } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { NotJson, toJson } from "./json.ts";
import type { Sink, Streams } from "./streams.ts";

/** How to print, if not in the usual way. */
export type Format = "json" | "table" | "raw";

interface Style {
  format?: Format;
  isTerminal: boolean;
  colors: boolean;
}

type Sequence = Iterable<unknown> | AsyncIterable<unknown>;
/** `source` is the URL of the module whose result it is. */
type Output = Pick<Streams, "stdout" | "ownsProcess"> & { source?: string };

const hasOwnText = (value: object): boolean =>
  typeof value.toString === "function" && ![{}.toString, [].toString].includes(value.toString);

/** One value as text, without a line end. `isItem` keeps it to one line. */
function textOf(value: unknown, { format, isTerminal, colors }: Style, isItem = false): string {
  const json = format === "json";
  if (!json && !isHolder(value)) return String(value);
  if (!json && (value instanceof Date || value instanceof URL)) return value.toJSON() ?? String(value);
  if (format === "raw" && hasOwnText(value as object)) return String(value!.toString());
  const text = json || !isTerminal ? toJson(value) : undefined;
  if (typeof text === "string") return text;
  if (json && text instanceof NotJson) {
    throw new Failure(`Cannot print JSON: ${escapeControls(shorten(`result${text.path}`, 300))} is ${text.what}.`);
  }
  return runtime.inspect(value, { isWhole: true, colors, isOneLine: isItem });
}

function chunkOf(item: unknown, style: Style): string | Uint8Array {
  if (typeof item === "string" && !style.format) return `${item}\n`;
  if (item === undefined) return "";
  if (item instanceof Uint8Array && style.format !== "json") return item;
  return textOf(item, style, true) + (style.format === "raw" ? "" : "\n");
}

/** Leaving a loop early closes the generator, so its `finally` runs when the reader has gone. */
async function printItems(items: Sequence, sink: Sink, style: Style): Promise<void> {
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

async function printSequence(items: Sequence, { stdout, ownsProcess, source }: Output, style: Style): Promise<void> {
  if (!ownsProcess) return await printItems(items, stdout, style);
  const gatherer = new (await import("./gather.ts")).Gatherer(stdout, source);
  try {
    await printItems(items, gatherer, style);
  } finally {
    await gatherer.end();
  }
}

async function printBody(body: Response | Blob, sink: Sink, style: Style): Promise<void> {
  if (style.format !== "json") {
    return await printItems(("stream" in body ? body.stream() : body.body) ?? [], sink, style);
  }
  const text = await body.text();
  const isJson = /\bjson\b/.test(("headers" in body ? body.headers.get("content-type") : body.type) ?? "");
  await sink.write(`${isJson ? text.trimEnd() : JSON.stringify(text)}\n`);
}

export function isSequence(value: unknown): value is Sequence {
  if (typeof value !== "object" || value === null) return false;
  return Symbol.asyncIterator in value || (Symbol.iterator in value && "next" in value);
}

export const isBody = (value: unknown): value is Response | Blob => ["Response", "Blob", "File"].includes(tagOf(value));

function isFlatRecord(value: unknown): boolean {
  return isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value)) &&
    Object.keys(value).length > 0 && Object.values(value).every((cell) => !isHolder(cell) || cell instanceof Date);
}

/** Prints nothing, and gives `false`, for a table that is wider than `columns`. */
async function printTable(items: Sequence, sink: Sink, columns = Infinity): Promise<boolean> {
  const { tableOf } = await import("./table.ts");
  const rows: unknown[] = [];
  let fits = false;
  try {
    for await (const item of items) if (item !== undefined) rows.push(item);
  } finally {
    // The rows before a failure are printed too.
    const { lines, width } = tableOf(rows);
    fits = width <= columns;
    if (fits) await sink.write(lines.map((line) => `${line}\n`).join(""));
  }
  return fits;
}

export async function printResult(result: unknown, output: Output, format?: Format): Promise<void> {
  if (result === undefined) return;
  const { stdout } = output;
  const { isTerminal } = stdout;
  const style = { format, isTerminal, colors: isTerminal && !runtime.noColor() };
  if (isBody(result)) return await printBody(result, stdout, style);
  if (format === "table" && typeof result === "object" && result !== null) {
    const isList = isSequence(result) || Array.isArray(result) || result instanceof Set;
    return void await printTable(isList ? result : [result], stdout);
  }
  if (isSequence(result)) return await printSequence(result, output, style);
  const isRecords = isTerminal && !format && Array.isArray(result) && result.length > 0 && result.every(isFlatRecord);
  if (isRecords && await printTable(result, stdout, runtime.columns() || 80)) return;

  const value = result instanceof ArrayBuffer ? new Uint8Array(result) : result;
  const isBytes = value instanceof Uint8Array && format !== "json" && (!isTerminal || format === "raw");
  await stdout.write(isBytes ? value : textOf(value, style) + (format === "raw" ? "" : "\n"));
}
