// The way in to this folder: gathers what is to be shown, and hands it to one of the renderers.
import { SurplusWord } from "../args/matching/bind.ts";
import type { Request } from "../args/matching/request.ts";
import type { Token } from "../args/matching/tokens.ts";
import type { Command, Product } from "../base/command_model.ts";
import { UsageError } from "../base/errors.ts";
import { isRecord } from "../base/objects.ts";
import { didYouMean, misspelled } from "../base/suggest.ts";
import { asFlag, escapeControls, quote, shellWord } from "../base/text.ts";
import { type App, launcherOf, productOf } from "../command/app.ts";
import { type Entry, isRunnable, locateValue } from "../command/catalog.ts";
import { isLargeGroup, listBelow, namesToOffer, overviewBelow } from "../command/listing.ts";
import { readCommands } from "../command/read_command.ts";
import { ownAncestors } from "../command/reflect.ts";
import type { Sink } from "../io/streams.ts";
import { renderHelp } from "./help.ts";
import { pageFor } from "./layout.ts";
import { renderMarkdown } from "./markdown.ts";
import { inputSchema } from "./schema.ts";
import { completionScript } from "./scripts.ts";

const MOST_LISTED_IN_ERROR = 8;

export async function help(app: App, { entry, command }: Request, stdout: Sink): Promise<string> {
  const { catalog, settings } = app;
  const product = productOf(app);
  const isRoot = entry === catalog.root;
  // As in magicli 0.2.1, a command's help leaves out the functions that hang on it, unless a list has folded them.
  const isGroup = isRoot || !command || isLargeGroup(app, entry);
  const scope = isGroup ? entry : entry.config.commands && { ...entry, node: undefined };
  const listing = scope && await overviewBelow(app, scope);
  const description = isRoot ? product.description ?? listing?.description : entry.config.description;
  return renderHelp({ product, isRoot, description, command, listing }, pageFor(stdout, settings.plain));
}

/** The entry's own command and every one below it. */
async function everything(app: App, top: Entry): Promise<{ product: Product; commands: Command[]; cut: boolean }> {
  const { commands: listed, description, cut } = await listBelow(app, top);
  const entries = [top, ...listed.map(({ entry }) => entry)].filter(isRunnable);
  const commands = (await readCommands(entries, app.signatures, app.settings)).filter((command) =>
    command !== undefined
  );
  const product = productOf(app);
  return { product: { ...product, description: product.description ?? description }, commands, cut };
}

async function helpJson(app: App, entry: Entry): Promise<string> {
  const { product: { name = null, version = null, description = "" }, commands, cut } = await everything(app, entry);
  const described = commands.map((command) => ({
    name: command.name,
    description: command.description ?? "",
    inputSchema: inputSchema(command),
  }));
  return `${JSON.stringify({ name, version, description, commands: described, cut: cut || undefined }, null, 2)}\n`;
}

async function helpMarkdown(app: App, entry: Entry): Promise<string> {
  const { product, commands, cut } = await everything(app, entry);
  return renderMarkdown(product, commands, cut);
}

function version(app: App, entry: Entry): string {
  const text = entry.config.version ?? productOf(app).version;
  if (text === undefined) throw new UsageError("There is no version to show: this module is not a package's entry.");
  return `${text}\n`;
}

/** The text for a request that is not a call. */
export async function answer(app: App, request: Request, stdout: Sink): Promise<string> {
  const { entry, command, builtIns, tokens, steps } = request;
  const isBare = tokens.every(({ kind }) => kind === "handled") && !steps.length;
  if (builtIns.help) return await help(app, request, stdout);
  if (!command && !isBare) throw await noSuchCommand(app, entry, tokens);
  if (builtIns.helpJson) return await helpJson(app, entry);
  if (builtIns.helpMarkdown) return await helpMarkdown(app, entry);
  if (builtIns.completion !== undefined) return completionScript(builtIns.completion, launcherOf(app)[0]);
  if (builtIns.version) return version(app, entry);
  if (entry !== app.catalog.root) throw await noSuchCommand(app, entry, tokens);
  return await help(app, request, stdout);
}

/** The command line that shows an entry's help. */
export function helpCommand(app: App, entry: Entry | undefined): string | undefined {
  const [flag] = app.settings.helpFlags;
  const words = [...launcherOf(app), ...entry?.name.split(" ") ?? [], asFlag(flag ?? "")];
  return flag && words.filter(Boolean).map(shellWord).join(" ");
}

/** Where the first words name plain data, and the next is nearly one of its keys: ` Did you mean config db port?` */
function nearValue({ catalog }: App, words: string[]): string {
  const { entry, used } = locateValue(catalog, words);
  const { value } = entry.node!;
  const isPlain = used > 0 && used < words.length && isRecord(value) && !ownAncestors(value).length;
  const show = (key: string): string => escapeControls([...words.slice(0, used), key].join(" "));
  return isPlain ? didYouMean(words[used], Object.keys(value).filter((key) => key[0] !== "_"), show) : "";
}

async function noSuchCommand(app: App, group: Entry, tokens: Token[]): Promise<UsageError> {
  const first = tokens.find(({ kind }) => kind !== "handled");
  const typed = [group.name, first?.kind === "word" && first.text].filter(Boolean).join(app.settings.delimiter);
  const names = await namesToOffer(app, group, typed);
  const shown = names.slice(0, MOST_LISTED_IN_ERROR).map((name) => escapeControls(name)).join(", ");
  const choices = names.length
    ? ` The commands are ${shown}${names.length > MOST_LISTED_IN_ERROR ? ", …" : "."}`
    : " This module exports no functions.";
  if (first?.kind === "flag") return new UsageError(`A command must come before ${quote(first.word)}.${choices}`);
  if (first?.kind !== "word") {
    return new UsageError(
      `${group.name ? `${quote(group.name)} is a group of commands` : "No command is named"}.${choices}`,
    );
  }

  const words = [group.name, ...tokens.flatMap((token) => token.kind === "word" ? token.text : [])].filter(Boolean);
  const hint = didYouMean(typed, names, escapeControls);
  const valueHint = !hint && nearValue(app, words);
  if (valueHint) return new UsageError(`Unknown command ${quote(words.join(" "))}.${valueHint}`);
  return new UsageError(`Unknown command ${quote(typed)}.${hint || choices}`);
}

/** When the root command refuses its arguments, the first of them may have been meant as another command. */
export async function orMistypedCommand(app: App, tokens: Token[], error: unknown): Promise<unknown> {
  const first = tokens.find(({ kind }) => kind !== "handled");
  if (!(error instanceof UsageError) || first?.kind !== "word") return error;
  const names = await namesToOffer(app, app.catalog.root, first.text);
  const near = error instanceof SurplusWord ? names : misspelled(first.text, names);
  const hint = didYouMean(first.text, near, (name) => `the command ${escapeControls(name)}`);
  return new UsageError(error.message + hint);
}

/** For a word that the root command takes, though it may have been meant as another command. */
export async function mistypedWarning(app: App, word: string): Promise<string | undefined> {
  const near = misspelled(word, await namesToOffer(app, app.catalog.root, word));
  const hint = didYouMean(word, near, (name) => `the command ${escapeControls(name)}`);
  return hint ? `${quote(word)} is passed to the module's own function.${hint}` : undefined;
}
