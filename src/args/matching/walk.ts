// Finds the command of a line, in one walk from left to right. Each word leads one level further, until one does not.

import { orUsageError, UsageError } from "../../base/errors.ts";
import { hasKind, isList, itemAt, type Type, variantsOf } from "../../base/type.ts";
import type { App } from "../../command/app.ts";
import { entryBelow, holdsCommands, type Located, locateValue } from "../../command/catalog.ts";
import { calledWithNew, type Entry, isRunnable } from "../../command/entry.ts";
import { readCommands } from "../../command/read_command.ts";
import { isClass, worksBothWays } from "../../command/reflect.ts";
import { positionalOptions } from "./binding.ts";
import { builtInAt } from "./built_ins.ts";
import { meaningOf, needsValue, wordsFrom, wordsTakenBy } from "./flag_values.ts";
import type { Line } from "./request.ts";
import type { Flag, Token } from "./tokens.ts";

/** Where the walk has ended. */
export interface Walked {
  entry: Entry;
  /** The entry is no command, and is called all the same: a class is constructed, and a value is printed. */
  isCalled?: boolean;
  /** The name came after the word `help`. */
  asksForHelp?: boolean;
  /** The tokens before the last word of the name, in which the name's own words are marked as handled. */
  before: Token[];
  after: Token[];
}

/** These need the list of commands, which a plain call should not pay for. */
const lists = () => import("../../command/shared.ts");

/** Such a word may be an alias, or a mistyped method. */
const couldBeName = (word: string): boolean => /^[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff-]*$/.test(word);

/** The command or the group that one more word names, by its own name or by an alias. */
async function memberNamed(app: App, entry: Entry, word: string): Promise<Entry | undefined> {
  const member = entryBelow(app.catalog, entry, word);
  const isCommand = entry !== app.catalog.root && isRunnable(entry);
  if (member) return !isCommand || await (await lists()).isListed(app, member) ? member : undefined;

  const { value, namespace = {} } = entry.node ?? {};
  const holdsAny = !isRunnable(entry) || Object.keys(Object(value)).length > 0 || Object.keys(namespace).length > 1;
  const mayHaveAliases = entry.config.commands || (holdsAny && !isCommand);
  return mayHaveAliases && couldBeName(word) ? await (await lists()).findAlias(app, entry, word) : undefined;
}

/** How many tokens the flag at `index` takes, if it is an option that may stand before a member of the group. */
async function earlyOptionAt(app: App, group: Entry, tokens: Token[], index: number): Promise<number> {
  for (const [at, token] of tokens.entries()) {
    const member = at > index && token.kind === "word" && await memberNamed(app, group, token.text);
    if (!member) continue;

    const flag = tokens[index] as Flag;
    const options = await (await lists()).earlyOptions(app, group, member);
    const form = { options, slots: [], appendsOptions: false, appendsWords: false };
    const meaning = orUsageError(() => meaningOf(form, flag));
    if (meaning instanceof UsageError) continue;
    // A word that names the command is the flag's value only if the flag can't do without one.
    const following = wordsFrom(tokens, index + 1);
    const available = at === index + 1 && needsValue(form, meaning) ? 1 : at - index - 1;
    return 1 + wordsTakenBy(form, flag, meaning, following.slice(0, available));
  }
  return 0;
}

/** Whether a command's first parameter takes any word at all, so that none can be meant as a value's name. */
async function takesAnyWord(app: App, entry: Entry): Promise<boolean> {
  const isForText = (type: Type): boolean =>
    variantsOf(type).some((each) =>
      isList(each) ? isForText(itemAt(each, 0)) : hasKind(each, "string", "unknown", "file", "bytes", "regexp")
    );
  const [command] = await readCommands(app, [entry]);
  return (command?.forms ?? []).some((form) => {
    const { single, collecting } = positionalOptions(form);
    const first = single[0] ?? collecting;
    return first ? isForText(first.type) : form.appendsWords;
  });
}

/** A class or a value that some words name. Each is called only if no word is left that may be a mistyped member. */
function calledValue({ entry, used }: Located, words: string[], hasSteps: boolean): Located | undefined {
  const { value } = entry.node!;
  const [next] = words.slice(used);
  if (!isClass(value)) return typeof value !== "function" && next === undefined ? { entry, used } : undefined;
  if (hasSteps) return { entry, used };
  const isArgument = next !== undefined && !couldBeName(next);
  return isArgument && worksBothWays(value) ? { entry: calledWithNew(entry, false), used } : undefined;
}

/** What the words after the last member name, where that is no command: a value, a class, or the group itself. */
async function valueAfter(app: App, entry: Entry, words: string[], hasSteps: boolean): Promise<Located | undefined> {
  const { catalog } = app;
  if (!entry.node || (isRunnable(entry) && entry !== catalog.root)) return undefined;
  const found = locateValue(catalog, entry, words);
  const isClassFound = isClass(found.entry.node!.value);
  if (!found.used && (isRunnable(entry) || !(hasSteps || isClassFound))) return undefined;
  if (isRunnable(entry) && !(hasSteps && isClassFound) && await takesAnyWord(app, entry)) return undefined;

  const isBareClass = isClassFound && found.used > 0 && !holdsCommands(catalog, found.entry);
  return calledValue(found, words, hasSteps) ?? (isBareClass ? found : undefined);
}

async function isHelpWord(app: App, word: string): Promise<boolean> {
  const { catalog: { root }, settings } = app;
  if (word !== "help" || !settings.helpFlags.length || locateValue(app.catalog, root, [word]).used) return false;
  return !isRunnable(root) || !await takesAnyWord(app, root);
}

export async function walk(app: App, { tokens, steps }: Line): Promise<Walked> {
  const { catalog: { root }, settings } = app;
  const passed = [...tokens];
  let entry = root;
  let asksForHelp = false;
  let [at, nameEnd] = [0, 0];

  while (at < tokens.length) {
    const token = tokens[at];
    if (token.kind === "flag" && (entry === root || !isRunnable(entry))) {
      const length = builtInAt(tokens, at, settings)?.length ?? await earlyOptionAt(app, entry, tokens, at);
      if (!length) break;
      at += length;
      continue;
    }

    if (token.kind !== "word") break;
    const member = await memberNamed(app, entry, token.text);
    if (member) entry = member;
    else if (!nameEnd && await isHelpWord(app, token.text)) asksForHelp = true;
    else break;
    passed[at] = { kind: "handled" };
    at++;
    nameEnd = at;
  }

  const value = await valueAfter(app, entry, wordsFrom(tokens, at), steps.length > 0);
  if (value?.used) {
    nameEnd = at + value.used;
    passed.fill({ kind: "handled" }, at, nameEnd);
  }
  const [before, after] = [passed.slice(0, nameEnd), tokens.slice(nameEnd)];
  return { entry: value?.entry ?? entry, isCalled: value !== undefined, asksForHelp, before, after };
}
