// Opens the journal of a run, and says what it is kept for.

import { Failure, UsageError } from "../../base/errors.ts";
import { quote } from "../../base/text.ts";
import type { Job } from "../../call/job.ts";
import type { AnyRecord, DataRecord } from "../../formats/record.ts";
import { disk } from "../../host/files.ts";
import { LineFile } from "../../host/line_file.ts";
import { isInstalled, isLocal, packageFolderOf, relativeUrl, stemOf, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { isOutput } from "../../host/same_file.ts";
import { reasonOf } from "../../io/named_files.ts";
import { warnOn } from "../../io/outcome.ts";
import type { EachSettings } from "../each_settings.ts";
import type { RecordCaller } from "../record_caller.ts";
import type { Tally } from "../tally.ts";
import { contentOfRecord, contentOfValues, optionsOf, secretPlaces } from "./digests.ts";
import { Journal, type Purpose } from "./journal.ts";

/** A module as a journal knows it: a file by its path from the journal, so that a folder can move, and else by its package. */
function moduleName(url: string, journal: string): string {
  if (!isLocal(url)) return url.replace(/[#?].*/, "");
  if (isInstalled(url)) {
    return packageFolderOf(url).replace(/^.*\/(node_modules|npm\/[^/]+)\/|\/\d+\.\d+\.\d[^/]*(?=\/$)/g, "") +
      url.slice(packageFolderOf(url).length);
  }
  return relativeUrl(url, disk.real(toUrl(journal))).slice("./".length);
}

function purposeOf(version: number, path: string, job: Job, records: RecordCaller): Purpose {
  const { caller: { app }, callee: { entry } } = job;
  const { line } = records.binder;
  const options = optionsOf(job, line, version);
  const url = app.module.url ?? runtime.mainModule();
  if (version === 1) {
    const contentOf = (record: AnyRecord): string => {
      records.valuesOf(record);
      return contentOfRecord(record as DataRecord);
    };
    return { command: `${stemOf(url)} ${entry.name}`.trim(), options, contentOf };
  }

  const files = [app.module.home ?? url, app.wiring?.home ?? []].flat().map((each) => moduleName(each, path));
  const secrets = secretPlaces(line.binding);
  return {
    command: `${files.join(" with ")} ${entry.name}`.trim(),
    options,
    contentOf: (record) => contentOfValues(line.binding.form, records.valuesOf(record), secrets),
  };
}

/** A dry run only reads the journal, and gets none if there is no file yet. */
export function openJournal(
  job: Job,
  settings: EachSettings,
  records: RecordCaller,
  tally: Tally,
): Journal | undefined {
  const path = settings.journal!;
  const { dryRun } = job.request.builtIns;
  if (dryRun && disk.size(toUrl(path)) === undefined) return undefined;
  if (job.streams.ownsProcess && isOutput(path)) {
    throw new UsageError(`The journal ${quote(path)} is where the output goes. Give --journal a file of its own.`);
  }

  let file: LineFile | undefined;
  try {
    file = new LineFile(path, Boolean(dryRun));
    return new Journal(path, file, {
      purposeIn: (version) => purposeOf(version, path, job, records),
      redoesUnknown: settings.redoesUnknown,
      warn: warnOn(job.streams),
      onFault: (error) => tally.endWith(error),
    });
  } catch (error) {
    file?.close();
    throw error instanceof Failure
      ? error
      : new UsageError(`Cannot use the journal ${quote(path)}: ${reasonOf(error)}.`);
  }
}
