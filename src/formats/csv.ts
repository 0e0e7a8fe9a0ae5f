// Reads CSV and TSV as records: it puts each row's cells under the header's columns, and refuses what is doubtful.
import { groupBy } from "../base/collections.ts";
import { UsageError } from "../base/errors.ts";
import { folded, listOf, quote } from "../base/text.ts";
import { needsQuotesToBeText, withoutGuard } from "./csv_cells.ts";
import { bestReadings, isSpaced, type Reading } from "./find_header.ts";
import {
  type BadRecord,
  type Cell,
  LONGEST_RECORD,
  type RecordParser,
  type RecordReading,
  type Row,
  TOO_LONG,
} from "./record.ts";
import { isBlank, type SplitRow, splitRows } from "./split_rows.ts";

export interface TableReading extends RecordReading {
  /** The separator that the file's name or a flag suggests. */
  usual: string;
  /** How a message names the input. */
  name: string;
}

const SEPARATORS = [",", ";", "\t", "|"];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;
/** Where semicolons part the cells, the comma is the decimal mark, and a point may group thousands. */
const MAY_BE_GROUPED = /^\s*-?[1-9]\d{0,2}\.\d{3}\s*$/;

const namesOf = ({ cells }: SplitRow): string[] => cells.map((cell) => cell.replace("\ufeff", "").trim());

