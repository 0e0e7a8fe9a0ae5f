// Reads CSV and TSV. Papa Parse splits the text. This file finds the separator and the header, and checks each row.
import { UsageError } from "../../base/errors.ts";
import { folded, quote } from "../../base/text.ts";
import { loadLibrary } from "../../host/libraries.ts";
import { type BadRecord, LONGEST_RECORD, type RecordParser, type Row, TOO_LONG } from "./record.ts";

interface Papa {
  Parser: new (settings: object) => {
    parse(text: string, start: number, leavesLastRow: boolean): {
      data: string[][];
      errors: { code: string; row: number }[];
      meta: { cursor: number };
    };
  };
}

interface Split {
  line: number;
  cells: string[];
  problem?: string;
}

interface Header {
  separator: string;
  line: number;
  /** One for each cell of the header's row. An empty column has the empty name. */
  names: string[];
  /** Every separator has a space after it, which is then no part of a cell. */
  isSpaced: boolean;
}

export interface TableReading {
  /** The separator that the file's name or a flag suggests. */
  usual: string;
  isKnownColumn(name: string): boolean;
  /** How a message names the input. */
  name: string;
}

const SEPARATORS = [",", ";", "\t", "|"];
/** The header is looked for among this many rows that are not empty. */
const FIRST_ROWS = 12;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;
const QUOTE_PROBLEMS: Record<string, string> = {
  MissingQuotes: "A quote is opened and never closed.",
  InvalidQuotes: 'A quoted cell goes on after its closing quote. Inside quotes, a quote is written twice ("").',
};

const isBlank = (cell: string): boolean => cell === "" || (cell.charCodeAt(0) <= 32 && !cell.trim());
const filledIn = ({ cells }: Split): number => cells.filter((cell) => !isBlank(cell)).length;
const lineBreaksIn = (cell: string): number => cell.includes("\n") ? cell.split("\n").length - 1 : 0;

/** The whole rows at the start of a text, and how much of the text and how many lines they take. */
function split(text: string, delimiter: string, firstLine: number, isLast: boolean) {
  const { Parser } = loadLibrary<Papa>("papaparse");
  // The parser's fast mode makes an array of lines first, and is the slower one here.
  const { data, errors, meta } = new Parser({ delimiter, newline: "\n", fastMode: false }).parse(text, 0, !isLast);
  const hasQuotes = text.includes('"');
  let line = firstLine;
  const rows = data.map((cells): Split => {
    const row = { line, cells };
    line += hasQuotes ? cells.reduce((sum, cell) => sum + lineBreaksIn(cell), 1) : 1;
    return row;
  });
  for (const { code, row } of errors.filter(({ row }) => row < rows.length)) rows[row].problem ??= QUOTE_PROBLEMS[code];
  return { rows, length: meta.cursor, nextLine: line };
}

/** The header if this were the separator, and how well that would explain the first rows. */
function candidate(text: string, separator: string, isLast: boolean, { isKnownColumn }: TableReading) {
  const rows = split(text, separator, 1, isLast).rows.filter(filledIn).slice(0, FIRST_ROWS);
  const known = rows.map(({ cells }) => cells.filter((cell) => isKnownColumn(cell.trim())).length);
  const widest = Math.max(...rows.map(filledIn));
  // A title or a note above the header fills fewer cells than that does. Any other row is never passed over.
  const isTitleAbove = (above: Split, row: Split): boolean => filledIn(above) < Math.max(filledIn(row), 2);
  const possible = rows.filter((row, at) => rows.slice(0, at).every((above) => isTitleAbove(above, row)));
  const most = Math.max(...possible.map((row) => known[rows.indexOf(row)]));
  const row = most > 0
    ? possible.find((row) => known[rows.indexOf(row)] === most)
    : possible.find((row) => filledIn(row) > 1 || widest === 1);
  if (!row) return undefined;
  const isEven = rows.slice(rows.indexOf(row)).every(({ cells, problem }) =>
    cells.length === row.cells.length && !problem
  );
  return { separator, row, seen: rows.length, score: [most, Number(isEven && row.cells.length > 1), filledIn(row)] };
}

