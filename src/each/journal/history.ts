// What a journal says so far: whose it is, which runs have it open, and how far each call got.
import { orNothing, UsageError } from "../../base/errors.ts";
import { isRecord } from "../../base/objects.ts";
import type { LineFile } from "../../host/line_file.ts";
import { type Claim, type Entry, type Header, START, VERSION } from "./entries.ts";
import { KeyTable, Numbers } from "./key_table.ts";

/** What is known of a call, unless that is the position of its result. */
export const [NOT_DONE, BEGUN] = [0, 1];

export class History {
  header?: Header;
  /** The runs that have not said that they have left, in the order in which they came. */
  readonly claims: Map<string, Claim> = new Map();
  readonly keys: KeyTable = new KeyTable();
  /** By a key's number: `NOT_DONE`, `BEGUN`, or where the line with its result starts. The results stay on disk. */
  readonly calls: Numbers = new Numbers();
  /** By a key's number: the line of the input at which it was last called. */
  readonly lines: Numbers = new Numbers();
  /** By a line of the input: how many of the records that were called there have acted, or may have. */
  readonly actedAt: number[] = [];
  /** The file ends in the middle of a line. */
  isCutShort = false;
  #position = 0;
  #lineCount = 0;
  /** The number of the first line of those that could not be read, if they are the latest. */
  #brokenLine?: number;

  /** `name` is how a message names the file. */
  constructor(private readonly file: LineFile, private readonly name: string) {
    const [start] = file.bytesAt(0, START.length).toString().split(/(?<=.)\n/);
    if (!START.startsWith(start)) throw this.#notJournal();
  }

  #notJournal(): UsageError {
    return new UsageError(`${this.name} is not a journal, and is left as it is. Give --journal a file of its own.`);
  }

  #takeHeader(header: Header): void {
    if (!(header.version >= 1 && header.version <= VERSION)) {
      throw new UsageError(`${this.name} is a journal of version ${header.version}, which needs a later magicli.`);
    }
    this.header ??= header;
  }

  #note(key: string, known: number, newLine?: number): void {
    const number = this.keys.numberOf(key);
    if (this.calls.get(number) !== NOT_DONE) this.actedAt[this.lines.get(number)]--;
    const line = newLine ?? this.lines.get(number);
    this.lines.set(number, line);
    this.calls.set(number, known);
    if (known !== NOT_DONE) this.actedAt[line] = (this.actedAt[line] ?? 0) + 1;
  }

  #take(entry: Entry, position: number): void {
    // Only a kill cuts a line short, and the next run then starts with a line of one of these kinds.
    const isStartOfRun = "magicli" in entry || "run" in entry;
    if (!this.header && !("magicli" in entry)) throw this.#notJournal();
    if (this.#brokenLine && !isStartOfRun) throw new UsageError(`${this.name} is damaged at line ${this.#brokenLine}.`);
    this.#brokenLine = undefined;
    if ("begin" in entry) this.#note(entry.begin, BEGUN, entry.line);
    else if ("end" in entry) this.#note(entry.end, "error" in entry ? NOT_DONE : position);
    else if ("run" in entry) this.claims.set(entry.run, entry);
    else if ("left" in entry) this.claims.delete(entry.left);
    else if ("magicli" in entry) this.#takeHeader(entry);
  }

  #passOver(text: string): void {
    if (!this.header && !text.startsWith(START) && !START.startsWith(text)) throw this.#notJournal();
    if (text) this.#brokenLine ??= this.#lineCount + 1;
  }

  /** Reads what has been added since the last time. A line with no end yet is read again then. */
  readOn(): void {
    for (let line = this.file.lineAt(this.#position); line; line = this.file.lineAt(this.#position)) {
      const { text } = line;
      const entry: unknown = orNothing(() => JSON.parse(text));
      this.isCutShort = !line.isWhole;
      if (isRecord(entry)) this.#take(entry as Entry, this.#position);
      else if (line.isWhole || !this.header) this.#passOver(text);
      if (!line.isWhole) return;
      this.#position = line.next;
      this.#lineCount++;
    }
  }
}
