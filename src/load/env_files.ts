// The variables of `--env-file`. Node's own parser reads the format.
import { orNothing, UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { readEnv } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { decodeText } from "../io/decode.ts";

function envFileText(path: string): string {
  const bytes = orNothing(() => runtime.files.readBytes(path));
  if (!bytes) throw new UsageError(`Cannot read the file ${quote(path)}, which --env-file names.`);
  return decodeText(bytes, `The file ${quote(path)}`).replace(/\r\n?/g, "\n");
}

/** The variables in one file. */
export function readEnvFile(path: string): Record<string, string> {
  const { parseEnv } = runtime.builtIn<Partial<typeof import("node:util")>>("util");
  if (!parseEnv) throw new UsageError("Reading a .env file needs Node 20.12 or later.");
  return parseEnv(envFileText(path)) as Record<string, string>;
}

/** A later file wins over an earlier one. What the real environment has is left out, so that wins over all. */
export function readEnvFiles(paths: string[]): Record<string, string> {
  const entries = paths.flatMap((path) => Object.entries(readEnvFile(path)));
  return Object.fromEntries(entries.filter(([name]) => readEnv(name) === undefined));
}
