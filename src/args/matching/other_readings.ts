// Other ways to read a command line: as a value's name, as a class that is called, with an alias, with options before
// the command, or as `help`. They are tried only for a line that would otherwise be refused.
import { leavesOf } from "../../base/command_model.ts";
import { orUsageError, UsageError } from "../../base/errors.ts";
import type { App } from "../../command/app.ts";
import { type Entry, isRunnable, locate, locateValue } from "../../command/catalog.ts";
import { isClass, worksBothWays } from "../../command/reflect.ts";
import { findAlias, sharedOptions } from "../../command/shared.ts";
import { valueOf } from "../call.ts";
import { leadingWords, takeBuiltIns } from "./built_ins.ts";
import { pairFlagsWithValues } from "./flag_values.ts";
import { bindBest } from "./overloads.ts";
import { firstReading, hasLeftovers, type Line, type Request, requestFor, surroundingsOf } from "./request.ts";
import type { Token } from "./tokens.ts";

type Reading = (app: App, line: Line) => Promise<Request | undefined>;

const HANDLED: Token = { kind: "handled" };
const asWords = (texts: string[]): Token[] => texts.map((text) => ({ kind: "word", text }));

/** The words name a value that is no function, and nothing more. */
const asValue: Reading = async (app, line) => {
  const { start, words } = leadingWords(line.tokens, app.settings);
  const found = locateValue(app.catalog, words);
  const isNamed = found.used === words.length && (found.used > 0 || line.steps.length > 0);
  if (!isNamed || typeof found.entry.node!.value === "function") return undefined;
  const request = await requestFor(app, line, start, found, true);
  return request.command && request;
};

/** Such a word may be a mistyped method, so it is never taken for an argument of the class. */
const COULD_BE_NAME = /^[\p{L}_$][\p{L}\d_$-]*$/u;

/** The words name a class that is written to work without `new` too, and then its arguments. */
const asCalledClass: Reading = async (app, line) => {
  const { start, words } = leadingWords(line.tokens, app.settings);
  const { entry, used } = locateValue(app.catalog, words);
  const node = entry.node!;
  const hasArgument = used < words.length && !COULD_BE_NAME.test(words[used]);
  if (!hasArgument || !isClass(node.value) || !worksBothWays(node.value)) return undefined;
  return await requestFor(app, line, start, { entry: { ...entry, node: { ...node, constructs: false } }, used }, true);
};

/** What one more word names below a group, by its own name or by an alias. */
async function below(app: App, group: Entry, path: string[], word: string): Promise<Entry | undefined> {
  const { entry, used } = locate(app.catalog, [...path, word]);
  return used > path.length ? entry : await findAlias(app, group, word);
}

const withAlias: Reading = async (app, line) => {
  const { start, words } = leadingWords(line.tokens, app.settings);
  const { entry: group, used } = locate(app.catalog, words);
  const entry = used < words.length ? await findAlias(app, group, words[used]) : undefined;
  return entry && await requestFor(app, line, start, { entry, used: used + 1 }, true);
};

/** One way to tell the words of a command's name from the options that stand before and among them. */
interface Split {
  entry: Entry;
  /** The group within which the options must be shared. */
  scope?: Entry;
  path: string[];
  early: Token[];
  /** How many tokens it accounts for. */
  length: number;
}

/** A word after a flag may be its value or the command. The first is tried first. */
async function* splits(app: App, tokens: Token[], split: Split): AsyncGenerator<Split> {
  const { entry, path, early, length } = split;
  const [token, next] = tokens.slice(length);
  const isGroup = !path.length || !isRunnable(entry);
  if (!isGroup || !token) {
    yield split;
  } else if (token.kind === "word") {
    const found = await below(app, entry, path, token.text);
    if (found) yield* splits(app, tokens, { ...split, entry: found, path: [...path, token.text], length: length + 1 });
  } else if (token.kind === "flag") {
    const mayTakeNext = token.value === undefined && !token.isInner && next?.kind === "word";
    for (const taken of mayTakeNext ? [[token, next], [token]] : [[token]]) {
      const scope = split.scope ?? entry;
      yield* splits(app, tokens, {
        ...split,
        scope,
        early: [...early, ...taken, HANDLED],
        length: length + taken.length,
      });
    }
  }
}

