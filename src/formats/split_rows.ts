// Splits CSV or TSV into rows of cells. A row with a bad quote ends at its own line end, so that it costs no other.

export interface SplitRow {
  line: number;
  cells: string[];
  /** How many lines it takes. */
  lines: number;
  /** The indexes of the cells that stand in quotes. */
  quotedAt?: number[];
  problem?: string;
}

/** A cell, and the position of the separator or the line end after it. */
interface Piece {
  value: string;
  end: number;
}

const UNCLOSED = "A quote is opened and never closed.";
const GOES_ON =
  'A quote is left open, or a cell goes on after its closing quote. Inside quotes, a quote is written twice ("").';

function afterSpaces(text: string, start: number): number {
  let at = start;
  while (text[at] === " ") at++;
  return at;
}

/** The cell whose quote is at `opening`, or what is wrong with it. */
function quotedCell(text: string, opening: number, separator: string): Piece | string {
  let closing = text.indexOf('"', opening + 1);
  while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
  if (closing < 0) return UNCLOSED;
  const after = separator === " " ? closing + 1 : afterSpaces(text, closing + 1);
  const end = text.startsWith("\r\n", after) ? after + 1 : after;
  const value = text.slice(opening + 1, closing);
  if (text[end] === separator || text[end] === "\n") return { value: value.replaceAll('""', '"'), end };
  return GOES_ON;
}

function plainCell(text: string, start: number, separator: string): Piece {
  let end = start;
  while (text[end] !== separator && text[end] !== "\n") end++;
  return { value: text.slice(start, text.startsWith("\r\n", end - 1) ? end - 1 : end), end };
}

/** The row at `start`, and where it ends. It is `undefined` if more text may still close one of its quotes. */
function rowWithQuotes(text: string, start: number, separator: string, isLast: boolean) {
  const cells: string[] = [];
  const quotedAt: number[] = [];
  for (let at = start;;) {
    const opening = separator === " " ? at : afterSpaces(text, at);
    const quoted = text[opening] === '"' ? quotedCell(text, opening, separator) : undefined;
    if (quoted === UNCLOSED && !isLast) return undefined;
    // Most programs write TSV without quoting, so there a quote that makes no cell is text. So is one after a space.
    const isFault = typeof quoted === "string" && separator !== "\t" && opening === at;
    if (isFault) return { cells, problem: quoted, end: text.indexOf("\n", opening) };
    const { value, end } = typeof quoted === "object" ? quoted : plainCell(text, at, separator);
    if (typeof quoted === "object") quotedAt.push(cells.length);
    cells.push(value);
    if (text[end] === "\n") return { cells, quotedAt, end };
    at = end + 1;
  }
}

/** The separator of a table that has one column. No text has it, so a cell is the whole of its line. */
export const NO_SEPARATOR = "\0";

/** It is twice as quick as `split`. */
function plainCells(row: string, separator: string): string[] {
  const cells = [];
  let start = 0;
  for (let end = row.indexOf(separator); end >= 0; end = row.indexOf(separator, start)) {
    cells.push(row.slice(start, end));
    start = end + 1;
  }
  cells.push(row.slice(start, row.endsWith("\r") ? -1 : undefined));
  return cells;
}

/** The whole rows at the start of a text, and how much of the text they take. `isLast` says that no more will come. */
export function splitRows(all: string, separator: string, firstLine: number, isLast: boolean) {
  const text = isLast ? `${all}\n` : all.slice(0, all.lastIndexOf("\n") + 1);
  const hasQuotes = text.includes('"');
  const rows: SplitRow[] = [];
  let line = firstLine;
  let start = 0;
  while (start < text.length) {
    const firstOfRow = text.slice(start, text.indexOf("\n", start));
    if (!hasQuotes || !firstOfRow.includes('"')) {
      rows.push({ line: line++, cells: plainCells(firstOfRow, separator), lines: 1 });
      start += firstOfRow.length + 1;
      continue;
    }
    const row = rowWithQuotes(text, start, separator, isLast);
    if (!row) break;
    const lines = row.end === start + firstOfRow.length ? 1 : text.slice(start, row.end).split("\n").length;
    rows.push({ line, cells: row.cells, quotedAt: row.quotedAt, lines, problem: row.problem });
    line += lines;
    start = row.end + 1;
  }
  return { rows, length: start, nextLine: line };
}

export const isBlank = (cell: string): boolean => cell === "" || (cell.charCodeAt(0) <= 32 && !cell.trim());
export const filledIn = ({ cells }: SplitRow): number => cells.filter((cell) => !isBlank(cell)).length;
