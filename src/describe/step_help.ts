// The help page of a step, as `--.name --help` shows it. It is read from the types, and nothing is called.
import type { Request } from "../args/matching/request.ts";
import { joinDescriptions } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { toCommand } from "../command/read_command.ts";
import { declaredStep, stepFlag } from "../command/results.ts";
import { builtInRows, startOf } from "./help.ts";
import { pageOfContent } from "./help_page.ts";
import type { Page } from "./layout.ts";
import { firstParagraph, laterParagraphs } from "./options.ts";
import { deprecationOf } from "./plain_help.ts";
import { requiredWords, usageLines } from "./usage.ts";

/** It is `undefined` if the types do not lead to a method. */
export async function stepHelp(app: App, { entry, command, steps }: Request, page: Page): Promise<string | undefined> {
  const names = steps.flatMap(({ name }) => name.split("."));
  const info = await declaredStep(app.signatures, entry, names);
  if (!info) return undefined;

  const step = toCommand({ name: "", config: {} }, { ...info, documented: true }, app.settings);
  const earlier = names.slice(0, -1).map((name) => `${stepFlag(name)} …`);
  const start = [startOf(app, entry), ...requiredWords(command!), ...earlier, stepFlag(names.at(-1)!)].join(" ");
  const description = {
    first: joinDescriptions([firstParagraph(step.description), deprecationOf(step)]),
    later: joinDescriptions([laterParagraphs(step.description), step.remarks]),
  };
  const builtIns = builtInRows(app, step);
  return pageOfContent({
    description,
    usage: usageLines(start, step),
    command: step,
    builtIns,
    examples: step.examples,
  }, page);
}
