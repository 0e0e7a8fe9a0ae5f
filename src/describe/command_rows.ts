// The list of commands in the help of a module that has types or doc comments.
import { distinctBy } from "../base/collections.ts";
import type { Command } from "../base/command_model.ts";
import type { Module } from "../base/module.ts";
import type { App } from "../command/app.ts";
import { entryOf } from "../command/catalog.ts";
import { type Entry, isRunnable } from "../command/entry.ts";
import type { Export } from "../command/exports.ts";
import { LONGEST_PLAIN_LIST, type Row as Listed, rowsOf } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { isPublished } from "../command/shown_names.ts";
import { disk } from "../host/files.ts";
import { callsInReadme } from "../load/resolution/readme.ts";
import type { Row } from "./layout.ts";
import { summaryOf } from "./plain_help.ts";
import { requiredWords } from "./usage.ts";

/** Past this, a row's words would push every description out of its column. */
const LONGEST_NAME = 40;

/** A README that documents every function says nothing of their rank, so only a few are moved. */
const MOST_MOVED = 3;

/** Puts first the commands that a published package is for. */
export function inReadmeOrder(module: Module, rows: Listed[]): Listed[] {
  const callsOf = callsInReadme(disk, module.url);
  const countOf = ({ name }: Listed): number => callsOf(name);
  const first = rows.filter(countOf).sort((a, b) => countOf(b) - countOf(a)).slice(0, MOST_MOVED);
  return [...first, ...rows.filter((row) => !first.includes(row))];
}

/** The signatures of the listed commands. A long list goes without, and a package's without the checker. */
export async function commandsOf(app: App, rows: Listed[]): Promise<Map<Entry, Command>> {
  const entries = rows.length > LONGEST_PLAIN_LIST ? [] : rows.map(({ entry }) => entry).filter(isRunnable);
  if (!entries.length) return new Map();
  const commands = await readCommands(app, entries, isPublished(app.module) ? "quick" : undefined);
  return new Map(commands.flatMap((command, index) => command ? [[entries[index], command]] : []));
}

/** The groups between a page's own entry and one of its commands, the outermost first. */
function groupsAbove(node: Export | undefined, top: Entry): Export[] {
  const parent = node?.parent;
  return parent && parent.keys.length > (top.node?.keys.length ?? 0) ? [...groupsAbove(parent, top), parent] : [];
}

/** Puts a row for each group that has a doc comment before the first of its commands. */
async function withGroups(app: App, top: Entry, rows: Listed[]): Promise<Listed[]> {
  const listed = new Set(rows.map(({ name }) => name));
  const groupsOf = ({ entry }: Listed): Entry[] =>
    groupsAbove(entry.node, top).map((node) => entryOf(app.catalog, node));
  const groups = distinctBy(rows.flatMap(groupsOf), ({ name }) => name, listed);
  if (!groups.length) return rows;
  const { commands } = await rowsOf(app, groups);
  const described = new Map(commands.filter(({ description }) => description).map((row) => [row.name, row]));
  const all = rows.flatMap((row) => [...groupsOf(row).flatMap(({ name }) => described.get(name) ?? []), row]);
  return distinctBy(all, ({ name }) => name);
}

/** `prefix` is the name of the page's own group, which the rows leave out. */
export async function commandRows(
  app: App,
  top: Entry,
  prefix: string,
  rows: Listed[],
  commands: Map<Entry, Command>,
): Promise<Row[]> {
  return (await withGroups(app, top, rows)).map((row) => {
    const { name, shownName = name, aliases = [], entry } = row;
    const own = prefix && shownName.startsWith(`${prefix} `) ? shownName.slice(prefix.length + 1) : shownName;
    const names = [own, ...aliases].join(", ");
    const command = commands.get(entry);
    const withWords = [names, ...command ? requiredWords(command) : []].join(" ");
    return { name: withWords.length > LONGEST_NAME ? `${names} …` : withWords, text: summaryOf(row) };
  });
}
