// What may come next on a half-typed command line. It asks the same parser that a call would use.
import { bind } from "../args/matching/bind.ts";
import { positionalOptions } from "../args/matching/binding.ts";
import { meaningOf, typeFor } from "../args/matching/flag_values.ts";
import { type Token, tokenize } from "../args/matching/tokens.ts";
import { understand } from "../args/matching/understand.ts";
import type { Command, Form } from "../base/command_model.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { flagNamed, type NamedFlag } from "../base/flags.ts";
import { kebabCase } from "../base/text.ts";
import { isBoolean, type Type, variantsOf } from "../base/type.ts";
import type { App } from "../command/app.ts";
import type { Entry } from "../command/entry.ts";
import { listBelow } from "../command/listing.ts";
import type { Settings } from "../command/settings.ts";
import { shownNames } from "../command/shown_names.ts";
import { firstSentence, listedOptions, literalsIn } from "./options.ts";
import { summaryOf } from "./plain_help.ts";
import { type Candidate, readQuestion, writeAnswer } from "./shell_line.ts";

const asCandidates = (words: string[], prefix = ""): Candidate[] => words.map((word) => ({ word: prefix + word }));

/** A flag that needs a value is offered with its `=`. Code is better quoted as a word of its own. */
export function flagCandidate(name: string, { key, value, isValueOptional }: NamedFlag): Candidate {
  return { word: `--${name}${value && !isValueOptional && key !== "eval" ? "=" : ""}` };
}

export function builtInCandidates({ flags }: Settings, current: string, without = "mcp"): Candidate[] {
  const [start, name = ""] = /^--([^=]*)=/.exec(current) ?? [];
  const choices = flags.get(name)?.choices;
  if (choices) return asCandidates([...choices], start);
  return [...flags].filter(([name]) => name.length > 1 && name !== without).map((each) => flagCandidate(...each));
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

/** The types that a flag may take, in any overload. */
function typesFor(forms: Form[], flag: Token | undefined): Type[] {
  return forms.flatMap((form) => {
    const meaning = flag?.kind === "flag" ? orUsageError(() => meaningOf(form, flag)) : undefined;
    return !meaning || meaning instanceof UsageError || meaning.negated || meaning.option?.counted
      ? []
      : typeFor(form, meaning);
  });
}

function flagCandidates(command: Command, current: string): Candidate[] {
  const [flag] = /^[^=]*=/.exec(current) ?? [];
  if (flag) return asCandidates(typesFor(command.forms, tokenize([flag]).at(-1)).flatMap(valuesOf), flag);
  return listedOptions(command).flatMap(({ name, shownName = name, type, description }) => {
    const prefixes = isBoolean(type) && current.startsWith("--no") ? ["--", "--no-"] : ["--"];
    return prefixes.map((prefix) => ({
      word: spelledFor(current, prefix, shownName, name),
      description: firstSentence(description),
    }));
  });
}

/** The choices of the parameter that the next word would fill. */
function positionalCandidates({ forms }: Command, tokens: Token[]): Candidate[] {
  return forms.flatMap((form) => {
    const binding = orUsageError(() => bind(form, tokens, { readEnv: () => undefined, hasHook: true, builtIns: [] }));
    if (binding instanceof UsageError) return [];
    const { single, collecting } = positionalOptions(form);
    const next = single.find((option) => !binding.inputs.has(option)) ?? collecting;
    return next ? asCandidates(valuesOf(next.type)) : [];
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

export async function candidatesFor(app: App, words: string[], current: string): Promise<Candidate[]> {
  const { entry, command, tokens, steps, builtIns } = await understand(app, words);
  if (current.startsWith("-") && !words.includes("--")) {
    // What a step takes is known only once the command has run.
    const own = command && !steps.length ? flagCandidates(command, current) : [];
    const builtIn = builtInCandidates(app.settings, current, app.launcher ? "mcp" : "");
    // Until --each is given, its many flags must not stand in the way of the command's own: --col is --colour.
    const isOwnMeant = builtIns.each === undefined && own.some(({ word }) => word.startsWith(current));
    const goesWithEach = ({ word }: Candidate) => flagNamed(word.replace(/^--|=.*/g, ""))?.goesWith === "each";
    return [...own, ...builtIn.filter((candidate) => !(isOwnMeant && goesWithEach(candidate)))];
  }
  if (steps.length) return [];
  const last = tokens.at(-1);
  const awaited = last?.kind === "flag" && last.value === undefined ? typesFor(command?.forms ?? [], last) : [];
  if (awaited.some((type) => !isBoolean(type))) return asCandidates(awaited.flatMap(valuesOf));
  const isAtStart = tokens.every(({ kind }) => kind === "handled");
  return [
    ...isAtStart ? await commandCandidates(app, entry, current) : [],
    ...command ? positionalCandidates(command, tokens) : [],
  ];
}

/** Answers the completion script of a library user's CLI. */
export async function completeApp(app: App, args: readonly string[]): Promise<string> {
  const question = readQuestion(args);
  return writeAnswer(await candidatesFor(app, question.words, question.current), question);
}
