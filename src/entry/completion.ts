// Answers the completion script of `magicli` itself: first targets, then what the target offers.
import { targetIndex } from "../args/matching/built_ins.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { FLAGS, isBeforeTarget } from "../base/flags.ts";
import { openApp } from "../command/app.ts";
import { toSettings } from "../command/settings.ts";
import { builtInCandidates, flagCandidate } from "../describe/complete.ts";
import { type Candidate, readQuestion, writeAnswer } from "../describe/shell_line.ts";
import { revoke } from "../host/deno/start_flags.ts";
import { disk, isFolder } from "../host/files.ts";
import { handover } from "../host/installation.ts";
import { findLibrary, READING_LIBRARIES } from "../host/libraries.ts";
import { asFolder, expandHome, folderOf, toUrl } from "../host/paths.ts";
import { canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { divertStdout } from "../host/user_output.ts";
import type { Sink } from "../io/streams.ts";
import { load, loadBeside } from "../load/load.ts";
import { currentSituation, planFor } from "../load/plan.ts";
import { isSourceFile } from "../load/resolution/manifest.ts";
import { withoutInstalling } from "../load/restart/project_flags.ts";
import { restart } from "../load/restart/restart.ts";
import { refuseScript } from "../load/scripts/refuse_script.ts";
import { findTarget } from "../load/target.ts";
import { answerTab } from "../pipeline/answer_tab.ts";
import { signaturesOf } from "../signature/cached_signatures.ts";
import { readOwnFlags } from "./before_target.ts";
import { openWiring } from "./open_wiring.ts";

const DENIED = ["write", "net", "run", "ffi"] as const;
const OWN_FLAGS = [
  ...FLAGS.filter(isBeforeTarget).map((flag) => flagCandidate(flag.name, flag)),
  ...["read", "write", "net", "env", "sys", "run", "ffi"].map((name) => ({ word: `--allow-${name}` })),
];
const TIMEOUT_MS = 10_000;

function targetCandidates(current: string): Candidate[] {
  const folder = folderOf(current);
  const url = asFolder(toUrl(expandHome(folder) || "."));
  const names = disk.names(url)
    .filter((name) => (folder + name).startsWith(current) && (name[0] !== "." || current.length > folder.length));
  return names.flatMap((name) => {
    if (isFolder(toUrl(name, url))) return { word: `${folder}${name}/` };
    return isSourceFile(name) && !/\.d\.[cm]?ts$/.test(name) ? { word: folder + name } : [];
  });
}

/** The fence lets no native addon load. A module that imports one mostly needs it only once a function is called. */
function standInForAddons(): void {
  const inert: object = new Proxy(function () {}, {
    get: (target, key) =>
      key === "then" ? undefined : Reflect.get(target, key) ?? (typeof key === "string" ? inert : undefined),
    apply: () => inert,
  });
  const { Module } = runtime.builtIn<{ Module: { _extensions: Record<string, unknown> } }>("module");
  Module._extensions[".node"] = (module: { exports: unknown }) => module.exports = inert;
}

/** `args` is the whole command line, and `entry` the module that a restart begins at. Resolves to the exit status. */
export async function completeMagicli(args: readonly string[], entry: string, stdout: Sink): Promise<number> {
  const question = readQuestion(args.slice(1));
  const { words, current } = question;
  const settings = toSettings({});
  const index = targetIndex(words);
  if (index < 0) {
    const flags = [...builtInCandidates(settings, current), ...OWN_FLAGS];
    await stdout.write(writeAnswer(current[0] === "-" ? flags : targetCandidates(current), question));
    return 0;
  }

  const flags = orUsageError(() => readOwnFlags(words.slice(0, index), settings));
  // The fence of a Tab press lets the target read everything, which someone who asks for a sandbox does not want.
  if (flags instanceof UsageError || flags.sandbox || flags.build || flags.code || flags.opensConsole) return 0;
  const target = await findTarget(expandHome(words[index]));
  if (!handover.isRestarted) await refuseScript(target);
  // Pressing Tab runs the target's top level, so that may read but not act.
  if (!handover.isRestarted && canRunDeno()) {
    // The new process can't fetch these, so it is told where they are.
    for (const library of READING_LIBRARIES) findLibrary(library);
    const flags = [
      ...DENIED.map((name) => `--deny-${name}`),
      "--no-prompt",
      "--cached-only",
      ...withoutInstalling(target),
    ];
    return await restart({ entry, target, args, prepare: () => ({ flags }), timeoutMs: TIMEOUT_MS });
  }
  revoke(DENIED);
  runtime.hideArgs();
  divertStdout();
  if (runtime.name === "deno") standInForAddons();
  const plan = await planFor(target, { ...currentSituation(), hasCompany: flags.wiring !== undefined });
  const beside = flags.wiring && await loadBeside(await findTarget(expandHome(flags.wiring)), target, plan);
  const module = await load(target, plan);
  const app = openApp({
    module,
    settings,
    wiring: beside ? await openWiring(beside) : undefined,
    signatures: signaturesOf(module),
  });
  await stdout.write(await answerTab(app, question, words.slice(index + 1)));
  return 0;
}
