// The commands of a module, by name: its functions, as the option `commands` renames, replaces and extends them.
import { take } from "../base/collections.ts";
import type { CommandConfig } from "../base/config.ts";
import { Failure } from "../base/errors.ts";
import type { Module } from "../base/module.ts";
import type { FunctionRef } from "../base/signature.ts";
import { didYouMean } from "../base/suggest.ts";
import { findByName, quote } from "../base/text.ts";
import { type Export, findExport, functionsBelow, isCallable, refOf, rootOf } from "./exports.ts";
import { isGetter, sourceTextOf } from "./reflect.ts";
import type { Settings } from "./settings.ts";

/** A command or a group of commands, before its signature is read. */
export interface Entry {
  name: string;
  config: CommandConfig;
  /** Missing for a sub-command that only `commands` declares. */
  node?: Export;
}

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

export function isRunnable({ node, config }: Entry): boolean {
  return config.action !== undefined || config.value !== undefined || (node !== undefined && isCallable(node));
}

export function catalogOf(module: Module, settings: Settings): Catalog {
  const top = rootOf(module);
  const root: Entry = { name: "", config: {}, node: top };
  const configured = new Map<string, Entry>();
  const catalog = { root, settings, configured };
  for (const [key, config] of Object.entries(settings.commands)) {
    const isRootKey = key === "default" || key === settings.name || key === module.manifest().name;
    const node = isRootKey && isCallable(top) ? undefined : findExport(top, key, settings);
    if (node && (isCallable(node) || !functionsBelow(node, settings).next().done)) {
      const name = node.keys.join(settings.delimiter);
      configured.set(name, { name: config.name ?? name, config, node });
    } else if (isRootKey) {
      root.config = { ...root.config, ...config };
    } else {
      const names = take(functionsBelow(top, settings), MOST_COMMANDS).map(({ keys }) => keys.join(settings.delimiter));
      const hint = didYouMean(key, names);
      throw new Failure(`Invalid option commands: there is no command ${quote(key)}.${hint}`);
    }
  }
  return catalog;
}

export function entryOf({ configured, settings }: Catalog, node: Export): Entry {
  const name = node.keys.join(settings.delimiter);
  return configured.get(name) ?? { name, config: {}, node };
}

export function declaredBelow({ name, config }: Entry): Entry[] {
  return (config.commands ?? []).map((config) => ({ name: `${name} ${config.name}`.trimStart(), config }));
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
  // After a command come its arguments, unless getters chain, as in `blue bold text`.
  const chains = (): boolean => Boolean(entry.node && isGetter(entry.node.value, word));
  const takesWords = entry !== root && isRunnable(entry) && settings.delimiter !== " " && !chains();
  if (declared || takesWords || !entry.node) return declared;

  const typed = [...entry.node.keys, word].join(settings.delimiter);
  const renamed = findByName([...configured.values()], typed, ({ config }) => config.name ? [config.name] : []);
  const node = renamed ? undefined : findExport(root.node!, typed, settings);
  const found = node && entryOf(catalog, node);
  if (!found || found.config.name) return renamed;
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

/** The class or the value that the first words name, which is no command by itself. */
export function locateValue({ root, settings }: Catalog, words: readonly string[]): Located {
  let node = root.node!;
  let used = 0;
  for (const word of words) {
    const next = findExport(node, word, settings, "naming values");
    if (!next) break;
    node = next;
    used++;
  }
  return { entry: { name: node.keys.join(settings.delimiter), config: {}, node }, used };
}

/** Where to look for an entry's signature. A function from `commands` is nowhere in the module's source. */
export function signatureRef({ name, node, config }: Entry): FunctionRef {
  if (node && !config.action && config.value === undefined) return refOf(node);
  return { path: [name], isOutsideSource: true, text: config.action ? sourceTextOf(config.action) : "() => {}" };
}
