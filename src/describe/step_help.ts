// The help page of a step, as `--.name --help` shows it. It is read from the types, and nothing is called.
import type { Request } from "../args/matching/request.ts";
import { RESULT } from "../base/signature.ts";
import { joinDescriptions } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { toCommand } from "../command/read_command.ts";
import { declaredMethod, onward, resultRef, stepFlag } from "../command/results.ts";
import { asTyped, exampleLines, helpRow, optionRows, returnsLines, startOf } from "./help.ts";
import { type Page, prose, sections, table } from "./layout.ts";
import { deprecationOf } from "./plain_help.ts";
import { requiredWords, usageLines } from "./usage.ts";

/** It is `undefined` if the types do not lead to a method. */
export async function stepHelp(app: App, { entry, command, steps }: Request, page: Page): Promise<string | undefined> {
  const names = steps.flatMap(({ name }) => name.split("."));
  let holder = resultRef(entry);
  for (const name of names.slice(0, -1)) {
    const [method, info] = await declaredMethod(app.signatures, holder, name) ?? [];
    const staysOnObject = /^(void|undefined)$/.test(info?.returns?.type ?? "");
    if (!staysOnObject) holder = method ? onward(method, RESULT) : onward(holder, name);
  }
  const [, info] = await declaredMethod(app.signatures, holder, names.at(-1)!) ?? [];
  if (!info) return undefined;

  const step = toCommand({ name: "", config: {} }, { ...info, documented: true }, app.settings);
  const earlier = names.slice(0, -1).map((name) => `${stepFlag(name)} …`);
  const start = [startOf(app, entry), ...requiredWords(command!), ...earlier, stepFlag(names.at(-1)!)].join(" ");
  return sections({
    Description: prose(joinDescriptions([step.description, deprecationOf(step)]), page),
    Usage: asTyped(usageLines(start, step), page),
    Options: table([...optionRows(step), ...helpRow(app, "Show this help")], page),
    Returns: returnsLines(step.returns, page),
    Examples: exampleLines(step),
  }, page);
}
