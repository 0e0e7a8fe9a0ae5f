// Finds magicli's own flags among the tokens of a command line. base/flags.ts says what they are.
import { type Form, isTypeable, namesOf } from "../../base/command_model.ts";
import { type BuiltIns, flagNamed, joinFlags, type NamedFlag } from "../../base/flags.ts";
import { asFlag, findByName } from "../../base/text.ts";
import type { Settings } from "../../command/settings.ts";
import { isFlagWord, type Token } from "./tokens.ts";

/** Comes first on the command line with which a completion script asks what may follow. */
export const COMPLETE_FLAG = "--magicli-complete";

/** The built-in flag that a token would be if no command took it. */
export function flagIn(token: Token, { flags }: Settings): NamedFlag | undefined {
  return token.kind === "flag" ? flags.get(token.name) : undefined;
}

/** Every built-in flag of a tool, as it is typed. */
export const builtInFlags = ({ flags }: Settings): string[] => [...flags.keys()].map(asFlag);

/** Whether a command has an option of a flag's name. A bare `--help` is never the command's. */
export function isClaimed(name: string, forms: Form[], settings: Settings): boolean {
  if (name === settings.helpFlags[0]) return false;
  // `--no-color` also turns off an option that is called `color`.
  const names = [name, name.replace(/^no-/, "")];
  return forms.some(({ options }) => names.some((each) => findByName(options.filter(isTypeable), each, namesOf)));
}

/** What the built-in flag at `index` says, and how many tokens it takes with its value. It is `undefined` for any other. */
export function builtInAt(
  tokens: readonly Token[],
  index: number,
  settings: Settings,
): { says: BuiltIns; length: number } | undefined {
  const [token, next] = [tokens[index], tokens[index + 1]];
  const flag = flagIn(token, settings);
  if (!flag || token.kind !== "flag" || (token.value !== undefined && !flag.value)) return undefined;

  const nextWord = flag.takesNextWord && token.value === undefined && next?.kind === "word" ? next.text : undefined;
  const says: BuiltIns = { [flag.key]: flag.value ? token.value ?? nextWord ?? "" : true };
  if (token.name === settings.helpFlags[1]) says.isBrief = true;
  return { says, length: nextWord === undefined ? 1 : 2 };
}

/** Takes the built-in flags out of the tokens, but for those that one of `forms` has an option for. */
export function takeBuiltIns(all: readonly Token[], settings: Settings, forms: Form[] = []): [BuiltIns, Token[]] {
  let builtIns: BuiltIns = {};
  const tokens = [...all];
  for (const [index, token] of all.entries()) {
    const found = builtInAt(all, index, settings);
    if (!found || (token.kind === "flag" && isClaimed(token.name, forms, settings))) continue;
    builtIns = joinFlags(builtIns, found.says);
    tokens.fill({ kind: "handled" }, index, index + found.length);
  }
  return [builtIns, tokens];
}

/** Whether a word is one of magicli's flags, and the next word its value. The code of `--eval` may start with a dash. */
export function takesNext(word: string, next = ""): boolean {
  const flag = word.startsWith("--") ? flagNamed(word.slice("--".length)) : undefined;
  // No module holds records, so after `--each` it is the target.
  if (flag?.key === "each" && /\.[cm]?[jt]sx?$/.test(next)) return false;
  return Boolean(flag?.takesNextWord) && (flag!.key === "eval" || !isFlagWord(next));
}

/** Where the target is among the words of the `magicli` command, or -1. Flags and their values may come before it. */
export function targetIndex(words: readonly string[]): number {
  for (let index = 0; index < words.length; index++) {
    if (!isFlagWord(words[index])) return index;
    if (takesNext(words[index], words[index + 1])) index++;
  }
  return -1;
}
