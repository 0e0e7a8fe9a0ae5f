// `--env-file` in a tool of its own, which has no target for the flag to stand before.

import { isClaimed } from "../args/matching/built_ins.ts";
import { understand } from "../args/matching/understand.ts";
import { UsageError } from "../base/errors.ts";
import { shellWord } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { prepareLibrary } from "../host/libraries.ts";
import { runtime } from "../host/runtime.ts";
import { readEnvFiles } from "../load/env_files.ts";

const isEnvFlag = (word: string): boolean => /^--env-file(=|$)/.test(word);

/** Sets the variables of the files, and gives the rest of the line. */
export function applyEnvFlags(words: readonly string[]): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const isOurs = (word: string, at: number): boolean => at < end && isEnvFlag(word);
  const bare = words.findIndex((word, at) =>
    isOurs(word, at) && !word.includes("=") && /\.env\b/.test(words[at + 1] ?? "")
  );
  if (bare >= 0) {
    throw new UsageError(`The file of --env-file needs an =, as in --env-file=${shellWord(words[bare + 1])}`);
  }
  const paths = words.filter(isOurs).map((word) => word.includes("=") ? word.slice("--env-file=".length) : ".env");
  const encoding = words.findLast((word) => word.startsWith("--encoding="))?.slice("--encoding=".length);
  for (const [name, value] of Object.entries(readEnvFiles(paths, encoding))) runtime.setEnv(name, value);
  return words.filter((word, at) => !isOurs(word, at));
}

/** The same, unless the command has a parameter of that name. */
export async function applyFreeEnvFlags(app: App, words: readonly string[]): Promise<readonly string[]> {
  const { command } = await understand(app, words.filter((word) => !isEnvFlag(word)));
  if (isClaimed("env-file", command?.forms ?? [], app.settings)) return words;
  await prepareLibrary("dotenv");
  return applyEnvFlags(words);
}