/** It is `undefined` while too little of the text has come to tell. */
function findHeader(text: string, separators: string[], isLast: boolean, reading: TableReading): Header | undefined {
  const [best] = separators.flatMap((separator) => candidate(text, separator, isLast, reading) ?? [])
    .sort((a, b) => b.score.map((part, at) => part - a.score[at]).find(Boolean) ?? 0);
  if (!best || !(isLast || best.score[0] > 0 || best.seen === FIRST_ROWS)) return undefined;
  const { separator, row: { line, cells, problem } } = best;
  const names = cells.map((cell) => cell.trim());
  const keys = names.map(folded);
  const repeated = names.find((name, at) =>
    name && keys.indexOf(keys[at]) < at && (names.indexOf(name) < at || !reading.isKnownColumn(name))
  );
  if (problem) throw new UsageError(`${reading.name} line ${line}: ${problem}`);
  if (repeated) throw new UsageError(`${reading.name} line ${line}: The column ${quote(repeated)} is there twice.`);
  return { separator, line, names, isSpaced: cells.length > 1 && cells.slice(1).every((cell) => /^ +\S/.test(cell)) };
}

/** Gives a row's cells under the header's columns, or nothing for an empty row. */
function rowMaker({ names, isSpaced, separator }: Header): (row: Split) => Row | BadRecord | undefined {
  const columns = names.filter(Boolean);
  const isTidy = !isSpaced && columns.length === names.length;
  return ({ line, cells: all, problem }) => {
    if (problem) return { line, problem };
    // Most rows have a value in every column and nothing else, and then their cells need no copy.
    if (isTidy && all.length === columns.length && !all.some(isBlank)) return { line, columns, cells: all };
    const cells: Row["cells"] = [];
    let isEmpty = true;
    for (let at = 0; at < all.length; at++) {
      const cell = isSpaced ? all[at].trim() : all[at];
      if (isSpaced && cell[0] === '"' && all[at][0] === " ") {
        return { line, problem: `Cell ${at + 1} has a space before its opening quote.` };
      }
      const isGiven = !isBlank(cell);
      if (names[at]) cells.push(isGiven ? cell : undefined);
      else if (isGiven) {
        return {
          line,
          problem: `Cell ${at + 1} is under no column. A cell that has ${quote(separator)} in it needs quotes.`,
        };
      }
      if (isGiven) isEmpty = false;
    }
    return isEmpty ? undefined : { line, columns, cells };
  };
}

export function tableParser(reading: TableReading): RecordParser {
  let pending = "";
  let line = 1;
  let header: Header | undefined;
  let toRow: ReturnType<typeof rowMaker>;
  /** A long record is not split again for each piece of it that arrives. */
  let waitsFor = 0;

  function begin(isLast: boolean): void {
    const [declaration, declared] = SEPARATOR_LINE.exec(pending) ?? [];
    if (declaration) pending = pending.slice(declaration.length - 1);
    if (declared) reading = { ...reading, usual: declared };
    const separators = declared ? [declared] : [...new Set([reading.usual, ...SEPARATORS])];
    header = findHeader(pending, separators, isLast, reading);
    if (header) toRow = rowMaker(header);
  }

  return (text, isLast) => {
    pending += text;
    if (pending.length < waitsFor && !isLast) return [];
    if (!header) begin(isLast);
    const { rows = [], length = 0, nextLine = line } = header ? split(pending, header.separator, line, isLast) : {};
    pending = pending.slice(length);
    line = nextLine;
    if (pending.length > LONGEST_RECORD) {
      throw new UsageError(`${reading.name} line ${line}: ${TOO_LONG} Is a quote left open?`);
    }
    waitsFor = pending.length > LONGEST_RECORD / 64 ? Math.min(pending.length * 2, LONGEST_RECORD + 1) : 0;
    if (!header) return [];
    const records = [];
    for (const row of rows) {
      const record = row.line > header.line ? toRow(row) : undefined;
      if (record) records.push(record);
    }
    return records;
  };
}
