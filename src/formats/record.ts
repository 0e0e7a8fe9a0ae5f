// One record of a file of inputs.

/** Text that stands in quotes though it needs none, which is how CSV says that `""` or `"null"` is that very text. */
export interface Quoted {
  quoted: string;
}

/** An empty cell is `undefined`. */
export type Cell = string | Quoted | undefined;

export const textOfCell = (cell: Cell): string => typeof cell === "object" ? cell.quoted : cell ?? "";

/** A row of a table. */
export interface Row {
  line: number;
  columns: string[];
  cells: Cell[];
}

/** `line` is where it starts. In a JSON array, it is the number of the item. */
export type DataRecord = Row | { line: number; value: unknown; isItem?: boolean } | { line: number; text: string };

/** A record that can't be read, where those after it still can. */
export interface BadRecord {
  line: number;
  problem: string;
}

export type AnyRecord = DataRecord | BadRecord;

/** What the reader is told by whoever is to use the records. */
export interface RecordReading {
  isKnownColumn(name: string): boolean;
  mayBeNumber(column: string): boolean;
  /** The names of the columns, if the file has no header. */
  columns?: string[];
  /** The user has said what the format is, so it is not doubted. */
  isFormatNamed?: boolean;
}

/** Turns text into records as it arrives. `isLast` says that no more will come. */
export type RecordParser = (text: string, isLast: boolean) => AnyRecord[];

/** Past this many characters, a record is more likely the rest of a file behind an unclosed quote. */
export const LONGEST_RECORD = 16 * 1024 * 1024;
export const TOO_LONG = "The record is larger than 16 MiB, which is the most that one may have.";
