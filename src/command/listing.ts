// The commands below an entry: all of them, or as many as a person can read.
import { distinctBy, groupBy, take } from "../base/collections.ts";
import type { Listed, Listing } from "../base/command_model.ts";
import { nearNames } from "../base/suggest.ts";
import type { App } from "./app.ts";
import {
  declaredBelow,
  entriesBelow,
  entryOf,
  holdsCommands,
  holdsMoreThan,
  locate,
  MOST_COMMANDS,
} from "./catalog.ts";
import { type Entry, isRunnable, signatureRef } from "./entry.ts";
import { type Export, listedChildren, refOf } from "./exports.ts";
import { aliasesOf } from "./read_command.ts";
import { isBuiltInClass, isClass } from "./reflect.ts";
import { isPublished, shownNames } from "./shown_names.ts";

export interface Row extends Listed {
  entry: Entry;
  isUndeclared?: boolean;
}

export interface Outlined extends Listing {
  commands: Row[];
  /** From the module's `@module` comment. */
  description?: string;
  examples?: string[];
  settingsFiles?: string[];
  isDocumented?: boolean;
}

/** A list of more commands than this is folded, and a group of more than that becomes one row in it. */
export const LONGEST_PLAIN_LIST = 100;
const LARGEST_OPEN_GROUP = 8;
const MOST_ROWS_IN_OPEN_GROUPS = 30;
/** Past this, a group's commands are counted without asking the source whether each is hidden. */
const MOST_OUTLINED = 3000;
/** A page shows this many rows for groups, and this many of a package's own functions. */
const MOST_GROUP_ROWS = 100;
const MOST_OF_A_PACKAGE = 600;

/** The aliases of a command that lead to it, because no other command has that name. */
function freeAliases({ catalog }: App, { node, name }: Entry, aliases: string[] | undefined): string[] | undefined {
  const group = node ? node.keys.slice(0, -1) : name.split(" ").slice(0, -1);
  return aliases?.filter((alias) => locate(catalog, [...group, alias]).used <= group.length);
}

/** What a list shows of some entries, in the order of the source. The hidden and private ones are left out. */
export async function rowsOf(app: App, all: Entry[], isLong = false): Promise<Omit<Outlined, "cut">> {
  // Where two paths spell one name, the shorter one is what runs.
  const entries = [...groupBy(all, ({ name }) => name).values()]
    .map((same) => same.reduce((a, b) => (b.node?.keys.length ?? 0) < (a.node?.keys.length ?? 0) ? b : a));
  const refs = entries.map((each) => each.node ? refOf(each.node) : signatureRef(each));
  const { functions, isDocumented: hasComments, ...about } = await app.signatures.outline(refs, isLong);
  const isDocumented = hasComments || entries.some(({ kind }) => kind.describe);
  const names = isDocumented ? shownNames(app, entries) : [];
  const commands = functions.filter((summary) => !summary.hidden && !summary.private).map((summary): Row => {
    const entry = entries[summary.index];
    const own = entry.config.action ? undefined : summary;
    return {
      entry,
      name: entry.name,
      shownName: names[summary.index],
      description: entry.config.description ?? entry.kind.summarize?.(entry) ?? own?.description,
      deprecated: own?.deprecated,
      aliases: freeAliases(app, entry, aliasesOf(entry.config, own)),
      isUndeclared: own?.isUndeclared,
    };
  });
  return { ...about, commands, isDocumented };
}

/** The commands that are listed below an entry, in the order of the source. */
export async function listBelow(app: App, entry: Entry): Promise<Outlined> {
  const all = take(entriesBelow(app.catalog, entry), MOST_COMMANDS + 1);
  return { ...await rowsOf(app, all.slice(0, MOST_COMMANDS)), cut: all.length > MOST_COMMANDS };
}

/** What stands directly below an entry: commands and groups. */
export function headsOf({ catalog, settings }: App, entry: Entry): Entry[] {
  const children = entry.node ? listedChildren(entry.node, settings) : [];
  return [...children.map((node) => entryOf(catalog, node)), ...declaredBelow(entry)];
}

