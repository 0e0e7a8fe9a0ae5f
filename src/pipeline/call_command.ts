// Calls the command that a line asks for, and prints its result: bind the arguments, invoke, print.
import { adviseOnRefusal, failedChildWarning, hintAfter, hintOnFailure, typoWarning } from "../advice/advice.ts";
import { bindBest, type Bound } from "../args/matching/overloads.ts";
import type { Request } from "../args/matching/request.ts";
import { takesSecrets } from "../args/values/secret_values.ts";
import { hints } from "../base/errors.ts";
import { checkCompany, formatOf } from "../base/flags.ts";
import type { App } from "../command/app.ts";
import { printResult } from "../io/output.ts";
import type { Streams } from "../io/streams.ts";
import { invoke } from "./invoke.ts";
import { type Job, jobFor, mannerOfOneCall } from "./job.ts";
import { type Outcome, reportStrays } from "./outcome.ts";

/** The line's tokens, with the required secrets that a person at the terminal has typed in. */
async function withSecrets({ request, callee, surroundings, streams }: Job): Promise<Request["tokens"]> {
  const hasSecrets = callee.command.forms.some(({ options }) => options.some(({ secret }) => secret));
  if (!hasSecrets) return request.tokens;
  return await (await import("./interactive.ts")).askSecrets(request, surroundings, streams);
}

async function callOnce(job: Job): Promise<void> {
  const { request, callee, caller, surroundings, streams } = job;
  const { app } = caller;
  let bound: Bound;
  try {
    bound = bindBest(callee.command.forms, await withSecrets(job), surroundings);
  } catch (error) {
    throw await adviseOnRefusal(app, request, error);
  }
  const warning = await typoWarning(app, request, bound);
  if (warning) await caller.warn(warning);

  const result = await invoke(callee, bound, caller).catch((error) => {
    const hint = caller.hasCalled && hintOnFailure(bound);
    if (hint) hints.set(Object(error), hint);
    throw error;
  });
  // A step may have added a flag, so the format is known only now.
  const format = formatOf(request.builtIns);
  await printResult(result, { ...streams, source: app.module.url }, format);
  const failedChild = failedChildWarning(result);
  if (failedChild) await caller.warn(failedChild);
  if (!format) await hintAfter(result, streams);
}

export async function callCommand(app: App, request: Request, streams: Streams, outcome: Outcome): Promise<void> {
  const { builtIns } = request;
  // Flags that make no sense together are refused before anything is called.
  formatOf(builtIns);
  checkCompany(builtIns);
  const each = builtIns.each === undefined ? undefined : await import("./each/each.ts");
  const job = await jobFor(app, request, streams, (each?.mannerForEach ?? mannerOfOneCall)(request, streams));
  const { caller } = job;
  // Whether a step takes a secret is known only when its turn comes, and a run has results to print before it ends.
  if (takesSecrets(job.callee.command) || request.steps.length || each) reportStrays(streams);
  let failure: { error: unknown } | undefined;
  try {
    if (each) Object.assign(outcome, await each.callForEach(job));
    else await callOnce(job);
  } catch (error) {
    failure = { error };
  }

  const isInterrupted = caller.supplied?.close();
  outcome.called = caller.hasCalled;
  outcome.isOver ||= builtIns.exit || isInterrupted;
  // After a signal, the status says it all.
  if (isInterrupted && Object(failure?.error).name === "AbortError") return;
  // A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake.
  const fault = caller.sources.opened.find(([, input]) => input.fault)?.[1].fault;
  if (fault) throw fault;
  if (failure) throw failure.error;
}
