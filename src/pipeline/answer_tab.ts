// Answers a press of Tab. That calls nothing, but for the export that a parameter's `@complete` tag names.

import type { Binding } from "../args/matching/binding.ts";
import { understand } from "../args/matching/understand.ts";
import type { Command } from "../base/command_model.ts";
import type { App } from "../command/app.ts";
import { candidatesFor, type Completer } from "../describe/complete.ts";
import { type Question, readQuestion, writeAnswer } from "../describe/shell_line.ts";
import { linesIn } from "../formats/lines.ts";
import { runtime } from "../host/runtime.ts";
import { takeOutput } from "../host/user_output.ts";
import { streamsOf } from "../io/streams.ts";
import { callCommand } from "./call_command.ts";

const PATIENCE_MS = 5000;

/** The typed options that a command has too, as words of a line. Those that name a file or standard input are left out. */
function wordsFor({ forms }: Command, typed: Binding | undefined): string[] {
  const names = new Set(forms.flatMap(({ options }) => options.map(({ name }) => name)));
  return [...typed?.inputs ?? []].flatMap(([option, inputs]) =>
    inputs.flatMap(({ path, raw }) => {
      const name = [path.length ? path.join(".") : option.name, [option.name, ...path].join(".")]
        .find((each) => names.has(each.split(".")[0]));
      const value = "text" in raw ? raw.text : "on" in raw ? raw.on : undefined;
      return name && value !== undefined ? `--${name}=${value}` : [];
    })
  );
}

async function valuesOf(app: App, name: string, typed: Binding | undefined): Promise<string[]> {
  const { command } = await understand(app, name.split("."));
  if (!command) return [];
  const request = await understand(app, [...name.split("."), ...wordsFor(command, typed)]);
  let printed = "";
  const streams = streamsOf({ stdin: "", stdout: { write: (text) => printed += text }, stderr: { write: () => {} } });
  await callCommand(app, { ...request, builtIns: { json: true } }, streams, { status: 0 });
  return linesIn(printed).flatMap((line) => JSON.parse(line)).filter((value) => typeof value !== "object").map(String);
}

/** What it prints, how it fails and how long it takes are nothing that a person who pressed Tab wants to see. */
function completerFor(app: App): Completer {
  return async (name, typed) => {
    const stopMuting = takeOutput(() => true);
    const tooLate = new Promise<string[]>((resolve) => runtime.later(PATIENCE_MS, () => resolve([])));
    return await Promise.race([valuesOf(app, name, typed), tooLate]).catch(() => []).finally(stopMuting);
  };
}

/** `words` are those of the question that are for this tool. */
export async function answerTab(app: App, question: Question, words: string[], canServe = false): Promise<string> {
  return writeAnswer(
    await candidatesFor(app, words, question.current, { complete: completerFor(app), canServe }),
    question,
  );
}

/** `args` are what a completion script passes to a tool of its own. */
export function answerToolsTab(app: App, args: readonly string[], canServe: boolean): Promise<string> {
  const question = readQuestion(args);
  return answerTab(app, question, question.words, canServe);
}
