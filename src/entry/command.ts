/**
 * The `magicli` command as a function, for `@magicli/cli` to call.
 *
 * @module
 */
import { COMPLETE_FLAG, targetIndex } from "../args/matching/built_ins.ts";
import { UsageError } from "../base/errors.ts";
import { type BuiltIns, formatOf } from "../base/flags.ts";
import { openApp, type Setup } from "../command/app.ts";
import { toSettings } from "../command/settings.ts";
import {
  CARRIES_LIBRARIES,
  COMMAND_RUNNING,
  handover,
  IS_BUNDLED,
  OWN_FOLDER,
  takeHandover,
  VERSION,
} from "../host/installation.ts";
import { runtime } from "../host/runtime.ts";
import { fail, type Outcome } from "../io/outcome.ts";
import { processStreams, type Streams, styledAs } from "../io/streams.ts";
import { load, loadBeside } from "../load/load.ts";
import { currentSituation, type Plan, planFor } from "../load/plan.ts";
import { refuseScript } from "../load/scripts/refuse_script.ts";
import { findTarget, type Target, targetOf } from "../load/target.ts";
import { type Run, runApp } from "../pipeline/run.ts";
import { signaturesOf } from "../signature/cached_signatures.ts";
import type { OwnFlags } from "./before_target.ts";
import { guardEarlyOutput } from "./early_output.ts";
import { finish } from "./exit.ts";

const PROGRAM = "magicli";
const settings = toSettings({});
/** Where a restart begins. In a bundle, this module is part of a chunk that starts nothing. */
const ENTRY = CARRIES_LIBRARIES ? runtime.mainModule() : OWN_FOLDER + (IS_BUNDLED ? "command.js" : "entry/command.ts");

/** A command line that names a target. */
interface Line {
  /** What stands before the target. */
  flags: OwnFlags;
  /** The target as it was written. */
  typed: string;
  target: Target;
  plan: Plan;
  /** The file of `--with`. */
  beside?: Target;
  /** The words after the target. */
  rest: string[];
}

/** What `magicli` itself has to say, with no target. */
async function aboutItself(builtIns: BuiltIns, streams: Streams): Promise<string> {
  if (builtIns.help) {
    return (await import("../describe/own_help.ts")).ownHelp(styledAs(builtIns, streams).stdout, builtIns.isBrief);
  }
  if (builtIns.version) return `${VERSION}\n`;
  if (builtIns.completion === undefined) throw (await import("./before_target.ts")).misplaced("No module is named.");
  return (await import("../describe/scripts.ts")).completionScript(builtIns.completion, PROGRAM);
}

/** Resolves to the exit status if another process has run the target. */
async function runElsewhere({ target, plan, flags }: Line, args: readonly string[]): Promise<number | undefined> {
  if (handover.isRestarted) return undefined;
  const env = flags.envFiles.length
    ? (await import("../load/env_files.ts")).readEnvFiles(flags.envFiles, flags.given.encoding)
    : {};
  if (flags.sandbox) {
    const { runSandboxed } = await import("./sandbox.ts");
    return await runSandboxed({ entry: ENTRY, target, args }, flags, env);
  }
  if (plan.restarts) {
    const { restart } = await import("../load/restart/restart.ts");
    return await restart({ entry: ENTRY, target, args, prepare: () => ({ env }) });
  }
  for (const [name, value] of Object.entries(env)) runtime.setEnv(name, value);
}

/** Loads the target, and before it the file of `--with`, which may set up what the target needs. */
async function setupOf({ target, plan, beside, typed }: Line, streams: Streams): Promise<Setup> {
  const wiring = beside &&
    await (await import("./open_wiring.ts")).openWiring(await loadBeside(beside, target, plan), streams);
  const module = await load(target, plan);
  return { module, settings, wiring, signatures: signaturesOf(module, streams), launcher: [PROGRAM, typed] };
}

