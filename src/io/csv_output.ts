// Writes records as CSV.
import { Failure } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { quote } from "../base/text.ts";
import { cellOf, recordOf } from "./table.ts";

/** A spreadsheet runs a cell that starts with one of these as a formula. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NEEDS_QUOTES = /[",;\n\r\t]|^ | $/;

function csvCell(value: unknown): string {
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  const text = value === null ? "" : cellOf(value);
  const inert = FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A row of one empty cell would be an empty line, which readers pass over. */
const csvLine = (values: unknown[]): string => `${values.map(csvCell).join(",") || '""'}\n`;

/** Gives a function that turns a record, or an array of them, into lines. The first ones decide the header. */
export function csvWriter(): (item: unknown) => string {
  let columns: string[] | undefined;
  let known = new Set<string>();
  let count = 0;

  function lineOf(record: Record<string, unknown>): string {
    count++;
    for (const key in record) {
      if (known.has(key) || getOwn(record, key) === undefined) continue;
      throw new Failure(
        `Cannot print CSV: record ${count} has the key ${quote(key)}, and the header is written without it. ` +
          "Give the first record that key too, with null as its value.",
      );
    }
    return csvLine(columns!.map((column) => getOwn(record, column)));
  }

  return (item) => {
    const records = Array.isArray(item) ? item.filter((each) => each !== undefined).map(recordOf) : [recordOf(item)];
    if (columns || !records.length) return records.map(lineOf).join("");
    known = new Set(records.flatMap((record) => Object.keys(record)));
    columns = [...known];
    return csvLine(columns) + records.map(lineOf).join("");
  };
}
