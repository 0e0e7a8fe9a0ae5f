// Works out what a command line asks for. Its plain reading counts, unless that would be refused and another would not.
import { orUsageError, UsageError } from "../../base/errors.ts";
import { type App, productOf } from "../../command/app.ts";
import { toCommand } from "../../command/read_command.ts";
import { mayConstruct } from "../../command/reflect.ts";
import { flagIn, takeBuiltIns } from "./built_ins.ts";
import { bindBest } from "./overloads.ts";
import { firstReading, hasLeftovers, type Line, type Request, surroundingsOf } from "./request.ts";
import { splitSteps, type Token, tokenize } from "./tokens.ts";

/** Whether the first reading would be refused, so that another may be tried without changing a line that works. */
function isRefused(app: App, request: Request): boolean {
  const { entry, command, tokens } = request;
  if (!hasLeftovers(request)) return false;
  if (!command) return true;
  if (entry !== app.catalog.root) return false;
  return orUsageError(() => bindBest(command.forms, tokens, surroundingsOf(app, entry))) instanceof UsageError;
}

/** Whether the command is a function with members, so that the word after it may name one of those. */
function mayGoThrough({ catalog }: App, { entry, command, tokens }: Request): boolean {
  const hasMembers = entry.node !== undefined &&
    (Object.keys(Object(entry.node.value)).length > 0 || mayConstruct(entry.node.value));
  return command !== undefined && entry !== catalog.root && tokens[0]?.kind === "word" && hasMembers;
}

/** Whether a flag before the command's name was taken as magicli's, though the commands may share such an option. */
function tookSharedFlag({ settings }: App, { tokens }: Line, request: Request): boolean {
  const firstOwn = takeBuiltIns(tokens, settings)[1].findIndex(({ kind }) => kind !== "handled");
  const early = firstOwn < 0 ? tokens : tokens.slice(0, firstOwn);
  return early.some((token) => flagIn(token, settings)?.yields === "shared" && !request.tokens.includes(token));
}

async function bestReading(app: App, line: Line): Promise<Request> {
  const others = () => import("./other_readings.ts");
  const first = await firstReading(app, line);
  const shared = tookSharedFlag(app, line, first) ? await (await others()).withEarlyOptions(app, line) : undefined;
  if (shared) return shared;
  if (mayGoThrough(app, first)) return await (await others()).throughFunction(app, line, first) ?? first;
  if (!isRefused(app, first)) return first;
  return await (await others()).readAnotherWay(app, line, first) ?? first;
}

/** A step's own parameter `h` takes that flag. Where no types say what it has, a flag with a value is taken for its own. */
async function asksAboutStep(app: App, { entry, command, steps }: Request): Promise<boolean> {
  const { signatures, settings } = app;
  for (const [at, { tokens }] of steps.entries()) {
    if (!takeBuiltIns(tokens, settings)[0].help) continue;
    const { declaredStep } = await import("../../command/results.ts");
    const info = command && await declaredStep(signatures, entry, steps.slice(0, at + 1).map(({ name }) => name));
    const forms = info && toCommand({ name: "", config: {} }, info, settings).forms;
    const hasValue = (token: Token, index: number): boolean =>
      token.kind === "flag" && token.name === settings.helpFlags[1] && tokens[index + 1]?.kind === "word";
    if (
      takeBuiltIns(forms ? tokens : tokens.filter((token, index) => !hasValue(token, index)), settings, forms)[0].help
    ) return true;
  }
  return false;
}

export async function understand(app: App, words: readonly string[]): Promise<Request> {
  const { catalog, settings } = app;
  const { first, steps } = splitSteps(words);
  const line = { tokens: tokenize(first), steps };
  const isVersionFlag = (token: Token): boolean => token.kind === "flag" && settings.versionFlags.includes(token.name);
  // `--version` alone is answered even where the root command has a parameter of that name.
  const [alone, tokens] = takeBuiltIns(words.length === 1 ? line.tokens.filter(isVersionFlag) : [], settings);
  if (alone.version && productOf(app).version !== undefined) {
    return { entry: catalog.root, builtIns: alone, tokens, steps };
  }

  const request = await bestReading(app, line);
  return await asksAboutStep(app, request) ? { ...request, builtIns: { ...request.builtIns, help: true } } : request;
}
