// Records as a table, in the columns that help uses.
import { getOwn, isHolder, isRecord } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { GAP, widthOf } from "./columns.ts";
import { toJson } from "./json.ts";

export function cellOf(value: unknown): string {
  if (!isHolder(value)) return value === undefined ? "" : String(value);
  if (value instanceof Date || value instanceof URL) return value.toJSON() ?? String(value);
  const json = toJson(value);
  return typeof json === "string" ? json : runtime.inspect(value, { isOneLine: true });
}

/** An item as a record. What is none stands in a column of its own. */
export function recordOf(item: unknown): Record<string, unknown> {
  if (item instanceof Map) return Object.fromEntries(item);
  const value = isHolder(item) && typeof item.toJSON === "function" ? item.toJSON() : item;
  return isRecord(value) || (Array.isArray(value) && value.length) ? value as Record<string, unknown> : { value };
}

/** A record whose columns keep their order, which the keys of an object do not if they are numbers. */
export class OrderedRow extends Map<string, unknown> {}

export function columnsOf(items: unknown[]): string[] {
  return [
    ...new Set(items.flatMap((item) => item instanceof OrderedRow ? [...item.keys()] : Object.keys(recordOf(item)))),
  ];
}

/** The table, and the width of its widest line. With `joinsLists`, a list in a cell is shown as `a, b`. */
export function tableOf(items: unknown[], joinsLists = false): { text: string; width: number } {
  const shownCell = (value: unknown): string => joinsLists && Array.isArray(value) ? value.join(", ") : cellOf(value);
  const records = items.map(recordOf);
  const keys = columnsOf(items);
  const rows = [keys, ...records.map((record) => keys.map((key) => shownCell(getOwn(record, key))))]
    .map((row) => row.map((cell) => escapeControls(cell)));
  const widths = keys.map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
  const padded = (cell: string, column: number): string => cell + " ".repeat(widths[column] - widthOf(cell));
  return {
    text: keys.length ? rows.map((row) => `${row.map(padded).join(GAP).trimEnd()}\n`).join("") : "",
    width: widths.reduce((total, width) => total + width + GAP.length, -GAP.length),
  };
}
