// Records as a table, in the columns that help uses.
import { getOwn, isHolder, isRecord } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { GAP, widthOf } from "./columns.ts";
import { toJson } from "./json.ts";

function cellOf(value: unknown): string {
  if (!isHolder(value)) return value === undefined ? "" : String(value);
  if (value instanceof Date || value instanceof URL) return value.toJSON() ?? String(value);
  const json = toJson(value);
  return typeof json === "string" ? json : runtime.inspect(value, { isOneLine: true });
}

/** What is no record stands in a column of its own. */
function recordOf(item: unknown): Record<string, unknown> {
  if (item instanceof Map) return Object.fromEntries(item);
  const value = isHolder(item) && typeof item.toJSON === "function" ? item.toJSON() : item;
  return isHolder(value) && typeof value !== "function" && Object.keys(value).length + Number(isRecord(value)) > 0
    ? value
    : { value };
}

/** The lines of the table, and the width of the widest. */
export function tableOf(items: unknown[]): { lines: string[]; width: number } {
  const records = items.map(recordOf);
  const keys = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const rows = [keys, ...records.map((record) => keys.map((key) => cellOf(getOwn(record, key))))]
    .map((row) => row.map((cell) => escapeControls(cell)));
  const widths = keys.map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
  const padded = (cell: string, column: number): string => cell + " ".repeat(widths[column] - widthOf(cell));
  return {
    lines: keys.length ? rows.map((row) => row.map(padded).join(GAP).trimEnd()) : [],
    width: widths.reduce((total, width) => total + width + GAP.length, -GAP.length),
  };
}
