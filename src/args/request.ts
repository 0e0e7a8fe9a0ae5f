// What a command line asks for.
import type { Command } from "../base/command.ts";
import { type App, productOf } from "../command/app.ts";
import { type Entry, isRunnable, locate } from "../command/catalog.ts";
import { readCommands } from "../command/command.ts";
import { type BuiltIns, leadingWords, takeBuiltIns } from "./built_ins.ts";
import { type Token, tokenize } from "./tokens.ts";

export interface Request {
  entry: Entry;
  /** Missing for a group, and for a root that can't be called. */
  command?: Command;
  builtIns: BuiltIns;
  /** What follows the command's name. */
  tokens: Token[];
}

export async function understand(app: App, words: readonly string[]): Promise<Request> {
  const { catalog, signatures, settings } = app;
  const all = tokenize(words);
  if (words.length === 1) {
    const [builtIns, tokens] = takeBuiltIns(all, settings);
    if (builtIns.version && productOf(app).version !== undefined) return { entry: catalog.root, builtIns, tokens };
  }

  const { start, words: leading } = leadingWords(all, settings);
  const { entry, used } = locate(catalog, leading);
  const [command] = isRunnable(entry) ? await readCommands([entry], signatures, settings) : [];
  // A private method is found like any other, and only its source says that it is no command.
  if (isRunnable(entry) && !command) return { entry: catalog.root, builtIns: {}, tokens: all.slice(start) };

  // Flags before a command's name are never its own. With no name, all of them may be the root's.
  const [before] = used && start ? takeBuiltIns(all.slice(0, start), settings) : [];
  const [after, tokens] = takeBuiltIns(all.slice(used && start + used), settings, command?.forms);
  return { entry, command, builtIns: { ...before, ...after }, tokens };
}
