// The records that `--each` goes through: where they come from, and in which format.
import { isKnownColumn } from "../args/filling/fill.ts";
import { dashesIn } from "../args/matching/binding.ts";
import type { Bound } from "../args/matching/overloads.ts";
import { UsageError } from "../base/errors.ts";
import { type BuiltIns, RECORD_FORMATS } from "../base/flags.ts";
import { listOf, quote } from "../base/text.ts";
import type { Job } from "../call/job.ts";
import { formatOfPath, type RecordFormat } from "../formats/file_endings.ts";
import { readRecords } from "../formats/read_records.ts";
import type { AnyRecord, RecordReading } from "../formats/record.ts";
import { disk } from "../host/files.ts";
import { toUrl } from "../host/paths.ts";
import { isOutput } from "../host/same_file.ts";
import { InputReader } from "../io/input_reader.ts";
import { openFile } from "../io/named_files.ts";
import { sourceOfBytes } from "../io/streams.ts";
import { takesNumbers } from "./rows.ts";
import { heldToFirstReading } from "./unchanged.ts";

export interface EachInput {
  /** How a message names it. */
  name: string;
  /** A file can be gone through twice: once to check it, and once to call. */
  isFile: boolean;
  open(): AsyncGenerator<AnyRecord[]>;
  close(): void;
}

function namedFormat(inputFormat: string): RecordFormat {
  const format = RECORD_FORMATS.find((name) => name === inputFormat.toLowerCase());
  if (!format) throw new UsageError(`--input-format takes ${listOf(RECORD_FORMATS)}, not ${quote(inputFormat)}.`);
  return format;
}

function formatFor({ inputFormat, columns }: BuiltIns, path: string | undefined): RecordFormat | undefined {
  const format = inputFormat === undefined ? formatOfPath(path) : namedFormat(inputFormat);
  if (format === "spreadsheet" || format === "yaml" || format === "toml") {
    throw new UsageError(`--each can't read ${quote(path!)}. Save it as CSV or as JSON first.`);
  }
  if (columns === undefined || format === "csv" || format === "tsv") return format;
  if (!format || (format === "lines" && inputFormat === undefined)) return "csv";
  throw new UsageError(`--columns is for CSV and TSV, not for ${format}.`);
}

function columnsOf({ columns }: BuiltIns): string[] | undefined {
  const names = columns?.split(",").map((name) => name.trim());
  if (names?.includes("")) throw new UsageError("--columns takes a name for each column, as in --columns=name,amount");
  return names;
}

/** It is `undefined` for standard input. */
export const pathOfRecords = ({ each }: BuiltIns): string | undefined => each && each !== "-" ? each : undefined;

/** Gives a function that opens the input, each time from its start. */
function readerFor(path: string | undefined, first: InputReader): () => Promise<InputReader> {
  // A pipe that has a name, as `<(…)` makes, gives its bytes only once. So they are kept.
  const isKept = path !== undefined && disk.size(toUrl(path)) === undefined;
  const unused = [first];
  return async () =>
    isKept
      ? new InputReader(sourceOfBytes(await first.whole()), path, first.encoding)
      : unused.pop() ?? openFile(path!, first.encoding);
}

/** `line` is the command line bound without any record. */
export function eachInput(job: Job, line: Bound): EachInput {
  const { request, streams, callee: { command: { forms } } } = job;
  const { inputFormat, encoding } = request.builtIns;
  const path = pathOfRecords(request.builtIns);
  const format = formatFor(request.builtIns, path);
  const reading: RecordReading = {
    columns: columnsOf(request.builtIns),
    isFormatNamed: inputFormat !== undefined,
    isKnownColumn: (column) => isKnownColumn(forms, column),
    mayBeNumber: (column) => takesNumbers(forms, column),
  };
  if (dashesIn(line.binding)) {
    const reason = path ? "can be read only once, so with --each" : "holds the records of --each, so";
    throw new UsageError(`Standard input ${reason} no argument can be -.`);
  }

  if (streams.ownsProcess && isOutput(path ?? 0)) {
    throw new UsageError("The records come from the file that the output goes to. Send the output to another file.");
  }

  let current = path === undefined ? new InputReader(streams.stdin(), path, encoding) : openFile(path, encoding);
  const nextReader = readerFor(path, current);
  const unchanged = heldToFirstReading(current.name);
  async function* batches(): AsyncGenerator<AnyRecord[]> {
    current = await nextReader();
    const { name, title } = current;
    const chunks = () => path === undefined ? current.chunks() : unchanged(current.chunks());
    yield* readRecords({ name, title, encoding, chunks }, format, reading);
  }

  return {
    name: current.name,
    isFile: path !== undefined,
    open: batches,
    close: () => current.source.close?.(),
  };
}
