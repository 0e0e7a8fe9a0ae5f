// The help pages of a module that has types or doc comments: one for a command, and one for the top or a group.
import { isClaimed } from "../args/matching/built_ins.ts";
import { type Command, neededFunction, type Product } from "../base/command_model.ts";
import { FLAGS, usageOfFlag } from "../base/flags.ts";
import type { Returned } from "../base/signature.ts";
import { asFlag, joinDescriptions, shellWord, shorten } from "../base/text.ts";
import { type App, launcherOf } from "../command/app.ts";
import { type Entry, isRunnable } from "../command/catalog.ts";
import { LONGEST_PLAIN_LIST, type Outlined, rowsOf } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { isClass } from "../command/reflect.ts";
import { stepFlag } from "../command/results.ts";
import { optionsInAll } from "../command/shared.ts";
import { shownNames } from "../command/shown_names.ts";
import { commandRows, commandsOf } from "./command_rows.ts";
import { type Page, prose, type Row, sections, table, typedLine, verbatim, wrap } from "./layout.ts";
import { firstParagraph, firstSentence, type OptionText, optionTexts } from "./options.ts";
import { deprecationOf, listNotices, optionRow } from "./plain_help.ts";
import { inReadmeOrder } from "./readme_order.ts";
import { usageLines } from "./usage.ts";

/** What one page is about: a command, the commands below a group or the root, or both. */
export interface Topic {
  entry: Entry;
  product: Product;
  command?: Command;
  listing?: Outlined;
}

/** A few long names must not squeeze the descriptions of hundreds of others. */
const WIDEST_NAME_IN_LONG_LIST = 24;
const SAYS_NOTHING = /^(void|undefined|never|any|unknown)$/;

export function helpRow({ settings: { helpFlags } }: App, text: string): Row[] {
  return helpFlags.length ? [{ name: helpFlags.toReversed().map(asFlag).join(", "), text }] : [];
}

/** What is typed to reach an entry. */
export function startOf(app: App, entry: Entry): string {
  const name = entry.name ? shownNames(app, [entry])[0].split(" ") : [];
  return [...launcherOf(app), ...name].map(shellWord).join(" ");
}

/** Unlike on the page of plain JavaScript, an option that has no type keeps no room for one. */
const rowOf = (option: OptionText): Row => ({ ...optionRow(option), type: option.type || undefined });

export function optionRows(command: Command): Row[] {
  const yes = command.confirm !== undefined &&
    !command.forms.some(({ options }) => options.some(({ name }) => name === "yes"));
  return [...optionTexts(command).map(rowOf), ...yes ? [{ name: "--yes", text: "Do not ask first" }] : []];
}

/** What a call gives, and the steps that can go on from it. */
export function returnsLines(returns: Returned | undefined, page: Page): string[] {
  const { type = "", description, methods = [], hasMore, isFunction } = returns ?? {};
  const shownType = SAYS_NOTHING.test(type) ? "" : shorten(type, 120);
  const what = [shownType, firstParagraph(description)].filter(Boolean).join(" - ");
  const steps = [
    ...isFunction ? [{ name: "--.", text: "Calls it, with the words that follow" }] : [],
    ...methods.map(({ name, description }) => ({ name: stepFlag(name), text: firstSentence(description) })),
  ];
  if (!steps.length) return wrap(what, page.width - 2);
  const intro = `To go on from it, add a step${hasMore ? ", such as" : ""}:`;
  return [...wrap([what.replace(/[^.]$/, "$&."), intro].join(" "), page.width - 2), "", ...table(steps, page)];
}

export const asTyped = (lines: string[], page: Page): string[] => lines.flatMap((line) => typedLine(line, page));

export const exampleLines = (command: Command | undefined): string[] =>
  verbatim(command?.examples.join("\n\n") ?? "").filter((line, index) => line || index);

/** A command that needs a function can be called only from JavaScript, so its usage shows that. */
function ownUsage(app: App, { entry, command }: Topic): string[] {
  if (!command) return [];
  if (!neededFunction(command) || !app.launcher || entry.node?.isInstanceMethod) {
    return usageLines(startOf(app, entry), command);
  }
  const parameters = command.forms[0].slots.map((slot) => "option" in slot ? slot.option : "{ … }");
  const call = `${entry.node?.keys.join(".") || "mod"}(${parameters.join(", ")})`;
  return [[app.launcher[0], "--eval", call, app.launcher[1]].map(shellWord).join(" ")];
}

