// Asks the person at the terminal. Questions go to stderr, so that stdout stays the command's own.
import type * as Clack from "@clack/prompts";
import { Cancelled } from "../base/errors.ts";
import { withoutSecrets } from "../base/secrets.ts";
import { escapeControls } from "../base/text.ts";
import { loadLibrary, prepareLibrary } from "../host/libraries.ts";
import { terminalStreams } from "../host/terminal.ts";
import { announce } from "../host/user_output.ts";

export interface Choice {
  value: string;
  label: string;
  hint?: string;
}

/** Says what is wrong with an answer, if anything. */
export type Check = (answer: string) => string | undefined;

const shown = (question: string): string => escapeControls(withoutSecrets(question));

async function ask<T>(prompt: (clack: typeof Clack, streams: Clack.CommonOptions) => Promise<T | symbol>): Promise<T> {
  await prepareLibrary("@clack/prompts");
  const clack = loadLibrary<typeof Clack>("@clack/prompts");
  announce();
  const answer = await prompt(clack, terminalStreams());
  if (typeof answer === "symbol") throw new Cancelled();
  return answer;
}

/** The answer is No unless the person chooses Yes. */
export function askYesOrNo(question: string): Promise<boolean> {
  return ask<boolean>((clack, streams) => clack.confirm({ message: shown(question), initialValue: false, ...streams }));
}

export function askChoice(question: string, choices: Choice[]): Promise<string> {
  const options = choices.map(({ value, label, hint }) => ({
    value,
    label: escapeControls(label),
    hint: hint && escapeControls(hint),
  }));
  return ask<string>((clack, streams) => clack.select({ message: shown(question), options, maxItems: 15, ...streams }));
}

/** Asks until `check` finds nothing wrong. A secret is not shown as it is typed. */
export async function askText(question: string, check: Check, isSecret = false): Promise<string> {
  const settings = { message: shown(question), validate: (answer = "") => check(answer) };
  const answer = await ask<string>((clack, streams) =>
    isSecret
      ? clack.password({ ...settings, mask: "", clearOnError: true, ...streams })
      : clack.text({ ...settings, ...streams })
  );
  return answer ?? "";
}
