// Answers the completion script of `magicli` itself: first targets, then what the target offers.
import { targetIndex } from "../args/built_ins.ts";
import { openApp } from "../command/app.ts";
import { toSettings } from "../command/settings.ts";
import { builtInCandidates, candidatesFor } from "../describe/complete.ts";
import { type Candidate, expandHome, readQuestion, writeAnswer } from "../describe/shell_line.ts";
import { disk, isFolder } from "../host/files.ts";
import { asFolder, toUrl } from "../host/paths.ts";
import { canRunDeno } from "../host/permissions.ts";
import { handover } from "../host/installation.ts";
import type { Sink } from "../io/streams.ts";
import { load } from "../load/load.ts";
import { isSourceFile } from "../load/manifest.ts";
import { restart, SANDBOX_DENIES } from "../load/restart.ts";
import { findTarget } from "../load/target.ts";
import { findSwcFolder } from "../swc/swc_location.ts";

function targetCandidates(current: string): Candidate[] {
  const folder = current.slice(0, current.lastIndexOf("/") + 1);
  const url = asFolder(toUrl(expandHome(folder) || "."));
  const names = disk.names(url)
    .filter((name) => (folder + name).startsWith(current) && (name[0] !== "." || current.length > folder.length));
  return names.flatMap((name) => {
    if (isFolder(toUrl(name, url))) return { word: `${folder}${name}/` };
    return isSourceFile(name) && !/\.d\.[cm]?ts$/.test(name) ? { word: folder + name } : [];
  });
}

/** `args` is the whole command line, and `entry` the module that a restart begins at. Resolves to the exit status. */
export async function completeMagicli(args: readonly string[], entry: string, stdout: Sink): Promise<number> {
  const question = readQuestion(args.slice(1));
  const { words, current } = question;
  const settings = toSettings({});
  const index = targetIndex(words);
  if (index < 0) {
    await stdout.write(
      writeAnswer(current[0] === "-" ? builtInCandidates(settings, current) : targetCandidates(current), question),
    );
    return 0;
  }

  // Pressing Tab runs the target's top level, so that may read but not act.
  const target = findTarget(expandHome(words[index]));
  if (!handover && canRunDeno()) {
    const sandbox = { swcFolder: await findSwcFolder() };
    return await restart({ entry, specifier: target.specifier, args, sandbox });
  }
  for (const name of SANDBOX_DENIES) Deno.permissions.revokeSync({ name });
  const app = openApp({ module: await load(target), settings }, () => {});
  await stdout.write(writeAnswer(await candidatesFor(app, words.toSpliced(index, 1), current), question));
  return 0;
}
