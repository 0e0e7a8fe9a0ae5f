// Asks a person for what a command line lacks: a required secret, or with `--interactive` the command and every value.
import { toCall } from "../args/call.ts";
import type { Surroundings } from "../args/matching/bind.ts";
import { isListOption } from "../args/matching/binding.ts";
import { takesNext } from "../args/matching/built_ins.ts";
import { bindBest, type Bound } from "../args/matching/overloads.ts";
import { hasLeftovers, type Request } from "../args/matching/request.ts";
import { isFlagWord, type Token, tokenize } from "../args/matching/tokens.ts";
import { type Missing, missingFrom } from "../args/required.ts";
import { complaintsText, parsedCall } from "../args/schema_checks.ts";
import { givenText, secretInputs } from "../args/values/secret_values.ts";
import { flagOf } from "../base/command_model.ts";
import { orUsageError, UsageError } from "../base/errors.ts";
import { MASK } from "../base/secrets.ts";
import { escapeControls, shellWord } from "../base/text.ts";
import { isBoolean, isFunction, variantsOf } from "../base/type.ts";
import { type App, launcherOf } from "../command/app.ts";
import { isRunnable } from "../command/entry.ts";
import { listBelow } from "../command/listing.ts";
import { limitsText } from "../describe/limits.ts";
import { firstSentence } from "../describe/options.ts";
import { splitLine } from "../describe/shell_line.ts";
import { askChoice, askText, askYesOrNo, canAsk } from "../io/questions.ts";
import type { Streams } from "../io/streams.ts";
import { configuredSurroundings } from "./job.ts";

/** Tokens or words with more of them added, before the `--` after which none would count as a flag. */
function withAdded<T>(all: readonly T[], added: T[], isEnd: (each: T) => boolean): T[] {
  const end = all.findIndex(isEnd);
  return all.toSpliced(end < 0 ? all.length : end, 0, ...added);
}

const withTokens = (tokens: Token[], words: string[]): Token[] =>
  withAdded(tokens, [{ kind: "handled" }, ...tokenize(words)], ({ kind }) => kind === "dashes");
const withWords = (words: readonly string[], added: string[]): string[] =>
  withAdded(words, added, (word) => word === "--" || word.startsWith("--."));

/** A value that no person can type is left for the call to refuse. */
function missingIn({ binding, values }: Bound): Missing[] {
  return missingFrom(binding.form, values.args).filter(({ type, name }) => !isFunction(type) && !name.includes("["));
}

