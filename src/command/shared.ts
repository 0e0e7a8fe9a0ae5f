// What concerns several commands at once, and so needs the list of them: their aliases, and the options that they share.
import { type Command, isTypeable, leavesOf, type Option } from "../base/command_model.ts";
import { kebabCase } from "../base/text.ts";
import type { App } from "./app.ts";
import { holdsMoreThan } from "./catalog.ts";
import { type Entry, isRunnable } from "./entry.ts";
import { headsOf, listBelow, LONGEST_PLAIN_LIST, rowsOf } from "./listing.ts";
import { readCommands } from "./read_command.ts";

/** The command directly below a group that has this alias. */
export async function findAlias(app: App, group: Entry, word: string): Promise<Entry | undefined> {
  const heads = headsOf(app, group).filter(isRunnable);
  if (!heads.length) return undefined;
  const { commands } = await rowsOf(app, heads);
  const matches = commands.filter(({ aliases = [] }) =>
    aliases.some((alias) => [alias, kebabCase(alias)].includes(word))
  );
  return matches.length === 1 ? matches[0].entry : undefined;
}

/** The options that each of the commands has under the same name. */
export function optionsInAll([first, ...others]: Command[]): Option[] {
  const optionsOf = ({ forms }: Command): Option[] => forms.flatMap(({ options }) => options).filter(isTypeable);
  const isIn = (command: Command, { name }: Option): boolean =>
    optionsOf(command).some((option) => option.name === name);
  return first ? optionsOf(first).filter((option) => others.every((command) => isIn(command, option))) : [];
}

/** The commands of a group. One that is too large to list plainly is taken to have none. */
export async function commandsIn(app: App, group: Entry): Promise<Command[]> {
  if (holdsMoreThan(LONGEST_PLAIN_LIST, app.catalog, group)) return [];
  const entries = [group, ...(await listBelow(app, group)).commands.map(({ entry }) => entry)].filter(isRunnable);
  const commands = await readCommands(app, entries);
  return commands.filter((command) => command !== undefined);
}

function constructorOptions({ forms }: Command): Option[] {
  return forms.flatMap(({ options, constructorSlots = [] }) => {
    const names = leavesOf(constructorSlots).flatMap((slot) => "option" in slot ? slot.option : []);
    return options.filter(({ name, memberOf }) => names.includes(memberOf?.option ?? name));
  });
}

/** The options that may stand between a group and its `member`: those that all its commands have, and a constructor's. */
export async function earlyOptions(app: App, group: Entry, member: Entry): Promise<Option[]> {
  const shared = optionsInAll(await commandsIn(app, group));
  return [...shared, ...(await commandsIn(app, member)).flatMap(constructorOptions)];
}

/** Whether a list of commands would show a function's member. */
export async function isListed(app: App, member: Entry): Promise<boolean> {
  if (member.node?.keys.at(-1)?.startsWith("_")) return false;
  return (await rowsOf(app, [member])).commands.length > 0;
}
