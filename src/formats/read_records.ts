// Reads a file or standard input as records, piece by piece, in any of the formats that `--each` takes.
import { messageOf, UsageError } from "../base/errors.ts";
import { tableParser } from "./csv.ts";
import { type ByteInput, MOST_HELD_BYTES } from "./decode.ts";
import type { RecordFormat } from "./file_endings.ts";
import { jsonProblem, parseExactJson } from "./json.ts";
import { LineSplitter } from "./lines.ts";
import { type AnyRecord, LONGEST_RECORD, type RecordParser, type RecordReading, TOO_LONG } from "./record.ts";
import { SavedText } from "./saved_text.ts";

/** The records of a small batch are gone before the next garbage collection, which then has nothing to copy. */
const BATCH_LENGTH = 4096;

/** A log's `[INFO]` and a template's `{name}` start with the same brackets as JSON does, but not like it. */
const STARTS_LIKE_JSON = /^\s*(\{\s*("|\}|$)|\[\s*([[\]{"]|$|(-?[\d.]+|true|false|null)\s*[,\]]))/;

function lineParser(name: string, toRecord: (text: string, line: number) => AnyRecord): RecordParser {
  const lines = new LineSplitter();
  return (text, isLast) => {
    const records = [];
    for (const line of lines.push(text, isLast)) if (line.trim()) records.push(toRecord(line, lines.count));
    if (lines.held.length > LONGEST_RECORD) throw new UsageError(`${name} line ${lines.count + 1}: ${TOO_LONG}`);
    return records;
  };
}

function jsonLine(text: string, line: number): AnyRecord {
  try {
    return { line, value: parseExactJson(text) };
  } catch {
    // The parser's own words quote the line, which may hold a secret.
    return { line, problem: "It is not valid JSON. In JSON Lines, each record is on one line." };
  }
}

/** One JSON text can only be parsed whole. An array is its items, and any other value is one record. */
function documentParser(name: string): RecordParser {
  let whole = "";
  return (text, isLast) => {
    whole += text;
    if (whole.length > MOST_HELD_BYTES) {
      throw new UsageError(`${name} is larger than 256 MiB. JSON Lines has no such limit.`);
    }
    if (!isLast || !whole.trim()) return [];
    try {
      return [parseExactJson(whole)].flat().map((value, index) => ({ line: index + 1, value, isItem: true }));
    } catch (error) {
      throw new UsageError(`${name}: ${jsonProblem(messageOf(error))}.`);
    }
  };
}

/** Waits with choosing a parser until enough text has come. `choose` gives `undefined` to wait for more. */
function chosenLater(choose: (start: string, isLast: boolean) => RecordParser | undefined): RecordParser {
  let parser: RecordParser | undefined;
  let start = "";
  return (text, isLast) => {
    if (parser) return parser(text, isLast);
    start += text;
    // Nothing is settled within a line, and looking at a long one again for each piece would take ever longer.
    const isWithinLine = start.length > BATCH_LENGTH && start.length <= LONGEST_RECORD && !text.includes("\n");
    if (isWithinLine && !isLast) return [];
    parser = choose(start, isLast || start.length > LONGEST_RECORD);
    return parser?.(start, isLast) ?? [];
  };
}

/** JSON is one record a line if its first line is whole, unless that line is an array and the only one. */
function jsonParser(name: string): RecordParser {
  return chosenLater((start, isLast) => {
    const [first, second] = start.trimStart().split(/\n\s*/, 2);
    const isArray = first[0] === "[";
    if (!isLast && (second === undefined || (isArray && !second))) return undefined;
    const isByLines = "value" in jsonLine(first, 1) && (!isArray || second);
    const isBrokenLine = !isArray && second?.[0] === "{";
    return isByLines || isBrokenLine ? lineParser(name, jsonLine) : documentParser(name);
  });
}

/** A table that is read as plain lines would be called with its header, and with each row as one value. */
function doubtFirstLine(text: string, place: string, { isKnownColumn }: RecordReading): void {
  const known = text.split(/[,;\t|]/).filter((cell) => isKnownColumn(cell.trim().replace(/^"(.*)"$/, "$1")));
  const message = `${place} looks like a header. Add --input-format=csv if it is one, or else --input-format=lines.`;
  if (known.length) throw new UsageError(message);
}

function parserFor(format: RecordFormat | undefined, name: string, reading: RecordReading): RecordParser {
  let isFirst = !reading.isFormatNamed;
  const plainLines = lineParser(name, (text, line) => {
    if (isFirst) doubtFirstLine(text, `${name} line ${line}`, reading);
    isFirst = false;
    return { line, text };
  });
  if (format === "csv" || format === "tsv") {
    return tableParser({ ...reading, usual: format === "csv" ? "," : "\t", name });
  }
  if (format === "jsonl") return lineParser(name, jsonLine);
  if (format === "json") return jsonParser(name);
  if (format === "lines") return plainLines;
  return chosenLater((start, isLast) => {
    if (!isLast && !start.trimStart().includes("\n")) return undefined;
    return STARTS_LIKE_JSON.test(start) ? jsonParser(name) : plainLines;
  });
}

/** Gives the records in batches, as they arrive. With no format, the input is JSON if it starts so, and else lines. */
export async function* readRecords(
  input: Omit<ByteInput, "whole">,
  format: RecordFormat | undefined,
  reading: RecordReading,
): AsyncGenerator<AnyRecord[]> {
  const text = new SavedText(input);
  const parse = parserFor(format, input.name, reading);
  for await (const chunk of input.chunks()) {
    const arrived = text.push(chunk);
    for (let at = 0; at < arrived.length; at += BATCH_LENGTH) yield parse(arrived.slice(at, at + BATCH_LENGTH), false);
  }
  yield parse(text.push(null), true);
}
