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
  "--json, --table, --raw": "Print the result as JSON, as a table, or as bare text",
  "--exit": "End once the result is printed, whatever is still open",
  "--help-json": "Describe the commands with JSON Schema",
  "--help-markdown": "Print a reference page",
  "--completion=SHELL": "Print the tab completion script for bash, zsh or fish",
};

const BEFORE_THE_TARGET = {
  "--env-file[=PATH]": "Read variables from .env, or from that file",
  "--build=OUT": "Write a tool of its own: a .js or .mjs script, or an executable (--target=PLATFORM)",
  "--mcp": "Serve the commands to AI agents",
  "--sandbox":
    "Let the module read its project and do nothing else. --allow-read=PATH, --allow-net and the like grant more",
};

const EXAMPLES = [
  "magicli ./mod.ts --help",
  "magicli ./mod.ts sum --a=4 --b=2",
  "magicli npm:semver inc 1.2.3 minor",
  "magicli npm:dayjs 2018-08-08 --.add 1 day --.format DD/MM/YYYY",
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
