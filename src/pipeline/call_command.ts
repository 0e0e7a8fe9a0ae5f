// Calls the command that a line asks for, once or for each record, and says how that has ended.

import { hasUnknownMembers } from "../args/matching/flag_values.ts";
import type { Request } from "../args/matching/request.ts";
import { takesSecrets } from "../args/values/secret_values.ts";
import { flagOf } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { checkCompany, formatOf } from "../base/flags.ts";
import { callOnce } from "../call/call_once.ts";
import { jobFor } from "../call/job.ts";
import type { App } from "../command/app.ts";
import { disk } from "../host/files.ts";
import { type Outcome, reportStrays } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";

/** A function may read a `dryRun` of its own from an object whose members can't all be seen. */
function refuseAmbiguousDryRun({ module: { url } }: App, { command, lateFlags }: Request): void {
  const holder = lateFlags?.dryRun && command!.forms.flatMap(({ options }) => options).findLast(hasUnknownMembers);
  const [key] = (holder && url && /\bdry_?run\b/i.exec(disk.text(url) ?? "")) || [];
  if (!holder || !key) return;
  throw new UsageError(
    `--dry-run may be meant for the function, or for magicli. For the function, write ${flagOf(holder)}.${key}. ` +
      "To only show the call, put --dry-run before the command.",
  );
}

export async function callCommand(app: App, request: Request, streams: Streams, outcome: Outcome): Promise<void> {
  const { builtIns } = request;
  // Flags that make no sense together are refused before anything is called.
  formatOf(builtIns);
  checkCompany(builtIns);
  refuseAmbiguousDryRun(app, request);

  const each = builtIns.each === undefined ? undefined : await import("../each/each.ts");
  const job = await jobFor(app, request, streams);
  // Whether a step takes a secret is known only when its turn comes, and a run has results to print before it ends.
  if (takesSecrets(job.callee.command) || request.steps.length || each) reportStrays(streams);

  let failure: { error: unknown } | undefined;
  try {
    if (each) Object.assign(outcome, await each.callForEach(job));
    else await callOnce(job);
  } catch (error) {
    failure = { error };
  }

  await job.providers?.close().catch((error) => failure ??= { error });
  const isInterrupted = job.supplies?.close();
  outcome.called = job.hasCalled;
  outcome.isOver ||= builtIns.exit || isInterrupted || app.wiring !== undefined;
  // After a signal, the status says it all.
  if (isInterrupted && Object(failure?.error).name === "AbortError") return;

  // A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake.
  const fault = job.caller.sources.opened.find(([, input]) => input.fault)?.[1].fault;
  if (fault) throw fault;
  if (failure) throw failure.error;
}
