// What may come next on a half-typed command line. It asks the same parser that a call would use.
import { bind } from "../args/matching/bind.ts";
import { type Binding, positionalOptions } from "../args/matching/binding.ts";
import { meaningOf, typeFor } from "../args/matching/flag_values.ts";
import { type Token, tokenize } from "../args/matching/tokens.ts";
import { understand } from "../args/matching/understand.ts";
import type { Form, Option } from "../base/command_model.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { flagNamed, type NamedFlag } from "../base/flags.ts";
import { kebabCase } from "../base/text.ts";
import { isBoolean, type Type, variantsOf } from "../base/type.ts";
import { type App, productOf } from "../command/app.ts";
import type { Entry } from "../command/entry.ts";
import { listBelow } from "../command/listing.ts";
import type { Settings } from "../command/settings.ts";
import { commandsIn, optionsInAll } from "../command/shared.ts";
import { isPublished, shownNames } from "../command/shown_names.ts";
import { firstSentence, listedOptions, literalsIn } from "./options.ts";
import { summaryOf } from "./plain_help.ts";
import type { Candidate } from "./shell_line.ts";

const asCandidates = (words: string[], prefix = ""): Candidate[] => words.map((word) => ({ word: prefix + word }));

/** A flag that needs a value is offered with its `=`. Code is better quoted as a word of its own. */
export function flagCandidate(name: string, { key, value, isValueOptional }: NamedFlag): Candidate {
  return { word: `--${name}${value && !isValueOptional && key !== "eval" ? "=" : ""}` };
}

/** Calls the export of a `@complete` tag with the options that are typed so far, and gives its values. */
export type Completer = (name: string, typed: Binding | undefined) => Promise<string[]>;

export interface Completing {
  complete: Completer;
  /** It is a tool of its own that has an MCP server. */
  canServe?: boolean;
}

/** `without` are the keys of flags that the tool lacks. */
export function builtInCandidates({ flags }: Settings, current: string, without = ["mcp"]): Candidate[] {
  const [start, name = ""] = /^--([^=]*)=/.exec(current) ?? [];
  const choices = flags.get(name)?.choices;
  if (choices) return asCandidates([...choices], start);
  return [...flags].filter(([name, { key }]) => name.length > 1 && !without.includes(key)).map((each) =>
    flagCandidate(...each)
  );
}

/** The spelling that help shows, unless the person has begun to type another one. */
function spelledFor(current: string, prefix: string, shown: string, name = shown): string {
  const spellings = [shown, name, kebabCase(name)].map((spelling) => prefix + spelling);
  return spellings.find((spelling) => spelling.startsWith(current)) ?? spellings[0];
}

function valuesOf(type: Type): string[] {
  const choices = literalsIn(type).map(({ name, value }) => typeof value === "string" ? value : name ?? `${value}`);
  return [...choices, ...variantsOf(type).some(({ kind }) => kind === "boolean") ? ["true", "false"] : []];
}

/** An option whose value is being typed, in one overload. */
interface Awaited {
  type: Type;
  complete?: string;
  typed?: Binding;
}

function bindingOf(form: Form, tokens: Token[]): Binding | undefined {
  const binding = orUsageError(() => bind(form, tokens, { readEnv: () => undefined, hasHook: true, builtIns: [] }));
  return binding instanceof UsageError ? undefined : binding;
}

function awaitedBy(forms: Form[], flag: Token | undefined, before: Token[]): Awaited[] {
  return forms.flatMap((form) => {
    const meaning = flag?.kind === "flag" ? orUsageError(() => meaningOf(form, flag)) : undefined;
    if (!meaning || meaning instanceof UsageError || meaning.negated || meaning.option?.counted) return [];
    return { type: typeFor(form, meaning), complete: meaning.option?.complete, typed: bindingOf(form, before) };
  });
}

async function valueCandidates(awaited: Awaited[], { complete }: Completing, prefix = ""): Promise<Candidate[]> {
  const tagged = awaited.find((each) => each.complete);
  const values = tagged ? await complete(tagged.complete!, tagged.typed) : [];
  return asCandidates([...awaited.flatMap(({ type }) => valuesOf(type)), ...values], prefix);
}

