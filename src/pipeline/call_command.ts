// Calls the command that a line asks for, once or for each record, and says how that has ended.

import type { Request } from "../args/matching/request.ts";
import { takesSecrets } from "../args/values/secret_values.ts";
import { checkCompany, formatOf } from "../base/flags.ts";
import { callOnce } from "../call/call_once.ts";
import { jobFor } from "../call/job.ts";
import type { App } from "../command/app.ts";
import { type Outcome, reportStrays } from "../io/outcome.ts";
import type { Streams } from "../io/streams.ts";

export async function callCommand(app: App, request: Request, streams: Streams, outcome: Outcome): Promise<void> {
  const { builtIns } = request;
  // Flags that make no sense together are refused before anything is called.
  formatOf(builtIns);
  checkCompany(builtIns);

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

  const isInterrupted = job.supplies?.close();
  outcome.called = job.hasCalled;
  outcome.isOver ||= builtIns.exit || isInterrupted;
  // After a signal, the status says it all.
  if (isInterrupted && Object(failure?.error).name === "AbortError") return;

  // A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake.
  const fault = job.caller.sources.opened.find(([, input]) => input.fault)?.[1].fault;
  if (fault) throw fault;
  if (failure) throw failure.error;
}
