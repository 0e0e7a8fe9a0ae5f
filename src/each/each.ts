// `--each`: calls the command once for each record of a file or of standard input, and prints the results in order.

import { UsageError } from "../base/errors.ts";
import { escapeControls } from "../base/text.ts";
import type { Job } from "../call/job.ts";
import type { AnyRecord } from "../formats/record.ts";
import { type Outcome, warnOn } from "../io/outcome.ts";
import { ClosedPipe, WriteFailure } from "../io/streams.ts";
import { callAll, type Parts } from "./call_all.ts";
import { eachInput, pathOfRecords } from "./each_input.ts";
import { eachSettings } from "./each_settings.ts";
import type { Journal } from "./journal/journal.ts";
import { RecordCaller } from "./record_caller.ts";
import { ResultOutput } from "./result_output.ts";
import { Tally } from "./tally.ts";

/** Goes through a whole file without calling, reports its mistakes, and counts its records. */
async function checkFile({ job, settings, input, records, output, tally }: Parts): Promise<number> {
  async function report(record: AnyRecord, error: unknown): Promise<void> {
    if (!(error instanceof UsageError)) throw error;
    records.warnOfUnknownKeys();
    if (!settings.keepsGoing) await records.withSecretsOf(record, () => tally.reportMistake(record, error));
  }

  let total = 0;
  for await (const batch of input.open()) {
    for (const record of batch) {
      total++;
      output.expect(record);
      try {
        if (total === 1) await records.binder.askSecrets(record);
        const checking = records.check(record);
        if (checking instanceof Promise) await checking;
      } catch (error) {
        await report(record, error);
      }
    }
  }

  if (!total) await warnOn(job.streams)(`${input.name} has no records, so nothing is called.`);
  records.warnOfUnknownKeys();
  return total;
}

/** Shows the journal the input until it is sure. What comes from standard input is held back for that long. */
async function batchesToCall({ input, records }: Parts, journal?: Journal): Promise<AsyncGenerator<AnyRecord[]>> {
  const batches = input.open();
  if (!journal?.isUnsure) return batches;

  const held: AnyRecord[][] = [];
  while (journal.isUnsure) {
    const { value: batch, done } = await batches.next();
    if (done) break;
    const isFirst = !input.isFile && held.every(({ length }) => !length) && batch.length > 0;
    if (isFirst) await records.binder.askSecrets(batch[0]);
    for (const record of batch) journal.meet(record);
    if (!input.isFile) held.push(batch);
  }
  journal.refuseIfUnsure(input.name);

  if (input.isFile) await batches.return(undefined);
  return input.isFile ? input.open() : (async function* () {
    yield* held.splice(0);
    yield* batches;
  })();
}

/** `--dry-run` prints each call that would be made. */
async function showAll(parts: Parts, batches: AsyncGenerator<AnyRecord[]>, journal?: Journal): Promise<void> {
  const { job: { streams }, records, tally } = parts;
  for await (const batch of batches) {
    for (const record of batch) {
      tally.finished++;
      try {
        if (!journal?.lookUp(record).earlier) await streams.stdout.write(`${await records.show(record)}\n`);
      } catch (error) {
        if (error instanceof ClosedPipe || error instanceof WriteFailure) throw error;
        await records.withSecretsOf(record, () => tally.report(record, error));
      }
      if (tally.isStopped) return;
    }
  }
}

async function goThrough(parts: Parts): Promise<void> {
  const { job, settings, input, records, output, tally } = parts;
  const { steps, builtIns: { dryRun } } = job.request;
  if (!steps.length) await output.open();
  const total = input.isFile ? await checkFile(parts) : undefined;
  if (tally.mistakes) return;

  const journal = settings.journal
    ? (await import("./journal/open_journal.ts")).openJournal(job, settings, records, tally)
    : undefined;
  try {
    if (!dryRun) journal?.claim();
    const batches = await batchesToCall(parts, journal);
    await (dryRun ? showAll(parts, batches, journal) : callAll(parts, { batches, total, journal }));
  } finally {
    journal?.close();
  }
}

export async function callForEach(job: Job): Promise<Outcome> {
  const { builtIns } = job.request;
  const settings = eachSettings(builtIns);
  const records = new RecordCaller(job, escapeControls(pathOfRecords(builtIns) ?? "stdin"), settings.jobs > 1);
  const input = eachInput(job, records.binder.line);
  const tally = new Tally(input, job.streams.stderr, settings);
  const output = new ResultOutput(job, settings, records, tally);
  try {
    await goThrough({ job, settings, input, records, output, tally });
    return await tally.conclude();
  } finally {
    job.hasCalled = tally.called > 0;
    input.close();
  }
}
