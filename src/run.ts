// The pipeline: a loaded module and a command line become output and an exit status.
import { builtInFlags, type BuiltIns, COMPLETE_FLAG, leadingWords, takeBuiltIns } from "./args/built_ins.ts";
import { bindBest } from "./args/overloads.ts";
import { type Token, tokenize } from "./args/tokens.ts";
import type { Command } from "./base/command.ts";
import { UsageError } from "./base/errors.ts";
import { shellWord } from "./base/text.ts";
import { type Entry, isRunnable, locate } from "./command/catalog.ts";
import { type Cli, openCli, type Setup } from "./command/cli.ts";
import { readCommands } from "./command/command.ts";
import { readEnv } from "./host/permissions.ts";
import { hooksAround, invoke } from "./invoke.ts";
import { printResult } from "./io/output.ts";
import { report, statusOf } from "./io/report.ts";
import { Stdin } from "./io/stdin.ts";
import { ClosedPipe, type Streams } from "./io/streams.ts";

export interface Outcome {
  status: number;
  /** A function ran, so what it started may still be at work. */
  called?: boolean;
  /** Nobody reads the output any more. */
  closed?: boolean;
}

/** What the command line asks for. Without a `command`, the entry is a group, or a root that can't be called. */
interface Request {
  entry: Entry;
  command?: Command;
  builtIns: BuiltIns;
  tokens: Token[];
}

/** Everything that shows a CLI, or says what is not in it, is loaded only when it is needed. */
const describing = () => import("./describe/describe.ts");

async function understand(cli: Cli, words: readonly string[]): Promise<Request> {
  const { catalog, reader, settings } = cli;
  const all = tokenize(words);
  const { start, words: leading } = leadingWords(all, settings);
  const { entry, used } = locate(catalog, leading);
  const [command] = isRunnable(entry) ? await readCommands([entry], reader, settings) : [];
  // A private method is found like any other, and only its source says that it is no command.
  if (isRunnable(entry) && !command) return { entry: catalog.root, builtIns: {}, tokens: all.slice(start) };

  const [before] = takeBuiltIns(all.slice(0, used && start), settings);
  const [after, tokens] = takeBuiltIns(all.slice(used && start + used), settings, command?.forms);
  return { entry, command, builtIns: { ...before, ...after }, tokens };
}

async function call(cli: Cli, request: Request, streams: Streams, outcome: Outcome): Promise<void> {
  const { settings } = cli;
  const { entry, command, builtIns, tokens } = request;
  const { stdin: stdinHook, before } = hooksAround(entry, settings);
  const surroundings = { readEnv, hasHook: Boolean(stdinHook ?? before[0]), builtIns: builtInFlags(settings) };
  let binding;
  try {
    binding = bindBest(command!.forms, tokens, surroundings);
  } catch (error) {
    throw entry === cli.catalog.root ? await (await describing()).orMistypedCommand(cli, tokens, error) : error;
  }

  const { stdout } = streams;
  const stdin = new Stdin(streams.stdin);
  const onMissing = async (): Promise<void> => {
    if (settings.validateRequired) await stdout.write(await (await describing()).help(cli, entry, command, stdout));
  };
  try {
    const result = await invoke({ entry, binding, settings, stdin, onMissing, onCall: () => outcome.called = true });
    const { isTerminal } = stdout;
    await printResult(result, stdout, {
      json: Boolean(builtIns.json),
      isTerminal,
      colors: isTerminal && !Deno.noColor,
    });
  } catch (error) {
    throw stdin.fault ?? error;
  }
  if (stdin.fault) throw stdin.fault;
}

function versionOf({ product, catalog }: Cli, entry = catalog.root): string {
  const version = entry.config.version ?? product.version;
  if (version === undefined) throw new UsageError("There is no version to show: this module is not a package's entry.");
  return `${version}\n`;
}

/** The text that the request asks for, or `undefined` if it asks for a call. */
async function answer(cli: Cli, request: Request, { stdout }: Streams): Promise<string | undefined> {
  const { entry, command, builtIns, tokens } = request;
  const isBare = entry === cli.catalog.root && tokens.every(({ kind }) => kind === "handled");
  if (builtIns.help) return await (await describing()).help(cli, entry, command, stdout);
  if (builtIns.helpJson) return await (await describing()).helpJson(cli, entry);
  if (builtIns.helpMarkdown) return await (await describing()).helpMarkdown(cli, entry);
  if (builtIns.completion !== undefined) return (await describing()).completionScript(builtIns.completion, cli.program);
  if (builtIns.version && (command || isBare)) return versionOf(cli, entry);
  if (command) return undefined;
  if (isBare) return await (await describing()).help(cli, entry, command, stdout);
  throw await (await describing()).noSuchCommand(cli, entry, tokens);
}

/** Reports an error on stderr, and gives the outcome that it stands for. */
export async function fail(error: unknown, { stderr }: Streams, helpCommand?: string): Promise<Outcome> {
  if (error instanceof ClosedPipe) return { status: 0, closed: true };
  try {
    await stderr.write(report(error, helpCommand));
  } catch { /* With no stderr, the status is all that can be said. */ }
  return { status: statusOf(error) };
}

export async function runCli(setup: Setup, words: readonly string[], streams: Streams): Promise<Outcome> {
  const outcome: Outcome = { status: 0 };
  const [helpFlag] = setup.settings.helpFlags;
  let name = "";
  try {
    const cli = openCli(setup, (warning) => streams.stderr.write(`warning: ${warning}\n`));
    if (words[0] === COMPLETE_FLAG) {
      await streams.stdout.write(await (await import("./describe/complete.ts")).completeCli(cli, words.slice(1)));
      return outcome;
    }
    const asksVersion = words.length === 1 && takeBuiltIns(tokenize(words), cli.settings)[0].version;
    if (asksVersion && cli.product.version !== undefined) {
      await streams.stdout.write(versionOf(cli));
      return outcome;
    }
    const request = await understand(cli, words);
    name = request.entry.name.split(" ").filter(Boolean).map((word) => ` ${shellWord(word)}`).join("");
    const text = await answer(cli, request, streams);
    await (text === undefined ? call(cli, request, streams, outcome) : streams.stdout.write(text));
    return outcome;
  } catch (error) {
    const helpCommand = helpFlag && `${setup.invocation ?? shellWord(setup.program)}${name} --${helpFlag}`;
    return { ...outcome, ...await fail(error, streams, helpCommand) };
  }
}
