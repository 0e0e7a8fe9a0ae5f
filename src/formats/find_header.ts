// Finds the separator and the header of a table from its first rows, by the rules that docs/records.md gives.
import { filledIn, isBlank, NO_SEPARATOR, type SplitRow, splitRows } from "./split_rows.ts";

/** One way to read the first rows. */
export interface Reading {
  separator: string;
  header: SplitRow;
  /** The rows that it skips, and those that are records. Empty ones are in neither. */
  above: SplitRow[];
  below: SplitRow[];
  /** An empty line stands between the skipped rows and the header. */
  isSetApart: boolean;
  /** How many of the header's cells name an option. */
  known: number;
  fit: number;
}

export interface Clues {
  /** The first is the one that the file's name or a flag suggests. */
  separators: string[];
  isKnownColumn(name: string): boolean;
  /** The names of the columns, if the file has no header. */
  columns?: string[];
}

/** The header is looked for among this many rows that are not empty. */
const FIRST_ROWS = 12;
/** How well a header explains the rows: not at all, with some of them short, or with every one as long as it is. */
const [NO_FIT, LOOSE_FIT, EXACT_FIT] = [0, 1, 2];

const isSplit = ({ cells }: SplitRow): boolean => cells.length > 1;
const isNumber = (cell: string): boolean => /^[\s\d.,+-]*$/.test(cell);

/** Every separator has a space after it. */
export const isSpaced = ({ cells }: SplitRow): boolean =>
  cells.length > 1 && cells.slice(1).every((cell) => /^ +\S/.test(cell));

/** pandas and R leave the name of the first column empty. */
const hasIndexColumn = (row: SplitRow): boolean =>
  isSplit(row) && isBlank(row.cells[0]) && filledIn(row) === row.cells.length - 1;
const widthOf = (header: SplitRow): number => hasIndexColumn(header) ? header.cells.length : filledIn(header);

function fitOf(header: SplitRow, below: SplitRow[]): number {
  const isUnderColumn = (cell: string, at: number): boolean =>
    isBlank(cell) || !isBlank(header.cells[at] ?? "") || (at === 0 && hasIndexColumn(header));
  const hasRoomFor = ({ cells, problem }: SplitRow): boolean => !problem && cells.every(isUnderColumn);
  if (header.problem || !below.every(hasRoomFor)) return NO_FIT;
  if (below.every(({ cells }) => cells.length === header.cells.length)) return EXACT_FIT;
  return below.some(isSplit) ? LOOSE_FIT : NO_FIT;
}

/** Each of the first rows as the header, or else the columns that are given. */
function readingsWith(separator: string, text: string, isLast: boolean, clues: Clues): Reading[] {
  const rows = splitRows(text, separator, 1, isLast).rows.filter((row) => row.problem || filledIn(row))
    .slice(0, FIRST_ROWS);
  const readingOf = (header: SplitRow, above: SplitRow[], below: SplitRow[]): Reading => ({
    separator,
    header,
    above,
    below,
    isSetApart: above.length > 0 && above.at(-1)!.line + above.at(-1)!.lines < header.line,
    known: header.cells.filter((cell) => clues.isKnownColumn(cell.trim())).length,
    fit: fitOf(header, below),
  });
  if (clues.columns) return rows.length ? [readingOf({ line: 0, lines: 0, cells: clues.columns }, [], rows)] : [];
  return rows.map((row, at) => readingOf(row, rows.slice(0, at), rows.slice(at + 1)));
}

const isNarrower = (row: SplitRow, header: SplitRow): boolean => filledIn(row) < Math.max(filledIn(header), 2);

/** A column names an option, and nothing is skipped that could be a row of the same table. */
function isBorneOut({ header, above, isSetApart, known, separator }: Reading, usual: string): boolean {
  const skipsOnlyNotes = isSetApart || above.every((row) => isNarrower(row, header));
  return known > 0 && skipsOnlyNotes && (isSplit(header) || separator === usual);
}

const isName = (cell: string): boolean => /^\s*[\p{L}_][\p{L}\d _.()%/-]*$/u.test(cell);

/** Names with numbers below them are a table, whatever stands above. */
function hasNamesOverNumbers({ header, below }: Reading): boolean {
  const isNumeric = (at: number): boolean => below.every(({ cells }) => /\d/.test(cells[at]) && isNumber(cells[at]));
  return below.length > 0 && header.cells.every(isName) && [...header.cells.keys()].some(isNumeric);
}

/** A reading whose header is one cell has one column, whatever the cells below it hold. */
function asOneColumnIfSo(reading: Reading): Reading {
  return isSplit(reading.header) ? reading : { ...reading, separator: NO_SEPARATOR };
}

/** With no column to go by: whether it looks like a table of several columns. */
function isPlausible(reading: Reading, usual: string): boolean {
  const { header, above, below, isSetApart, separator } = reading;
  if (widthOf(header) < 2) return false;
  if (!above.length) return separator === usual || !below.length || below.some(isSplit);
  if (below.filter(isSplit).length <= below.length / 2 || header.cells.every(isNumber)) return false;
  if (isSetApart) return above.every((row) => isNarrower(row, header));
  // A first line of one cell is more likely the header of one column than a title.
  const isPadded = above.every(isSplit);
  const isTable = isPadded || hasNamesOverNumbers(reading) ||
    (separator === usual && !isSpaced(header) && header.cells.every(isName));
  return isTable && above.every((row) => filledIn(row) < 2 && !row.problem);
}

const byMerit = (a: Reading, b: Reading): number =>
  b.known - a.known || b.fit - a.fit || a.above.length - b.above.length;
const byWidth = (a: Reading, b: Reading): number => widthOf(b.header) - widthOf(a.header);

/**
 * The best reading, and after it those that are just as good, so that nothing tells them apart. There is none while too
 * little of the text has come.
 */
export function bestReadings(text: string, isLast: boolean, clues: Clues): Reading[] {
  const [usual] = clues.separators;
  const all = clues.separators.flatMap((separator) => readingsWith(separator, text, isLast, clues));
  const hasSeenEnough = isLast || all.some(({ below }) => below.length >= FIRST_ROWS - 1);
  const [named] = clues.columns ? [] : all.filter((each) => isBorneOut(each, usual)).sort(byMerit);
  if (named) return [asOneColumnIfSo(named)];

  const tables = all.filter((each) => isPlausible(each, usual)).sort((a, b) => byMerit(a, b) || byWidth(a, b));
  const exact = tables.filter((each) => each.fit === EXACT_FIT && byMerit(each, tables[0]) === 0);
  if (!hasSeenEnough) return clues.columns && exact.length === 1 ? exact : [];
  // A tab is hardly ever a part of a cell, where a comma often is.
  const byTabs = exact.filter(({ separator }) => separator === "\t");
  if (byTabs.length) return byTabs;
  const isAmbiguous = exact.length > 1 && exact[0].below.length > 0;
  if (isAmbiguous) return exact;
  return (tables.length ? tables : all).slice(0, 1).map(asOneColumnIfSo);
}
