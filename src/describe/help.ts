import type { Command, Listed, Listing, Product } from "../base/command_model.ts";
import { joinDescriptions } from "../base/text.ts";
import { type Page, prose, sections, table, verbatim, wrap } from "./layout.ts";
import { firstParagraph, firstSentence, optionTexts, usageOf } from "./options.ts";

/** What one page of help is about: a command, the commands below a group or the root, or both. */
export interface Topic {
  product: Product;
  isRoot: boolean;
  description?: string;
  command?: Command;
  listing?: Listing;
}

export const CUT_NOTICE = "The list was cut at 50,000 commands. The others still run.";

export function deprecationOf({ deprecated }: Listed): string | undefined {
  return deprecated === undefined ? undefined : `Deprecated${deprecated ? `: ${deprecated}` : "."}`;
}

export function summaryOf(listed: Listed): string {
  const count = listed.count !== undefined && `(${listed.count.toLocaleString("en")} commands)`;
  return [listed.deprecated !== undefined && "(deprecated)", firstSentence(listed.description), count].filter(Boolean)
    .join(
      " ",
    );
}

function usageLines({ product, isRoot, command, listing }: Topic): string[] {
  const program = isRoot && command ? product.stem : product.name;
  const own = command && usageOf(program, command);
  const others = program && listing?.commands.length && `${program} ${command ? "[command]" : "<command>"}`;
  return [own, others].flatMap((line) => line ? verbatim(`$ ${line.replaceAll("\n", "\\n")}`) : []);
}

export function renderHelp(topic: Topic, page: Page): string {
  const { description, command, listing } = topic;
  // Above a list of commands, a long text about the root command would push the list out of sight.
  const own = listing?.commands.length ? firstParagraph(command?.description) : command?.description;
  const options = (command ? optionTexts(command) : []).map(({ names, type, required, text }) => ({
    name: names,
    type,
    text: [required && "Required", text].filter(Boolean).join(" - "),
  }));
  const commands = (listing?.commands ?? []).map((listed) => ({ name: listed.name, text: summaryOf(listed) }));
  const folded = listing?.commands.find(({ count }) => count !== undefined);
  const notice = [
    ...folded ? ["", ...wrap(`To open a group, ask for its help, as in: ${folded.name} --help`, page.width - 2)] : [],
    ...listing?.cut ? ["", CUT_NOTICE] : command || commands.length ? [] : ["None: no function is exported."],
  ];
  return sections({
    Description: prose(joinDescriptions([description, own, command && deprecationOf(command)]), page),
    Usage: usageLines(topic),
    Value: command?.value === undefined ? [] : verbatim(command.value),
    Options: table(options, page),
    Commands: [...table(commands, page), ...notice],
    Examples: verbatim(command?.examples.join("\n\n") ?? "").filter((line, index) => line || index),
  }, page);
}
