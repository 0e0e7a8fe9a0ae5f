/**
 * The `magicli` command as a function, for `@magicli/cli` to call.
 *
 * @module
 */
import { COMPLETE_FLAG, takeBuiltIns, targetIndex } from "../args/built_ins.ts";
import { tokenize } from "../args/tokens.ts";
import { UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { toSettings } from "../command/settings.ts";
import { disk } from "../host/files.ts";
import { COMMAND_RUNNING, handover, IS_BUNDLED, takeHandover, VERSION } from "../host/installation.ts";
import { canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { type Streams, streamsOf } from "../io/streams.ts";
import { load } from "../load/load.ts";
import { needsRestart } from "../load/restart/project_flags.ts";
import { findTarget } from "../load/target.ts";
import { fail, type Outcome, runApp } from "../pipeline/run.ts";
import { finish } from "./exit.ts";

const PROGRAM = "magicli";
const settings = toSettings({});
/** Where a restart begins. In a bundle, this module is part of a chunk that starts nothing. */
const ENTRY = IS_BUNDLED ? runtime.mainModule() : import.meta.url;

/** What `magicli` itself has to say, with no target. */
async function aboutItself(words: readonly string[], { stdout }: Streams): Promise<string> {
  const [builtIns, tokens] = takeBuiltIns(tokenize(words), settings);
  if (builtIns.help) return (await import("../describe/own_help.ts")).ownHelp(stdout);
  if (builtIns.version) return `${VERSION}\n`;
  if (builtIns.completion !== undefined) {
    return (await import("../describe/scripts.ts")).completionScript(builtIns.completion, PROGRAM);
  }
  const stray = tokens.find((token) => token.kind === "flag");
  const problem = stray ? `${quote(stray.word)} is not an option of magicli itself.` : "No module is named.";
  throw new UsageError(`${problem} The module comes first, as in: magicli ./mod.ts sum --a=4 --b=2`);
}

async function start(words: readonly string[], streams: Streams): Promise<Outcome> {
  if (words[0] === COMPLETE_FLAG) {
    const { completeMagicli } = await import("./completion.ts");
    return { status: await completeMagicli(words, ENTRY, streams.stdout) };
  }
  const index = targetIndex(words);
  const flags = words.slice(0, index).filter((word) => word !== "--");
  if (index < 0 || takeBuiltIns(tokenize(flags), settings)[1].some(({ kind }) => kind !== "handled")) {
    await streams.stdout.write(await aboutItself(index < 0 ? words : flags, streams));
    return { status: 0 };
  }
  const target = await findTarget(words[index]);
  if (!handover.isRestarted && canRunDeno() && needsRestart(disk, target)) {
    const { restart } = await import("../load/restart/restart.ts");
    return { status: await restart({ entry: ENTRY, target, args: words }) };
  }
  const setup = { module: await load(target), settings, launcher: [PROGRAM, words[index]] };
  return await runApp(setup, [...flags, ...words.slice(index + 1)], streams);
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
  const streams = streamsOf();
  const work = start(runtime.args(), streams).catch((error) => fail(error, streams, `${PROGRAM} --help`));
  // Loading the module may have started timers or servers. They matter only to a function that was called.
  finish(work, ({ called, closed }) => closed || !called);
}

// A restart under a target's own configuration begins here.
if (import.meta.main) main();