async function runCode(line: Line, streams: Streams): Promise<Outcome> {
  const { flags, rest } = line;
  const [builtIns, tokens] = (await import("./before_target.ts")).lineForCode(flags, rest, settings);
  const { compileEvaluation } = await import("./code/compile.ts");
  const evaluation = flags.code === undefined ? undefined : await compileEvaluation(flags.code);
  guardEarlyOutput(runtime.args())(formatOf(builtIns) !== undefined);

  const { Session } = await import("./code/session.ts");
  const session = new Session(openApp(await setupOf(line, streams)), builtIns, tokens, styledAs(builtIns, streams));
  return await session.whileOpen(async () =>
    evaluation ? await session.run(evaluation) : await (await import("./code/console.ts")).openConsole(session, streams)
  );
}

async function runBuild({ target, beside, plan, flags }: Line, output: string, streams: Streams): Promise<Outcome> {
  const { build } = await import("../builder/build.ts");
  const { platform, includes, externals = [], given } = flags;
  await build(
    target,
    { output, platform, includes, externals, withMcp: given.mcp, wiring: beside && { file: beside, plan } },
    streams,
  );
  return { status: 0 };
}

async function runCommand(line: Line, streams: Streams): Promise<Outcome> {
  const { typed, flags, rest: words } = line;
  const channel = flags.given.mcp ? (await import("../mcp/channel.ts")).channelOf(streams) : undefined;
  const onPurpose = guardEarlyOutput(channel ? [] : runtime.args());
  const serve: Run["serve"] = async (app, names, flags) => {
    if (!channel) throw new UsageError(`--mcp comes before the module, as in: magicli --mcp ${typed}`);
    return await (await import("../mcp/sdk.ts")).serveWithSdk(app, { names, flags }, streams, channel);
  };
  return await runApp(await setupOf(line, streams), { words, streams, given: flags.given, onPurpose, serve });
}

async function start(words: readonly string[], streams: Streams): Promise<Outcome> {
  if (words[0] === COMPLETE_FLAG) {
    const { completeMagicli } = await import("./completion.ts");
    return { status: await completeMagicli(words, ENTRY, streams.stdout) };
  }
  const index = targetIndex(words);
  const before = index < 0 ? words : words.slice(0, index);
  const flags: OwnFlags = before.length
    ? (await import("./before_target.ts")).readOwnFlags(before, settings)
    : { given: {}, envFiles: [], includes: [] };
  if (index < 0) {
    await streams.stdout.write(await aboutItself(flags.given, streams));
    return { status: 0 };
  }
  const rest = words.slice(index + 1);
  // `--mcp ./mod.ts --help` is a person's question, not a host's.
  if (flags.given.help || rest.some((word) => word === "--help" || word === "-h")) delete flags.given.mcp;
  if (flags.build && flags.sandbox) throw new UsageError("--build can't run in a sandbox.");
  if (flags.build && rest.length) throw new UsageError("--build takes a target, and nothing after it.");

  const typed = words[index];
  if (before.at(-1) === "--env-file") (await import("./before_target.ts")).refuseEnvFileAsTarget(typed);
  const target = handover.sandboxed ? targetOf(handover.sandboxed) : await findTarget(typed);
  const beside = flags.wiring === undefined ? undefined : await findTarget(flags.wiring);
  const hasCompany = beside !== undefined || flags.opensConsole || flags.code?.includes("import");
  const plan = await planFor(target, { ...currentSituation(), hasCompany });
  if (!handover.isRestarted) await refuseScript(target, plan);
  if (beside && !handover.isRestarted) await refuseScript(beside, plan);

  const line = { flags, typed, target, beside, plan, rest };
  const status = await runElsewhere(line, words);
  if (status !== undefined) return { status };
  runtime.hideArgs();
  if (flags.build) return await runBuild(line, flags.build, streams);
  if (flags.code !== undefined || flags.opensConsole) return await runCode(line, streams);
  return await runCommand(line, streams);
}

/**
 * Runs the `magicli` command on this process's arguments, and sets the exit status.
 *
 * @example A script that is the command
 * ```ts ignore
 * import { main } from "@magicli/core/cli";
 *
 * main();
 * ```
 */
export function main(): void {
  takeHandover();
  Object.defineProperty(globalThis, COMMAND_RUNNING, { value: true });
  const streams = processStreams();
  finish(
    start(runtime.args(), streams).catch((error) => fail(error, streams, { helpCommand: `${PROGRAM} --help` })),
    true,
  );
}

// A restart under a target's own configuration begins here.
if (import.meta.main) main();
