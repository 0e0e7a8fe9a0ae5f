// Holds back what a module prints as it loads, which must not end up in output that a program reads. Whether the
// command line asks for such output is known only after the module has loaded.
import { divertStdout, holdStdout, watchProcess } from "../host/user_output.ts";
import type { Run } from "../pipeline/run.ts";

const FOR_PROGRAMS = ["--help-json", "--help-markdown", "--mcp", "--completion"];

export const mayBeForProgram = (words: readonly string[]): boolean =>
  words.some((word) => FOR_PROGRAMS.includes(word) || word.startsWith("--completion="));

/** To be called before the module runs. Only the first call of what it returns counts. */
export function guardEarlyOutput(words: readonly string[]): NonNullable<Run["onPurpose"]> {
  watchProcess();
  let release = mayBeForProgram(words) ? holdStdout() : undefined;
  return (isForProgram) => {
    release?.(isForProgram ? "stderr" : "stdout");
    if (release && isForProgram) divertStdout();
    release = undefined;
  };
}
