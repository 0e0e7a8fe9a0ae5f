// `--journal`: notes each call before it starts and as soon as it ends, so that a run is safe to repeat.
import { Failure, orUsageError, UsageError } from "../../base/errors.ts";
import { escapeControls, quote } from "../../base/text.ts";
import { parseExactJson } from "../../formats/json.ts";
import type { AnyRecord } from "../../formats/record.ts";
import type { LineFile } from "../../host/line_file.ts";
import { thisProcess } from "../../host/processes.ts";
import { reasonOf } from "../../io/named_files.ts";
import type { Settled } from "../ordered_calls.ts";
import { EndOfRun } from "../tally.ts";
import { refuseIfAlive } from "./claims.ts";
import { digestOf } from "./digests.ts";
import { type Claim, type End, endLine, type Entry, type Header, resultIn, VERSION } from "./entries.ts";
import { BEGUN, History, NOT_DONE } from "./history.ts";
import type { KeyTable } from "./key_table.ts";
import { Survey } from "./survey.ts";

/** What a journal is kept for, as one version of the format says it. */
export interface Purpose {
  command: string;
  /** The text that the header's digest is made from. */
  options: string;
  /** The text that a record's key is made from. It throws for a record with a mistake. */
  contentOf(record: AnyRecord): string;
}

export interface Keeping {
  purposeIn(version: number): Purpose;
  redoesUnknown: boolean;
  warn(message: string): unknown;
  /** Is told when the end of a call could not be noted. The call's own outcome is printed all the same. */
  onFault(error: Failure): void;
}

const linesOf = (entries: Entry[]): string => entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");

export class Journal {
  readonly #name: string;
  readonly #history: History;
  readonly #run = crypto.randomUUID();
  readonly #nextKey: ReturnType<KeyTable["counter"]>;
  readonly #purpose: Purpose;
  readonly #survey: Survey;
  #hasToldOfMask = false;
  #isClaimed = false;
  #isClosed = false;
  #hasFault = false;

  constructor(private readonly path: string, private readonly file: LineFile, private readonly keeping: Keeping) {
    this.#name = escapeControls(path);
    this.#history = new History(file, this.#name);
    this.#history.readOn();
    this.#nextKey = this.#history.keys.counter();
    this.#purpose = keeping.purposeIn(this.#history.header?.version ?? VERSION);
    this.#checkPurpose();
    this.#checkAlone(file.age);
    this.#survey = new Survey(this.#history);
  }

  #checkPurpose(): void {
    const { header } = this.#history;
    const { command, options } = this.#purpose;
    if (!header || (header.command === command && header.options === digestOf(header.salt, options))) return;
    const other = header.command === command ? "this command with other options" : quote(header.command);
    throw new UsageError(`${this.#name} is the journal of ${other}. Repeat that line, or give --journal another file.`);
  }

  /** Throws if one of the runs that came before this one may still be at work. */
  #checkAlone(age: number): void {
    for (const claim of this.#history.claims.values()) {
      if (claim.run === this.#run) return;
      refuseIfAlive(claim, this.#name, { isLocked: this.file.isLocked, age }, this.keeping.redoesUnknown);
    }
  }

  /** Takes the journal for this run. Where there is no lock, the run whose line comes first has it. */
  claim(): void {
    const history = this.#history;
    this.file.keepFromOthers();
    const salt = crypto.randomUUID();
    const { command, options } = this.#purpose;
    const header: Header = { magicli: "journal", version: VERSION, command, salt, options: digestOf(salt, options) };
    const claim: Claim = { run: this.#run, at: new Date().toISOString(), ...thisProcess(), locked: this.file.isLocked };
    const killed = [...history.claims.keys()].map((left) => ({ left }));
    this.file.append((history.isCutShort ? "\n" : "") + linesOf([...history.header ? [] : [header], claim, ...killed]));
    this.#isClaimed = true;

    history.readOn();
    this.#checkPurpose();
    this.#checkAlone(0);
  }

  #digestOf(record: AnyRecord): string {
    return digestOf(this.#history.header?.salt ?? "", this.#purpose.contentOf(record));
  }

  /** Whether more of the input must be seen before it is safe to call a record that the journal does not know. */
  get isUnsure(): boolean {
    return !this.#survey.isSettled && !this.keeping.redoesUnknown;
  }

  /** Is shown the records in order, for as long as it is unsure. One with a mistake is never called, so it counts for nothing. */
  meet(record: AnyRecord): void {
    const digest = orUsageError(() => this.#digestOf(record));
    if (typeof digest === "string") this.#survey.meet(digest, record.line);
  }

  /** To be called once it has met the whole input, which `inputName` names. */
  refuseIfUnsure(inputName: string): void {
    const line = this.isUnsure ? this.#survey.doubtfulLine : undefined;
    if (line === undefined) return;
    throw new UsageError(
      `${inputName} line ${line} is new to the journal ${this.#name}, and a record that was called before is gone, so it may be ` +
        "that one in another form. Put the finished records back as they were. If it is surely new, add --redo-unknown.",
    );
  }

  /**
   * A record's key, and what an earlier run has left of its call. That is missing if the record is to be called.
   * It is to be asked once for each record, in the order of the input.
   */
  lookUp(record: AnyRecord): { key: string; earlier?: { value: unknown } } {
    const { key, number } = this.#nextKey(this.#digestOf(record));
    const known = this.#history.calls.get(number);
    if (known === BEGUN && !this.keeping.redoesUnknown) {
      throw new Failure(
        "An earlier call began and never ended well, so it may have acted. To call again, add --redo-unknown.",
      );
    }
    if (known === NOT_DONE || known === BEGUN) return { key };

    // Version 1 wrote a bigint as its digits.
    const parse = this.#history.header!.version === 1 ? parseExactJson : JSON.parse;
    const end = parse(this.file.lineAt(known)!.text) as End;
    if (end.masked && !this.#hasToldOfMask) {
      this.#hasToldOfMask = true;
      this.keeping.warn(`A result in ${this.#name} held a secret, and is printed with that masked.`);
    }
    return { key, earlier: { value: resultIn(end) } };
  }

  /** Gives the failure, if there is one. After it nothing more is written, since a line may have been cut short. */
  #note(line: string): Failure | undefined {
    try {
      if (this.#hasFault) return new Failure(`Cannot write the journal ${quote(this.path)}.`);
      this.file.append(`${line}\n`);
    } catch (error) {
      this.#hasFault = true;
      return new Failure(`Cannot write the journal ${quote(this.path)}: ${reasonOf(error)}.`);
    }
  }

  /** It throws if that can't be done, so that no call is made that the journal does not know of. */
  noteBegin(key: string, line: number): void {
    const failure = this.#note(`{"begin":"${key}","line":${line}}`);
    if (failure) throw new EndOfRun(failure);
  }

  noteEnd(key: string, settled: Settled): void {
    const failure = this.#note(endLine(key, settled));
    if (failure) this.keeping.onFault(failure);
  }

  close(): void {
    if (this.#isClosed) return;
    if (this.#isClaimed) this.#note(JSON.stringify({ left: this.#run }));
    this.#isClosed = true;
    this.#hasFault = true;
    this.file.close();
  }
}
