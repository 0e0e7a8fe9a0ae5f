// Prints a result: as text, JSON, bytes, a table, CSV or YAML, and a stream item by item.

import { Unprintable } from "../base/errors.ts";
import type { Format } from "../base/flags.ts";
import { isDataObject, isHolder, isRecord, tagOf } from "../base/objects.ts";
import { escapeControls, quote, shorten } from "../base/text.ts";
import { inspected } from "../formats/inspected.ts";
import { hasOwnText, publicFormOf } from "../formats/instances.ts";
import { NotJson, parseExactJson, toJson } from "../formats/json.ts";
import type { Table } from "../formats/table.ts";
import { runtime } from "../host/runtime.ts";
import type { Gatherer } from "./gather.ts";
import { hasStyles, type Sink, type Streams } from "./streams.ts";

interface Style {
  format?: Format;
  isTerminal: boolean;
  colors: boolean;
}

/** Prints the items of a stream. */
export interface Printer {
  /** It returns a promise only when the item can't be printed at once. */
  print(item: unknown): void | Promise<void>;
  /** Prints what is still held. It is to be called after a failure too. */
  end(): Promise<void>;
  /** It is there if text may be held back on its way out. */
  gatherer?: Gatherer;
}

type Sequence = Iterable<unknown> | AsyncIterable<unknown>;
/** `source` is the URL of the module whose result it is. */
export type Output = Pick<Streams, "stdout" | "ownsProcess"> & { source?: string; stderr?: Streams["stderr"] };

const LONGEST_LIST_IN_CELL = 8;

/** Whether a terminal shows a value by its `toString()`: it is an instance of a class that has written its own. */
export function isShownByText(value: unknown): boolean {
  if (!isRecord(value) || !hasOwnText(value) || value instanceof Error || ArrayBuffer.isView(value)) return false;
  return !/^(Date|URL|RegExp|String|Number|Boolean|BigInt|Symbol|Module)$/.test(tagOf(value));
}

function jsonOf(value: unknown, name: string): string {
  const text = toJson(value);
  if (!(text instanceof NotJson)) return text;
  throw new Unprintable(`Cannot print ${name}: ${escapeControls(shorten(`result${text.path}`, 300))} is ${text.what}.`);
}

/** One value as text, without a line end. `isItem` keeps it to one line. */
function printedText(value: unknown, { format, isTerminal, colors }: Style, isItem = false): string {
  if (format === "json") return jsonOf(value, "JSON");
  if (!isHolder(value)) return String(value);
  if (value instanceof Date || value instanceof URL) return value.toJSON() ?? String(value);
  const usesOwnText = format === "raw" ? hasOwnText(value) : isTerminal && isShownByText(value);
  if (usesOwnText) return String(value.toString());
  const shown = publicFormOf(value) ?? value;
  if (typeof shown === "string") return shown;
  const json = isTerminal ? undefined : toJson(shown);
  return typeof json === "string" ? json : inspected(shown, { colors, isOneLine: isItem });
}

/** A text that ends in a line end gets no second one. */
const asLine = (text: string): string => text.endsWith("\n") ? text : `${text}\n`;

function chunkOf(item: unknown, style: Style): string | Uint8Array {
  if (!style.format && (typeof item === "string" || (typeof item === "number" && item !== 0))) return asLine(`${item}`);
  if (item instanceof Uint8Array && style.format !== "json") return item;
  const text = printedText(item, style, true);
  return style.format === "raw" ? text : asLine(text);
}

function styleOf(stdout: Sink, format: Format | undefined): Style {
  return { format, isTerminal: stdout.isTerminal, colors: hasStyles(stdout) };
}

/** The lines for a list, or for one item. A reader of lines would take an item with a line break for two. */
function linesOf(value: unknown): string {
  const items = Array.isArray(value) || value instanceof Set ? [...value] : [value];
  return items.filter((item) => item !== undefined).map((item) => {
    const text = printedText(item, { isTerminal: false, colors: false }, true);
    if (/[\n\r]/.test(text)) throw new Unprintable(`Cannot print lines: ${quote(text)} has a line break in it.`);
    return `${text}\n`;
  }).join("");
}

async function yamlWriter(): Promise<(value: unknown) => string> {
  const { toYaml } = await import("../formats/yaml_output.ts");
  return (value) => toYaml(parseExactJson(jsonOf(value, "YAML")));
}

async function writerFor(style: Style): Promise<(item: unknown) => string | Uint8Array> {
  if (style.format === "lines") return linesOf;
  if (style.format !== "yaml") return (item) => chunkOf(item, style);
  const toYaml = await yamlWriter();
  return (item) => toYaml([item]);
}

const widthFor = ({ isTerminal }: Sink): number => isTerminal ? runtime.columns() || 80 : Infinity;

