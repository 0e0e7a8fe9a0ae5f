// The commands that are served, and how each is described to a model.
import { type Command, flagOf, type Form, isOpenForm, type Option } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";
import { escapeControls, joinDescriptions, quote } from "../base/text.ts";
import { hasKind, isFunction, UNKNOWN } from "../base/type.ts";
import { type App, productOf } from "../command/app.ts";
import { locate } from "../command/catalog.ts";
import { type Entry, isRunnable } from "../command/entry.ts";
import { listBelow } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { listedOptions } from "../describe/options.ts";
import { deprecationOf } from "../describe/plain_help.ts";
import { annotationsOf, schemaOf } from "../describe/schema.ts";
import { type Held, heldFor, isHeld, offered, readServerLine, type Setting, takes } from "./held.ts";
import { hostSchema } from "./host_schema.ts";
import { fitted, PROPERTY_KEYS, TOOL_NAMES } from "./tool_names.ts";

export interface Tool {
  name: string;
  entry: Entry;
  command: Command;
  held: Held;
  /** By key. */
  properties: Map<string, Option>;
}

/** For a function whose parameters can't be seen. */
export const FURTHER_ARGUMENTS: Option = {
  name: "args",
  type: { kind: "array", item: UNKNOWN },
  enforced: true,
  description: "Further arguments, in order",
};

const FILE_NOTE = "The file's content: text, or a data: URL with base64.";

const isCallable = ({ options }: Form): boolean => !options.some(({ demanded, type }) => demanded && isFunction(type));

async function chosenEntries(app: App, words: string[]): Promise<Entry[]> {
  const { catalog } = app;
  const { commands } = await listBelow(app, catalog.root);
  const all = [catalog.root, ...commands.map(({ entry }) => entry)].filter(isRunnable);
  if (!words.length) return all;
  const chosen = new Set<string>();
  for (let at = 0; at < words.length;) {
    const { entry, used } = locate(catalog, words.slice(at));
    const isRoot = !used && ["default", productOf(app).stem].includes(words[at]);
    const isGroup = used > 0 && !isRunnable(entry);
    const named = isRoot || used ? [entry.name] : [];
    const names = isGroup ? (await listBelow(app, entry)).commands.map(({ name }) => name) : named;
    if (!all.some(({ name }) => names.includes(name))) {
      const hint = didYouMean(words[at], all.map(({ name }) => name), escapeControls);
      throw new UsageError(`There is no command or group ${quote(words[at])} to serve.${hint}`);
    }
    for (const name of names) chosen.add(name);
    at += used || 1;
  }
  return all.filter(({ name }) => chosen.has(name));
}

function propertiesOf(command: Command, held: Held): Map<string, Option> {
  const options = listedOptions(command).filter(({ memberOf, isForProvider }) => !memberOf && !isForProvider).flatMap((
    option,
  ) => offered(held, option) ?? []);
  const takesMore = command.forms.some(({ appendsWords }) => appendsWords) &&
    !options.some(({ rest, name }) => rest || name === "args");
  const all = [...options, ...takesMore ? [FURTHER_ARGUMENTS] : []];
  return new Map(fitted(all.map(({ name }) => name), PROPERTY_KEYS).map((key, index) => [key, all[index]]));
}

/** Throws for an option of the server's line that none of the commands has. */
function checkSettings(commands: Command[], settings: Setting[]): void {
  const [flag] = settings.find((setting) => !commands.some((command) => takes(command, setting))) ?? [];
  if (!flag) return;
  const hint = didYouMean(flag.name, commands.flatMap(listedOptions).map(flagOf), escapeControls);
  throw new UsageError(`None of the commands that are served has the option ${escapeControls(flag.spelled)}.${hint}`);
}

/** `words` are the names of what is to be served, and the options for every call. Some may be the server's own flags too. */
export async function toolsOf(app: App, words: string[], isOwnFlag: (word: string) => boolean): Promise<Tool[]> {
  const { names: chosen, settings } = await readServerLine(app, words);
  const entries = await chosenEntries(app, chosen);
  const commands = await readCommands(app, entries, "with results");
  const served = commands.flatMap((command, index) => {
    const forms = command?.forms.filter(isCallable) ?? [];
    if (!command || command.hidden || !forms.length) return [];
    const held = heldFor({ ...command, forms }, settings);
    return { entry: entries[index], command: { ...command, forms: [...held.bindings.keys()] }, held };
  });
  checkSettings(served.map(({ command }) => command), settings.filter(([{ word }]) => !isOwnFlag(word)));
  const { stem } = productOf(app);
  const rootName = served.some(({ entry }) => entry.name === stem) ? `${stem} default` : stem;
  const names = fitted(served.map(({ entry }) => entry.name || rootName), TOOL_NAMES);
  return served.map((each, index) => ({
    ...each,
    name: names[index],
    properties: propertiesOf(each.command, each.held),
  }));
}

function hintsOf({ confirm, isReadOnly }: Command): object | undefined {
  if (confirm !== undefined) return { destructiveHint: true };
  return isReadOnly ? { readOnlyHint: true } : undefined;
}

/** A tool as `tools/list` gives it. */
export function definitionOf({ name, command, properties, held }: Tool): object {
  const isNeeded = ({ name }: Option): boolean =>
    command.forms.filter(({ fallback }) => !fallback).every(({ options }) =>
      options.some((option) =>
        option.required && !option.env && !isHeld(held, option) && (option.memberOf?.option ?? option.name) === name
      )
    );
  const schemaFor = (option: Option): unknown => {
    const description = joinDescriptions([option.description, hasKind(option.type, "file") ? FILE_NOTE : ""]) ||
      undefined;
    return hostSchema({ ...schemaOf(option.type, option.enforced), ...annotationsOf({ ...option, description }) });
  };
  const returns = command.returns?.description;
  return {
    name,
    // Little may be left of a name in another alphabet.
    title: command.name && command.name !== name ? command.name : undefined,
    description: joinDescriptions([command.description, deprecationOf(command), returns && `Returns: ${returns}`]) ||
      undefined,
    inputSchema: {
      type: "object",
      properties: Object.fromEntries([...properties].map(([key, option]) => [key, schemaFor(option)])),
      required: [...properties].filter(([, option]) => isNeeded(option)).map(([key]) => key),
      additionalProperties: command.forms.some(isOpenForm),
    },
    annotations: hintsOf(command),
  };
}
