// Reads the words of the `magicli` command that stand before its target.
import { takeBuiltIns, takesNext } from "../args/matching/built_ins.ts";
import { type Token, tokenize } from "../args/matching/tokens.ts";
import { UsageError } from "../base/errors.ts";
import { type BuiltIns, checkCompany, flagNamed, givenFlags, usageOfFlag } from "../base/flags.ts";
import { quote, shellWord } from "../base/text.ts";
import type { Settings } from "../command/settings.ts";
import { disk, isFolder } from "../host/files.ts";
import { toUrl } from "../host/paths.ts";

export interface OwnFlags {
  /** The flags that every tool has. */
  given: BuiltIns;
  envFiles: string[];
  /** Deno's permission flags. With `--sandbox` alone, there are none. */
  sandbox?: string[];
  build?: string;
  platform?: string;
  includes: string[];
  externals?: string[];
  code?: string;
  opensConsole?: boolean;
  /** The file of `--with`. */
  wiring?: string;
}

const GRANT = /^--((allow|deny)-(read|write|net|env|sys|run|ffi|import)|ignore-env)(=.+)?$/s;

/** The words, with each value that is a word of its own joined to its flag by an `=`. */
function joined(words: readonly string[]): string[] {
  const pending = words.filter((word, at) => word !== "--" || words[at - 1] === "--eval");
  const result: string[] = [];
  while (pending.length) {
    const word = pending.shift()!;
    result.push(pending.length > 0 && takesNext(word, pending[0]) ? `${word}=${pending.shift()}` : word);
  }
  return result;
}

/** Reads a flag that acts before the module loads, and says whether the word is one. */
function readFlag(flags: OwnFlags, word: string): boolean {
  const [, name = "", value] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const flag = flagNamed(name);
  const needed = (): string => {
    if (!value) {
      throw new UsageError(`--${name} needs a value, as in ${usageOfFlag({ ...flag!, isValueOptional: false })}`);
    }
    return value;
  };

  if (name === "env-file") flags.envFiles.push(value === undefined ? ".env" : needed());
  else if (name === "build") flags.build = needed();
  else if (name === "target") flags.platform = needed();
  else if (name === "include") flags.includes.push(needed());
  else if (name === "external") flags.externals = [...flags.externals ?? [], needed()];
  else if (name === "eval") flags.code = needed();
  else if (word === "--repl") flags.opensConsole = true;
  else if (name === "with" && flags.wiring) throw new UsageError("--with is given twice, but takes one file.");
  else if (name === "with") flags.wiring = needed();
  else if (word === "--sandbox") flags.sandbox ??= [];
  else if (GRANT.test(word)) flags.sandbox = [...flags.sandbox ?? [], word];
  else return false;
  return true;
}

/** These change nothing that a server or a build is asked for. Any other flag is about a call, and would be lost on them. */
const FOR_ANY_WAY = ["mcp", "help", "yes", "json", "noColor", "encoding", "exit"];

export function readOwnFlags(words: readonly string[], settings: Settings): OwnFlags {
  const flags: OwnFlags = { given: {}, envFiles: [], includes: [] };
  const others = joined(words).filter((word) => !readFlag(flags, word));
  const [builtIns, tokens] = takeBuiltIns(tokenize(others), settings);
  flags.given = builtIns;
  const stray = tokens.find((token) => token.kind === "flag");
  if (stray && !builtIns.help) throw misplaced(`${quote(stray.word)} is not an option of magicli itself.`);
  checkCompany({ build: flags.build, target: flags.platform, include: flags.includes[0], external: flags.externals });
  const ways = Object.entries({
    "--eval": flags.code,
    "--repl": flags.opensConsole,
    "--build": flags.build,
    "--mcp": flags.given.mcp,
  });
  const [way, other] = ways.filter(([, given]) => given).map(([name]) => name);
  if (other && way !== "--build") throw new UsageError(`${way} can't go with ${other}.`);
  const idle = /^--(build|mcp)$/.test(way) && givenFlags(builtIns).find(({ key }) => !FOR_ANY_WAY.includes(key));
  if (idle && !builtIns.help) throw new UsageError(`--${idle.name} can't go with ${way}.`);
  return flags;
}

/** After the target of `--eval` or `--repl` stand only flags that say how to print, and the options of providers. */
export function lineForCode({ given, wiring }: OwnFlags, rest: string[], settings: Settings): [BuiltIns, Token[]] {
  const [builtIns, tokens] = takeBuiltIns(tokenize(rest), settings);
  const all = { ...builtIns, ...given };
  const isForPrinting = givenFlags(all).every(({ key, role }) => role === "format" || /^(exit|noColor|yes)$/.test(key));
  if (isForPrinting && (wiring || tokens.every(({ kind }) => kind === "handled"))) return [all, tokens];
  throw new UsageError(
    "--eval and --repl take a target, and no command. Only the flags that choose how to print can go with them.",
  );
}

/** After `--env-file` and a space comes the target, unless that word is plainly no module. */
export function refuseEnvFileAsTarget(word: string): void {
  const isModule = /\.([cm]?[jt]sx?)$|^\w{2,}:/.test(word) || isFolder(toUrl(word));
  const isEnvFile = /(^|[/\\])\.env\b|\.env$/.test(word) ||
    (/\.\w+$/.test(word) && disk.size(toUrl(word)) !== undefined);
  if (!isModule && isEnvFile) {
    throw new UsageError(`The file of --env-file needs an =, as in --env-file=${shellWord(word)}`);
  }
}

export function misplaced(problem: string): UsageError {
  return new UsageError(`${problem} The module comes first, as in: magicli ./mod.ts sum --a=4 --b=2`);
}
