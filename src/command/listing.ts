// The commands below an entry: all of them, or as many as a person can read.
import { groupBy, take } from "../base/collections.ts";
import type { Listed, Listing } from "../base/command_model.ts";
import { nearNames } from "../base/suggest.ts";
import type { App } from "./app.ts";
import {
  declaredBelow,
  entriesBelow,
  type Entry,
  entryOf,
  holdsCommands,
  isRunnable,
  MOST_COMMANDS,
  signatureRef,
} from "./catalog.ts";
import { type Export, listedChildren, refOf } from "./exports.ts";

type Row = Listed & { entry: Entry; isUndeclared?: boolean };

export interface Outlined extends Listing {
  commands: Row[];
  /** From the module's `@module` comment. */
  description?: string;
}

/** A list of more commands than this is folded, and a group of more than that becomes one row in it. */
const LONGEST_PLAIN_LIST = 100;
const LARGEST_OPEN_GROUP = 8;
const MOST_ROWS_IN_OPEN_GROUPS = 30;
/** Past this, a group's commands are counted without asking the source whether each is hidden. */
const MOST_OUTLINED = 3000;

async function outlined({ signatures }: App, all: Entry[], isLong = false): Promise<Omit<Outlined, "cut">> {
  // Where two paths spell one name, the shorter one is what runs.
  const entries = [...groupBy(all, ({ name }) => name).values()]
    .map((same) => same.reduce((a, b) => (b.node?.keys.length ?? 0) < (a.node?.keys.length ?? 0) ? b : a));
  const refs = entries.map((each) => each.node ? refOf(each.node) : signatureRef(each));
  const { functions, description } = await signatures.outline(refs, isLong);
  const commands = functions.filter((summary) => !summary.hidden && !summary.private).map((summary) => {
    const entry = entries[summary.index];
    const own = entry.config.action ? undefined : summary;
    return {
      entry,
      name: entry.name,
      description: entry.config.description ?? own?.description,
      deprecated: own?.deprecated,
      isUndeclared: own?.isUndeclared,
    };
  });
  return { commands, description };
}

/** The commands that are listed below an entry, in the order of the source. */
export async function listBelow(app: App, entry: Entry): Promise<Outlined> {
  const all = take(entriesBelow(app.catalog, entry), MOST_COMMANDS + 1);
  return { ...await outlined(app, all.slice(0, MOST_COMMANDS)), cut: all.length > MOST_COMMANDS };
}

/** What stands directly below an entry: commands and groups. */
function headsOf({ catalog, settings }: App, entry: Entry): Entry[] {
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
  return (await outlined(app, entries)).commands.map(({ name }) => name);
}

/** A function in an array is one of a list of rules or plug-ins, not something that a person calls. */
function isInArray(node: Export | undefined, top: Export | undefined): boolean {
  return node?.parent !== undefined && node.parent.value !== top?.value &&
    (Array.isArray(node.parent.value) || isInArray(node.parent, top));
}

/** Of the names of one function, its own is kept, or else the first. */
function eachOnce(rows: Row[], seen: Set<unknown>): Row[] {
  const isOwnName = ({ entry: { node } }: Row): boolean => node?.keys.at(-1) === node?.value.name;
  const kept = new Set([...rows.filter(isOwnName), ...rows].filter(({ entry }) => {
    const identity = entry.config.action ?? entry.node?.value ?? entry;
    return !seen.has(identity) && seen.add(identity);
  }));
  return rows.filter((row) => kept.has(row));
}

/** What help lists: a short list as it is, and a long one with its top level first and its large groups folded. */
export async function overviewBelow(app: App, entry: Entry): Promise<Outlined> {
  const { catalog } = app;
  if (take(entriesBelow(catalog, entry), LONGEST_PLAIN_LIST + 1).length <= LONGEST_PLAIN_LIST) {
    return listBelow(app, entry);
  }

  const heads = headsOf(app, entry);
  const groups = heads.map((head) => ({ head, all: take(entriesBelow(catalog, head), MOST_COMMANDS + 1) }))
    .map(({ head, all }) => ({
      head,
      isCut: all.length > MOST_COMMANDS,
      below: all.filter(({ node }) => !isInArray(node, entry.node)),
    }))
    .filter(({ below }) => below.length);
  const share = Math.max(Math.floor(MOST_OUTLINED / groups.length), LARGEST_OPEN_GROUP + 1);
  const asked = [...heads.filter(isRunnable), ...groups.flatMap(({ below }) => below.slice(0, share))];
  const { commands, description } = await outlined(app, asked, true);

  // Declarations that know none of it are more likely unread than complete.
  const isTrusted = commands.some(({ isUndeclared }) => !isUndeclared);
  const groupOf = new Map(groups.flatMap((group) => group.below.slice(0, share).map((each) => [each, group])));
  const rowsIn = groupBy(
    commands.filter(({ isUndeclared }) => !isUndeclared || !isTrusted),
    (row) => groupOf.get(row.entry),
  );
  const seen = new Set<unknown>();
  const top = eachOnce(rowsIn.get(undefined) ?? [], seen);
  // Many small groups are as hard to read as one large one.
  const inSmallGroups = groups.reduce(
    (total, { below: { length } }) => total + (length > LARGEST_OPEN_GROUP ? 0 : length),
    0,
  );
  const largestOpen = inSmallGroups > MOST_ROWS_IN_OPEN_GROUPS ? 1 : LARGEST_OPEN_GROUP;
  const isShown = (head: Entry): boolean => !isRunnable(head) || top.some((row) => row.entry === head);
  const below = [...rowsIn].flatMap(([group, rows]): Row[] => {
    if (!group || !isShown(group.head)) return [];
    const unasked = Math.max(group.below.length - share, 0);
    const isLarge = rows.length + unasked > (isRunnable(group.head) ? LARGEST_OPEN_GROUP : largestOpen);
    const fresh = eachOnce(rows, isLarge ? new Set(seen) : seen);
    if (!isLarge || !fresh.length) return fresh;
    const count = Math.min(rows.length + unasked, MOST_COMMANDS);
    const own = top.find((row) => row.entry === group.head);
    if (own) own.count = count;
    return own ? [] : [{ entry: group.head, name: group.head.name, description: group.head.config.description, count }];
  });
  return { commands: [...top, ...below], description, cut: groups.some(({ isCut }) => isCut) };
}

/** Whether a command has so many others hanging on it that a list may have folded them. */
export function isLargeGroup({ catalog }: App, entry: Entry): boolean {
  return take(entriesBelow(catalog, entry), LARGEST_OPEN_GROUP + 1).length > LARGEST_OPEN_GROUP;
}
