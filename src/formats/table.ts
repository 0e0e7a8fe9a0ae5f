// Records as a table, in the columns that help uses.
import { getOwn, isHolder, isRecord } from "../base/objects.ts";
import { escapeControls } from "../base/text.ts";
import { charactersOf, GAP, widthOf } from "./columns.ts";
import { inspected } from "./inspected.ts";
import { publicFormOf } from "./instances.ts";
import { toJson } from "./json.ts";

export function cellOf(value: unknown): string {
  if (!isHolder(value)) return value === undefined ? "" : String(value);
  if (value instanceof Date || value instanceof URL) return value.toJSON() ?? String(value);
  const shown = publicFormOf(value);
  if (typeof shown === "string") return shown;
  const json = toJson(value);
  return typeof json === "string" ? json : inspected(value, { isOneLine: true });
}

/** An item as a record. What is none stands in a column of its own. */
export function recordOf(item: unknown): Record<string, unknown> {
  if (item instanceof Map) return Object.fromEntries(item);
  const value = isHolder(item) && typeof item.toJSON === "function" ? item.toJSON() : publicFormOf(item) ?? item;
  return isRecord(value) || (Array.isArray(value) && value.length) ? value as Record<string, unknown> : { value };
}

/** A record whose columns keep their order, which the keys of an object do not if they are numbers. */
export class OrderedRow extends Map<string, unknown> {}

export function columnsOf(items: unknown[]): string[] {
  return [
    ...new Set(items.flatMap((item) => item instanceof OrderedRow ? [...item.keys()] : Object.keys(recordOf(item)))),
  ];
}

export interface Table {
  text: string;
  /** Something was left out to make it fit. */
  isCut: boolean;
  hasAllColumns: boolean;
}

/** A column that is cut keeps at least this width. */
const NARROWEST = 5;

const totalOf = (widths: number[]): number => widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);

/** The widths of the columns that there is room for. The widest give way first. */
function fitted(wanted: number[], room: number): number[] {
  const within = (most: number): number[] => wanted.map((width) => Math.min(width, most));
  if (totalOf(wanted) <= room) return wanted;
  if (wanted.length > 1 && totalOf(within(NARROWEST)) > room) return fitted(wanted.slice(0, -1), room);
  let most = room;
  while (totalOf(within(most)) > room) most--;
  return within(most);
}

function cutTo(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = "";
  for (const character of charactersOf(text)) {
    if (widthOf(kept + character) >= width) break;
    kept += character;
  }
  return `${kept}…`;
}

/** No line is wider than `room`. With `joinsLists`, a list in a cell is shown as `a, b`. */
export function tableOf(items: unknown[], room: number, joinsLists = false): Table {
  const shownCell = (value: unknown): string => joinsLists && Array.isArray(value) ? value.join(", ") : cellOf(value);
  const keys = columnsOf(items);
  const rows = [keys, ...items.map(recordOf).map((record) => keys.map((key) => shownCell(getOwn(record, key))))]
    .map((row) => row.map((cell) => escapeControls(cell)));
  const wanted = keys.map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
  const widths = fitted(wanted, room);
  const lineOf = (row: string[]): string =>
    widths.map((width, column) => cutTo(row[column], width))
      .map((cell, column) => cell + " ".repeat(widths[column] - widthOf(cell))).join(GAP).trimEnd();
  return {
    text: keys.length ? rows.map((row) => `${lineOf(row)}\n`).join("") : "",
    isCut: totalOf(wanted) > room,
    hasAllColumns: widths.length === keys.length,
  };
}
