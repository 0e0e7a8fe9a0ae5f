// The variables of `--env-file`. dotenv reads the format.
import type * as Dotenv from "dotenv";
import { orNothing, UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { decodeWhole } from "../formats/decode.ts";
import { loadLibrary } from "../host/libraries.ts";
import { readEnv } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";

/** The variables in one file. */
export function readEnvFile(path: string, encoding?: string): Record<string, string> {
  const bytes = orNothing(() => runtime.files.readBytes(path));
  if (!bytes) throw new UsageError(`Cannot read the file ${quote(path)}, which --env-file names.`);
  const text = decodeWhole(bytes, { title: `The file ${quote(path)}`, encoding });
  return loadLibrary<typeof Dotenv>("dotenv").parse(text);
}

/** A later file wins over an earlier one. What the real environment has is left out, so that wins over all. */
export function readEnvFiles(paths: string[], encoding?: string): Record<string, string> {
  const entries = paths.flatMap((path) => Object.entries(readEnvFile(path, encoding)));
  return Object.fromEntries(entries.filter(([name]) => readEnv(name) === undefined));
}