/** A list may be typed as several words. */
function valuesIn(answer: string, missing: Missing): string[] {
  const isSplit = isListOption({ ...missing, enforced: true }) && !/^\s*\[/.test(answer);
  return isSplit ? splitLine(answer.trim()).words : [answer];
}

const asFlags = (missing: Missing, values: string[]): string[] => values.map((value) => `${flagOf(missing)}=${value}`);

/** Asks for one value, as a choice, as yes or no, or as text that the command's own binding checks at once. */
async function askFor(missing: Missing, { command, tokens }: Request, surroundings: Surroundings): Promise<string[]> {
  const { type, description, secret } = missing;
  const [about, limits] = [firstSentence(description), limitsText(missing)];
  const question = flagOf(missing).slice("--".length) + (about && ` - ${about}`) + (limits ? ` (${limits})` : "");
  if (isBoolean(type)) return [String(await askYesOrNo(question))];
  const variants = variantsOf(type);
  const choices = variants.flatMap((each) => each.kind === "literal" ? each.name ?? String(each.value) : []);
  if (choices.length === variants.length && !secret) {
    return [await askChoice(question, choices.map((value) => ({ value, label: value })))];
  }
  const check = async (answer: string): Promise<string | undefined> => {
    if (!answer) return "A value is needed.";
    const tried = withTokens(tokens, asFlags(missing, valuesIn(answer, missing)));
    const bound = orUsageError(() => bindBest(command!.forms, tried, surroundings));
    if (bound instanceof UsageError) return bound.message;
    const { binding, values: { args } } = bound;
    const { complaints } = await parsedCall(binding.form, toCall(binding, args, []), binding.form.parsers ?? []);
    const own = complaints.filter(({ option }) => option?.name === missing.name);
    return own.length && !bound.isUnread ? complaintsText(bound.binding.form, own) : undefined;
  };
  return valuesIn(await askText(question, check, secret), missing);
}

/** The request's tokens with each required secret added. Nothing is asked if anything else is missing too. */
export async function askSecrets(
  request: Request,
  surroundings: Surroundings,
  streams: Streams,
  among?: Bound,
): Promise<Token[]> {
  let { tokens } = request;
  const missing = missingIn(among ?? bindBest(request.command!.forms, tokens, surroundings));
  if (!canAsk(streams) || !missing.every(({ secret }) => secret)) return tokens;
  for (const each of missing) {
    tokens = withTokens(tokens, asFlags(each, await askFor(each, { ...request, tokens }, surroundings)));
  }
  return tokens;
}

async function askCommand(app: App, { entry }: Request, words: readonly string[]): Promise<string[]> {
  const { commands } = await listBelow(app, entry);
  const choices = commands.filter((row) => isRunnable(row.entry))
    .map(({ name, shownName = name, description }) => ({
      value: shownName,
      label: shownName,
      hint: firstSentence(description),
    }));
  if (!choices.length) return [...words];
  const name = await askChoice("Which command?", choices);
  // The group's own words are a part of the name that was chosen.
  const groupWords = words.filter((word, at) => !isFlagWord(word) && !takesNext(words[at - 1] ?? "", word));
  return [...name.split(" "), ...words.filter((word) => !groupWords.includes(word))];
}

/** The line as it could be typed again, without the secrets that were typed in it. */
function echoed(app: App, words: string[], { binding }: Bound): string {
  const inputs = [...binding.inputs].flatMap(([option, inputs]) => secretInputs(option, inputs));
  const secrets = inputs.flatMap(({ raw }) => givenText(raw) || []);
  const masked = (word: string): string => {
    const isValueOf = (text: string): boolean =>
      word.endsWith(text) && /^$|=$|^-[A-Za-z]$/.test(word.slice(0, -text.length));
    const secret = secrets.find(isValueOf);
    return secret ? word.slice(0, -secret.length) + MASK : word;
  };
  return escapeControls([...launcherOf(app), ...words.map(masked)].map(shellWord).join(" "));
}

/** Gives the whole line for `--interactive`. `read` understands a line as the pipeline does. */
export async function completeLine(
  app: App,
  typed: readonly string[],
  read: (words: readonly string[]) => Promise<Request>,
  streams: Streams,
): Promise<string[]> {
  if (!canAsk(streams)) throw new UsageError("--interactive asks questions, and there is no terminal to ask on.");
  let words = typed.filter((word, at) => word !== "--interactive" || typed.slice(0, at).includes("--"));
  const first = await read(words);
  if (!first.command && !hasLeftovers(first)) words = await askCommand(app, first, words);
  const request = await read(words);
  const { command, builtIns } = request;
  if (!command) return words;

  const surroundings = await configuredSurroundings(app, request);
  const boundOf = async (line: string[]): Promise<Bound> =>
    bindBest(command.forms, (await read(line)).tokens, surroundings);

  /** A value is written as a plain word where that means the same as its flag. */
  async function withValue(line: string[], missing: Missing, values: string[]): Promise<string[]> {
    const [flagged, plain] = [withWords(line, asFlags(missing, values)), withWords(line, values)];
    const summaryOf = async (line: string[]) => [(await read(line)).entry.name, (await boundOf(line)).values];
    const [wanted, got] = await Promise.all([flagged, plain].map((each) => summaryOf(each).catch(() => undefined)));
    const show = (summary: unknown): string =>
      JSON.stringify(summary, (_, value) => typeof value === "bigint" ? `${value}` : value);
    return show(wanted) === show(got) ? plain : flagged;
  }

  // With --each, the records give the values. A secret is asked for just before the call, and stays out of the line.
  const nextMissing = async (): Promise<Missing | undefined> =>
    builtIns.each === undefined ? missingIn(await boundOf(words)).find(({ secret }) => !secret) : undefined;
  for (let missing = await nextMissing(); missing; missing = await nextMissing()) {
    words = await withValue(words, missing, await askFor(missing, await read(words), surroundings));
  }
  await streams.stderr.write(`$ ${echoed(app, words, await boundOf(words))}\n`);
  return words;
}
