// `--journal`: notes each call before it starts and as soon as it ends, so that a run is safe to repeat.
import type { Bound } from "../../args/matching/overloads.ts";
import { Failure, UsageError } from "../../base/errors.ts";
import { escapeControls, quote } from "../../base/text.ts";
import type { Job } from "../../call/job.ts";
import { parseExactJson } from "../../formats/json.ts";
import type { DataRecord } from "../../formats/record.ts";
import { LineFile } from "../../host/line_file.ts";
import { stemOf } from "../../host/paths.ts";
import { isRunning, thisProcess } from "../../host/processes.ts";
import { runtime } from "../../host/runtime.ts";
import { reasonOf } from "../../io/named_files.ts";
import { warnOn } from "../../io/outcome.ts";
import type { Settled } from "../ordered_calls.ts";
import { EndOfRun } from "../tally.ts";
import { contentOf, digestOf, optionsOf } from "./digests.ts";
import { type Claim, type End, endLine, type Entry, type Header, resultIn, VERSION } from "./entries.ts";
import { BEGUN, History, NOT_DONE } from "./history.ts";

/** Where it can't be asked whether a run is still there, it is taken to be for this long after the journal's last line. */
const PRESUMED_ALIVE_MS = 60_000;

/** What a journal is kept for. */
interface Purpose {
  command: string;
  /** The text that the header's digest is made from. */
  options: string;
}

interface Listeners {
  warn(message: string): unknown;
  /** Is told when the end of a call could not be noted. The call's own outcome is printed all the same. */
  onFault(error: Failure): void;
}

const linesOf = (entries: Entry[]): string => entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");

export class Journal {
  readonly #name: string;
  readonly #history: History;
  readonly #run = crypto.randomUUID();
  #isClaimed = false;
  #isClosed = false;
  #hasFault = false;

  constructor(private readonly path: string, private readonly file: LineFile, private readonly listeners: Listeners) {
    this.#name = escapeControls(path);
    this.#history = new History(file, this.#name);
  }

  #checkPurpose({ command, options }: Purpose): void {
    const { header } = this.#history;
    if (!header || (header.command === command && header.options === digestOf(header.salt, options))) return;
    const other = header.command === command ? "this command with other options" : quote(header.command);
    throw new UsageError(`${this.#name} is the journal of ${other}. Repeat that line, or give --journal another file.`);
  }

  /** Throws if one of the runs that came before this one may still be at work. */
  #checkAlone(isPresumedAlive: boolean): void {
    for (const claim of this.#history.claims.values()) {
      if (claim.run === this.#run) return;
      const isAlive = isRunning(claim);
      if (!(isAlive ?? isPresumedAlive)) continue;
      const advice = isAlive ? "" : " If that run was killed, try again in a minute.";
      throw new UsageError(`${this.#name} is in use by another run, process ${Number(claim.pid)}.${advice}`);
    }
  }

  /** Takes the journal for this run. Of runs that try at the same moment, the one whose line comes first has it. */
  claim(purpose: Purpose): void {
    const history = this.#history;
    history.readOn();
    this.#checkPurpose(purpose);
    this.#checkAlone(this.file.age < PRESUMED_ALIVE_MS);

    this.file.keepFromOthers();
    const salt = crypto.randomUUID();
    const { command, options } = purpose;
    const header: Header = { magicli: "journal", version: VERSION, command, salt, options: digestOf(salt, options) };
    const claim: Claim = { run: this.#run, at: new Date().toISOString(), ...thisProcess() };
    const killed = [...history.claims.keys()].map((left) => ({ left }));
    this.file.append((history.isCutShort ? "\n" : "") + linesOf([...history.header ? [] : [header], claim, ...killed]));
    this.#isClaimed = true;

    history.readOn();
    this.#checkPurpose(purpose);
    this.#checkAlone(true);
  }

  /**
   * A record's key, and what an earlier run has left of its call. That is missing if there was none, or one that failed.
   * It is to be asked once for each record, in the order of the input.
   */
  lookUp(record: DataRecord): { key: string; earlier?: { value: unknown } | "unknown" } {
    const { key, known } = this.#history.takeNext(digestOf(this.#history.header!.salt, contentOf(record)));
    if (known === NOT_DONE) return { key };
    if (known === BEGUN) return { key, earlier: "unknown" };
    const end = parseExactJson(this.file.lineAt(known)!.text) as End;
    if (end.masked) this.listeners.warn(`A result in ${this.#name} held a secret, and is printed with that masked.`);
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

  noteEnd(key: string, settled: Settled, secrets: string[] | undefined): void {
    const failure = this.#note(endLine(key, settled, secrets));
    if (failure) this.listeners.onFault(failure);
  }

  close(): void {
    if (this.#isClosed) return;
    if (this.#isClaimed) this.#note(JSON.stringify({ left: this.#run }));
    this.#isClosed = true;
    this.#hasFault = true;
    this.file.close();
  }
}

/** `line` is the command line bound without any record. */
export function openJournal(path: string, job: Job, line: Bound, onFault: Listeners["onFault"]): Journal {
  const { caller: { app }, callee: { entry } } = job;
  const warn = warnOn(job.streams);
  const command = `${stemOf(app.module.url ?? runtime.mainModule())} ${entry.name}`.trim();
  let file: LineFile | undefined;
  let journal: Journal | undefined;
  try {
    file = new LineFile(path);
    journal = new Journal(path, file, { warn, onFault });
    journal.claim({ command, options: optionsOf(job, line) });
    return journal;
  } catch (error) {
    (journal ?? file)?.close();
    throw error instanceof Failure
      ? error
      : new UsageError(`Cannot use the journal ${quote(path)}: ${reasonOf(error)}.`);
  }
}
