// What passes between a completion script and the program: a half-typed line in, candidates out.
import { escapeControls, shorten } from "../base/text.ts";

export interface Candidate {
  /** The whole word. One that ends in `/`, `=` or `:` is only a start. */
  word: string;
  description?: string;
}

export interface Question {
  shell: string;
  /** The words before the cursor's, without the program. */
  words: string[];
  current: string;
  /** The quotation mark that is open at the cursor. */
  quote: string;
  /** bash replaces only the part of the word after a `=` or `:`. */
  replaced: string;
}

/** Starts each line of an answer, which tells it from whatever the module prints while it loads. */
export const MARK = "magicli-completion:";
const LONGEST_DESCRIPTION = 100;

/** Splits as a shell does, but expands nothing. */
export function splitLine(line: string, openQuote = "", escape = "\\"): { words: string[]; quote: string } {
  const words = [""];
  let quote = openQuote;
  let isStarted = false;
  for (let index = 0; index < line.length; index++) {
    let text = line[index];
    if (!quote && /\s/.test(text)) {
      if (isStarted) words.push("");
      isStarted = false;
      continue;
    }
    const isQuoteMark = quote ? text === quote : /["']/.test(text);
    const isEscape = text === escape && (!quote || (quote === '"' && /["\\$`]/.test(line[index + 1])));
    if (isQuoteMark) {
      quote = quote ? "" : text;
      text = "";
    } else if (isEscape) {
      index++;
      text = line[index] ?? "";
    }
    words[words.length - 1] += text;
    isStarted = true;
  }
  return { words, quote };
}

/** `args` are what a script passes after the flag. */
export function readQuestion([shell = "", line = "", replaced = ""]: readonly string[]): Question {
  const { words, quote } = splitLine(line, "", shell === "powershell" ? "`" : "\\");
  const current = words.at(-1)!;
  const given = splitLine(replaced, /^["']/.test(replaced) ? "" : quote).words.join(" ");
  return { shell, words: words.slice(1, -1), current, quote, replaced: current.endsWith(given) ? given : current };
}

/** bash inserts what it is given, so the quoting is done here. */
function forBash({ word }: Candidate, { current, replaced, quote }: Question): string {
  const text = word.slice(current.length - replaced.length);
  if (quote === "'") return text.replaceAll("'", `'\\''`);
  // Between double quotes, no backslash keeps a `!` from being expanded.
  if (quote) return text.replace(/["\\$`]/g, "\\$&").replaceAll("!", `"'!'"`);
  return text.replace(/(?!^~\/)[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&");
}

/** So does PowerShell, which takes curly quotation marks for plain ones. */
function forPowerShell(word: string): string {
  return /^[\p{L}\p{N}_=:./\\-]+$/u.test(word) ? word : powerShellText(word);
}

export const powerShellText = (text: string): string => `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;

function answerLine(candidate: Candidate, question: Question): string {
  const { word } = candidate;
  const description = escapeControls(shorten(candidate.description ?? "", LONGEST_DESCRIPTION));
  if (question.shell === "bash") return forBash(candidate, question);
  if (question.shell === "powershell") return [forPowerShell(word), word, description || word].join("\t");
  if (question.shell !== "zsh") return description ? `${word}\t${description}` : word;
  const kind = /[/=:]$/.test(word) ? "partial" : "whole";
  return `${kind}:${word.replace(/[\\:]/g, "\\$&")}${description && `:${description.replaceAll("\\", "\\\\")}`}`;
}

export function writeAnswer(candidates: Candidate[], question: Question): string {
  const fitting = candidates.filter(({ word }) => word.startsWith(question.current) && word === escapeControls(word));
  return [...new Set(fitting.map((candidate) => `${MARK}${answerLine(candidate, question)}\n`))].join("");
}
