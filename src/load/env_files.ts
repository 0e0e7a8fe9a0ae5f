// The variables of `--env-file`. Node's own parser reads the format.
import { UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { disk } from "../host/files.ts";
import { toUrl } from "../host/paths.ts";
import { readEnv } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";

/** A later file wins over an earlier one. What the real environment has is left out, so that wins over all. */
export function readEnvFiles(paths: string[]): Record<string, string> {
  const { parseEnv } = runtime.builtIn<Partial<typeof import("node:util")>>("util");
  if (!parseEnv) throw new UsageError("--env-file needs Node 20.12 or later.");
  const entries = paths.flatMap((path) => {
    const text = disk.text(toUrl(path));
    if (text === undefined) throw new UsageError(`Cannot read the file ${quote(path)}, which --env-file names.`);
    return Object.entries(parseEnv(text)) as [string, string][];
  });
  return Object.fromEntries(entries.filter(([name]) => readEnv(name) === undefined));
}