/** What no column is called: an address, a date, a number. A year may be a name, unless years stand below it too. */
const KINDS_OF_DATA = [/^[^\s@]+@[^\s@]+$/, /^\w+:\/\//, /^\d{4}-\d\d-\d\d/, /^(?:19|20)\d\d$/, /^[+-]?\d[\d.,]*$/];

/** A cell of the header that is plainly of one kind with the cell below it. */
function dataIn({ header, below: [next] }: Reading): string | undefined {
  const kindOf = (cell = ""): number => KINDS_OF_DATA.findIndex((pattern) => pattern.test(cell.trim()));
  return header.cells.find((cell, at) => kindOf(cell) >= 0 && (!next || kindOf(cell) === kindOf(next.cells[at])));
}

/** Throws unless the header is sure and sound. */
function checkHeader([best, ...rivals]: Reading[], { name, isKnownColumn }: TableReading): void {
  const { header, above, known, isSetApart } = best;
  const place = header.line ? `${name} line ${header.line}` : "--columns";
  if (rivals.length) {
    const separators = listOf([best, ...rivals].map(({ separator }) => quote(separator)));
    throw new UsageError(`${name} may be split at ${separators}. Say which in a first line, such as: sep=;`);
  }
  if (header.problem) throw new UsageError(`${place}: ${header.problem}`);
  const names = namesOf(header);
  const [same, alike] = [groupBy(names, (name) => name), groupBy(names, folded)];
  const repeated = names.findLast((name) =>
    name && alike.get(folded(name))!.length > 1 && (same.get(name)!.length > 1 || !isKnownColumn(name))
  );
  if (repeated) throw new UsageError(`${place}: The column ${quote(repeated)} is there twice.`);
  if (known || !header.line) return;

  const data = dataIn(best);
  if (data) {
    const line = quote(header.cells.join(","));
    throw new UsageError(
      `${place}, ${line}, is no header, since ${quote(data)} is data. Name the columns with --columns.`,
    );
  }
  if (!above.length || isSetApart || above.every(({ cells }) => cells.length > 1)) return;
  throw new UsageError(
    `${place} looks like the header, but so may line ${above[0].line} be. ` +
      "If that is a title, delete it or put an empty line below it. If not, put the cells below it in quotes.",
  );
}

/** The cells of a row as values. Quotes mean something only in a file that does not put them around everything. */
function cellsOf({ cells, quotedAt = [] }: SplitRow, isTrimmed: boolean, heedsQuotes: boolean): Cell[] {
  const quoted = new Set(heedsQuotes ? quotedAt : []);
  return cells.map((cell, at) => {
    if (quoted.has(at) && needsQuotesToBeText(cell)) return { quoted: cell };
    return isBlank(cell) ? undefined : withoutGuard(isTrimmed ? cell.trim() : cell);
  });
}

const isPlainCell = (cell: string): boolean => !isBlank(cell) && cell[0] !== "'";

/** Puts a row's cells under the header's columns. It gives nothing for an empty row. */
function rowMaker({ header, separator }: Reading): (row: SplitRow) => Row | BadRecord | undefined {
  const names = namesOf(header);
  const columns = names.filter(Boolean);
  const isTrimmed = isSpaced(header);
  const isTidy = !isTrimmed && columns.length === names.length;
  const heedsQuotes = (header.quotedAt?.length ?? 0) < names.length && header.line > 0;
  return (row) => {
    const { line, cells, quotedAt, problem } = row;
    if (problem) return { line, problem };
    // Most rows have a value in every column and nothing else, and then their cells need no copy.
    if (isTidy && !quotedAt && cells.length === columns.length && cells.every(isPlainCell)) {
      return { line, columns, cells };
    }
    const stray = cells.findIndex((cell, at) => at > 0 && !names[at] && !isBlank(cell));
    if (stray >= 0) {
      const advice = `A cell that has ${quote(separator)} in it needs quotes.`;
      return { line, problem: `Cell ${stray + 1} is under no column. ${advice}` };
    }
    const named = cellsOf(row, isTrimmed, heedsQuotes).filter((_, at) => names[at]);
    return named.some((cell) => cell !== undefined) ? { line, columns, cells: named } : undefined;
  };
}

/** Gives a function for what keeps a row from being read in only one way, if anything does. */
function doubter({ header, separator }: Reading, { mayBeNumber }: TableReading): (row: SplitRow) => string | undefined {
  const names = namesOf(header);
  const numeric = separator === ";" ? [...names.keys()].filter((at) => names[at] && mayBeNumber(names[at])) : [];
  let lastIndex = -1;
  /** pandas counts the rows from 0, and R from 1. */
  function countsRows(cell: string): boolean {
    const isNext = /^\d+$/.test(cell) && (Number(cell) === lastIndex + 1 || Number(cell) < 2);
    lastIndex = Number(cell);
    return isNext;
  }

  return ({ line, lines, cells }) => {
    if (separator === "\t" && lines > 1 && cells.some((cell) => cell.includes("\n") && cell.includes("\t"))) {
      return `A quoted cell goes on to line ${line + lines - 1}, and may have swallowed rows. ` +
        'If its quotes are text, put the cell in quotes and write them twice ("").';
    }
    if (!names[0] && !isBlank(cells[0] ?? "") && !countsRows(cells[0].trim())) {
      return "The first column has no name, and does not just count the rows. Give it a name, or delete it.";
    }
    const grouped = numeric.length ? numeric.find((at) => MAY_BE_GROUPED.test(cells[at])) : undefined;
    if (grouped === undefined) return undefined;
    const cell = cells[grouped].trim();
    return `In ${quote(cell)}, the point may be a decimal mark or may group digits. Write ${cell}0 or ${
      cell.replace(".", "")
    }.`;
  };
}

function recordMaker(best: Reading, reading: TableReading): (rows: SplitRow[]) => (Row | BadRecord)[] {
  const [toRow, doubt] = [rowMaker(best), doubter(best, reading)];
  const names = namesOf(best.header);
  const lastName = names.findLastIndex(Boolean);
  const isHeader = (row: SplitRow): boolean =>
    Boolean(row.cells[lastName]?.includes(names[lastName])) &&
    namesOf(row).every((name, at) => name === (names[at] ?? ""));
  return (rows) => {
    const records = [];
    for (const row of rows) {
      if (row.line <= best.header.line) continue;
      // Files that were joined repeat their header. In one column, the same word is simply a value.
      if (names.length > 1 && isHeader(row)) continue;
      const problem = row.problem ? undefined : doubt(row);
      const record = problem ? { line: row.line, problem } : toRow(row);
      if (record) records.push(record);
    }
    return records;
  };
}

export function tableParser(reading: TableReading): RecordParser {
  let pending = "";
  let line = 1;
  let separators = [...new Set([reading.usual, ...SEPARATORS])];
  let table: { separator: string; toRecords: ReturnType<typeof recordMaker> } | undefined;
  /** A long record is not split again for each piece of it that arrives. */
  let waitsFor = 0;

  function begin(isLast: boolean): void {
    const [declaration, declared] = SEPARATOR_LINE.exec(pending) ?? [];
    if (declaration) pending = pending.slice(declaration.length - 1);
    if (declared) separators = [declared];
    const readings = bestReadings(pending, isLast, { ...reading, separators });
    if (!readings.length) return;
    checkHeader(readings, reading);
    table = { separator: readings[0].separator, toRecords: recordMaker(readings[0], reading) };
  }

  return (text, isLast) => {
    pending += text;
    if (pending.length < waitsFor && !isLast) return [];
    if (!table) begin(isLast);
    const { rows = [], length = 0, nextLine = line } = table ? splitRows(pending, table.separator, line, isLast) : {};
    pending = pending.slice(length);
    line = nextLine;
    if (pending.length > LONGEST_RECORD) {
      throw new UsageError(`${reading.name} line ${line}: ${TOO_LONG} Is a quote left open?`);
    }
    waitsFor = pending.length > LONGEST_RECORD / 64 ? Math.min(pending.length * 2, LONGEST_RECORD + 1) : 0;
    return table?.toRecords(rows) ?? [];
  };
}
