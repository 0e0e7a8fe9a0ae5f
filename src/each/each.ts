// `--each`: calls the command once for each record of a file or of standard input, and prints the results in order.
import { UsageError } from "../base/errors.ts";
import { escapeControls } from "../base/text.ts";
import type { Job } from "../call/job.ts";
import type { AnyRecord } from "../formats/record.ts";
import type { Outcome } from "../io/outcome.ts";
import { callAll, type Parts } from "./call_all.ts";
import { eachInput, pathOfRecords } from "./each_input.ts";
import { eachSettings } from "./each_settings.ts";
import { RecordCaller } from "./record_caller.ts";
import { ResultOutput } from "./result_output.ts";
import { Tally } from "./tally.ts";

/** Goes through a whole file without calling, reports its mistakes, and counts its records. */
async function checkFile({ settings, input, records, output, tally }: Parts): Promise<number> {
  async function report(record: AnyRecord, error: unknown): Promise<void> {
    if (!(error instanceof UsageError)) throw error;
    records.warnOfUnknownKeys();
    if (!settings.keepsGoing) await tally.reportMistake(record, error);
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
  if (!total) records.warn(`${input.name} has no records, so nothing is called.`);
  records.warnOfUnknownKeys();
  return total;
}

export async function callForEach(job: Job): Promise<Outcome> {
  const settings = eachSettings(job.request.builtIns);
  const records = new RecordCaller(
    job,
    escapeControls(pathOfRecords(job.request.builtIns) ?? "stdin"),
    settings.jobs > 1,
  );
  const input = eachInput(job, records.binder.line);
  const tally = new Tally(input, job.streams.stderr, settings);
  const output = new ResultOutput(job, settings, records, tally);
  const parts = { job, settings, input, records, output, tally };
  try {
    if (!job.request.steps.length) await output.open();
    const total = input.isFile ? await checkFile(parts) : undefined;
    if (!tally.mistakes) await callAll(parts, total);
    return await tally.conclude();
  } finally {
    job.hasCalled = tally.called > 0;
    input.close();
  }
}