function flagCandidates(options: Option[], current: string): Candidate[] {
  // An object is typed by its members.
  const holders = new Set(options.map(({ memberOf }) => memberOf?.isGuessed ? undefined : memberOf?.option));
  return options.filter(({ name }) => !holders.has(name)).flatMap(({ name, shownName = name, type, description }) => {
    const prefixes = isBoolean(type) && current.startsWith("--no") ? ["--", "--no-"] : ["--"];
    return prefixes.map((prefix) => ({
      word: spelledFor(current, prefix, shownName, name),
      description: firstSentence(description),
    }));
  });
}

/** The parameter that the next word would fill. */
function awaitedByPosition(forms: Form[], tokens: Token[]): Awaited[] {
  return forms.flatMap((form) => {
    const typed = bindingOf(form, tokens);
    const { single, collecting } = positionalOptions(form);
    const next = typed && (single.find((option) => !typed.inputs.has(option)) ?? collecting);
    return next ? { type: next.type, complete: next.complete, typed } : [];
  });
}

async function commandCandidates(app: App, entry: Entry, current: string): Promise<Candidate[]> {
  const { settings } = app;
  const { commands, isDocumented } = await listBelow(app, entry);
  const [prefix] = isDocumented ? shownNames(app, [entry]) : [];
  return commands.flatMap((listed) => {
    const below = entry.name ? listed.name.slice(entry.name.length).replace(settings.delimiter, "") : listed.name;
    const isOneWord = listed.entry.node && settings.delimiter !== " ";
    const name = isOneWord ? below : listed.name.slice(entry.name.length).trim().split(" ")[0];
    // A group's commands are words, so the next word may be only the group's name.
    const [shown, ...further] = listed.shownName?.startsWith(prefix)
      ? listed.shownName.slice(prefix.length).trim().split(" ")
      : [name];
    const word = spelledFor(current, "", shown, name);
    const description = further.length && word === shown ? undefined : summaryOf(listed);
    const aliases = current && !further.length && !word.startsWith(current) ? listed.aliases ?? [] : [];
    return [word, ...aliases].map((word) => ({ word, description }));
  });
}

/** The options that all commands of a group have, which may stand before the command's name. */
async function sharedForm(app: App, group: Entry): Promise<Form> {
  const options = isPublished(app.module) ? [] : optionsInAll(await commandsIn(app, group));
  return { options, slots: [], appendsOptions: false, appendsWords: false };
}

export async function candidatesFor(
  app: App,
  words: string[],
  current: string,
  tool: Completing,
): Promise<Candidate[]> {
  const { entry, command, tokens, steps, builtIns } = await understand(app, words);
  const isFlag = current.startsWith("-") && !words.includes("--");
  const isAtStart = tokens.every(({ kind }) => kind === "handled");
  // What a step takes is known only once the command has run.
  const forms = steps.length ? [] : command?.forms ?? (isFlag || !isAtStart ? [await sharedForm(app, entry)] : []);
  if (isFlag) {
    const [flag] = /^[^=]*=/.exec(current) ?? [];
    const own = flag
      ? await valueCandidates(awaitedBy(forms, tokenize([flag]).at(-1), tokens), tool, flag)
      : flagCandidates(listedOptions({ forms }), current);
    const lacking = [...tool.canServe ? [] : ["mcp"], ...productOf(app).version === undefined ? ["version"] : []];
    const builtIn = builtInCandidates(app.settings, current, lacking);
    if (!app.launcher) builtIn.push({ word: "--env-file" });
    // Until --each is given, its many flags must not stand in the way of the command's own: --col is --colour.
    const isOwnMeant = builtIns.each === undefined && own.some(({ word }) => word.startsWith(current));
    const goesWithEach = ({ word }: Candidate) => flagNamed(word.replace(/^--|=.*/g, ""))?.goesWith === "each";
    return [...own, ...builtIn.filter((candidate) => !(isOwnMeant && goesWithEach(candidate)))];
  }
  if (steps.length) return [];
  const last = tokens.at(-1);
  const awaited = last?.kind === "flag" && last.value === undefined ? awaitedBy(forms, last, tokens.slice(0, -1)) : [];
  if (awaited.some(({ type }) => !isBoolean(type))) return await valueCandidates(awaited, tool);
  const typed = command || isAtStart ? undefined : bindingOf(forms[0], tokens);
  const isBeforeName = isAtStart || typed?.positionals?.length === 0;
  return [
    ...isBeforeName ? await commandCandidates(app, entry, current) : [],
    ...command ? await valueCandidates(awaitedByPosition(forms, tokens), tool) : [],
  ];
}
