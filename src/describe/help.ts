// Gathers what help says of a module that has types or doc comments: for a command, for a group, or for the top.
import { isClaimed } from "../args/matching/built_ins.ts";
import { type Command, neededFunction, type Product } from "../base/command_model.ts";
import { FLAGS, usageOfFlag } from "../base/flags.ts";
import { asFlag, joinDescriptions, shellWord } from "../base/text.ts";
import { type App, launcherOf } from "../command/app.ts";
import { entryOf } from "../command/catalog.ts";
import { type Entry, isRunnable } from "../command/entry.ts";
import { type Outlined, rowsOf } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { isClass } from "../command/reflect.ts";
import { commandsIn, optionsInAll } from "../command/shared.ts";
import { isPublished, shownNames } from "../command/shown_names.ts";
import { commandRows, commandsOf, inReadmeOrder } from "./command_rows.ts";
import { type Content, pageOfContent } from "./help_page.ts";
import type { Page, Row } from "./layout.ts";
import { firstParagraph, laterParagraphs } from "./options.ts";
import { deprecationOf, listNotices } from "./plain_help.ts";
import { argumentsOf, usageLines } from "./usage.ts";

/** What one page is about: a command, the commands below a group or the root, or both. */
export interface Topic {
  entry: Entry;
  product: Product;
  command?: Command;
  listing?: Outlined;
}

/** What is typed to reach an entry. */
export function startOf(app: App, entry: Entry): string {
  const name = entry.name ? shownNames(app, [entry])[0].split(" ") : [];
  return [...launcherOf(app), ...name].map(shellWord).join(" ");
}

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

/** The options that each of several commands has, and that none of them takes by position. */
function sharedAmong(commands: Command[]): Content["shared"] {
  const byPosition = new Set(commands.flatMap((command) => [...argumentsOf(command).keys()]));
  const options = commands.length > 1 ? optionsInAll(commands) : [];
  const byName = options.filter(({ name, memberOf }) => !byPosition.has(memberOf?.option ?? name));
  return { names: new Set(byName.map(({ name }) => name)), sibling: commands[0] };
}

/** The commands of the group that a command is in. A package's are not read for that, since it may take the checker. */
async function siblingsOf(app: App, { node }: Entry): Promise<Command[]> {
  if (!node?.parent || isPublished(app.module)) return [];
  return await commandsIn(app, node.parent.keys.length ? entryOf(app.catalog, node.parent) : app.catalog.root);
}

async function descriptionOf(app: App, { entry, product, command, listing }: Topic): Promise<Content["description"]> {
  const isRoot = entry === app.catalog.root;
  const group = isRoot || command ? undefined : (await rowsOf(app, [entry])).commands[0]?.description;
  const about = isRoot ? [product.description, listing?.description] : [entry.config.description ?? group];
  const aliases = command?.aliases?.length && !isRoot ? `Also called: ${command.aliases.join(", ")}` : undefined;
  const [lead, ...others] = about.filter(Boolean);
  const own = command?.description;
  // What a glance needs comes first: the first paragraph of the tool's text, and that of its root command's.
  const first = joinDescriptions([
    firstParagraph(lead),
    firstParagraph(own),
    command && deprecationOf(command),
    aliases,
  ]);
  const rest = [laterParagraphs(lead), ...others, laterParagraphs(own), command?.remarks];
  return { first, later: joinDescriptions(rest.filter((text) => text && !first.includes(text.trim()))) };
}

/** The rows of the built-in flags that no option of the command has taken. */
export function builtInRows({ settings }: App, command: Command | undefined, hasVersion = false): Row[] {
  const isFree = (name: string): boolean => !isClaimed(name, command?.forms ?? [], settings);
  const rowFor = (key: string, text: string): Row[] => {
    const names = [...settings.flags].filter(([name, flag]) => flag.key === key && isFree(name)).map(([name]) => name);
    return names.length ? [{ name: names.sort((a, b) => a.length - b.length).map(asFlag).join(", "), text }] : [];
  };
  return [
    ...rowFor("json", "Print the result as JSON"),
    ...rowFor("help", "Show this help"),
    ...hasVersion ? rowFor("version", "Print the version") : [],
  ];
}

/** A class is shown with its steps only if it has no commands, as one of a native addon's has none that can be seen. */
async function constructorOf(app: App, { entry, listing }: Topic): Promise<Command | undefined> {
  const hasMethods = listing?.commands.some(({ entry: { node } }) =>
    node?.isInstanceMethod && node.parent?.value === entry.node?.value
  );
  if (isRunnable(entry) || !isClass(entry.node?.value) || hasMethods) return undefined;
  return (await readCommands(app, [entry], "with results"))[0];
}

async function contentOf(app: App, topic: Topic, page: Page): Promise<Content> {
  const { entry, product, command, listing } = topic;
  const isRoot = entry === app.catalog.root;
  const start = startOf(app, entry);
  const rows = inReadmeOrder(app.module, listing?.commands ?? []);
  const commands = await commandsOf(app, rows);
  const constructor = await constructorOf(app, topic);
  const own = command ?? constructor;
  const prefix = entry.name && !command ? shownNames(app, [entry])[0] : "";
  const shared = sharedAmong(own ? await siblingsOf(app, entry) : [...commands.values()]);
  const isFree = (name: string): boolean =>
    !shared!.names.has(name) && !isClaimed(name, own?.forms ?? [], app.settings);
  return {
    description: await descriptionOf(app, topic),
    usage: [
      ...ownUsage(app, topic),
      ...constructor ? usageLines(start, constructor).map((line) => `${line} --.<method>`) : [],
      ...rows.length ? [`${command ? launcherOf(app).map(shellWord).join(" ") : start} <command> [options]`] : [],
    ],
    commands: await commandRows(app, entry, prefix, rows, commands),
    notices: listNotices(listing, own, page),
    command: own,
    shared,
    builtIns: builtInRows(app, own, isRoot && product.version !== undefined).filter(({ name }) =>
      name !== "--json" || isFree("json")
    ),
    further: isRoot ? FLAGS.filter(({ name, isAdvertised }) => isAdvertised && isFree(name)).map(usageOfFlag) : [],
    settingsFiles: isRoot ? listing?.settingsFiles : undefined,
    examples: [...own?.examples ?? [], ...isRoot ? listing?.examples ?? [] : []],
  };
}

export async function renderHelp(app: App, topic: Topic, page: Page): Promise<string> {
  return pageOfContent(await contentOf(app, topic, page), page);
}
