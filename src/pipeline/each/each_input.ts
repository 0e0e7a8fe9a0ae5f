// The records that `--each` goes through: where they come from, and in which format.
import { isKnownColumn, takesNumbers } from "../../args/filling/rows.ts";
import { dashesIn } from "../../args/matching/binding.ts";
import type { Bound } from "../../args/matching/overloads.ts";
import type { Request } from "../../args/matching/request.ts";
import { UsageError } from "../../base/errors.ts";
import { type BuiltIns, RECORD_FORMATS } from "../../base/flags.ts";
import { listOf, quote, shellWord } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { toUrl } from "../../host/paths.ts";
import { formatOfPath, type RecordFormat } from "../../io/file_endings.ts";
import { InputReader } from "../../io/input_reader.ts";
import { openFile } from "../../io/named_files.ts";
import { readRecords } from "../../io/records/read_records.ts";
import type { AnyRecord, RecordReading } from "../../io/records/record.ts";
import { sourceOfBytes } from "../../io/streams.ts";
import type { Job } from "../job.ts";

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

/** The name of a file of records that stands after `--each`. As a word of its own, it goes to every call. */
function strayFileIn({ tokens }: Request): string | undefined {
  const words = tokens.flatMap((token, at) =>
    token.kind === "word" && tokens[at - 1]?.kind === "handled" ? token.text : []
  );
  return words.find((word) => RECORD_FORMATS.some((format) => format === formatOfPath(word)));
}

/** Standard input may really hold the records, so that is refused only once it is known not to. */
async function* besideStrayFile(
  batches: AsyncGenerator<AnyRecord[]>,
  file: string,
  job: Job,
): AsyncGenerator<AnyRecord[]> {
  const advice = `To read the records from that file, write --each=${shellWord(file)}`;
  const { isTerminal } = job.streams.stdin();
  const isThere = disk.size(toUrl(file)) !== undefined;
  const isForRecords = formatOfPath(file) !== "lines";
  if (isTerminal && isForRecords) throw new UsageError(advice);
  if (isThere) job.caller.warn(`The records come from stdin, and ${quote(file)} goes to every call. ${advice}`);
  let isEmpty = true;
  for await (const batch of batches) {
    isEmpty &&= batch.length === 0;
    yield batch;
  }
  if (isEmpty && (isThere || isForRecords)) throw new UsageError(`Standard input has no records. ${advice}`);
}

/** Gives a function that opens the input, each time from its start. */
function readerFor(path: string | undefined, first: InputReader): () => Promise<InputReader> {
  // A pipe that has a name, as `<(…)` makes, gives its bytes only once. So they are kept.
  const isKept = path !== undefined && disk.size(toUrl(path)) === undefined;
  const unused = [first];
  return async () =>
    isKept ? new InputReader(sourceOfBytes(await first.whole()), path) : unused.pop() ?? openFile(path!);
}

/** `line` is the command line bound without any record. */
export function eachInput(job: Job, line: Bound): EachInput {
  const { request, streams, caller: { warn }, callee: { command: { forms } } } = job;
  const { each, inputFormat } = request.builtIns;
  const path = each && each !== "-" ? each : undefined;
  const format = formatFor(request.builtIns, path);
  const reading: RecordReading = {
    warn,
    columns: columnsOf(request.builtIns),
    isFormatNamed: inputFormat !== undefined,
    isKnownColumn: (column) => isKnownColumn(forms, column),
    mayBeNumber: (column) => takesNumbers(forms, column),
  };
  if (dashesIn(line.binding)) {
    const reason = path ? "can be read only once, so with --each" : "holds the records of --each, so";
    throw new UsageError(`Standard input ${reason} no argument can be -.`);
  }

  let current = path === undefined ? new InputReader(streams.stdin()) : openFile(path);
  const nextReader = readerFor(path, current);
  async function* batches(): AsyncGenerator<AnyRecord[]> {
    current = await nextReader();
    yield* readRecords(current, format, reading);
  }
  const strayFile = path === undefined && each === "" ? strayFileIn(request) : undefined;
  return {
    name: current.name,
    isFile: path !== undefined,
    open: () => strayFile ? besideStrayFile(batches(), strayFile, job) : batches(),
    close: () => current.source.close?.(),
  };
}
