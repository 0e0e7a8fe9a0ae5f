// The pipeline: a loaded module and a command line become output and an exit status.
import { builtInFlags, COMPLETE_FLAG } from "../args/built_ins.ts";
import { bindBest, type Bound } from "../args/overloads.ts";
import { type Request, understand } from "../args/request.ts";
import { MissingOptions } from "../args/required.ts";
import { Failure, UsageError } from "../base/errors.ts";
import { type App, openApp, type Setup } from "../command/app.ts";
import { readEnv } from "../host/permissions.ts";
import { printResult } from "../io/output.ts";
import { ClosedPipe, type Streams } from "../io/streams.ts";
import { hooksAround, invoke } from "./invoke.ts";

export interface Outcome {
  status: number;
  /** A function ran, so what it started may still be at work. */
  called?: boolean;
  /** Nobody reads the output any more. */
  closed?: boolean;
}

/** Everything that shows a CLI, or says what is not in it, is loaded only when it is needed. */
const describing = () => import("../describe/describe.ts");

export async function runApp(setup: Setup, words: readonly string[], streams: Streams): Promise<Outcome> {
  const { stdout, stderr } = streams;
  const app = openApp(setup, (warning) => stderr.write(`warning: ${warning}\n`));
  const outcome: Outcome = { status: 0 };
  let request: Request | undefined;
  try {
    if (words[0] === COMPLETE_FLAG) {
      await stdout.write(await (await import("../describe/complete.ts")).completeApp(app, words.slice(1)));
      return outcome;
    }
    request = await understand(app, words);
    const { json = false, ...questions } = request.builtIns;
    if (!request.command || Object.keys(questions).length) {
      await stdout.write(await (await describing()).answer(app, request, stdout));
      return outcome;
    }
    await invoke({
      entry: request.entry,
      bound: await bindArguments(app, request),
      settings: app.settings,
      stdin: streams.stdin,
      onCall: () => outcome.called = true,
      print: (result) => printResult(result, stdout, json),
    });
    return outcome;
  } catch (error) {
    if (!(error instanceof UsageError)) return { ...outcome, ...await fail(error, streams) };
    const { help, helpCommand } = await describing();
    if (error instanceof MissingOptions && app.settings.validateRequired) {
      await stdout.write(await help(app, request!, stdout));
    }
    return { ...outcome, ...await fail(error, streams, helpCommand(app, request?.entry)) };
  }
}

async function bindArguments(app: App, { entry, command, tokens }: Request): Promise<Bound> {
  const { stdin, before } = hooksAround(entry, app.settings);
  const surroundings = { readEnv, hasHook: Boolean(stdin ?? before[0]), builtIns: builtInFlags(app.settings) };
  try {
    return bindBest(command!.forms, tokens, surroundings);
  } catch (error) {
    throw entry === app.catalog.root ? await (await describing()).orMistypedCommand(app, tokens, error) : error;
  }
}

/** Reports an error on stderr, and gives the outcome that it stands for. */
export async function fail(error: unknown, { stderr }: Streams, helpCommand?: string): Promise<Outcome> {
  if (error instanceof ClosedPipe) return { status: 0, closed: true };
  const { report } = await import("../io/report.ts");
  try {
    await stderr.write(report(error, helpCommand));
  } catch { /* With no stderr, the status is all that can be said. */ }
  return { status: error instanceof Failure ? error.status : 1 };
}