/** The rows of the options that every listed command has. */
function sharedRows(commands: Command[]): Row[] {
  const [first, second] = commands;
  if (!second) return [];
  const shared = new Set(optionsInAll(commands).map(({ name }) => name));
  const byPosition = new Set(
    commands.flatMap(({ forms }) => forms).flatMap(({ slots }) => slots)
      .flatMap((slot) => slot.kind === "value" ? slot.option : []),
  );
  return optionTexts(first).filter(({ name }) => shared.has(name) && !byPosition.has(name)).map(rowOf);
}

/** The top page names the built-in flags, but for those that the tool's own options have taken. */
function builtInLines(app: App, own: Row[], { product, command }: Topic, page: Page): string[] {
  const { settings } = app;
  const isFree = (name: string): boolean => {
    return !own.some((row) => row.name.split(", ").includes(`--${name}`)) &&
      !isClaimed(name, command?.forms ?? [], settings);
  };
  const version = product.version === undefined ? [] : settings.versionFlags.map(asFlag);
  const rows = [
    ...own,
    ...helpRow(app, "Show this help, or a command's"),
    ...version.map((name) => ({ name, text: "Print the version" })),
    ...isFree("json") ? [{ name: "--json", text: "Print the result as JSON" }] : [],
  ];
  const further = FLAGS.filter(({ name, isAdvertised }) => isAdvertised && isFree(name)).map(usageOfFlag);
  return [...table(rows, page), ...further.length ? ["", ...wrap(`Also: ${further.join(", ")}`, page.width - 2)] : []];
}

async function descriptionOf(app: App, { entry, product, command, listing }: Topic): Promise<string> {
  const hasList = Boolean(listing?.commands.length);
  // Above a list of commands, a long text would push the list out of sight.
  const shortened = (text: string | undefined): string | undefined => hasList ? firstParagraph(text) : text;
  const isRoot = entry === app.catalog.root;
  const group = isRoot || command ? undefined : (await rowsOf(app, [entry])).commands[0]?.description;
  const about = isRoot
    ? product.description ?? firstParagraph(listing?.description)
    : entry.config.description ?? group;
  const aliases = command?.aliases?.length && !isRoot ? `Also called: ${command.aliases.join(", ")}` : undefined;
  return joinDescriptions([about, shortened(command?.description), command && deprecationOf(command), aliases]);
}

/** The constructor of the class that a page is about, if it is about one. */
async function constructorOf({ signatures, settings }: App, entry: Entry): Promise<Command | undefined> {
  if (isRunnable(entry) || !isClass(entry.node?.value)) return undefined;
  return (await readCommands([entry], signatures, settings, "with results"))[0];
}

export async function renderHelp(app: App, topic: Topic, page: Page): Promise<string> {
  const { entry, command, listing } = topic;
  const start = startOf(app, entry);
  const rows = inReadmeOrder(app.module, listing?.commands ?? []);
  const commands = await commandsOf(app, rows);
  const constructor = await constructorOf(app, entry);
  const own = command ?? constructor;
  const options = own ? optionRows(own) : sharedRows([...commands.values()]);
  const prefix = entry.name && !command ? shownNames(app, [entry])[0] : "";
  const listUsage = `${command ? launcherOf(app).map(shellWord).join(" ") : start} <command> [options]`;
  const widestName = rows.length > LONGEST_PLAIN_LIST ? WIDEST_NAME_IN_LONG_LIST : undefined;
  const list = [
    ...table(await commandRows(app, entry, prefix, rows, commands), page, widestName),
    ...listNotices(listing, own, page),
  ];
  return sections({
    Description: prose(await descriptionOf(app, topic), page),
    Usage: asTyped([
      ...ownUsage(app, topic),
      ...constructor ? usageLines(start, constructor).map((line) => `${line} --.<method>`) : [],
      ...rows.length ? [listUsage] : [],
    ], page),
    // A page that is only about a list has the list first.
    ...own ? {} : { Commands: list },
    Value: command?.value === undefined ? [] : verbatim(command.value),
    Options: entry === app.catalog.root
      ? builtInLines(app, options, topic, page)
      : table([...options, ...helpRow(app, "Show this help")], page),
    Returns: returnsLines(own?.returns, page),
    Commands: list,
    Examples: exampleLines(command),
  }, page);
}