async function printTable({ text, isCut }: Table, { stdout, stderr }: Output): Promise<void> {
  const writing = stdout.write(text);
  if (writing) await writing;
  if (isCut) await stderr?.write("hint: The table is cut to fit. For all of it, add --json.\n");
}

/** A table's columns are as wide as their widest cells, so nothing of it is printed before the end. */
async function tablePrinter(output: Output): Promise<Printer> {
  const { tableOf } = await import("../formats/table.ts");
  const rows: unknown[] = [];
  return {
    print(item): void {
      if (item !== undefined) rows.push(item);
    },
    end: () => printTable(tableOf(rows, widthFor(output.stdout)), output),
  };
}

/** `columns` are those that the records are declared to have. */
export async function openPrinter(output: Output, format?: Format, columns?: string[]): Promise<Printer> {
  const { stdout, ownsProcess, source } = output;
  if (format === "table") return await tablePrinter(output);
  const csv = format === "csv" ? new (await import("../formats/csv_output.ts")).CsvWriter(columns) : undefined;
  const toChunk = csv ? (item: unknown) => csv.linesOf(item) : await writerFor(styleOf(stdout, format));
  const gatherer = ownsProcess ? new (await import("./gather.ts")).Gatherer(stdout, source) : undefined;
  const sink = gatherer ?? stdout;
  return {
    print: (item) => sink.write(item === undefined ? "" : toChunk(item)),
    async end(): Promise<void> {
      const rest = csv?.rest();
      if (rest) await sink.write(rest);
      await gatherer?.end();
    },
    gatherer,
  };
}

/** Leaving a loop early closes the generator, so its `finally` runs when the reader has gone. */
export async function printItems(items: Sequence, printer: Pick<Printer, "print">): Promise<void> {
  if (Symbol.asyncIterator in items) {
    for await (const item of items) {
      const writing = printer.print(item);
      if (writing) await writing;
    }
    return;
  }
  for (const item of items) {
    const writing = printer.print(isHolder(item) && typeof item.then === "function" ? await item : item);
    if (writing) await writing;
  }
}

async function printAll(items: Sequence, output: Output, format: Format | undefined): Promise<void> {
  const printer = await openPrinter(output, format);
  try {
    await printItems(items, printer);
  } finally {
    await printer.end();
  }
}

async function printBody(body: Response | Blob, stdout: Sink, format: Format | undefined): Promise<void> {
  if (format !== "json") {
    return await printAll(("stream" in body ? body.stream() : body.body) ?? [], { stdout }, undefined);
  }
  const text = await body.text();
  const isJson = /\bjson\b/.test(("headers" in body ? body.headers.get("content-type") : body.type) ?? "");
  await stdout.write(`${isJson ? text.trimEnd() : JSON.stringify(text)}\n`);
}

export function isSequence(value: unknown): value is Sequence {
  if (typeof value !== "object" || value === null) return false;
  return Symbol.asyncIterator in value || (Symbol.iterator in value && "next" in value);
}

export const isBody = (value: unknown): value is Response | Blob => ["Response", "Blob", "File"].includes(tagOf(value));

function fitsInCell(value: unknown): boolean {
  if (Array.isArray(value)) return value.length <= LONGEST_LIST_IN_CELL && !value.some(isHolder);
  return !isHolder(value) || value instanceof Date;
}

function isFlatRecord(value: unknown): boolean {
  return isDataObject(value) && Object.keys(value).length > 0 && Object.values(value).every(fitsInCell);
}

/** The table that a terminal gets for an array of flat records, unless there is no room for all its columns. */
async function tableForTerminal(result: unknown, stdout: Sink): Promise<Table | undefined> {
  if (!Array.isArray(result) || !result.length || !result.every(isFlatRecord)) return undefined;
  const table = (await import("../formats/table.ts")).tableOf(result, widthFor(stdout), true);
  return table.hasAllColumns ? table : undefined;
}

export async function printResult(result: unknown, output: Output, format?: Format): Promise<void> {
  if (result === undefined) return;
  const { stdout } = output;
  if (isBody(result)) return await printBody(result, stdout, format);
  if (isSequence(result)) return await printAll(result, output, format);
  const list = result instanceof Set ? [...result] : result;
  if (format === "csv" || format === "lines") return await printAll([list], { stdout }, format);
  if (format === "yaml") return await stdout.write((await yamlWriter())(result));
  if (format === "table" && typeof list === "object" && list !== null) {
    return await printAll(Array.isArray(list) ? list : [list], output, format);
  }
  const table = stdout.isTerminal && !format ? await tableForTerminal(result, stdout) : undefined;
  if (table) return await printTable(table, output);

  const value = result instanceof ArrayBuffer ? new Uint8Array(result) : result;
  const isBytes = value instanceof Uint8Array && format !== "json" && (!stdout.isTerminal || format === "raw");
  if (isBytes) return await stdout.write(value);
  const text = printedText(value, styleOf(stdout, format));
  await stdout.write(format === "raw" ? text : asLine(text));
}
