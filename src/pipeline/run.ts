// The pipeline, and the place to start reading: a loaded module and a command line become output and an exit status.
// The line is understood, and then it is either answered (help, a version, completion), served over MCP, or called.
import { COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import type { Request } from "../args/matching/request.ts";
import { understand } from "../args/matching/understand.ts";
import { MissingOptions } from "../args/required.ts";
import { keepJoinedSecrets } from "../args/values/secret_values.ts";
import { isMistake } from "../base/errors.ts";
import { asksAbout, type BuiltIns, flagNamed, givenFlags, joinFlags } from "../base/flags.ts";
import { type App, openApp, type Setup } from "../command/app.ts";
import { fail, type Outcome } from "../io/outcome.ts";
import { type Streams, styledAs } from "../io/streams.ts";
import { callCommand } from "./call_command.ts";

export interface Run {
  words: readonly string[];
  streams: Streams;
  /** Flags that stood where no parameter can claim them. */
  given?: BuiltIns;
  /** Is told, once that is known, whether stdout is for a program to read, and so no place for what the module prints. */
  onPurpose?(isForProgram: boolean): void;
  /** It is a tool that was built without its MCP server. */
  cannotServe?: boolean;
  /** Serves the named commands over MCP. */
  serve(app: App, names: string[], flags: BuiltIns): Promise<Outcome>;
}

/** A plain call needs neither of these, so they are loaded only when they are needed. */
const describing = () => import("../describe/describe.ts");
const asking = () => import("../call/interactive.ts");

/** What the line asks for, once a person at the terminal has filled in what `--interactive` leaves to them. */
async function requestOf(app: App, { words, given, streams }: Run): Promise<Request> {
  const read = async (line: readonly string[]): Promise<Request> => {
    const request = await understand(app, line);
    if (request.command) keepJoinedSecrets(request.command, request.tokens);
    return { ...request, builtIns: joinFlags(request.builtIns, given) };
  };
  const request = await read(words);
  if (!request.builtIns.interactive || asksAbout(request.builtIns)) return request;
  return await read(await (await asking()).completeLine(app, words, read, streams));
}

/** A flag among the steps counts too, though a step's own parameter may yet take it. */
function asksForFormat({ builtIns, steps }: Request): boolean {
  const late = steps.flatMap(({ tokens }) => tokens).flatMap((token) =>
    token.kind === "flag" && flagNamed(token.name) || []
  );
  return [...givenFlags(builtIns), ...late].some(({ role }) => role === "format");
}

async function respond(app: App, request: Request, run: Run, outcome: Outcome): Promise<void> {
  const { builtIns } = request;
  const { stdout } = run.streams;
  const isForProgram = Boolean(builtIns.mcp ?? builtIns.helpJson ?? builtIns.helpMarkdown ?? builtIns.completion);
  run.onPurpose?.(!builtIns.help && (isForProgram || asksForFormat(request)));
  if (builtIns.mcp && !asksAbout(builtIns)) {
    Object.assign(outcome, await run.serve(app, run.words.filter((word) => word !== "--mcp"), {}));
  } else if (request.command && !asksAbout(builtIns)) {
    await callCommand(app, request, run.streams, outcome);
  } else {
    await stdout.write(await (await describing()).answer(app, request, stdout));
  }
}

/** A usage error also says where the help is. */
async function report(app: App, request: Request | undefined, error: unknown, streams: Streams): Promise<Outcome> {
  if (!isMistake(error)) return await fail(error, streams);
  const { explained, help, helpCommand } = await describing();
  const showsHelp = error instanceof MissingOptions && app.settings.validateRequired;
  if (showsHelp) await streams.stdout.write(await help(app, request!, streams.stdout));
  return await fail(explained(app, request, error), streams, { helpCommand: await helpCommand(app, request) });
}

export const mayHaveEnvFlag = (words: readonly string[]): boolean =>
  words.some((word) => word.startsWith("--env-file"));

export async function runApp(setup: Setup, whole: Run): Promise<Outcome> {
  const { words, streams, given } = whole;
  const app = openApp(setup);
  // A call fills this in as it goes, because whether a function ran matters after a failure too.
  const outcome: Outcome = { status: 0 };
  let request: Request | undefined;
  try {
    if (words[0] === COMPLETE_FLAG) {
      whole.onPurpose?.(true);
      const { answerToolsTab } = await import("./answer_tab.ts");
      await streams.stdout.write(await answerToolsTab(app, words.slice(1), !whole.cannotServe));
      outcome.isOver = streams.ownsProcess;
    } else if (given?.mcp) {
      return await whole.serve(app, [...words], given);
    } else {
      const run = !app.launcher && mayHaveEnvFlag(words)
        ? { ...whole, words: await (await import("./env_flags.ts")).applyFreeEnvFlags(app, words) }
        : whole;
      request = await requestOf(app, run);
      await respond(app, request, { ...run, streams: styledAs(request.builtIns, streams) }, outcome);
    }
    return outcome;
  } catch (error) {
    return { ...outcome, ...await report(app, request, error, streams) };
  }
}
