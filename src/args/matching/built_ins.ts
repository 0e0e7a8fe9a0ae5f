// The flags that magicli answers itself.
import { type Form, isOpenForm, isTypeable, namesOf } from "../../base/command_model.ts";
import { asFlag, findByName } from "../../base/text.ts";
import { fixedFlags, type Settings } from "../../command/settings.ts";
import { isFlagWord, type Token } from "./tokens.ts";

/** A flag that takes a value has the empty text if it was given none. */
export interface BuiltIns {
  help?: boolean;
  version?: boolean;
  helpJson?: boolean;
  helpMarkdown?: boolean;
  completion?: string;
  mcp?: boolean;

  json?: boolean;
  table?: boolean;
  raw?: boolean;
  csv?: boolean;
  yaml?: boolean;
  exit?: boolean;

  yes?: boolean;
  interactive?: boolean;
  config?: string;
  each?: string;
  inputFormat?: string;
  jobs?: string;
  keepGoing?: boolean;
}

type Meaning = keyof BuiltIns;

/** Comes first on the command line with which a completion script asks what may follow. */
export const COMPLETE_FLAG = "--magicli-complete";

/** These also yield to a function that takes unknown options, so they count only where the line would be refused. */
export const YIELDING_FLAGS: ReadonlyMap<string, Meaning> = new Map([
  ["table", "table"],
  ["raw", "raw"],
  ["csv", "csv"],
  ["yaml", "yaml"],
  ["exit", "exit"],
  ["mcp", "mcp"],
  ["yes", "yes"],
  ["interactive", "interactive"],
  ["config", "config"],
  ["each", "each"],
  ["input-format", "inputFormat"],
  ["jobs", "jobs"],
  ["keep-going", "keepGoing"],
]);

/** The value of these may be the next word. That of `--each` is optional, so it needs the `=`. */
const TAKES_NEXT_WORD = ["completion", "config", "input-format", "jobs"];

export const takesValue = (name: string): boolean => name === "each" || TAKES_NEXT_WORD.includes(name);

export const isYielding = (token: Token): boolean => token.kind === "flag" && YIELDING_FLAGS.has(token.name);

/** Whether the flags ask about the tool, so that nothing is to be called. */
export function asksAbout({ help, version, helpJson, helpMarkdown, completion }: BuiltIns): boolean {
  return Boolean(help || version || helpJson || helpMarkdown) || completion !== undefined;
}

function meaningsOf(settings: Settings): Map<string, Meaning> {
  return new Map<string, Meaning>([...YIELDING_FLAGS, ...fixedFlags(settings)]);
}

/** Every built-in flag as it is typed. */
export function builtInFlags(settings: Settings): string[] {
  return [...meaningsOf(settings).keys()].map(asFlag);
}

/** Whether a command would take a flag for itself. A bare `--help` is never the command's. */
export function isClaimed(name: string, forms: Form[], settings: Settings): boolean {
  if (name === settings.helpFlags[0]) return false;
  const yields = YIELDING_FLAGS.has(name) && !fixedFlags(settings).has(name);
  return forms.some((form) =>
    findByName(form.options.filter(isTypeable), name, namesOf) || (yields && isOpenForm(form))
  );
}

/** Takes the built-in flags that none of `forms` claims out of the tokens. */
export function takeBuiltIns(all: readonly Token[], settings: Settings, forms: Form[] = []): [BuiltIns, Token[]] {
  const meanings = meaningsOf(settings);
  const builtIns: Record<string, string | boolean> = {};
  const tokens = [...all];
  for (const [index, token] of all.entries()) {
    if (token.kind !== "flag") continue;
    const meaning = meanings.get(token.name);
    const hasValue = takesValue(token.name) && meaning !== "help" && meaning !== "version";
    if (!meaning || (token.value !== undefined && !hasValue) || isClaimed(token.name, forms, settings)) continue;

    tokens[index] = { kind: "handled" };
    builtIns[meaning] = hasValue ? token.value ?? "" : true;
    const next = all[index + 1];
    if (hasValue && token.value === undefined && TAKES_NEXT_WORD.includes(token.name) && next?.kind === "word") {
      builtIns[meaning] = next.text;
      tokens[index + 1] = { kind: "handled" };
    }
  }
  return [builtIns, tokens];
}

/** The words that may name a command: the first run of words, after any built-in flags. `start` is its index. */
export function leadingWords(all: readonly Token[], settings: Settings): { start: number; words: string[] } {
  const [, tokens] = takeBuiltIns(all, settings);
  const start = Math.max(tokens.findIndex(({ kind }) => kind !== "handled"), 0);
  const words: string[] = [];
  for (const token of tokens.slice(start)) {
    if (token.kind !== "word") break;
    words.push(token.text);
  }
  return { start, words };
}

/** Where the target is among the words of the `magicli` command, or -1. Flags and their values may come before it. */
export function targetIndex(words: readonly string[]): number {
  for (let index = 0; index < words.length; index++) {
    if (!isFlagWord(words[index])) return index;
    const name = words[index].slice("--".length);
    if (name === "eval" || (TAKES_NEXT_WORD.includes(name) && !isFlagWord(words[index + 1] ?? ""))) index++;
  }
  return -1;
}
