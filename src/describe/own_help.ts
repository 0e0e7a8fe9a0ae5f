// What `magicli --help` says.
import type { Sink } from "../io/streams.ts";
import { pageFor, prose, sections, table } from "./layout.ts";

const DESCRIPTION = `Runs the functions of a JavaScript or TypeScript module as commands. Parameters become options,
types convert and check the values, and doc comments become the help.`;

const TARGETS = {
  "./mod.ts": "A file: .ts .tsx .mts .cts .js .jsx .mjs .cjs",
  "./folder": "A package, or a folder with a mod.ts, index.ts or main.ts",
  "npm:semver": "A published package. jsr:, node:, https: and file: work too",
};

const ARGUMENTS = {
  "--name=value": "Also --name value, or by position",
  "--flag, --no-flag": "True and false",
  "--a.b=1": "A member of an object",
  "--name:=JSON": "Exactly that JSON value",
  "-": "Standard input",
  "--": "Every later word is a value",
};

const FLAGS = {
  "-h, --help": "Explain magicli, a module or one command",
  "--version": "Print the version of magicli or of the target",
  "--json": "Print the result as JSON",
  "--help-json": "Describe the commands with JSON Schema",
  "--help-markdown": "Print a reference page",
  "--completion=SHELL": "Print the tab completion script for bash, zsh or fish",
};

const EXAMPLES = [
  "magicli ./mod.ts --help",
  "magicli ./mod.ts sum --a=4 --b=2",
  "magicli npm:semver inc 1.2.3 minor",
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
    Examples: EXAMPLES.map((line) => `$ ${line}`),
  }, page);
}
