// `--config` and `@config`: files that give options their values. A table that is named after a command or a group counts for that.
import { firstOf } from "../../base/collections.ts";
import { collectorOf, type Command, flagOf } from "../../base/command_model.ts";
import { UsageError } from "../../base/errors.ts";
import type { BuiltIns } from "../../base/flags.ts";
import { isRecord } from "../../base/objects.ts";
import { didYouMean } from "../../base/suggest.ts";
import { escapeControls, kebabCase, quote } from "../../base/text.ts";
import { hasKind } from "../../base/type.ts";
import type { App } from "../../command/app.ts";
import { entryBelow } from "../../command/catalog.ts";
import { type Entry, isRunnable } from "../../command/entry.ts";
import { listBelow } from "../../command/listing.ts";
import { readCommands } from "../../command/read_command.ts";
import { findAlias } from "../../command/shared.ts";
import { type FileData, readDataFile } from "../../formats/data_files.ts";
import { disk } from "../../host/files.ts";
import { expandHome, toUrl } from "../../host/paths.ts";
import { openFile } from "../../io/named_files.ts";
import { type Binding, unknownOption } from "../matching/binding.ts";
import { columnNames, fill, isKnownColumn, type Place, placeOf, typeAt } from "./fill.ts";
import { jsonFor, partAt } from "./unquoted_values.ts";

type Setting = [key: string, data: FileData];

interface Reading {
  app: App;
  path: string;
  /** The command that is being called. */
  entry: Entry;
  command: Command;
}

/** Such a key holds an anchor, a comment or the address of a schema. */
const INERT_KEY = /^(x-|\/\/|[#$._])/;

const takes = ({ forms }: Command, key: string): boolean => isKnownColumn(forms, key) || forms.some(collectorOf);

function isWithin({ settings }: App, entry: Entry, scope: Entry): boolean {
  return !scope.name || entry.name === scope.name ||
    [settings.delimiter, " "].some((separator) => entry.name.startsWith(scope.name + separator));
}

/** The commands in a scope, and the names of their options. */
async function namesIn(
  app: App,
  scope: Entry,
): Promise<{ commands: Command[]; options: Set<string>; listed: string[] }> {
  const { commands: rows } = await listBelow(app, scope);
  const entries = [scope, ...rows.map(({ entry }) => entry)].filter(isRunnable);
  const commands = (await readCommands(app, entries)).filter((each) => each !== undefined);
  const options = new Set(commands.flatMap(({ forms }) => columnNames(forms)));
  return { commands, options, listed: rows.map(({ name }) => name) };
}

/** Throws unless some command in the scope has an option of that name. */
async function checkKey(
  { path }: Reading,
  scope: Entry,
  key: string,
  known: ReturnType<typeof namesIn>,
): Promise<void> {
  const { commands, options, listed } = await known;
  if (options.has(key) || commands.some((command) => takes(command, key))) return;
  const names = [...options, ...listed];
  const owner = scope.name ? `${quote(scope.name)} has no option` : "no command has an option";
  throw new UsageError(`${escapeControls(path)}: ${owner} ${quote(key)}.${didYouMean(key, names, escapeControls)}`);
}

/** What one more word of a section's name leads to: by a name as the command line takes it, or by an alias. */
async function sectionBelow(app: App, scope: Entry, word: string): Promise<Entry | undefined> {
  const spellings = [word, kebabCase(word)];
  return firstOf(spellings, (each) => entryBelow(app.catalog, scope, each)) ?? await findAlias(app, scope, word);
}

async function sectionNamed(app: App, scope: Entry, key: string): Promise<Entry | undefined> {
  let entry: Entry | undefined = scope;
  for (const word of key.split(" ")) entry &&= await sectionBelow(app, entry, word);
  return entry;
}

/** The settings in one table that count for the command, the strongest first. */
async function settingsIn(reading: Reading, table: FileData, scope: Entry): Promise<Setting[]> {
  const { app, entry, command } = reading;
  const [inner, own]: Setting[][] = [[], []];
  let known: ReturnType<typeof namesIn> | undefined;
  for (const [key, value] of Object.entries(table.value ?? {})) {
    const section = isRecord(value) || value === null ? await sectionNamed(app, scope, key) : undefined;
    const isOwn = isWithin(app, entry, scope) && takes(command, key);
    const isOwnOption = isOwn && isKnownColumn(command.forms, key) && !(section && isWithin(app, entry, section));
    if (section && !isOwnOption) inner.push(...await settingsIn(reading, partAt(table, key), section));
    else if (isOwn) own.push([key, partAt(table, key)]);
    else if (!INERT_KEY.test(key)) await checkKey(reading, scope, key, known ??= namesIn(app, scope));
  }
  return [...inner, ...own];
}

/** An object is given member by member, so that the command line and the environment can each beat a part of it. */
function fillSetting(binding: Binding, place: Place, value: unknown, path: string): void {
  const isSplit = isRecord(value) && Object.keys(value).length > 0 && !Object.hasOwn(value, "__proto__") &&
    !place.option.rest && hasKind(typeAt(place), "object") && !place.path.length;
  if (!isSplit) {
    const spelled = [flagOf(place.option), ...place.path].join(".");
    return fill(binding, place, { raw: { value }, spelled, fallback: escapeControls(path) });
  }
  for (const [key, member] of Object.entries(value)) fillSetting(binding, { ...place, path: [key] }, member, path);
}

/** The files of `--config`, if that is given, and of `@config`. The first to give an option a value wins. */
export async function readAllSettings(
  reading: Omit<Reading, "path">,
  { config, encoding }: BuiltIns,
): Promise<(binding: Binding) => void> {
  const adders = config === undefined ? [] : [await readSettings({ ...reading, path: config }, encoding)];
  for (const path of (reading.command.settingsFiles ?? []).map(expandHome).reverse()) {
    if (disk.size(toUrl(path)) !== undefined) adders.push(await readSettings({ ...reading, path }, undefined));
  }
  return (binding) => adders.forEach((add) => add(binding));
}

/** Reads and checks the file, and gives the function that adds its settings to a binding. */
async function readSettings(
  reading: Reading,
  encoding: string | undefined,
): Promise<(binding: Binding) => void> {
  const { path } = reading;
  if (!path) throw new UsageError("--config needs a file, as in --config=settings.toml");
  const content = await readDataFile(openFile(path, encoding), path);
  if (!isRecord(content.value ?? {})) throw new UsageError(`${escapeControls(path)} must hold options by their names.`);
  const settings = await settingsIn(reading, content, reading.app.catalog.root);
  return (binding) => {
    const { form } = binding;
    for (const [key, data] of settings) {
      const isTaken = [...binding.inputs.keys()].some(({ name }) => name === key);
      const other = collectorOf(form) && !isTaken ? { option: unknownOption(form, key), path: [] } : undefined;
      const place = placeOf(form, key) ?? other;
      if (place) fillSetting(binding, place, jsonFor(typeAt(place), data), path);
    }
  };
}
