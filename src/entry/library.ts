// The two functions that a package author calls.
import { COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import type { MagicliOptions, RunOptions } from "../base/config.ts";
import { checkStandIns, toSettings } from "../command/settings.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { runtime } from "../host/runtime.ts";
import { fail, type Outcome } from "../io/outcome.ts";
import { processStreams, streamsOf } from "../io/streams.ts";
import { load } from "../load/load.ts";
import { loadConfigured, mainScript, targetAt } from "../load/main_script.ts";
import { type Run, runApp } from "../pipeline/run.ts";
import { signaturesOf } from "../signature/cached_signatures.ts";
import { guardEarlyOutput, mayBeForProgram } from "./early_output.ts";
import { finish } from "./exit.ts";
import "./dependencies.ts";

let onPurpose: Run["onPurpose"];
let isStarted = false;

// The program's own top level runs before it calls magicli(), so this is the only moment to catch what that prints.
if (mayBeForProgram(runtime.args()) && !(COMMAND_RUNNING in globalThis)) {
  onPurpose = guardEarlyOutput(runtime.args());
  runtime.later(0, () => isStarted || onPurpose!(false));
}

/** Without `standIns`, the tool has the process to itself. */
async function start(options: MagicliOptions, standIns?: RunOptions): Promise<Outcome> {
  let streams = standIns === undefined ? processStreams() : streamsOf();
  try {
    if (standIns !== undefined) {
      // The stand-in for stderr is taken first, so that a mistake in any other is reported there.
      checkStandIns({ stderr: standIns?.stderr });
      streams = streamsOf({ stderr: standIns?.stderr });
      checkStandIns(standIns);
      streams = streamsOf(standIns);
    }
    // What was printed before magicli was imported may lack a line end, and would swallow the first line of an answer to Tab.
    if (!standIns && runtime.args()[0] === COMPLETE_FLAG) await streams.stdout.write("\n");
    const settings = toSettings(options);
    const module = await loadConfigured(options, standIns !== undefined);
    const beside = options.with && await load(await targetAt(String(options.with), mainScript(), "with"));
    const wiring = beside ? await (await import("./open_wiring.ts")).openWiring(beside, streams) : undefined;
    const serve: Run["serve"] = async (app, names, flags) =>
      (await import("../mcp/sdk.ts")).serveWithSdk(app, { names, flags }, streams);
    const run = {
      words: standIns?.args ?? runtime.args(),
      streams,
      serve,
      onPurpose: standIns ? undefined : onPurpose,
    };
    return await runApp({ module, settings, wiring, signatures: signaturesOf(module, streams) }, run);
  } catch (error) {
    return await fail(error, streams);
  }
}

/**
 * Turns a module into this process's command-line tool, and sets the exit status.
 *
 * With no `module` or `modulePath`, it exposes the main script's own exports, or else the entry of the package around
 * the main script. It returns at once and gives no promise: a module that awaited its own import would never finish
 * loading.
 *
 * @example At the foot of the module itself
 * ```ts
 * import { magicli } from "@magicli/core";
 *
 * export const sum = (a: number, b: number): number => a + b;
 *
 * if (import.meta.main) magicli();
 * ```
 *
 * @param options What to expose, and how.
 */
export function magicli(options: MagicliOptions = {}): void {
  // The command is already exposing this module, and the command line is meant for that.
  if (COMMAND_RUNNING in globalThis) return;
  isStarted = true;
  onPurpose ??= guardEarlyOutput([]);
  finish(start(options));
}

/**
 * Runs one command line against a module, to test or embed a CLI. It never exits the process or sets its status.
 *
 * @example Test a command
 * ```ts
 * import { run } from "@magicli/core";
 *
 * let output = "";
 * const status = await run({
 *   module: { sum: (a: number, b: number) => a + b },
 *   args: ["sum", "4", "2"],
 *   stdout: { write: (text) => output += text },
 * });
 *
 * if (status !== 0 || output !== "6\n") throw new Error(output);
 * ```
 *
 * @param options They must name a `module`, or a `modulePath` that is not the main script.
 * @returns The exit status: 0, 1 for a failure, 2 for a usage error, or the code that the function set.
 */
export async function run(options: RunOptions = {}): Promise<number> {
  const before = runtime.exitCode;
  const { status } = await start(options, options);
  const set = runtime.exitCode === before ? 0 : runtime.exitCode;
  if (set) runtime.exitCode = before;
  return set || status;
}
