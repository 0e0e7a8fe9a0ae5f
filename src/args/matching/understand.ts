// Works out what a command line asks for. Before the command's name a flag of magicli's is magicli's, and after it a
// parameter of that name wins.

import { type BuiltIns, joinFlags } from "../../base/flags.ts";
import { asFlag } from "../../base/text.ts";
import { type App, productOf } from "../../command/app.ts";
import { isRunnable } from "../../command/entry.ts";
import { readCommands, toCommand } from "../../command/read_command.ts";
import { takeBuiltIns } from "./built_ins.ts";
import { hasLeftovers, type Line, type Request } from "./request.ts";
import { splitSteps, type Token, tokenize } from "./tokens.ts";
import { walk } from "./walk.ts";

const results = () => import("../../command/results.ts");

/**
 * The flags among the steps that must be known before anything is called, unless the step has such a parameter. Where no
 * types say what it has, `-h` with a value is taken for its own.
 */
async function flagsOfSteps(app: App, { entry, command, steps }: Request): Promise<BuiltIns> {
  const { signatures, settings } = app;
  const found: BuiltIns = {};
  for (const [at, { tokens }] of steps.entries()) {
    const [flags] = takeBuiltIns(tokens, settings);
    if (!flags.help && !flags.dryRun) continue;
    const names = steps.slice(0, at + 1).map(({ name }) => name);
    const info = command && await (await results()).declaredStep(signatures, entry, names);
    const forms = info && toCommand({ name: "", config: {} }, info, settings).forms;
    const isOwnLetter = (token: Token, index: number): boolean =>
      !forms && token.kind === "flag" && token.name === settings.helpFlags[1] && tokens[index + 1]?.kind === "word";
    const [{ help, dryRun }] = takeBuiltIns(
      tokens.filter((token, index) => !isOwnLetter(token, index)),
      settings,
      forms,
    );
    if (help) found.help = true;
    if (dryRun) found.dryRun = true;
  }
  return found;
}

async function requestFor(app: App, line: Line): Promise<Request> {
  const { catalog: { root }, settings, signatures } = app;
  const { steps } = line;
  const { entry: named, isCalled, asksForHelp, before, after } = await walk(app, line);

  const isBeforeStep = steps.length > 0 && isRunnable(named);
  const entry = isBeforeStep ? await (await results()).entryBeforeStep(signatures, named, steps[0].name) : named;
  const isAskedFor = isCalled || isRunnable(named);
  const [command] = isAskedFor ? await readCommands(app, [entry]) : [];
  // A private member is found like any other, and only its source says that it is no command.
  if (isAskedFor && !command) return { entry: root, builtIns: {}, ...line };

  const [early, earlyTokens] = takeBuiltIns(before, settings);
  const [late, lateTokens] = takeBuiltIns(after, settings, command?.forms);
  const shared = earlyTokens.some(({ kind }) => kind !== "handled") ? earlyTokens : [];
  const request = {
    entry,
    command,
    builtIns: joinFlags(early, late),
    lateFlags: late,
    tokens: [...shared, ...lateTokens],
    steps,
  };
  if (!asksForHelp) return request;

  // After `help`, a word that names nothing is left to be refused as an unknown command.
  const namesNothing = (entry === root || !command) && hasLeftovers(request);
  return namesNothing
    ? { ...request, command: undefined }
    : { ...request, builtIns: { ...request.builtIns, help: true } };
}

export async function understand(app: App, words: readonly string[]): Promise<Request> {
  const { catalog, settings } = app;
  const { first, steps } = splitSteps(words);
  const line = { tokens: tokenize(first), steps };

  // As in magicli 0.2.1, `--version` alone is answered even where the root command has a parameter of that name.
  const isVersionAlone = words.length === 1 && settings.versionFlags.some((name) => asFlag(name) === words[0]);
  if (isVersionAlone && productOf(app).version !== undefined) {
    return { entry: catalog.root, builtIns: { version: true }, tokens: [], steps };
  }

  const request = await requestFor(app, line);
  return { ...request, builtIns: { ...request.builtIns, ...await flagsOfSteps(app, request) } };
}
