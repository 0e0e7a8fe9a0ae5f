// Calls the command that a line asks for, and prints its result: bind, prepare, execute, print.

import { bindBest, type Bound } from "../args/matching/overloads.ts";
import type { Request } from "../args/matching/request.ts";
import { functionNeeded } from "../args/required.ts";
import { neededFunction } from "../base/command_model.ts";
import { FailedResult, UsageError } from "../base/errors.ts";
import { type BuiltIns, formatOf } from "../base/flags.ts";
import { isHolder } from "../base/objects.ts";
import { misspelled } from "../base/suggest.ts";
import type { App } from "../command/app.ts";
import { printResult } from "../io/output.ts";
import type { Streams } from "../io/streams.ts";
import { execute } from "./execute.ts";
import type { Job } from "./job.ts";
import { prepare } from "./prepare.ts";

/** The line's tokens, with the required secrets that a person at the terminal has typed in. */
async function withSecrets({ request, callee, surroundings, streams }: Job): Promise<Request["tokens"]> {
  const hasSecrets = callee.command.forms.some(({ options }) => options.some(({ secret }) => secret));
  if (!hasSecrets || request.builtIns.dryRun) return request.tokens;
  return await (await import("./interactive.ts")).askSecrets(request, surroundings, streams);
}

/** The error for arguments that a command has refused, with what else the user may have meant. */
async function explainRefusal({ request, callee, caller: { app } }: Job, error: unknown): Promise<unknown> {
  if (!(error instanceof UsageError)) return error;
  const needed = neededFunction(callee.command);
  if (needed && !callee.hooks.before.length) return functionNeeded(needed);
  if (callee.entry !== app.catalog.root) return error;
  return await (await import("../describe/unknown_command.ts")).withCommandHint(app, request.tokens, error);
}

/** A shorter word is near too many names by chance. */
const SHORTEST_TYPO = 4;

/** A root command that takes a list would swallow a mistyped command, and its arguments too. */
async function refuseMistypedCommand(app: App, { entry, tokens }: Request, { binding }: Bound): Promise<void> {
  const first = tokens.find(({ kind }) => kind !== "handled");
  const swallows = entry === app.catalog.root && binding.positionals.length > Math.max(binding.inputs.size, 1);
  if (!swallows || first?.kind !== "word" || first.text.length < SHORTEST_TYPO) return;

  // The keys alone rule out nearly every call, without a look at the source.
  const { value, namespace = {} } = entry.node!;
  if (!misspelled(first.text, [value, namespace].flatMap(Object.keys)).length) return;
  await (await import("../describe/unknown_command.ts")).refuseSwallowed(app, first.text);
}

export async function callOnce(job: Job): Promise<void> {
  const { request, callee, caller, surroundings, streams } = job;
  const { app } = caller;
  let bound: Bound;
  try {
    bound = bindBest(callee.command.forms, await withSecrets(job), surroundings);
  } catch (error) {
    throw await explainRefusal(job, error);
  }
  await refuseMistypedCommand(app, request, bound);

  const prepared = await prepare(callee, bound, request.builtIns.dryRun ? { ...caller, isDry: true } : caller);
  if (request.builtIns.dryRun) {
    return await streams.stdout.write(`${(await import("./dry_run.ts")).dryRunLine(job, prepared)}\n`);
  }
  // A step may add a flag, so the format is known only after the call.
  await printOutcome(() => execute(callee, prepared, caller), request.builtIns, streams, app.module.url);
}

/** Prints what a call gives, or what there is of its result if it fails. `source` is the URL of its module. */
export async function printOutcome(
  call: () => unknown,
  builtIns: BuiltIns,
  streams: Streams,
  source?: string,
): Promise<void> {
  let result;
  try {
    result = await call();
  } catch (error) {
    if (!(error instanceof FailedResult)) throw error;
    // Whatever keeps it from being printed, the failure says more.
    await printResult(error.result, { ...streams, source }, formatOf(builtIns)).catch(() => {});
    throw error;
  }

  const format = formatOf(builtIns);
  await printResult(result, { ...streams, source }, format);
  if (format || !isHolder(result) || !streams.stdout.isTerminal || !streams.stderr.isTerminal) return;
  const hint = (await import("./result_hints.ts")).hintFor(result);
  if (hint) await streams.stderr.write(`hint: ${hint}\n`);
}
