// Writes records as CSV.
import { Unprintable } from "../base/errors.ts";
import { getOwn } from "../base/objects.ts";
import { quote } from "../base/text.ts";
import { toCell } from "./csv_cells.ts";
import { cellOf, columnsOf, recordOf } from "./table.ts";

function csvCell(value: unknown): string {
  if (typeof value === "number" || typeof value === "bigint") return String(value);
  return value === null ? "" : toCell(cellOf(value), typeof value === "string");
}

/** A row of one empty cell would be an empty line, which readers pass over. */
const csvLine = (values: unknown[]): string => `${values.map(csvCell).join(",") || '""'}\n`;

/** The declared columns in their order, unless the first records have another. Then those that they lack come last. */
function headerOf(found: string[], declared: string[]): string[] {
  const isInOrder = String(declared.filter((name) => found.includes(name))) === String(found);
  return isInOrder ? declared : [...new Set([...found, ...declared])];
}

/** Turns records into lines. The first ones decide the header, together with the columns that are declared. */
export class CsvWriter {
  #columns?: string[];
  #known = new Set<string>();
  /** A `null` is an empty row, which has to wait until something says how many cells a row has. */
  #waitingNulls = 0;

  constructor(private readonly declared: string[] = []) {}

  #lineOf(item: unknown): string {
    const record = item === null ? {} : recordOf(item);
    for (const key in record) {
      if (this.#known.has(key) || getOwn(record, key) === undefined) continue;
      throw new Unprintable(
        `Cannot print CSV: a record has the key ${quote(key)}, and the header is written without it. ` +
          "Give the first record that key too, with null as its value.",
      );
    }
    return csvLine(this.#columns!.map((column) => getOwn(record, column)));
  }

  #begin(columns: string[]): string {
    this.#columns = columns;
    this.#known = new Set(columns);
    return csvLine(columns) + this.#lineOf(null).repeat(this.#waitingNulls);
  }

  /** The lines for a record, or for an array of them. */
  linesOf(given: unknown): string {
    const item = given instanceof Set ? [...given] : given;
    if (this.#columns && !Array.isArray(item)) return this.#lineOf(item);
    const items = Array.isArray(item) ? item.filter((each) => each !== undefined) : [item];
    const records = items.filter((each) => each !== null);
    if (!this.#columns && !records.length) {
      this.#waitingNulls += items.length;
      return "";
    }
    const header = this.#columns ? "" : this.#begin(headerOf(columnsOf(records), this.declared));
    return header + items.map((each) => this.#lineOf(each)).join("");
  }

  /** What is left to write at the end. */
  rest(): string {
    if (this.#columns || !this.#waitingNulls) return "";
    return this.#begin(this.declared.length ? this.declared : ["value"]);
  }
}
