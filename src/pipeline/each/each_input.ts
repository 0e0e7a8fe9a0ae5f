// The records that `--each` goes through: where they come from, and in which format.
import { dashesIn } from "../../args/matching/binding.ts";
import type { Bound } from "../../args/matching/overloads.ts";
import type { Request } from "../../args/matching/request.ts";
import { isKnownColumn } from "../../args/filling/rows.ts";
import { UsageError } from "../../base/errors.ts";
import { RECORD_FORMATS } from "../../base/flags.ts";
import { listOf, quote, shellWord } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { toUrl } from "../../host/paths.ts";
import { InputReader } from "../../io/input_reader.ts";
import { openFile } from "../../io/named_files.ts";
import { formatOfPath, readRecords, type RecordFormat } from "../../io/records/read_records.ts";
import type { BadRecord, DataRecord } from "../../io/records/record.ts";
import type { Streams } from "../../io/streams.ts";

export interface EachInput {
  /** How a message names it. */
  name: string;
  /** A file can be gone through twice: once to check it, and once to call. */
  isFile: boolean;
  open(): Promise<AsyncGenerator<(DataRecord | BadRecord)[]>>;
  close(): void;
}

function formatFor({ builtIns: { inputFormat } }: Request, path: string | undefined): RecordFormat | undefined {
  if (inputFormat === undefined) {
    if (/\.(xlsx?|ods|numbers|ya?ml|toml)$/i.test(path ?? "")) {
      throw new UsageError(`--each can't read ${quote(path!)}. Save it as CSV or as JSON first.`);
    }
    return path === undefined ? undefined : formatOfPath(path);
  }
  const format = RECORD_FORMATS.find((name) => name === inputFormat.toLowerCase());
  if (!format) throw new UsageError(`--input-format takes ${listOf(RECORD_FORMATS)}, not ${quote(inputFormat)}.`);
  return format;
}

/** The file belongs after an `=`. As a word of its own, it would be the first parameter of every call. */
function checkStdin({ tokens }: Request, line: Bound, streams: Streams): void {
  const after = tokens.filter((_, at) => tokens[at - 1]?.kind === "handled").find((token) => token.kind === "word");
  const word = after && "text" in after ? after.text : "";
  if (/\.(csv|tsv|jsonl|ndjson|json)$/i.test(word) && streams.stdin().isTerminal) {
    throw new UsageError(`To read the records from that file, write --each=${shellWord(word)}`);
  }
  if (dashesIn(line.binding)) {
    throw new UsageError("Standard input holds the records of --each, so no argument can be -.");
  }
}

/** `line` is the command line bound without any record. */
export function eachInput(
  request: Request,
  line: Bound,
  streams: Streams,
  warn: (message: string) => unknown,
): EachInput {
  const { each } = request.builtIns;
  const path = each && each !== "-" ? each : undefined;
  const format = formatFor(request, path);
  if (path === undefined) checkStdin(request, line, streams);
  else if (dashesIn(line.binding)) {
    throw new UsageError("Standard input can be read only once, so with --each no argument can be -.");
  }

  let isRead = false;
  let current = path === undefined ? new InputReader(streams.stdin()) : openFile(path);
  const { name } = current;
  // A pipe that has a name, as `<(…)` makes, gives its bytes only once. So they are kept.
  const isKept = path !== undefined && disk.size(toUrl(path)) === undefined;
  const kept = isKept ? current.whole() : undefined;
  async function reader(): Promise<InputReader> {
    const chunks = kept && [await kept];
    if (chunks) return new InputReader({ read: () => Promise.resolve(chunks.pop() ?? null), isTerminal: false }, path);
    if (isRead) current = openFile(path!);
    isRead = true;
    return current;
  }
  const reading = { warn, isKnownColumn: (column: string) => isKnownColumn(request.command!.forms, column) };
  return {
    name,
    isFile: path !== undefined,
    open: async () => readRecords(await reader(), format, reading),
    close: () => current.source.close?.(),
  };
}
