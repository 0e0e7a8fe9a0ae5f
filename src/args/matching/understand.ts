// Works out what a command line asks for. Its plain reading counts, unless that would be refused and another would not.
import { orUsageError, UsageError } from "../../base/errors.ts";
import { type App, productOf } from "../../command/app.ts";
import { takeBuiltIns } from "./built_ins.ts";
import { bindBest } from "./overloads.ts";
import { firstReading, hasLeftovers, type Request, surroundingsOf } from "./request.ts";
import { splitSteps, tokenize } from "./tokens.ts";

/** Whether the first reading would be refused, so that another may be tried without changing a line that works. */
function isRefused(app: App, request: Request): boolean {
  const { entry, command, tokens } = request;
  if (!hasLeftovers(request)) return false;
  if (!command) return true;
  if (entry !== app.catalog.root) return false;
  return orUsageError(() => bindBest(command.forms, tokens, surroundingsOf(app, entry))) instanceof UsageError;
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

  let request = await firstReading(app, line);
  if (isRefused(app, request)) {
    request = await (await import("./other_readings.ts")).readAnotherWay(app, line, request) ?? request;
  }
  if (steps.some(({ tokens }) => takeBuiltIns(tokens, settings)[0].help)) request.builtIns.help = true;
  return request;
}
