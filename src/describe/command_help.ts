// The parts of a help page that are about one command: its arguments, its options, its result and its examples.
import type { Command } from "../base/command_model.ts";
import type { Returned } from "../base/signature.ts";
import { shorten } from "../base/text.ts";
import { stepFlag } from "../command/results.ts";
import { type Page, prose, type Row, section, table, verbatim, wrap } from "./layout.ts";
import { firstParagraph, firstSentence, type OptionText, optionTexts } from "./options.ts";
import { argumentsOf } from "./usage.ts";

const SAYS_NOTHING = /^(void|undefined|never|any|unknown)$/;

export interface OptionRows {
  arguments: Row[];
  /** It says that an argument works by name too. */
  note?: string;
  own: Row[];
  shared: Row[];
}

export function optionRow({ names, type, required, text, more }: OptionText): Row {
  return {
    name: names,
    type: type || undefined,
    text: [text, required && "(required)"].filter(Boolean).join(" "),
    more,
  };
}

function argumentRow({ names, type, text, more }: OptionText, word: string): Row {
  const others = names.split(", ").filter((flag) => flag.replace(/^--/, "") !== word.replace(/^.|(\.\.\.)?.$/g, ""));
  const notes = [text, others.length > 0 && `(also ${others.join(", ")})`];
  return { name: word, type: type || undefined, text: notes.filter(Boolean).join(" "), more };
}

/** `sharedNames` are those of the options that the other commands have too. */
export function optionRows(command: Command, sharedNames: Set<string>, page: Page): OptionRows {
  const words = argumentsOf(command);
  const texts = optionTexts(command, !page.isBrief, [...words.keys()]);
  const byPosition = texts.filter(({ name }) => words.has(name));
  const needed = new Set(byPosition.map(({ name }) => name).filter((name) => words.get(name)![0] === "<"));
  const byName = texts.filter(({ name, holder = "" }) => !words.has(name) && !needed.has(holder));
  const membersOf = ({ name }: OptionText): Row[] =>
    texts.filter(({ holder }) => holder === name && needed.has(name)).map(optionRow)
      .map((row) => ({ ...row, name: `  ${row.name}` }));
  const asks = command.confirm !== undefined && !texts.some(({ name }) => name === "yes");
  const hasLetter = !texts.some(({ names }) => names.split(", ").some((flag) => /^--?y$/.test(flag)));
  const yes = { name: hasLetter ? "-y, --yes" : "--yes", text: "Do not ask first" };
  const flag = byPosition[0]?.names.split(", ").find((name) => name.startsWith("--"));
  return {
    arguments: byPosition.flatMap((text) => [argumentRow(text, words.get(text.name)!), ...membersOf(text)]),
    note: flag && `${byPosition.length > 1 ? "Each" : "It"} also works by name, as in ${flag}.`,
    own: [...byName.filter(({ name }) => !sharedNames.has(name)).map(optionRow), ...asks ? [yes] : []],
    shared: byName.filter(({ name }) => sharedNames.has(name)).map(optionRow),
  };
}

/** What a call gives, if its comment says, and the steps that can go on from it. */
export function returnsSection(returns: Returned | undefined, page: Page): string[] {
  const { type = "", description = "", methods = [], hasMore, isFunction } = returns ?? {};
  const steps = [
    ...isFunction ? [{ name: "--.", text: "Calls it, with the words that follow" }] : [],
    ...methods.map(({ name, description }) => ({ name: stepFlag(name), text: firstSentence(description) })),
  ];
  const text = page.isBrief ? firstParagraph(description) : description;
  if (!steps.length) return section("Returns", prose(text, page), page);
  const what = text || (SAYS_NOTHING.test(type) ? "" : shorten(type, 120));
  const intro = `To go on from it, add a step${hasMore ? ", such as" : ""}:`;
  return section("Returns", [
    ...wrap(`${what.replace(/[^.]$/, "$&.")} ${intro}`, page.width - 2),
    ...table(steps, page),
  ], page);
}

export function examplesSection(examples: string[], page: Page): string[] {
  const between = examples.some((example) => example.includes("\n")) ? "\n\n" : "\n";
  return page.isBrief || !examples.length ? [] : section("Examples", verbatim(examples.join(between)), page);
}
