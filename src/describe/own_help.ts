// What `magicli --help` says.
import { FLAGS, isBeforeTarget, type NamedFlag, usageOfFlag } from "../base/flags.ts";
import type { Sink } from "../io/streams.ts";
import { joinParts, pageFor, paragraphs, type Row, section, tables, usageSection } from "./layout.ts";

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

const EXAMPLES = [
  "magicli ./mod.ts --help",
  "magicli ./mod.ts sum --a=4 --b=2",
  "magicli npm:semver inc 1.2.3 minor",
  "magicli npm:dayjs 2018-08-08 --.add 1 day --.format DD/MM/YYYY",
  "magicli ./mail.ts send --each=people.csv --jobs 8 --csv",
  "cat notes.txt | magicli ./text.ts count -",
];

export function ownHelp(stdout: Sink, isBrief = false): string {
  const page = pageFor(stdout);
  const rows = (texts: Record<string, string>): Row[] => Object.entries(texts).map(([name, text]) => ({ name, text }));
  const letterOf = ({ key, letter }: NamedFlag): string | undefined => key === "help" ? "h" : letter;
  const flagRows = (isWanted: (flag: NamedFlag) => boolean): Row[] =>
    FLAGS.filter(isWanted).map((flag) => ({
      name: [letterOf(flag) && `-${letterOf(flag)}`, usageOfFlag(flag)].filter(Boolean).join(", "),
      text: flag.help,
    }));
  const all = {
    "Targets": rows(TARGETS),
    "Arguments": rows(ARGUMENTS),
    "Options": flagRows((flag) => !isBeforeTarget(flag) && !flag.goesWith),
    "With --each": isBrief ? [] : flagRows(({ goesWith }) => goesWith === "each"),
    "Before the target": isBrief ? [] : flagRows(isBeforeTarget),
  };
  const lines = tables(Object.values(all), page);
  return joinParts([
    paragraphs(DESCRIPTION, page),
    usageSection(["magicli <target> [command] [arguments]"], page),
    ...Object.keys(all).map((title, at) => section(title, lines[at], page)),
    isBrief ? ["For more flags and examples, run: magicli --help"] : section("Examples", EXAMPLES, page),
  ]);
}
