// Works out what a command line asks for. Its plain reading counts, unless that would be refused and another would not.
import { orUsageError, UsageError } from "../../base/errors.ts";
import { type App, productOf } from "../../command/app.ts";
import { flagIn, takeBuiltIns } from "./built_ins.ts";
import { bindBest } from "./overloads.ts";
import { firstReading, hasLeftovers, type Line, type Request, surroundingsOf } from "./request.ts";
import { splitSteps, tokenize } from "./tokens.ts";

/** Whether the first reading would be refused, so that another may be tried without changing a line that works. */
function isRefused(app: App, request: Request): boolean {
  const { entry, command, tokens } = request;
  if (!hasLeftovers(request)) return false;
  if (!command) return true;
  if (entry !== app.catalog.root) return false;
  return orUsageError(() => bindBest(command.forms, tokens, surroundingsOf(app, entry))) instanceof UsageError;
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
  if (shared || !isRefused(app, first)) return shared ?? first;
  return await (await others()).readAnotherWay(app, line, first) ?? first;
}

export async function understand(app: App, words: readonly string[]): Promise<Request> {
  const { catalog, settings } = app;
  const { first, steps } = splitSteps(words);
  const line = { tokens: tokenize(first), steps };
  // `--version` alone is answered even where the root command has a parameter of that name.
  const [alone, tokens] = takeBuiltIns(words.length === 1 ? line.tokens : [], settings);
  if (alone.version && productOf(app).version !== undefined) {
    return { entry: catalog.root, builtIns: alone, tokens, steps };
  }

  const request = await bestReading(app, line);
  if (steps.some(({ tokens }) => takeBuiltIns(tokens, settings)[0].help)) request.builtIns.help = true;
  return request;
}
