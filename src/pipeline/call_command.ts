// Calls the command that a line asks for, and prints its result: bind the arguments, invoke, print.
import { adviseOnRefusal, hintAfter, typoWarning } from "../advice/advice.ts";
import type { Surroundings } from "../args/matching/bind.ts";
import type { BuiltIns } from "../args/matching/built_ins.ts";
import { bindBest } from "../args/matching/overloads.ts";
import { type Request, surroundingsOf } from "../args/matching/request.ts";
import { UsageError } from "../base/errors.ts";
import type { App } from "../command/app.ts";
import { type Format, FORMATS, printResult } from "../io/output.ts";
import type { Streams } from "../io/streams.ts";
import { type Callee, type Caller, hooksAround, invoke } from "./invoke.ts";
import { type Outcome, warnOn } from "./outcome.ts";
import type { Supplies } from "./supplies.ts";

/** Everything that is needed to call a command from a command line, once or for each record. */
export interface Job {
  request: Request;
  callee: Callee;
  caller: ShellCaller;
  surroundings: Surroundings;
  streams: Streams;
}

export interface ShellCaller extends Caller {
  /** It is there once a function has wanted a signal or a progress bar. */
  supplied?: Supplies;
}

export function formatOf(builtIns: BuiltIns): Format | undefined {
  const [format, other] = FORMATS.filter((name) => builtIns[name]);
  if (other) throw new UsageError(`--${format} and --${other} are two ways to print the result. Choose one.`);
  return format;
}

/** Throws for built-in flags that make no sense together, before anything is called. */
function checkFlags(builtIns: BuiltIns): void {
  formatOf(builtIns);
  const { each, jobs, inputFormat, keepGoing } = builtIns;
  const flags = { "--jobs": jobs, "--input-format": inputFormat, "--keep-going": keepGoing };
  const [stray] = Object.entries(flags).find(([, value]) => value !== undefined) ?? [];
  if (stray && each === undefined) throw new UsageError(`${stray} goes with --each, which is not given.`);
}

function shellCaller(app: App, { builtIns }: Request, streams: Streams): ShellCaller {
  const warn = warnOn(streams);
  const supply: Supplies["supply"] = (what) => caller.supplied!.supply(what);
  const prepareSupplies = async (): Promise<Supplies["supply"]> => {
    const { suppliesFor } = await import("./supplies.ts");
    caller.supplied ??= suppliesFor(streams);
    return supply;
  };
  const caller: ShellCaller = {
    app,
    warn,
    sources: { stdin: streams.stdin, opened: [], warn },
    supplies({ options }) {
      const isFirstNeed = !caller.supplied && options.some(({ supplied }) => supplied);
      return isFirstNeed ? prepareSupplies() : supply;
    },
    async confirm(command, form, args): Promise<void> {
      if (!builtIns.yes) await (await import("./confirm.ts")).confirm(command, form, args, streams);
    },
  };
  return caller;
}

async function jobFor(app: App, request: Request, streams: Streams): Promise<Job> {
  const { entry, steps, builtIns } = request;
  const command = request.command!;
  const caller = shellCaller(app, request, streams);
  const { StepFollower } = steps.length ? await import("./steps.ts") : {};
  const follow = StepFollower && new StepFollower(entry, steps, caller, builtIns).follow;
  const surroundings = surroundingsOf(app, entry);
  if (builtIns.config !== undefined) {
    const { readSettings } = await import("../args/records/settings_file.ts");
    surroundings.addSettings = await readSettings({ app, entry, command, path: builtIns.config }, caller.warn);
  }
  return {
    request,
    caller,
    surroundings,
    streams,
    callee: { entry, command, hooks: hooksAround(entry, app.settings, follow) },
  };
}

/** The line's tokens, with the required secrets that a person at the terminal has typed in. */
async function withSecrets({ request, callee, surroundings, streams }: Job): Promise<Request["tokens"]> {
  const hasSecrets = callee.command.forms.some(({ options }) => options.some(({ secret }) => secret));
  if (!hasSecrets) return request.tokens;
  return await (await import("./interactive.ts")).askSecrets(request, surroundings, streams);
}

async function callOnce(job: Job): Promise<void> {
  const { request, callee, caller, surroundings, streams } = job;
  const { app } = caller;
  let bound;
  try {
    bound = bindBest(callee.command.forms, await withSecrets(job), surroundings);
  } catch (error) {
    throw await adviseOnRefusal(app, request, error);
  }
  const warning = await typoWarning(app, request, bound);
  if (warning) await caller.warn(warning);

  const result = await invoke(callee, bound, caller);
  // A step may have added a flag, so the format is known only now.
  const format = formatOf(request.builtIns);
  await printResult(result, { ...streams, source: app.module.url }, format);
  if (!format) await hintAfter(result, streams);
}

export async function callCommand(app: App, request: Request, streams: Streams, outcome: Outcome): Promise<void> {
  const { builtIns } = request;
  checkFlags(builtIns);
  const job = await jobFor(app, request, streams);
  const { caller } = job;
  let failure: { error: unknown } | undefined;
  try {
    if (builtIns.each === undefined) await callOnce(job);
    else Object.assign(outcome, await (await import("./each/each.ts")).callForEach(job));
  } catch (error) {
    failure = { error };
  }

  const isInterrupted = caller.supplied?.close();
  outcome.called = caller.hasCalled;
  outcome.isOver ||= builtIns.exit || isInterrupted;
  // After a signal, the status says it all.
  if (isInterrupted && Object(failure?.error).name === "AbortError") return;
  // A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake.
  const fault = caller.sources?.opened.find(([, input]) => input.fault)?.[1].fault;
  if (fault) throw fault;
  if (failure) throw failure.error;
}