/** The listed names that a message about `typed` may offer. Of a very long list: the first ones, and the near ones. */
export async function namesToOffer(app: App, entry: Entry, typed: string): Promise<string[]> {
  let entries = take(entriesBelow(app.catalog, entry), MOST_COMMANDS);
  if (entries.length > MOST_OUTLINED) {
    // As in the folded list, the top level comes first, and a group counts by its own name.
    entries = [
      ...headsOf(app, entry).filter((head) => isRunnable(head) || holdsCommands(app.catalog, head)),
      ...entries,
    ];
    const near = new Set(nearNames(typed, entries.map(({ name }) => name)).slice(0, LONGEST_PLAIN_LIST));
    entries = entries.filter(({ name }, index) => index < LONGEST_PLAIN_LIST || near.has(name));
  }
  return (await rowsOf(app, entries)).commands.map(({ name, shownName }) => shownName ?? name);
}

/** A function in an array is one of a list of rules or plug-ins, not something that a person calls. */
function isInArray(node: Export | undefined, top: Export | undefined): boolean {
  return node?.parent !== undefined && node.parent.value !== top?.value &&
    (Array.isArray(node.parent.value) || isInArray(node.parent, top));
}

const EMITTER_METHODS =
  /^(on|off|once|emit|(add|prepend|prependOnce|remove)Listener|removeAllListeners|[gs]etMaxListeners|(rawL|l)isteners|listenerCount|eventNames)$/;

/** Whether a function is only the platform's: a static method of one of its classes, or a copy of an EventEmitter's. */
function isBorrowed({ node }: Entry): boolean {
  const parent = node?.parent;
  if (!node || !parent) return false;
  if (parent.keys.length && isBuiltInClass(parent.value)) return true;
  return EMITTER_METHODS.test(node.keys.at(-1)!) && "setMaxListeners" in parent.value;
}

/** Of the names of one function, its own is kept, or else the first. `seen` has the functions that are listed already. */
function eachOnce(rows: Row[], seen: Set<unknown>): Row[] {
  const isOwnName = ({ entry: { node } }: Row): boolean => node?.keys.at(-1) === node?.value.name;
  const identityOf = ({ entry }: Row): unknown => entry.config.action ?? entry.node?.value ?? entry;
  const kept = new Set(distinctBy([...rows.filter(isOwnName), ...rows], identityOf, seen));
  return rows.filter((row) => kept.has(row));
}

/** A command or an object at the top of a long list, with the commands below it. */
interface Group {
  head: Entry;
  below: Entry[];
  isCut: boolean;
}

/** Objects that refer to each other hold commands without end. Once the limit of a list is spent, only a few are counted. */
function groupsOf({ catalog }: App, top: Entry, heads: Entry[]): Group[] {
  let left = MOST_COMMANDS;
  return heads.map((head) => {
    const most = Math.max(left, LONGEST_PLAIN_LIST);
    const all = take(entriesBelow(catalog, head), most + 1);
    left -= all.length;
    const below = all.slice(0, most).filter((entry) => !isInArray(entry.node, top.node) && !isBorrowed(entry));
    return { head, below, isCut: all.length > most };
  }).filter(({ below }) => below.length);
}

