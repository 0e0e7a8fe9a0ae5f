// The help page of plain JavaScript with no comments, which is that of magicli 0.2.1. The other pages share its parts.
import type { Command, Listed, Listing, Product } from "../base/command_model.ts";
import { joinDescriptions } from "../base/text.ts";
import { type Page, prose, type Row, sections, table, verbatim, wrap } from "./layout.ts";
import { firstParagraph, firstSentence, type OptionText, optionTexts, usageOf } from "./options.ts";

/** What one page of help is about: a command, the commands below a group or the root, or both. */
interface Topic {
  product: Product;
  isRoot: boolean;
  description?: string;
  command?: Command;
  listing?: Listing;
}

export const CUT_NOTICE = "The list was cut at 50,000 commands. The others still run.";

export function deprecationOf({ deprecated }: Listed): string | undefined {
  if (deprecated === undefined) return undefined;
  return deprecated ? `Deprecated: ${deprecated}` : "Deprecated.";
}

export function summaryOf(listed: Listed): string {
  const count = listed.count !== undefined &&
    `(${listed.isCut ? "over " : ""}${listed.count.toLocaleString("en")} commands)`;
  const parts = [listed.deprecated !== undefined && "(deprecated)", firstSentence(listed.description), count];
  return parts.filter(Boolean).join(" ");
}

function usageLines({ product, isRoot, command, listing }: Topic): string[] {
  const program = isRoot && command ? product.stem : product.name;
  const own = command && usageOf(program, command);
  const others = program && listing?.commands.length && `${program} ${command ? "[command]" : "<command>"}`;
  return [own, others].flatMap((line) => line ? verbatim(`$ ${line.replaceAll("\n", "\\n")}`) : []);
}

function optionRow({ names, type, required, text }: OptionText): Row {
  return { name: names, type, text: [required && "Required", text].filter(Boolean).join(" - ") };
}

/** What stands below a list of commands, or in the place of an empty one. */
export function listNotices(listing: Listing | undefined, command: Command | undefined, page: Page): string[] {
  if (!command && !listing?.commands.length) return ["None: no function is exported."];
  const folded = listing?.commands.find(({ count }) => count !== undefined);
  return [
    ...folded
      ? [
        "",
        ...wrap(`To open a group, ask for its help, as in: ${folded.shownName ?? folded.name} --help`, page.width - 2),
      ]
      : [],
    ...listing?.unshown
      ? ["", ...wrap(`${listing.unshown} more are not shown. --help-markdown has them all.`, page.width - 2)]
      : [],
    ...listing?.cut ? ["", CUT_NOTICE] : [],
  ];
}

export function renderPlainHelp(topic: Topic, page: Page): string {
  const { description, command, listing } = topic;
  // Above a list of commands, a long text about the root command would push the list out of sight.
  const own = listing?.commands.length ? firstParagraph(command?.description) : command?.description;
  const commands = (listing?.commands ?? [])
    .map((listed) => ({ name: [listed.name, ...listed.aliases ?? []].join(", "), text: summaryOf(listed) }));
  return sections({
    Description: prose(joinDescriptions([description, own]), page),
    Usage: usageLines(topic),
    Value: command?.value === undefined ? [] : verbatim(command.value),
    Options: table(command ? optionTexts(command).map(optionRow) : [], page),
    Commands: [...table(commands, page), ...listNotices(listing, command, page)],
  }, page);
}
