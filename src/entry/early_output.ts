// Holds back what a module prints as it loads, which must not end up in output that a program reads. Whether the
// command line asks for such output is known only after the module has loaded.
import { COMPLETE_FLAG } from "../args/matching/built_ins.ts";
import { flagNamed } from "../base/flags.ts";
import type { Cancel } from "../host/interface.ts";
import { takeStdoutDescriptor } from "../host/stdout_descriptor.ts";
import { divertStdout, holdStdout, watchProcess } from "../host/user_output.ts";
import type { Run } from "../pipeline/run.ts";

const FOR_PROGRAMS = ["--help-json", "--help-markdown", "--mcp", "--completion", COMPLETE_FLAG];

const isFormatFlag = (word: string): boolean =>
  word.startsWith("--") && flagNamed(word.slice("--".length))?.role === "format";

export const mayBeForProgram = (words: readonly string[]): boolean =>
  words.some((word) => FOR_PROGRAMS.includes(word) || word.startsWith("--completion=") || isFormatFlag(word));

/** To be called before the module runs. What it returns is to be told what the output is for, once that is known. */
export function guardEarlyOutput(words: readonly string[]): NonNullable<Run["onPurpose"]> {
  watchProcess();
  const take = (): Cancel | undefined =>
    words.some(isFormatFlag) && !words.includes("--mcp") ? takeStdoutDescriptor() : undefined;
  let release = mayBeForProgram(words) ? holdStdout() : undefined;
  let giveBack = take();
  return (isForProgram) => {
    if (!isForProgram) giveBack?.();
    giveBack = isForProgram ? giveBack ?? take() : undefined;
    release?.(isForProgram ? "stderr" : "stdout");
    release = undefined;
    if (isForProgram) divertStdout();
  };
}
