// `--each`: calls the command once for each record of a file or of standard input, and prints the results in order.
import { UsageError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import { interruption } from "../../io/interruption.ts";
import type { Job } from "../job.ts";
import type { Caller } from "../invoke.ts";
import type { Outcome } from "../outcome.ts";
import { type EachInput, eachInput } from "./each_input.ts";
import { OrderedCalls } from "./ordered_calls.ts";
import { type AnyRecord, RecordBinder } from "./record_binder.ts";
import { RecordCaller } from "./record_caller.ts";
import { ResultPrinter } from "./result_printer.ts";
import { Tally } from "./tally.ts";

/** The parts of one run. */
interface Parts {
  job: Job;
  input: EachInput;
  binder: RecordBinder;
  records: RecordCaller;
  tally: Tally;
}

const MOST_JOBS = 10_000;
const MOST_WARNINGS = 10;
/** A run that never waits must still let the event loop turn now and then, or it would not hear Ctrl-C. */
const TURN_MS = 50;

function jobsOf(text = "1"): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS) return Number(text);
  throw new UsageError(`--jobs takes a whole number from 1 to ${MOST_JOBS}, not ${quote(text)}.`);
}

/** Many records may earn the same warning, so each is given once, and only the first few at all. */
function sparingly(warn: Caller["warn"]): Caller["warn"] {
  const warned = new Set<string>();
  return (message) => {
    if (warned.has(message) || warned.size >= MOST_WARNINGS) return;
    warned.add(message);
    warn(message);
  };
}

/** Each command's question is asked for the first record, and the answer holds for all. A no ends the run. */
function askingOnce({ job: { caller: { confirm } }, input, tally }: Parts): Caller["confirm"] {
  const answers = new Map<string, Promise<void>>();
  return (command, form, args) => {
    if (!answers.has(command.name)) {
      const question = `${command.confirm} (and likewise for each record of ${input.name})`;
      const answer = confirm!({ ...command, confirm: question }, form, args);
      answer.catch((error) => tally.endWith(error));
      answers.set(command.name, answer);
    }
    return answers.get(command.name)!;
  };
}

/** Goes through a whole file without calling, and counts its records. It stops at a bad one, which it reports. */
async function checkFile({ job, input, binder, records, tally }: Parts): Promise<number> {
  let total = 0;
  for await (const batch of await input.open()) {
    for (const record of batch) {
      total++;
      try {
        if (total === 1) await binder.askSecrets(record);
        const checking = records.check(record);
        if (checking) await checking;
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        if (job.request.builtIns.keepGoing) continue;
        records.warnOfUnknownKeys();
        await tally.report(record, error);
        return total;
      }
    }
  }
  if (!total) job.caller.warn(`${input.name} has no records, so nothing is called.`);
  records.warnOfUnknownKeys();
  return total;
}

/** A bad first record is reported when its turn comes, like any other. */
function ignoreUsageError(error: unknown): void {
  if (!(error instanceof UsageError)) throw error;
}

/** Starts a call for each record, for as long as the run goes on. */
async function startCalls(
  { job, input, binder, records, tally }: Parts,
  calls: OrderedCalls<AnyRecord>,
): Promise<void> {
  const signal = job.streams.ownsProcess ? interruption() : undefined;
  const isOver = (): boolean => tally.isStopped || Boolean(signal?.aborted);
  const batches = await input.open();
  let wake = (): void => {};
  signal?.addEventListener("abort", () => wake());

  /** Standard input may have nothing to give for a long time, and a failure or a signal must not wait for it. */
  async function nextBatch(): Promise<AnyRecord[] | undefined> {
    const reading = isOver() ? undefined : batches.next();
    while (reading && !isOver()) {
      const arrived = await new Promise<IteratorResult<AnyRecord[]> | void>((resolve, reject) => {
        wake = resolve;
        reading.then(resolve, reject);
        calls.changed().then(wake);
      });
      if (arrived) return arrived.value;
    }
  }

  let lastTurn = Date.now();
  for (let batch = await nextBatch(); batch; batch = await nextBatch()) {
    for (const record of batch) {
      if (!tally.lastStarted && !input.isFile) await binder.askSecrets(record).catch(ignoreUsageError);
      while (!calls.hasRoom) await calls.changed();
      if (Date.now() - lastTurn > TURN_MS) {
        await new Promise((resolve) => setTimeout(resolve));
        lastTurn = Date.now();
      }
      if (isOver()) return;
      tally.lastStarted = record;
      calls.start(record, records.call(record));
    }
  }
}

async function callAll(parts: Parts, mostAtOnce: number, total: number | undefined): Promise<void> {
  const { job, tally } = parts;
  const results = new ResultPrinter(job, tally, total);
  const calls = new OrderedCalls<AnyRecord>(
    mostAtOnce,
    (record, settled) => results.print(record, settled),
    () => tally.noteFailure(),
  );
  await startCalls(parts, calls).catch((error) => tally.endWith(error));
  while (!calls.isIdle) await calls.changed();
  await results.end();
}

export async function callForEach(job: Job): Promise<Outcome> {
  const { request, callee, caller, streams } = job;
  const mostAtOnce = jobsOf(request.builtIns.jobs);
  // Standard input is the records' own, or could be read only for the first call, so the hook for it does not run.
  callee.hooks.stdin = undefined;
  // The steps have this same caller, so it is changed and not copied.
  caller.warn = sparingly(caller.warn);

  const binder = new RecordBinder(job);
  const input = eachInput(request, binder.bindLine(), streams, caller.warn);
  const tally = new Tally(input, streams.stderr, Boolean(request.builtIns.keepGoing));
  const parts = { job, input, binder, tally, records: new RecordCaller(job, binder, tally, input.name) };
  caller.confirm = askingOnce(parts);
  try {
    const total = input.isFile ? await checkFile(parts) : undefined;
    if (!tally.isStopped) await callAll(parts, mostAtOnce, total);
    return await tally.conclude();
  } finally {
    input.close();
  }
}
