// What a command line asks for: which command, which built-in flags, and what is left for its parameters.
import type { Command } from "../../base/command_model.ts";
import { type BuiltIns, joinFlags } from "../../base/flags.ts";
import type { App } from "../../command/app.ts";
import { type Entry, isRunnable, locate, type Located, locateValue } from "../../command/catalog.ts";
import { readCommands } from "../../command/read_command.ts";
import { isClass } from "../../command/reflect.ts";
import { readEnv } from "../../host/permissions.ts";
import type { Surroundings } from "./bind.ts";
import { builtInFlags, flagIn, leadingWords, takeBuiltIns } from "./built_ins.ts";
import type { Step, Token } from "./tokens.ts";

/** A command line as tokens. */
export interface Line {
  tokens: Token[];
  /** What goes on from the command's result. */
  steps: Step[];
}

/** Its tokens are those that are left for the command's parameters. */
export interface Request extends Line {
  entry: Entry;
  /** It is missing for a group, and for a root that can't be called. */
  command?: Command;
  builtIns: BuiltIns;
}

/** Whether the line has something that neither a command's name nor a built-in flag accounts for. */
export const hasLeftovers = ({ tokens, steps }: Line): boolean =>
  steps.length > 0 || tokens.some(({ kind }) => kind !== "handled");

export function surroundingsOf({ settings }: App, { config }: Entry): Surroundings {
  const hasHook = [config.pipe, settings.pipe].some((hooks) => hooks?.stdin ?? hooks?.before);
  return { readEnv, hasHook, builtIns: builtInFlags(settings) };
}

/** The request to call an entry, or to ask about it. `start` is where its name begins among the tokens. */
export async function requestFor(
  app: App,
  line: Line,
  start: number,
  located: Located,
  isCalled: boolean,
): Promise<Request> {
  const { settings } = app;
  const { entry, used } = located;
  const { tokens: all, steps } = line;
  const [command] = isCalled ? await readCommands(app, [entry]) : [];
  // A private member is found like any other, and only its source says that it is no command.
  if (isCalled && !command) return { entry: app.catalog.root, builtIns: {}, tokens: all.slice(start), steps };
  if (!used) {
    const [builtIns, tokens] = takeBuiltIns(all, settings, command?.forms);
    return { entry, command, builtIns, tokens, steps };
  }

  const early = all.slice(0, start);
  const mayYield = early.some((token) => flagIn(token, settings)?.yields === "anywhere");
  const [before, claimed] = takeBuiltIns(
    early,
    settings,
    command?.forms,
    (flag) => mayYield && flag.yields !== "shared",
  );
  const [after, tokens] = takeBuiltIns(all.slice(start + used), settings, command?.forms);
  const kept: Token[] = mayYield ? [...claimed, { kind: "handled" }] : [];
  return { entry, command, builtIns: joinFlags(before, after), tokens: [...kept, ...tokens], steps };
}

/** The line as it reads by the names of the module's own functions and classes. */
export async function firstReading(app: App, line: Line): Promise<Request> {
  const { catalog, settings } = app;
  const { start, words } = leadingWords(line.tokens, settings);
  const isYielding = (token: Token): boolean => (flagIn(token, settings)?.yields ?? "name") !== "name";
  // A flag that yields must stay the root command's, with the word after it as its value, if the root takes it.
  if (isRunnable(catalog.root) && line.tokens.slice(0, start).some(isYielding)) {
    const root = await requestFor(app, line, 0, { entry: catalog.root, used: 0 }, true);
    if (root.tokens.slice(0, start).some(isYielding)) return root;
  }

  const { entry, used } = locate(catalog, words);
  const isCommand = isRunnable(entry);
  if (!line.steps.length) return await requestFor(app, line, start, { entry, used }, isCommand);

  // Before a step, a class is constructed, and so is a function that looks like a constructor.
  const type = isCommand && used ? undefined : locateValue(catalog, words);
  if (type && isClass(type.entry.node!.value)) return await requestFor(app, line, start, type, true);
  const { entryBeforeStep } = await import("../../command/results.ts");
  const called = await entryBeforeStep(app.signatures, entry, line.steps[0].name);
  return await requestFor(app, line, start, { entry: called, used }, isCommand);
}
