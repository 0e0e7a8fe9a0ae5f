// The one table of magicli's own flags. Parsing, help, completion, hints and the test of the manual all read it.
import { UsageError } from "./errors.ts";

export interface BuiltInFlag {
  /** Its line in magicli's help. */
  help: string;
  /** A letter that stands for it too, unless a command has a use for that. */
  letter?: string;
  /** What help calls its value, if it takes one. */
  value?: string;
  /** The value may be the next word. Otherwise it needs an `=`. */
  takesNextWord?: boolean;
  isValueOptional?: boolean;
  choices?: readonly string[];
  /** It acts before the module loads, so only the `magicli` command has it, before the target. */
  isBeforeTarget?: boolean;
  /** It names a file. A second one is refused, where with any other flag the last value counts. */
  isSingle?: boolean;
  /** It means nothing without this other flag. */
  goesWith?: string;
  /** A "format" says how to print the result. A "question" is about the tool, so nothing is called. */
  role?: "format" | "question";
  /** It is still in time after a step, when the command has run. Every format is. */
  mayComeLate?: boolean;
  /** The top page of every tool names it. */
  isAdvertised?: boolean;
}

export const SHELLS = ["bash", "zsh", "fish", "powershell"] as const;
export const RECORD_FORMATS = ["csv", "tsv", "jsonl", "json", "lines"] as const;

const VALUE_FOR_EACH = { takesNextWord: true, goesWith: "each" } as const;

/** A flag is typed as its key in kebab-case. The library's options may rename `help` and `version`. */
const OF_EVERY_TOOL = {
  help: { help: "Explain magicli, a module or one command", role: "question" },
  version: { help: "Print the version of magicli or of the target", letter: "V", role: "question" },
  helpJson: { help: "Describe the commands with JSON Schema", role: "question" },
  helpMarkdown: { help: "Print a reference page", role: "question" },
  completion: {
    help: "Print the tab completion script for bash, zsh, fish or powershell",
    value: "SHELL",
    takesNextWord: true,
    choices: SHELLS,
    role: "question",
    isAdvertised: true,
  },

  json: { help: "Print the result as JSON", role: "format" },
  table: { help: "Print records in columns", role: "format", isAdvertised: true },
  csv: { help: "Print records as CSV", role: "format", isAdvertised: true },
  yaml: { help: "Print the result as YAML", role: "format", isAdvertised: true },
  raw: { help: "Print the bare text, with no line end", role: "format", isAdvertised: true },
  lines: { help: "Print a list with one item on each line", role: "format", isAdvertised: true },
  noColor: { help: "Use no styles on a terminal" },

  config: {
    help: "Take options from a JSON, YAML or TOML file",
    value: "FILE",
    takesNextWord: true,
    isSingle: true,
    isAdvertised: true,
  },
  encoding: { help: "Read input in that encoding, such as windows-1252", value: "NAME", takesNextWord: true },
  interactive: { help: "Ask for whatever is missing", isAdvertised: true },
  yes: { help: "Do not ask before a command that would", letter: "y", mayComeLate: true },
  dryRun: { help: "Check everything and show each call, but make none", mayComeLate: true, isAdvertised: true },
  exit: { help: "End once the result is printed, whatever is still open", mayComeLate: true },
  mcp: { help: "Serve the commands to AI agents" },

  each: {
    help: "Call once for each record of a file or of standard input",
    value: "FILE",
    takesNextWord: true,
    isValueOptional: true,
    isSingle: true,
    isAdvertised: true,
  },
  inputFormat: {
    help: "Read the records as csv, tsv, jsonl, json or lines",
    value: "NAME",
    takesNextWord: true,
    choices: RECORD_FORMATS,
    goesWith: "each",
  },
  columns: { ...VALUE_FOR_EACH, help: "Name the columns of a file that has no header", value: "A,B" },
  jobs: { ...VALUE_FOR_EACH, help: "Let N calls overlap", value: "N" },
  rate: { ...VALUE_FOR_EACH, help: "Start at most N calls a second", value: "N" },
  retries: { ...VALUE_FOR_EACH, help: "Call again after a failure, up to N times", value: "N" },
  timeout: { ...VALUE_FOR_EACH, help: "Give up on a call after that long", value: "SECONDS" },
  keepGoing: { help: "Go on after a failure", goesWith: "each" },
  withInput: { help: "Print each record beside its result", goesWith: "each" },
  journal: {
    ...VALUE_FOR_EACH,
    help: "Note each call, so that the run is safe to repeat",
    value: "FILE",
    isSingle: true,
  },
  redoUnknown: { help: "Repeat the calls that began and never ended", goesWith: "each" },
} as const satisfies Record<string, BuiltInFlag>;

