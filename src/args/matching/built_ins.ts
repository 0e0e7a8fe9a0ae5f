// Finds magicli's own flags among the tokens of a command line. base/flags.ts says what they are.
import { type Form, isOpenForm, isTypeable, namesOf } from "../../base/command_model.ts";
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

/** Whether a command would take a flag for itself. A bare `--help` is never the command's. */
export function isClaimed(name: string, forms: Form[], settings: Settings): boolean {
  if (name === settings.helpFlags[0]) return false;
  const yieldsToUnknown = settings.flags.get(name)?.yields !== "name";
  // `--no-color` also turns off an option that is called `color`.
  const hasOption = ({ options }: Form): boolean =>
    [name, name.replace(/^no-/, "")].some((each) => findByName(options.filter(isTypeable), each, namesOf));
  return forms.some((form) => hasOption(form) || (yieldsToUnknown && isOpenForm(form)));
}

/** Takes the built-in flags out of the tokens, but for those that may yield and that one of `forms` claims. */
export function takeBuiltIns(
  all: readonly Token[],
  settings: Settings,
  forms: Form[] = [],
  mayYield = (_: NamedFlag): boolean => true,
): [BuiltIns, Token[]] {
  let builtIns: BuiltIns = {};
  const tokens = [...all];
  for (const [index, token] of all.entries()) {
    const flag = flagIn(token, settings);
    if (!flag || token.kind !== "flag") continue;
    if (token.value !== undefined && !flag.value) continue;
    if (mayYield(flag) && isClaimed(token.name, forms, settings)) continue;

    const next = all[index + 1];
    const nextWord = flag.takesNextWord && token.value === undefined && next?.kind === "word" ? next.text : undefined;
    builtIns = joinFlags(builtIns, { [flag.key]: flag.value ? token.value ?? nextWord ?? "" : true });
    if (token.name === settings.helpFlags[1]) builtIns.isBrief = true;
    tokens[index] = { kind: "handled" };
    if (nextWord !== undefined) tokens[index + 1] = { kind: "handled" };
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

/** Whether a word is one of magicli's flags, and the next word its value. The code of `--eval` may start with a dash. */
export function takesNext(word: string, next = ""): boolean {
  const flag = word.startsWith("--") ? flagNamed(word.slice("--".length)) : undefined;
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