/** Whether the early tokens are all options of the command, and each is its constructor's or is shared by the scope. */
async function mayStandEarly(app: App, { command }: Request, { early, scope }: Split): Promise<boolean> {
  for (const form of command?.forms ?? []) {
    const [, tokens] = takeBuiltIns(early, app.settings, [form]);
    const given = orUsageError(() => pairFlagsWithValues(form, tokens));
    if (given instanceof UsageError || given.some(({ option }) => !option)) continue;
    const ofConstructor = leavesOf(form.constructorSlots ?? []).flatMap((slot) => "option" in slot ? slot.option : []);
    const others = given.map(({ option }) => option!)
      .filter(({ name, memberOf }) => !ofConstructor.includes(memberOf?.option ?? name));
    const shared = others.length ? await sharedOptions(app, scope!) : [];
    if (others.every(({ name }) => shared.some((option) => option.name === name))) return true;
  }
  return false;
}

export const withEarlyOptions: Reading = async (app, { tokens: all, steps }) => {
  for await (const split of splits(app, all, { entry: app.catalog.root, path: [], early: [], length: 0 })) {
    const { entry, path, early, length } = split;
    if (!early.length || !path.length || !isRunnable(entry)) continue;
    const tokens = [...asWords(path), ...early, ...all.slice(length)];
    const request = await requestFor(app, { tokens, steps }, 0, { entry, used: path.length }, true);
    if (await mayStandEarly(app, request, split)) return request;
  }
};

const asHelp: Reading = async (app, { tokens, steps }) => {
  const [first, ...rest] = tokens;
  if (first?.kind !== "word" || first.text !== "help" || !app.settings.helpFlags.length) return undefined;
  const line = { tokens: rest, steps };
  const request = await withAlias(app, line) ?? await firstReading(app, line);
  const isKnown = request.entry === app.catalog.root || !request.command ? !hasLeftovers(request) : true;
  // What names nothing is left to be refused as an unknown command.
  return isKnown ? { ...request, builtIns: { ...request.builtIns, help: true } } : { ...request, command: undefined };
};

/** Whether a line would be refused, or would leave out an argument that its function is declared to need. */
function wouldFail(app: App, { entry, command, tokens }: Request): boolean {
  const bound = orUsageError(() => bindBest(command!.forms, tokens, surroundingsOf(app, entry)));
  if (bound instanceof UsageError) return true;
  return bound.binding.form.options.some((option) =>
    option.expected && valueOf(option, bound.values.args) === undefined
  );
}

/** `box keyPair`: the words after a function name one of its members, where they won't do as its own arguments. */
export async function throughFunction(app: App, line: Line, first: Request): Promise<Request | undefined> {
  const { start, words } = leadingWords(line.tokens, app.settings);
  const isOwnWord = (token: Token): boolean => line.tokens.slice(start, start + words.length).includes(token);
  let request = first;
  while (request.command && request.entry.node && request.tokens[0]?.kind === "word" && isOwnWord(request.tokens[0])) {
    const { entry, used } = locate(app.catalog, [
      [...request.entry.node.keys, request.tokens[0].text].join(app.settings.delimiter),
    ]);
    if (!used || !wouldFail(app, request)) break;
    request = await requestFor(
      app,
      line,
      start,
      { entry, used: line.tokens.indexOf(request.tokens[0]) - start + 1 },
      isRunnable(entry),
    );
  }
  return request.command && request;
}

export async function readAnotherWay(app: App, line: Line, first: Request): Promise<Request | undefined> {
  // A value has no help of its own.
  const readings = [...first.builtIns.help ? [] : [asValue, asCalledClass], withAlias, withEarlyOptions, asHelp];
  for (const reading of readings) {
    const request = await reading(app, line);
    if (request) return request;
  }
}