const BEFORE_TARGET = {
  eval: { help: "Run JavaScript with the exports in scope, and print its value", value: "CODE", takesNextWord: true },
  repl: { help: "Open a console with the exports in scope" },
  with: { help: "Supply parameters such as db from that file's exports", value: "FILE", takesNextWord: true },
  envFile: { help: "Read variables from .env, or from that file", value: "PATH", isValueOptional: true },
  build: { help: "Write a tool of its own: a .js or .mjs script, or an executable", value: "OUT" },
  include: { help: "Carry a file or a folder in that tool", value: "PATH", goesWith: "build" },
  external: { help: "Leave a package out of that tool, for npm to install", value: "PACKAGE", goesWith: "build" },
  target: { help: "Build the executable for another platform", value: "PLATFORM", goesWith: "build" },
  sandbox: { help: "Let the module read its project and do nothing else. --allow-net and the like grant more" },
  ignoreEnv: { help: "In the sandbox, let the environment look empty" },
} as const satisfies Record<string, BuiltInFlag>;

const TABLE = { ...OF_EVERY_TOOL, ...BEFORE_TARGET };

export type FlagKey = keyof typeof TABLE;
type KeyWith<Facts> = { [Key in FlagKey]: typeof TABLE[Key] extends Facts ? Key : never }[FlagKey];

/** The ways to print other than the usual one. */
export type Format = KeyWith<{ role: "format" }>;

/** The flags that a line has given. One that takes a value has the empty text if it was given none. */
export type BuiltIns =
  & { -readonly [Key in keyof typeof OF_EVERY_TOOL]?: Key extends KeyWith<{ value: string }> ? string : boolean }
  /** The name of a flag that takes one file, and was given two. */
  & { repeated?: string }
  /** Help was asked for by its letter. */
  & { isBrief?: boolean };

export interface NamedFlag extends BuiltInFlag {
  key: FlagKey;
  /** As it is typed, without its dashes. */
  name: string;
}

/** Every call spells the flags, and compiling a pattern for it would take longer than this does. */
function spelled(key: string): string {
  if (key === key.toLowerCase()) return key;
  return key.split("").map((letter) => letter < "a" ? `-${letter.toLowerCase()}` : letter).join("");
}

export const FLAGS: readonly NamedFlag[] = (Object.keys(TABLE) as FlagKey[]).map((key) =>
  Object.assign(TABLE[key], { key, isBeforeTarget: key in BEFORE_TARGET, name: spelled(key) })
);

export const flagNamed = (name: string): NamedFlag | undefined => FLAGS.find((flag) => flag.name === name);

/** Whether the `magicli` command takes a flag only before its target, because it acts before the module loads. */
export const isBeforeTarget = (flag: NamedFlag): boolean => flag.isBeforeTarget || flag.key === "mcp";

/** `--each[=FILE]` */
export function usageOfFlag({ name, value, isValueOptional }: NamedFlag): string {
  if (!value) return `--${name}`;
  return isValueOptional ? `--${name}[=${value}]` : `--${name}=${value}`;
}

/** The flags that are given, in the order of the table. */
export function givenFlags(given: Partial<Record<FlagKey, unknown>>): NamedFlag[] {
  return FLAGS.filter(({ key }) => given[key] !== undefined);
}

/** The flags of two parts of a line together. */
export function joinFlags(earlier: BuiltIns, later: BuiltIns = {}): BuiltIns {
  const [old, all]: Record<string, unknown>[] = [earlier, { ...earlier, ...later }];
  const repeated = givenFlags(earlier).find(({ key, isSingle }) => isSingle && old[key] !== all[key]);
  return repeated ? { ...all, repeated: repeated.name } : all;
}

export const mayComeLate = ({ role, mayComeLate }: BuiltInFlag): boolean => role === "format" || Boolean(mayComeLate);

/** Whether the flags ask about the tool, so that nothing is to be called. */
export const asksAbout = (given: BuiltIns): boolean => givenFlags(given).some(({ role }) => role === "question");

export function formatOf(given: BuiltIns): Format | undefined {
  const [format, other] = givenFlags(given).filter(({ role }) => role === "format");
  if (other) throw new UsageError(`--${format.name} and --${other.name} are two ways to print the result. Choose one.`);
  return format?.key as Format | undefined;
}

/** Throws for a flag that is repeated, or that means nothing without another, which is not given. */
export function checkCompany(given: Partial<Record<FlagKey | "repeated", unknown>>): void {
  if (given.repeated) throw new UsageError(`--${given.repeated} is given twice, but takes one file.`);
  const stray = givenFlags(given).find(({ goesWith }) => goesWith && given[goesWith as FlagKey] === undefined);
  if (stray) throw new UsageError(`--${stray.name} goes with --${stray.goesWith}, which is not given.`);
}
