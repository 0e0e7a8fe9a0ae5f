// The words of the `magicli` command up to its target.
import { type BuiltIns, takeBuiltIns } from "../args/matching/built_ins.ts";
import { tokenize } from "../args/matching/tokens.ts";
import { UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import type { Settings } from "../command/settings.ts";

export interface OwnFlags {
  /** The flags that act on the call, wherever a parameter's name would otherwise claim them. */
  given: BuiltIns;
  /** The built-in flags that count as if they stood right after the target. */
  passed: string[];
  envFiles: string[];
  /** Deno's permission flags. With `--sandbox` alone, there are none. */
  sandbox?: string[];
  build?: string;
  platform?: string;
}

const GRANT = /^--(allow|deny)-(read|write|net|env|sys|run|ffi|import)(=.+)?$/s;

export function readOwnFlags(words: readonly string[], settings: Settings): OwnFlags {
  const flags: OwnFlags = { given: {}, passed: [], envFiles: [] };
  for (const word of words.filter((word) => word !== "--")) {
    const [name, value] = word.includes("=") ? [word.split("=")[0], word.slice(word.indexOf("=") + 1)] : [word];
    const needed = (example: string): string => {
      if (!value) throw new UsageError(`${name} needs a value, as in ${name}=${example}`);
      return value;
    };
    if (name === "--env-file") flags.envFiles.push(value === undefined ? ".env" : needed(".env"));
    else if (name === "--build") flags.build = needed("tool.mjs");
    else if (name === "--target") flags.platform = needed("aarch64-apple-darwin");
    else if (word === "--sandbox" || GRANT.test(word)) {
      flags.sandbox = [...flags.sandbox ?? [], ...GRANT.test(word) ? [word] : []];
    } else if (/^--(table|raw|exit|mcp)$/.test(word)) flags.given[word.slice(2) as "table"] = true;
    else flags.passed.push(word);
  }
  const [builtIns, tokens] = takeBuiltIns(tokenize(flags.passed), settings);
  const stray = tokens.find((token) => token.kind === "flag");
  if (stray && !builtIns.help) throw misplaced(`${quote(stray.word)} is not an option of magicli itself.`);
  if (flags.platform && !flags.build) {
    throw new UsageError("--target names the platform for --build, which is not given.");
  }
  return flags;
}

export function misplaced(problem: string): UsageError {
  return new UsageError(`${problem} The module comes first, as in: magicli ./mod.ts sum --a=4 --b=2`);
}
