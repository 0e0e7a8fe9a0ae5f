// The flags that magicli answers itself.
import { type Form, isOpenForm, isTypeable, namesOf } from "../../base/command_model.ts";
import { asFlag, findByName } from "../../base/text.ts";
import { fixedFlags, type Settings } from "../../command/settings.ts";
import { isFlagWord, type Token } from "./tokens.ts";

export interface BuiltIns {
  help?: boolean;
  version?: boolean;
  json?: boolean;
  helpJson?: boolean;
  helpMarkdown?: boolean;
  /** The shell's name, which is empty if none was given. */
  completion?: string;
  table?: boolean;
  raw?: boolean;
  exit?: boolean;
  mcp?: boolean;
}

/** Comes first on the command line with which a completion script asks what may follow. */
export const COMPLETE_FLAG = "--magicli-complete";

/** These also yield to a function that takes unknown options: they count only where the line would be refused. */
const YIELDING = ["table", "raw", "exit", "mcp"] as const;

function meaningsOf(settings: Settings): Map<string, keyof BuiltIns> {
  return new Map<string, keyof BuiltIns>([...YIELDING.map((name) => [name, name] as const), ...fixedFlags(settings)]);
}

/** Every built-in flag as it is typed. */
export function builtInFlags(settings: Settings): string[] {
  return [...meaningsOf(settings).keys()].map(asFlag);
}

/** Takes the built-in flags that none of `forms` claims out of the tokens. A bare `--help` is never claimed. */
export function takeBuiltIns(all: readonly Token[], settings: Settings, forms: Form[] = []): [BuiltIns, Token[]] {
  const meanings = meaningsOf(settings);
  const isClaimed = (name: string, meaning: string): boolean =>
    forms.some((form) =>
      findByName(form.options.filter(isTypeable), name, namesOf) ||
      ((YIELDING as readonly string[]).includes(meaning) && isOpenForm(form))
    );
  const builtIns: BuiltIns = {};
  const tokens = [...all];
  for (const [index, token] of all.entries()) {
    const meaning = token.kind === "flag" && meanings.get(token.name);
    if (!meaning || (token.value !== undefined && meaning !== "completion")) continue;
    if (token.name !== settings.helpFlags[0] && isClaimed(token.name, meaning)) continue;
    tokens[index] = { kind: "handled" };
    if (meaning !== "completion") {
      builtIns[meaning] = true;
      continue;
    }
    const next = all[index + 1];
    const takesNext = token.value === undefined && next?.kind === "word";
    builtIns.completion = takesNext ? next.text : token.value ?? "";
    if (takesNext) tokens[index + 1] = { kind: "handled" };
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

export const isYielding = (token: Token): boolean =>
  token.kind === "flag" && (YIELDING as readonly string[]).includes(token.name);

/** Where the target is among the words of the `magicli` command. Flags may come before it. */
export function targetIndex(words: readonly string[]): number {
  return words.findIndex((word, index) => !isFlagWord(word) && words[index - 1] !== "--completion");
}
