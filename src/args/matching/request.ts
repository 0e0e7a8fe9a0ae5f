// What a command line asks for.
import type { Command } from "../../base/command_model.ts";
import { type App, productOf } from "../../command/app.ts";
import { type Entry, isRunnable, locate, locateValue } from "../../command/catalog.ts";
import { beforeStep } from "../../command/exports.ts";
import { readCommands } from "../../command/read_command.ts";
import { isClass } from "../../command/reflect.ts";
import { type BuiltIns, isYielding, leadingWords, takeBuiltIns } from "./built_ins.ts";
import { splitSteps, type Step, type Token, tokenize } from "./tokens.ts";

export interface Request {
  entry: Entry;
  /** Missing for a group, and for a root that can't be called. */
  command?: Command;
  builtIns: BuiltIns;
  /** What follows the command's name. */
  tokens: Token[];
  /** What goes on from its result. */
  steps: Step[];
}

type Located = { entry: Entry; used: number };

async function requestFor(
  app: App,
  all: Token[],
  start: number,
  { entry, used }: Located,
  isCalled: boolean,
): Promise<Omit<Request, "steps">> {
  const { signatures, settings } = app;
  const [command] = isCalled ? await readCommands([entry], signatures, settings) : [];
  // A private member is found like any other, and only its source says that it is no command.
  if (isCalled && !command) return { entry: app.catalog.root, builtIns: {}, tokens: all.slice(start) };

  // Flags before a command's name are never its own. With no name, all of them may be the root's.
  const [before] = used && start ? takeBuiltIns(all.slice(0, start), settings) : [];
  const [after, tokens] = takeBuiltIns(all.slice(used && start + used), settings, command?.forms);
  return { entry, command, builtIns: { ...before, ...after }, tokens };
}

/** The request for a value that is no function, if the words name one and nothing more. */
export async function valueRequest(app: App, words: readonly string[]): Promise<Request | undefined> {
  const { first, steps } = splitSteps(words);
  const all = tokenize(first);
  const { start, words: leading } = leadingWords(all, app.settings);
  const found = locateValue(app.catalog, leading);
  const isNamed = found.used === leading.length && (found.used > 0 || steps.length > 0);
  if (!isNamed || typeof found.entry.node!.value === "function") return undefined;
  const request = await requestFor(app, all, start, found, true);
  return request.command && { ...request, steps };
}

async function understandFirst(app: App, words: readonly string[], all: Token[], hasSteps: boolean) {
  const { catalog, settings } = app;
  const { start, words: leading } = leadingWords(all, settings);
  // A flag that yields must stay the root command's, with the word after it as its value, if the root takes it.
  if (isRunnable(catalog.root) && all.slice(0, start).some(isYielding)) {
    const root = await requestFor(app, all, 0, { entry: catalog.root, used: 0 }, true);
    if (root.tokens.slice(0, start).some(isYielding)) return root;
  }

  const located = locate(catalog, leading);
  const isCommand = isRunnable(located.entry);
  const type = hasSteps && (!isCommand || !located.used) ? locateValue(catalog, leading) : undefined;
  if (type && isClass(type.entry.node!.value)) return await requestFor(app, all, start, type, true);
  const node = hasSteps && located.entry.node ? beforeStep(located.entry.node) : undefined;
  if (node?.constructs) located.entry = { ...located.entry, node };
  const request = await requestFor(app, all, start, located, isCommand);
  const namesNothing = !isCommand && (hasSteps || located.used < leading.length) && !request.builtIns.help;
  return namesNothing && await valueRequest(app, words) || request;
}

export async function understand(app: App, words: readonly string[]): Promise<Request> {
  const { catalog, settings } = app;
  const { first, steps } = splitSteps(words);
  const all = tokenize(first);
  if (words.length === 1) {
    const [builtIns, tokens] = takeBuiltIns(all, settings);
    const isAnswered = builtIns.version && productOf(app).version !== undefined;
    if (isAnswered) return { entry: catalog.root, builtIns, tokens, steps };
  }
  const request: Omit<Request, "steps"> = await understandFirst(app, words, all, steps.length > 0);
  // Help for a step would take a call, so it is the first command's.
  const help = steps.some(({ tokens }) => takeBuiltIns(tokens, settings)[0].help);
  return { ...request, builtIns: { ...request.builtIns, ...(help && { help }) }, steps };
}
