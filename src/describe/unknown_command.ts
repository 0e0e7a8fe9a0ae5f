// What to say when the words name none, or when the root command may have taken a typo.
import { SurplusWord } from "../args/matching/bind.ts";
import { builtInFlags, isClaimed } from "../args/matching/built_ins.ts";
import { UnknownOption } from "../args/matching/flag_values.ts";
import type { Flag, Token } from "../args/matching/tokens.ts";
import { take } from "../base/collections.ts";
import { UsageError } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { didYouMean, misspelled } from "../base/suggest.ts";
import { escapeControls, namesToEnd, quote, shorten } from "../base/text.ts";
import type { App } from "../command/app.ts";
import { entriesBelow, locateValue } from "../command/catalog.ts";
import type { Entry } from "../command/entry.ts";
import { LONGEST_PLAIN_LIST, namesToOffer } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { ownAncestors } from "../command/reflect.ts";
import { isPublished, shownNames } from "../command/shown_names.ts";

const MOST_LISTED = 8;

const commandHint = (word: string, names: string[]): string =>
  didYouMean(word, names, (name) => `the command ${escapeControls(name)}`);

/** Where the first words name plain data, and the next is nearly one of its keys: ` Did you mean config db port?` */
function valueHint({ catalog }: App, words: string[]): string {
  const { entry, used } = locateValue(catalog, catalog.root, words);
  const { value } = entry.node!;
  const isPlain = used > 0 && used < words.length && isRecord(value) && !ownAncestors(value).length;
  const show = (key: string): string => escapeControls([...words.slice(0, used), key].join(" "));
  return isPlain ? didYouMean(words[used], Object.keys(value).filter((key) => key[0] !== "_"), show) : "";
}

function choicesAmong(names: string[]): string {
  return names.length ? ` The commands are ${namesToEnd(names, MOST_LISTED)}` : " This module exports no functions.";
}

/** Whether one of the commands takes the flag. Of very many commands, or of a package's, that is not looked up. */
async function isTakenBelow(app: App, group: Entry, { name }: Flag): Promise<boolean> {
  const entries = take(entriesBelow(app.catalog, group), LONGEST_PLAIN_LIST + 1);
  if (entries.length > LONGEST_PLAIN_LIST) return true;
  const commands = await readCommands(app, entries, isPublished(app.module) ? "quick" : undefined);
  return commands.some((command) => command && isClaimed(name.split(".")[0], command.forms, app.settings));
}

async function flagBeforeCommand(app: App, group: Entry, flag: Flag, names: string[]): Promise<UsageError> {
  if (await isTakenBelow(app, group, flag)) {
    return new UsageError(`A command must come before ${quote(flag.spelled)}.${choicesAmong(names)}`);
  }
  const hint = didYouMean(flag.name, builtInFlags(app.settings).filter(({ length }) => length > "-y".length));
  return new UnknownOption(`Unknown option ${escapeControls(shorten(flag.spelled, 80))}.${hint}`);
}

/** `tokens` are those that follow the group's name. */
export async function noSuchCommand(app: App, group: Entry, tokens: Token[]): Promise<UsageError> {
  const first = tokens.find(({ kind }) => kind !== "handled");
  const typed = [group.name, first?.kind === "word" && first.text].filter(Boolean).join(app.settings.delimiter);
  const names = await namesToOffer(app, group, typed);
  if (first?.kind === "flag") return await flagBeforeCommand(app, group, first, names);
  if (first?.kind !== "word") {
    const problem = group.name ? `${quote(group.name)} is a group of commands` : "No command is named";
    return new UsageError(`${problem}.${choicesAmong(names)}`);
  }

  const words = [group.name, ...tokens.flatMap((token) => token.kind === "word" ? token.text : [])].filter(Boolean);
  const hint = didYouMean(typed, names, escapeControls);
  const nearValue = !hint && valueHint(app, words);
  if (nearValue) return new UsageError(`Unknown command ${quote(words.join(" "))}.${nearValue}`);
  const isInWords = names.some((name) => name.includes(" "));
  const shown = isInWords && group.node?.keys.length ? `${shownNames(app, [group])[0]} ${first.text}` : typed;
  return new UsageError(`Unknown command ${quote(shown)}.${hint || choicesAmong(names)}`);
}

/** When the root command refuses its arguments, the first of them may have been meant as another command. */
export async function withCommandHint(app: App, tokens: Token[], error: UsageError): Promise<UsageError> {
  const first = tokens.find(({ kind }) => kind !== "handled");
  if (first?.kind !== "word") return error;
  const names = await namesToOffer(app, app.catalog.root, first.text);
  const near = error instanceof SurplusWord ? names : misspelled(first.text, names);
  const hint = commandHint(first.text, near);
  return hint ? new UsageError(error.message + hint) : error;
}

/** Throws for a word that the root command would take, if it is nearly the name of another command. */
export async function refuseSwallowed(app: App, word: string): Promise<void> {
  const hint = commandHint(word, misspelled(word, await namesToOffer(app, app.catalog.root, word)));
  if (hint) throw new UsageError(`Unknown command ${quote(word)}.${hint} To pass it as a value, put -- before it.`);
}
