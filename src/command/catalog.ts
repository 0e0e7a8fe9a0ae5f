// The commands of a module, by name: its functions, as the option `commands` renames, replaces and extends them.
import { take } from "../base/collections.ts";
import type { CommandConfig } from "../base/config.ts";
import { Failure } from "../base/errors.ts";
import type { Module } from "../base/module.ts";
import { didYouMean } from "../base/suggest.ts";
import { findByName, quote } from "../base/text.ts";
import { type Entry, isRunnable, toEntry } from "./entry.ts";
import { type Export, findExport, functionsBelow, isCallable, rootOf } from "./exports.ts";
import type { Settings } from "./settings.ts";

export interface Catalog {
  root: Entry;
  settings: Settings;
  /** The entries that `commands` names, by their names before any renaming. */
  configured: Map<string, Entry>;
}

/** What the first words of a line name, and how many words that took. */
export interface Located {
  entry: Entry;
  used: number;
}

export const MOST_COMMANDS = 50_000;

export function catalogOf(module: Module, settings: Settings): Catalog {
  const top = rootOf(module);
  const configured = new Map<string, Entry>();
  let rootConfig: CommandConfig = {};
  for (const [key, config] of Object.entries(settings.commands)) {
    const isRootKey = key === "default" || key === settings.name || key === module.manifest().name;
    const node = isRootKey && isCallable(top) ? undefined : findExport(top, key, settings);
    if (node && (isCallable(node) || !functionsBelow(node, settings).next().done)) {
      const name = node.keys.join(settings.delimiter);
      configured.set(name, toEntry(config.name ?? name, node, config));
    } else if (isRootKey) {
      rootConfig = { ...rootConfig, ...config };
    } else {
      const names = take(functionsBelow(top, settings), MOST_COMMANDS).map(({ keys }) => keys.join(settings.delimiter));
      const hint = didYouMean(key, names);
      throw new Failure(`Invalid option commands: there is no command ${quote(key)}.${hint}`);
    }
  }
  return { root: toEntry("", top, rootConfig), settings, configured };
}

export function entryOf({ configured, settings }: Catalog, node: Export): Entry {
  const name = node.keys.join(settings.delimiter);
  return configured.get(name) ?? toEntry(name, node);
}

export function declaredBelow({ name, config }: Entry): Entry[] {
  return (config.commands ?? []).map((config) => toEntry(`${name} ${config.name}`.trimStart(), undefined, config));
}

/** The commands below an entry, in running order. */
export function* entriesBelow(catalog: Catalog, entry: Entry): Generator<Entry> {
  const declared = (entry: Entry): Entry[] => declaredBelow(entry).flatMap((child) => [child, ...declared(child)]);
  for (const node of entry.node ? functionsBelow(entry.node, catalog.settings) : []) {
    const child = entryOf(catalog, node);
    yield* [child, ...declared(child)];
  }
  yield* declared(entry).filter(isRunnable);
}

/** Whether more than so many commands are below an entry. The others are not looked for. */
export const holdsMoreThan = (most: number, catalog: Catalog, entry: Entry): boolean =>
  take(entriesBelow(catalog, entry), most + 1).length > most;

export const holdsCommands = (catalog: Catalog, entry: Entry): boolean => !entriesBelow(catalog, entry).next().done;

/** What one more word names, after the words that led to `entry`. */
export function entryBelow(catalog: Catalog, entry: Entry, word: string): Entry | undefined {
  const { root, settings, configured } = catalog;
  const declared = findByName(declaredBelow(entry), word, ({ config }) => [config.name!]);
  if (declared || !entry.node) return declared;

  const typed = [...entry.node.keys, word].join(settings.delimiter);
  const renamed = findByName([...configured.values()], typed, ({ config }) => config.name ? [config.name] : []);
  // A group's name and a word may spell one export together. After a command, a word is only ever its own member.
  const isCommand = entry !== root && isRunnable(entry);
  const node = isCommand ? findExport(entry.node, word, settings) : findExport(root.node!, typed, settings);
  if (renamed && (node || !isCommand)) return renamed;
  const found = node && entryOf(catalog, node);
  if (!found || found.config.name) return undefined;
  return isRunnable(found) || holdsCommands(catalog, found) ? found : undefined;
}

/** The command or the group that the first words name. Only the exports on its path are looked at. */
export function locate(catalog: Catalog, words: readonly string[]): Located {
  let entry = catalog.root;
  for (const [used, word] of words.entries()) {
    const next = entryBelow(catalog, entry, word);
    if (!next) return { entry, used };
    entry = next;
  }
  return { entry, used: words.length };
}

/** The class or the value that some words name below an entry. It is no command by itself. */
export function locateValue({ settings }: Catalog, top: Entry, words: readonly string[]): Located {
  let node = top.node!;
  let used = 0;
  for (const word of words) {
    const next = findExport(node, word, settings, "naming values");
    if (!next) break;
    node = next;
    used++;
  }
  return { entry: used ? toEntry(node.keys.join(settings.delimiter), node) : top, used };
}
