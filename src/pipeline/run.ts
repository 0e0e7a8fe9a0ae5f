// The pipeline: a loaded module and a command line become output and an exit status.
import { builtInFlags, type BuiltIns, COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import { bindBest, type Bound } from "../args/matching/overloads.ts";
import { type Request, understand, valueRequest } from "../args/matching/request.ts";
import { MissingOptions } from "../args/required.ts";
import { Failure, orUsageError, UsageError } from "../base/errors.ts";
import { isHolder } from "../base/objects.ts";
import { misspelled } from "../base/suggest.ts";
import { type App, openApp, type Setup } from "../command/app.ts";
import { isRunnable } from "../command/catalog.ts";
import { readEnv } from "../host/permissions.ts";
import { type Format, printResult } from "../io/output.ts";
import { ClosedPipe, type Streams } from "../io/streams.ts";
import { type Caller, hooksAround, invoke } from "./invoke.ts";
import type { Supplies } from "./supplies.ts";

export interface Outcome {
  status: number;
  /** A function ran, so what it started may still be at work. */
  called?: boolean;
  /** Nothing that is still at work is of any use: nobody reads the output, or the user has said so. */
  isOver?: boolean;
}

export interface Run {
  words: readonly string[];
  streams: Streams;
  /** Flags that stood where no parameter can claim them. */
  given?: BuiltIns;
  /** Told, once it is known, whether stdout is for a program to read, and so no place for what the module prints. */
  onPurpose?(isForProgram: boolean): void;
  /** Serves the named commands over MCP. */
  serve(app: App, names: string[]): Promise<Outcome>;
}

/** A shorter word is near too many names by chance. */
const SHORTEST_TYPO = 4;

/** Everything that shows a CLI, or says what is not in it, is loaded only when it is needed. */
const describing = () => import("../describe/describe.ts");

export const warnOn = ({ stderr }: Streams) => (message: string): unknown => stderr.write(`warning: ${message}\n`);

function formatOf(builtIns: BuiltIns): Format | undefined {
  const [format, other] = (["json", "table", "raw"] as const).filter((name) => builtIns[name]);
  if (other) throw new UsageError(`--${format} and --${other} are two ways to print the result. Choose one.`);
  return format;
}

/** A line that the root command refuses may name a value instead. */
async function bindArguments(app: App, request: Request, words: readonly string[]): Promise<[Request, Bound]> {
  const bindTo = ({ entry, command, tokens }: Request): Bound => {
    const { stdin, before } = hooksAround(entry, app.settings);
    const surroundings = { readEnv, hasHook: Boolean(stdin ?? before[0]), builtIns: builtInFlags(app.settings) };
    return bindBest(command!.forms, tokens, surroundings);
  };
  const bound = orUsageError(() => bindTo(request));
  if (!(bound instanceof UsageError)) return [request, bound];
  if (request.entry !== app.catalog.root) throw bound;
  const value = await valueRequest(app, words);
  if (value) return [value, bindTo(value)];
  throw await (await describing()).orMistypedCommand(app, request.tokens, bound);
}

/** A root command that takes a list would swallow a mistyped command, and its arguments too. */
async function warnIfMistyped(
  app: App,
  { entry, tokens }: Request,
  { binding }: Bound,
  streams: Streams,
): Promise<void> {
  const [first] = tokens;
  const swallows = entry === app.catalog.root && binding.positionals.length > Math.max(binding.inputs.size, 1);
  if (!swallows || first.kind !== "word" || first.text.length < SHORTEST_TYPO) return;
  // The keys alone rule out nearly every call, without a look at the source.
  const { value, namespace = {} } = entry.node!;
  if (!misspelled(first.text, [value, namespace].flatMap(Object.keys)).length) return;
  const warning = await (await describing()).mistypedWarning(app, first.text);
  if (warning) await warnOn(streams)(warning);
}

async function callAndPrint(app: App, asked: Request, { words, streams }: Run, outcome: Outcome): Promise<void> {
  const { builtIns, steps } = asked;
  formatOf(builtIns);
  const stepping = steps.length ? await import("./steps.ts") : undefined;
  stepping?.checkSteps(steps);
  const [request, bound] = await bindArguments(app, asked, words);
  const { entry } = request;
  await warnIfMistyped(app, request, bound, streams);

  let supplies: Supplies | undefined;
  const caller: Caller = {
    settings: app.settings,
    stdin: streams.stdin,
    opened: [],
    warn: warnOn(streams),
    async supplies({ options }) {
      if (options.some(({ supplied }) => supplied)) supplies ??= (await import("./supplies.ts")).suppliesFor(streams);
      return (what) => supplies!.supply(what);
    },
  };
  // A bad line is thrown into the function that is reading, which may catch it. It is still the user's mistake.
  const fault = (): Error | undefined => caller.opened.find(([, input]) => input.fault)?.[1].fault;
  let failure;
  try {
    const goOn = stepping && ((first: unknown) => stepping.followSteps(app, entry, first, steps, caller, builtIns));
    const result = await invoke(entry, bound, hooksAround(entry, app.settings, goOn), caller);
    await printResult(result, { ...streams, source: app.module.url }, formatOf(builtIns));
    if (isHolder(result) && streams.stdout.isTerminal && streams.stderr.isTerminal && !formatOf(builtIns)) {
      const hint = (await import("./steps.ts")).hintFor(result);
      if (hint) await streams.stderr.write(`hint: ${hint}\n`);
    }
  } catch (error) {
    failure = { error };
  }
  const isInterrupted = supplies?.close();
  Object.assign(outcome, { called: caller.hasCalled, isOver: builtIns.exit || isInterrupted });
  // After a signal, the status says it all.
  if (isInterrupted && Object(failure?.error).name === "AbortError") return;
  if (fault() || failure) throw fault() ?? failure!.error;
}

export async function runApp(setup: Setup, run: Run): Promise<Outcome> {
  const { words, streams, given } = run;
  const { stdout } = streams;
  const app = openApp(setup);
  const outcome: Outcome = { status: 0 };
  let request: Request | undefined;
  try {
    if (words[0] === COMPLETE_FLAG) {
      await stdout.write(await (await import("../describe/complete.ts")).completeApp(app, words.slice(1)));
      return outcome;
    }
    if (given?.mcp) return await run.serve(app, [...words]);
    request = await understand(app, words);
    const { json: _json, table: _table, raw: _raw, exit: _exit, mcp, ...questions } = Object.assign(
      request.builtIns,
      given,
    );
    const asksAbout = Object.keys(questions).length > 0;
    run.onPurpose?.(!questions.help && Boolean(mcp ?? questions.helpJson ?? questions.helpMarkdown));
    if (mcp && !asksAbout) return await run.serve(app, words.filter((word) => word !== "--mcp"));
    if (request.command && !asksAbout) await callAndPrint(app, request, run, outcome);
    else await stdout.write(await (await describing()).answer(app, request, stdout));
    return outcome;
  } catch (error) {
    if (!(error instanceof UsageError)) return { ...outcome, ...await fail(error, streams) };
    const { help, helpCommand } = await describing();
    if (error instanceof MissingOptions && app.settings.validateRequired) {
      await stdout.write(await help(app, request!, stdout));
    }
    // A class or a value has no help of its own.
    const topic = request && isRunnable(request.entry) === Boolean(request.command) ? request.entry : undefined;
    return { ...outcome, ...await fail(error, streams, helpCommand(app, topic)) };
  }
}

/** Reports an error on stderr, and gives the outcome that it stands for. */
export async function fail(error: unknown, { stderr }: Streams, helpCommand?: string): Promise<Outcome> {
  if (error instanceof ClosedPipe) return { status: 0, isOver: true };
  const { report } = await import("../io/report.ts");
  try {
    await stderr.write(report(error, helpCommand));
  } catch { /* With no stderr, the status is all that can be said. */ }
  return { status: error instanceof Failure ? error.status : 1 };
}