/** A list with its top level first, and its large groups folded into one row each. */
async function foldedBelow(app: App, entry: Entry): Promise<Outlined> {
  // Objects under numbers are a table of data, such as a cache of small integers.
  const isNumbered = (head: Entry): boolean => !isRunnable(head) && /^-?\d+$/.test(head.node?.keys.at(-1) ?? "");
  const all = headsOf(app, entry).filter((head) => !isBorrowed(head));
  const heads = all.every(isNumbered) ? all : all.filter((head) => !isNumbered(head));
  const groups = groupsOf(app, entry, heads);
  const share = Math.max(Math.floor(MOST_OUTLINED / groups.length), LARGEST_OPEN_GROUP + 1);
  const asked = [...heads.filter(isRunnable), ...groups.flatMap(({ below }) => below.slice(0, share))];
  const outline = await rowsOf(app, asked, true);

  // Declarations that know none of it are more likely unread than complete.
  const declared = outline.commands.filter(({ isUndeclared }) => !isUndeclared);
  const groupOf = new Map(groups.flatMap((group) => group.below.slice(0, share).map((each) => [each, group])));
  const rowsIn = groupBy(declared.length ? declared : outline.commands, (row) => groupOf.get(row.entry));
  const seen = new Set<unknown>();
  const top = eachOnce(rowsIn.get(undefined) ?? [], seen);
  // Many small groups are as hard to read as one large one.
  const inSmallGroups = groups.flatMap(({ below }) => below.length > LARGEST_OPEN_GROUP ? [] : below).length;
  const largestOpen = inSmallGroups > MOST_ROWS_IN_OPEN_GROUPS ? 1 : LARGEST_OPEN_GROUP;

  function rowsFor({ head, below, isCut }: Group, rows: Row[]): Row[] {
    const own = top.find((row) => row.entry === head);
    if (isRunnable(head) && !own) return [];
    const count = rows.length + Math.max(below.length - share, 0);
    const isLarge = count > (own ? LARGEST_OPEN_GROUP : largestOpen);
    const fresh = eachOnce(rows, isLarge ? new Set(seen) : seen);
    if (!isLarge || !fresh.length) return fresh;
    if (own) {
      Object.assign(own, { count, isCut });
      return [];
    }
    const [shownName] = outline.isDocumented ? shownNames(app, [head]) : [];
    return [{ entry: head, name: head.name, shownName, description: head.config.description, count, isCut }];
  }
  const grouped = [...rowsIn].flatMap(([group, rows]) => group ? rowsFor(group, rows) : []);
  const shown = [
    ...top.slice(0, isPublished(app.module) ? MOST_OF_A_PACKAGE : MOST_COMMANDS),
    ...grouped.slice(0, MOST_GROUP_ROWS),
  ];
  const unshown = Math.min(top.length, MOST_COMMANDS) + grouped.length - shown.length;
  const cut = top.length > MOST_COMMANDS || groups.some(({ isCut }) => isCut);
  return { ...outline, commands: shown, unshown, cut };
}

/** The classes right below an entry that hold no commands. Each is a command itself, which gives an instance. */
async function bareClassesBelow(app: App, top: Entry): Promise<Row[]> {
  const isBare = (entry: Entry): boolean =>
    isClass(entry.node?.value) && !(entry.node!.value.prototype instanceof Error) && !holdsCommands(app.catalog, entry);
  const classes = headsOf(app, top).filter(isBare).slice(0, LONGEST_PLAIN_LIST);
  if (!classes.length) return [];
  return (await rowsOf(app, classes.filter(({ node }) => !isBuiltInClass(node!.value)))).commands;
}

/** What help lists. */
export async function overviewBelow(app: App, entry: Entry): Promise<Outlined> {
  const overview = await commandsToShow(app, entry);
  return { ...overview, commands: [...overview.commands, ...await bareClassesBelow(app, entry)] };
}

/** A short list as it is, and a long one folded. A package's own functions always come before its groups. */
async function commandsToShow(app: App, entry: Entry): Promise<Outlined> {
  if (holdsMoreThan(LONGEST_PLAIN_LIST, app.catalog, entry)) return await foldedBelow(app, entry);
  const plain = await listBelow(app, entry);
  if (!plain.isDocumented) return plain;
  const depth = entry.node?.keys.length ?? 0;
  const hasGroups = plain.commands.some(({ entry: { node } }) => (node?.keys.length ?? 0) > depth + 1);
  const folded = isPublished(app.module) && hasGroups ? await foldedBelow(app, entry) : undefined;
  return folded?.commands.length
    ? folded
    : { ...plain, commands: plain.commands.filter((row) => !isBorrowed(row.entry)) };
}

/** Whether a command has so many others hanging on it that a list may have folded them. */
export function isLargeGroup({ catalog }: App, entry: Entry): boolean {
  return holdsMoreThan(LARGEST_OPEN_GROUP, catalog, entry);
}
