// Starts magicli again under a target's own configuration.
import { cacheFile, store } from "../host/cache_folder.ts";
import { disk } from "../host/files.ts";
import { toPath } from "../host/paths.ts";
import { isAllowed } from "../host/permissions.ts";
import { replaceProcess, runChild } from "../host/process.ts";
import { withRemote } from "../host/remote.ts";
import { RESTART_VARIABLE } from "../host/installation.ts";
import { projectFlags } from "./project_flags.ts";

export interface Restart {
  /** The URL of the module to start. */
  entry: string;
  specifier: string;
  args: readonly string[];
  /** For completion: the target may read but not act. As magicli can't fetch swc there, it is told where it is. */
  sandbox?: { swcFolder?: string };
}

const PERMISSIONS = ["read", "write", "net", "env", "sys", "run", "ffi", "import"] as const;
export const SANDBOX_DENIES = ["write", "net", "run", "ffi"] as const;
const SANDBOX_TIMEOUT_MS = 10_000;

/** The new process gets no permission that this one lacks. */
function permissionFlags(sandboxed: boolean): string[] {
  const denied: readonly string[] = sandboxed ? SANDBOX_DENIES : [];
  const granted = PERMISSIONS.filter((name) => !denied.includes(name) && isAllowed({ name }));
  if (granted.length === PERMISSIONS.length) return ["--allow-all"];
  return [
    ...granted.map((name) => `--allow-${name}`),
    ...(granted.includes("env") ? [] : [`--allow-env=${RESTART_VARIABLE}`]),
    ...denied.map((name) => `--deny-${name}`),
    ...(sandboxed ? ["--no-prompt", "--cached-only"] : []),
  ];
}

/** Resolves to the exit status, unless the new process takes the place of this one. */
export async function restart({ entry, specifier, args, sandbox }: Restart): Promise<number> {
  const temporary: string[] = [];
  const scratch = (content: string, extension: string): string => {
    const url = cacheFile(content, extension);
    // Deno adds to a lock file, so that is compared by whether it still parses.
    const kept = url && disk.text(url);
    if (url && (kept === content || (extension === ".lock" && isJson(kept)) || store(url, content))) return toPath(url);
    temporary.push(Deno.makeTempFileSync({ prefix: "magicli-", suffix: extension }));
    Deno.writeTextFileSync(temporary.at(-1)!, content);
    return temporary.at(-1)!;
  };
  try {
    const flags = await withRemote(() => projectFlags(disk, specifier, scratch));
    const denoArgs = ["run", "--quiet", ...permissionFlags(Boolean(sandbox)), ...flags, entry, ...args];
    const env = { [RESTART_VARIABLE]: JSON.stringify(sandbox ?? {}) };
    if (sandbox) return await runChild(Deno.execPath(), denoArgs, env, SANDBOX_TIMEOUT_MS);
    if (!temporary.length) replaceProcess(Deno.execPath(), denoArgs, env);
    return await runChild(Deno.execPath(), denoArgs, env);
  } finally {
    temporary.forEach((path) => Deno.removeSync(path));
  }
}

function isJson(text: string | undefined): boolean {
  try {
    return Boolean(JSON.parse(text ?? ""));
  } catch {
    return false;
  }
}
