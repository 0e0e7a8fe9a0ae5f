// How one cell of CSV is written so that it stays text in a spreadsheet, and reads back the same.

/** A spreadsheet runs a cell that starts so as a formula. One that has our guard before that needs another. */
const FORMULA = /^'*(?:\s*[=+\-@]|[\t\r])/;
const SIGNED_NUMBER = /^[+-]\d+(?:[.,]\d+)?$/;
const NEEDS_QUOTES = /[",;\n\r\t]|^ | $/;

/** Whether a text would be read as no value without quotes around it. */
export const needsQuotesToBeText = (text: string): boolean => text === "null" || !text.trim();

export function toCell(text: string, isText: boolean): string {
  const inert = FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
  const isQuoted = NEEDS_QUOTES.test(inert) || (isText && needsQuotesToBeText(text));
  return isQuoted ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export const withoutGuard = (cell: string): string => cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
