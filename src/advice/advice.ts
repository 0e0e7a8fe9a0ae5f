// The way in to this folder: the moments of a call at which magicli may have advice. Each first makes a cheap test, so
// that a call which needs none loads nothing more.
import { valueOf } from "../args/call.ts";
import type { Bound } from "../args/matching/overloads.ts";
import type { Request } from "../args/matching/request.ts";
import { functionNeeded } from "../args/required.ts";
import { flagOf, neededFunction } from "../base/command_model.ts";
import type { Args } from "../base/config.ts";
import { UsageError } from "../base/errors.ts";
import { isHolder, isRecord } from "../base/objects.ts";
import { misspelled } from "../base/suggest.ts";
import { isFunction } from "../base/type.ts";
import type { App } from "../command/app.ts";
import type { Streams } from "../io/streams.ts";

/** A shorter word is near too many names by chance. */
const SHORTEST_TYPO = 4;

/** The error for arguments that a command has refused, with what else the user may have meant. */
export async function adviseOnRefusal(app: App, { entry, command, tokens }: Request, error: unknown): Promise<unknown> {
  if (!(error instanceof UsageError)) return error;
  const needed = neededFunction(command!);
  if (needed && !app.settings.pipe.before && !entry.config.pipe?.before) return functionNeeded(needed);
  if (entry !== app.catalog.root) return error;
  return await (await import("./typos.ts")).withCommandHint(app, tokens, error);
}

/** A root command that takes a list would swallow a mistyped command, and its arguments too. */
export async function typoWarning(
  app: App,
  { entry, tokens }: Request,
  { binding }: Bound,
): Promise<string | undefined> {
  const [first] = tokens;
  const swallows = entry === app.catalog.root && binding.positionals.length > Math.max(binding.inputs.size, 1);
  if (!swallows || first.kind !== "word" || first.text.length < SHORTEST_TYPO) return undefined;
  // The keys alone rule out nearly every call, without a look at the source.
  const { value, namespace = {} } = entry.node!;
  if (!misspelled(first.text, [value, namespace].flatMap(Object.keys)).length) return undefined;
  return await (await import("./typos.ts")).swallowedWarning(app, first.text);
}

/** A result that is a child process which has failed, as Node's `spawnSync`, Deno's `output` and execa give one. */
export function failedChildWarning(result: unknown): string | undefined {
  const has = (...keys: string[]): boolean => isRecord(result) && keys.every((key) => key in result);
  const isChild = has("pid", "status", "signal") || has("success", "code", "signal") || has("failed", "escapedCommand");
  const { status, code, exitCode, signal, error } = isChild ? result as Record<string, unknown> : {} as Args;
  const failure = (signal && `was ended by ${signal}`) || (error && "did not run");
  const number = status ?? exitCode ?? code;
  if (!failure && !number) return undefined;
  return `The result is a child process that ${
    failure || `ended with status ${number}`
  }, but the command's status is 0. ` +
    "To fail with it, start it with execFileSync.";
}

/** What to add to the error of a call that was given a word where it takes only a function. */
export function hintOnFailure({ binding, values: { args } }: Bound): string | undefined {
  const option = binding.form.options.find((option) =>
    isFunction(option.type) && typeof valueOf(option, args) === "string"
  );
  return option &&
    `${flagOf(option)} takes a function, and was given text. To pass one, write the call with magicli --eval.`;
}

/** Tells a person how to get more out of a result that has been printed in the usual way. */
export async function hintAfter(result: unknown, { stdout, stderr }: Streams): Promise<void> {
  if (!isHolder(result) || !stdout.isTerminal || !stderr.isTerminal) return;
  const hint = (await import("./result_advice.ts")).hintFor(result);
  if (hint) await stderr.write(`hint: ${hint}\n`);
}
