// Asks the person at the terminal. Questions go to stderr, so that stdout stays the command's own.
import type * as Clack from "@clack/prompts";
import { Cancelled } from "../base/errors.ts";
import { withoutSecrets } from "../base/secrets.ts";
import { escapeControls } from "../base/text.ts";
import { loadLibrary, prepareLibrary } from "../host/libraries.ts";
import { hasPerson } from "../host/terminal.ts";
import { announce } from "../host/user_output.ts";
import { type Keyboard, openKeyboard } from "./keyboard.ts";
import type { Streams } from "./streams.ts";

export interface Choice {
  value: string;
  label: string;
  hint?: string;
}

/** Says what is wrong with an answer, if anything. */
export type Check = (answer: string) => Promise<string | undefined>;

const shown = (question: string): string => escapeControls(withoutSecrets(question));

export const canAsk = ({ ownsProcess }: Streams): boolean => Boolean(ownsProcess) && hasPerson();

/** `onEnd` is the answer that Ctrl-D stands for. Without it, Ctrl-D cancels. */
async function ask<T>(prompt: (clack: typeof Clack, keyboard: Keyboard) => Promise<T | symbol>, onEnd?: T): Promise<T> {
  await prepareLibrary("@clack/prompts");
  const clack = loadLibrary<typeof Clack>("@clack/prompts");
  announce();
  const keyboard = openKeyboard();
  const answer = await prompt(clack, keyboard).finally(keyboard.close);
  if (typeof answer !== "symbol") return answer;
  if (keyboard.hasEnded && onEnd !== undefined) return onEnd;
  throw new Cancelled();
}

/** What the library needs to ask for one line of text. */
function lineSettings(question: string, keyboard: Keyboard): Clack.TextOptions {
  const validate = () =>
    keyboard.hasMoreLines ? "An answer is one line, so the others that came were left out." : undefined;
  return { message: shown(question), validate, input: keyboard.input, output: keyboard.output };
}

/** An answer needs Enter, and only `y` or `yes` is a yes. */
export async function askYesOrNo(question: string): Promise<boolean> {
  const answer = await ask<string>((clack, keyboard) => clack.text(lineSettings(`${question} [y/N]`, keyboard)), "");
  return /^\s*y(es)?\s*$/i.test(answer ?? "");
}

export function askChoice(question: string, choices: Choice[]): Promise<string> {
  const options = choices.map(({ value, label, hint }) => ({
    value,
    label: escapeControls(label),
    hint: hint && escapeControls(hint),
  }));
  return ask<string>((clack, { input, output }) =>
    clack.select({ message: shown(question), options, maxItems: 15, input, output })
  );
}

/** Asks until `check` finds nothing wrong. A secret is not shown as it is typed. */
export async function askText(question: string, check: Check, isSecret = false): Promise<string> {
  const answerAfter = async (problem?: string): Promise<string> => {
    const answer = await ask<string | undefined>((clack, keyboard) => {
      if (problem) keyboard.output.write(`${shown(problem)}\n`);
      const settings = lineSettings(question, keyboard);
      return isSecret ? clack.password({ ...settings, mask: "", clearOnError: true }) : clack.text(settings);
    }) ?? "";
    const fault = await check(answer);
    return fault ? await answerAfter(fault) : answer;
  };
  return await answerAfter();
}
