// Starts magicli again under a target's own configuration.
import { Failure, orNothing } from "../../base/errors.ts";
import { cacheFile, store } from "../../host/cache_folder.ts";
import { replaceProcess, runChild } from "../../host/deno/hand_over.ts";
import { ownFlags } from "../../host/deno/start_flags.ts";
import { disk } from "../../host/files.ts";
import { type Handover, handover, withHandover } from "../../host/installation.ts";
import { toPath } from "../../host/paths.ts";
import { withRemote } from "../../host/remote.ts";
import { runtime } from "../../host/runtime.ts";
import type { Target } from "../target.ts";
import { projectFlags } from "./project_flags.ts";

export interface Restart {
  /** The URL of the module to start. */
  entry: string;
  target: Target;
  args: readonly string[];
  /** Gets the flags that set the project up, and may add to or replace this process's permissions. */
  prepare?(flags: string[]): Promise<Changes> | Changes;
  /** What Deno writes for this run is not used by one without the same mark. */
  mark?: string;
  /** The new process is stopped after this long. */
  timeoutMs?: number;
}

export interface Changes {
  /** In place of this process's own. */
  permissions?: string[];
  flags?: string[];
  env?: Record<string, string>;
  handover?: Handover;
}

function samePermissions(): string[] {
  const flags = ownFlags();
  if (flags) return flags;
  throw new Failure(
    "This target needs Deno to start again under its project's settings, and the permissions of this run can't be " +
      "passed on exactly.\nGive them as --allow-* and --deny-* flags, or use --sandbox with the flags that you need.",
  );
}

/** Resolves to the exit status, unless the new process takes the place of this one. */
export async function restart({ entry, target, args, prepare, mark = "", timeoutMs }: Restart): Promise<number> {
  let temporary: string | undefined;
  const scratch = (content: string, extension: string): string => {
    const url = cacheFile(mark + content, extension);
    // Deno adds to a lock file, so that is compared by whether it still parses.
    const kept = url && disk.text(url);
    const isKept = kept === content || (extension === ".lock" && orNothing(() => JSON.parse(kept ?? "")));
    const isInCache = url !== undefined && (isKept || store(url, content));
    if (isInCache) return toPath(url);
    temporary ??= runtime.files.makeTemporaryFolder();
    const path = `${temporary}/scratch${extension}`;
    runtime.files.write(path, content);
    return path;
  };
  try {
    const setUp = await withRemote(() => projectFlags(disk, target, scratch));
    const { permissions = samePermissions(), flags = [], env = {}, handover: more } = await prepare?.(setUp) ?? {};
    // It spares reading all of magicli at each start, but then a later import needs a permission to read.
    const readsAll = permissions.some((flag) => /^(-A|--allow-all)$/.test(flag))
      ? ["--unstable-lazy-dynamic-imports"]
      : [];
    const script = withHandover(entry, { located: handover.located, isRestarted: true, ...more });
    // Deno refuses a flag that it is given twice.
    const own = [...new Set([...permissions, ...readsAll, ...flags])].filter((flag) => !setUp.includes(flag));
    const denoArgs = ["run", "--quiet", ...own, ...setUp, script, ...args];
    if (!temporary && !timeoutMs) replaceProcess(runtime.execPath(), denoArgs, env);
    return await runChild(runtime.execPath(), denoArgs, env, timeoutMs);
  } finally {
    if (temporary) runtime.files.remove(temporary);
  }
}
