// What `magicli --help` says.
import type { Sink } from "../io/streams.ts";
import { pageFor, prose, sections, table } from "./layout.ts";

const DESCRIPTION = `Runs the functions of a JavaScript or TypeScript module as commands. Parameters become options,
types convert and check the values, and doc comments become the help.`;

const TARGETS = {
  "./mod.ts": "A file: .ts .tsx .mts .cts .js .jsx .mjs .cjs",
  "./folder": "A package, or a folder with a mod.ts, index.ts or main.ts",
  "semver": "An installed or import-mapped package",
  "npm:semver": "A published package. jsr:, node:, https: and file: work too",
};

const ARGUMENTS = {
  "--name=value": "Also --name value, or by position",
  "--flag, --no-flag": "True and false",
  "--a.b=1": "A member of an object",
  "--name:=JSON": "Exactly that JSON value",
  "--name:=@PATH": "What that file holds",
  "--.name": "Go on from the result: take a member, or call a method",
  "-": "Standard input",
  "--": "Every later word is a value",
};

const FLAGS = {
  "-h, --help": "Explain magicli, a module or one command",
  "--version": "Print the version of magicli or of the target",
  "--json, --yaml, --csv": "Print the result in that format",
  "--table, --raw": "Print it as a table, or as bare text",
  "--each[=FILE]":
    "Call once for each row of a file or of standard input. See also --jobs, --keep-going, --input-format",
  "--config=FILE": "Take options from a JSON, YAML or TOML file",
  "--interactive": "Ask for whatever is missing",
  "--yes": "Do not ask before a command that would",
  "--exit": "End once the result is printed, whatever is still open",
  "--help-json": "Describe the commands with JSON Schema",
  "--help-markdown": "Print a reference page",
  "--completion=SHELL": "Print the tab completion script for bash, zsh or fish",
};

const BEFORE_THE_TARGET = {
  "--eval CODE": "Run JavaScript with the exports in scope, and print its value",
  "--env-file[=PATH]": "Read variables from .env, or from that file",
  "--build=OUT":
    "Write a tool of its own: a .js or .mjs script, or an executable. See also --include=PATH, --target=PLATFORM",
  "--mcp": "Serve the commands to AI agents",
  "--sandbox":
    "Let the module read its project and do nothing else. --allow-read=PATH, --allow-net and the like grant more. With --ignore-env, the environment looks empty",
};

const EXAMPLES = [
  "magicli ./mod.ts --help",
  "magicli ./mod.ts sum --a=4 --b=2",
  "magicli npm:semver inc 1.2.3 minor",
  "magicli npm:dayjs 2018-08-08 --.add 1 day --.format DD/MM/YYYY",
  "magicli ./mail.ts send --each=people.csv --jobs 8 --csv",
  "cat notes.txt | magicli ./text.ts count -",
];

export function ownHelp(stdout: Sink): string {
  const page = pageFor(stdout);
  const rows = (texts: Record<string, string>): string[] =>
    table(Object.entries(texts).map(([name, text]) => ({ name, text })), page);
  return sections({
    Description: prose(DESCRIPTION, page),
    Usage: ["$ magicli <target> [command] [arguments]"],
    Targets: rows(TARGETS),
    Arguments: rows(ARGUMENTS),
    Options: rows(FLAGS),
    "Before the target": rows(BEFORE_THE_TARGET),
    Examples: EXAMPLES.map((line) => `$ ${line}`),
  }, page);
}
