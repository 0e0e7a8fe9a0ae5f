// The flags that magicli answers itself.
import { type Form, isTypeable, namesOf } from "../base/command.ts";
import { asFlag, findByName } from "../base/text.ts";
import type { Settings } from "../command/settings.ts";
import { isFlagWord, type Token } from "./tokens.ts";

export interface BuiltIns {
  help?: boolean;
  version?: boolean;
  json?: boolean;
  helpJson?: boolean;
  helpMarkdown?: boolean;
  /** The shell's name, which is empty if none was given. */
  completion?: string;
}

/** Comes first on the command line with which a completion script asks what may follow. */
export const COMPLETE_FLAG = "--magicli-complete";

type Names = Pick<Settings, "helpFlags" | "versionFlags">;

function meaningsOf({ helpFlags, versionFlags }: Names): Map<string, keyof BuiltIns> {
  return new Map([
    ["json", "json"],
    ["help-json", "helpJson"],
    ["help-markdown", "helpMarkdown"],
    ["completion", "completion"],
    ...versionFlags.map((name) => [name, "version"] as const),
    ...helpFlags.map((name) => [name, "help"] as const),
  ]);
}

/** Every built-in flag as it is typed. */
export function builtInFlags(names: Names): string[] {
  return [...meaningsOf(names).keys()].map(asFlag);
}

/** Takes the built-in flags that none of `forms` claims out of the tokens. A bare `--help` is never claimed. */
export function takeBuiltIns(all: readonly Token[], names: Names, forms: Form[] = []): [BuiltIns, Token[]] {
  const meanings = meaningsOf(names);
  const isClaimed = (name: string): boolean =>
    forms.some(({ options }) => findByName(options.filter(isTypeable), name, namesOf));
  const builtIns: BuiltIns = {};
  const tokens = [...all];
  for (const [index, token] of all.entries()) {
    const meaning = token.kind === "flag" && meanings.get(token.name);
    if (!meaning || (token.value !== undefined && meaning !== "completion")) continue;
    if (token.name !== names.helpFlags[0] && isClaimed(token.name)) continue;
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
export function leadingWords(all: readonly Token[], names: Names): { start: number; words: string[] } {
  const [, tokens] = takeBuiltIns(all, names);
  const start = Math.max(tokens.findIndex(({ kind }) => kind !== "handled"), 0);
  const words: string[] = [];
  for (const token of tokens.slice(start)) {
    if (token.kind !== "word") break;
    words.push(token.text);
  }
  return { start, words };
}

/** Where the target is among the words of the `magicli` command. Built-in flags may come before it. */
export function targetIndex(words: readonly string[]): number {
  return words.findIndex((word, index) => !isFlagWord(word) && words[index - 1] !== "--completion");
}
