// Words become flags and values. Which value belongs to which flag depends on the command, and is decided later.
import { parseArgs } from "@std/cli/parse-args";

export interface Flag {
  kind: "flag";
  name: string;
  /** As it was typed, without its value: `--dry-run`, or `-a` from `-abc`. */
  spelled: string;
  /** The whole word that it came from. */
  word: string;
  /** What follows `=` or `:=`. */
  value?: string;
  isJson?: boolean;
  /** It is in a cluster, before the last letter, so no following word is its value. */
  isInner?: boolean;
}

/** A `literal` is a word after `--`. `handled` marks where a built-in flag or `--` stood. */
export type Token = Flag | { kind: "word" | "literal"; text: string } | { kind: "dashes" | "handled" };

const NEGATIVE_NUMBER = /^-(\.?\d|Infinity$)/;
const SHORT_FLAGS = /^-([A-Za-z]+|[A-Za-z]\d+(\.\d*)?)$/;

export function isFlagWord(word: string): boolean {
  return word.length > 1 && word[0] === "-" && (word[1] === "-" || !NEGATIVE_NUMBER.test(word));
}

/** `parseArgs` gets no values: it would turn `007` into 7, read `-5` as a flag and drop the `no-` from `--no-x=1`. */
function flagsIn(word: string): Flag[] {
  const equals = word.indexOf("=");
  const isJson = word[equals - 1] === ":";
  const head = equals < 0 ? word : word.slice(0, isJson ? equals - 1 : equals);
  const isLong = head.startsWith("--");
  const flags: Flag[] = [];
  const add = (name: string, digits?: unknown): false => {
    const spelled = `${isLong ? "--" : "-"}${name}`;
    flags.push({ kind: "flag", name, spelled, word, value: typeof digits === "string" ? digits : undefined });
    return false;
  };
  const isParsed = isLong ? head.length > 2 : SHORT_FLAGS.test(head) && !(equals > 0 && /\d/.test(head));
  if (isParsed) parseArgs([head], { unknown: (_word, name, digits) => add(name!, digits) });
  else add(head.slice(isLong ? 2 : 1));
  const last = flags.pop()!;
  return [
    ...flags.map((flag) => ({ ...flag, isInner: true })),
    equals < 0 ? last : { ...last, value: word.slice(equals + 1), isJson },
  ];
}

export function tokenize(words: readonly string[]): Token[] {
  const dashes = words.indexOf("--");
  return words.flatMap((text, index): Token | Token[] => {
    if (index === dashes) return { kind: "dashes" };
    if (dashes >= 0 && index > dashes) return { kind: "literal", text };
    return isFlagWord(text) ? flagsIn(text) : { kind: "word", text };
  });
}

/** `--.name` and what follows it. An empty name calls the result itself. */
export interface Step {
  name: string;
  tokens: Token[];
}

/** The words of the first command, and the steps that go on from its result. */
export function splitSteps(words: readonly string[]): { first: string[]; steps: Step[] } {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const starts = words.slice(0, end).flatMap((word, index) => word.startsWith("--.") ? index : []);
  const steps = starts.map((start, index) => ({
    name: words[start].slice("--.".length),
    tokens: tokenize(words.slice(start + 1, starts[index + 1])),
  }));
  return { first: words.slice(0, starts[0]), steps };
}
