// Reads CSV and TSV as records: it puts each row's cells under the header's columns, and tells of what is doubtful.
import { UsageError } from "../../base/errors.ts";
import { folded, listOf, quote } from "../../base/text.ts";
import { bestReadings, isSpaced, type Reading } from "./find_header.ts";
import { type BadRecord, LONGEST_RECORD, type RecordParser, type RecordReading, type Row, TOO_LONG } from "./record.ts";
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

/** Throws unless the header is sure and sound, and says which lines a mere guess skips. */
function checkHeader([best, ...rivals]: Reading[], { name, isKnownColumn, warn }: TableReading): void {
  const { header, above, known, isSetApart } = best;
  const place = header.line ? `${name} line ${header.line}` : "--columns";
  if (rivals.length) {
    const separators = listOf([best, ...rivals].map(({ separator }) => quote(separator)));
    throw new UsageError(`${name} may be split at ${separators}. Say which in a first line, such as: sep=;`);
  }
  if (header.problem) throw new UsageError(`${place}: ${header.problem}`);
  const names = namesOf(header);
  const keys = names.map(folded);
  const repeated = names.find((name, at) =>
    name && keys.indexOf(keys[at]) < at && (names.indexOf(name) < at || !isKnownColumn(name))
  );
  if (repeated) throw new UsageError(`${place}: The column ${quote(repeated)} is there twice.`);
  if (!above.length || known || isSetApart) return;
  const skipped = above.length > 1 ? `lines ${above[0].line} to ${header.line - 1} are` : `line ${above[0].line} is`;
  warn(`${place} is taken for the header, so ${skipped} skipped.`);
}

/** Puts a row's cells under the header's columns. It gives nothing for an empty row. */
function rowMaker({ header, separator }: Reading): (row: SplitRow) => Row | BadRecord | undefined {
  const names = namesOf(header);
  const columns = names.filter(Boolean);
  const isTrimmed = isSpaced(header);
  const isTidy = !isTrimmed && columns.length === names.length;
  return ({ line, cells, problem }) => {
    if (problem) return { line, problem };
    // Most rows have a value in every column and nothing else, and then their cells need no copy.
    if (isTidy && cells.length === columns.length && !cells.some(isBlank)) return { line, columns, cells };
    const stray = cells.findIndex((cell, at) => at > 0 && !names[at] && !isBlank(cell));
    if (stray >= 0) {
      const advice = `A cell that has ${quote(separator)} in it needs quotes.`;
      return { line, problem: `Cell ${stray + 1} is under no column. ${advice}` };
    }
    const named = cells.filter((_, at) => names[at]).map((cell) => isTrimmed ? cell.trim() : cell);
    if (named.every(isBlank)) return undefined;
    return { line, columns, cells: named.map((cell) => isBlank(cell) ? undefined : cell) };
  };
}

/** Gives a function that warns of what a row may not have been meant as. */
function doubter({ header, separator }: Reading, { name, mayBeNumber, warn }: TableReading): (row: SplitRow) => void {
  const names = namesOf(header);
  let numeric = separator === ";" ? [...names.keys()].filter((at) => names[at] && mayBeNumber(names[at])) : [];
  let isIndexUntold = !names[0];
  return ({ line, lines, cells }) => {
    if (separator === "\t" && lines > 1 && cells.some((cell) => cell.includes("\n") && cell.includes("\t"))) {
      warn(`${name} line ${line}: A quoted cell goes on to line ${line + lines - 1}, and may have swallowed rows.`);
    }
    if (isIndexUntold && !isBlank(cells[0] ?? "")) {
      warn(`${name}: The first column has no name, and is left out.`);
      isIndexUntold = false;
    }
    if (!numeric.length) return;
    const grouped = numeric.find((at) => MAY_BE_GROUPED.test(cells[at]));
    if (grouped === undefined) return;
    warn(
      `${name} line ${line}: In ${quote(cells[grouped])}, the point is read as a decimal mark, not as grouping digits.`,
    );
    numeric = numeric.filter((at) => at !== grouped);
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
      if (isHeader(row)) {
        reading.warn(`${reading.name} line ${row.line} repeats the header, and is skipped.`);
        continue;
      }
      doubt(row);
      const record = toRow(row);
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
