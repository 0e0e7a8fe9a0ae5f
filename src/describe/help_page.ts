// Lays out the help page of a module that has types or doc comments.
import type { Command } from "../base/command_model.ts";
import { escapeControls } from "../base/text.ts";
import { LONGEST_PLAIN_LIST } from "../command/listing.ts";
import { examplesSection, optionRow, type OptionRows, optionRows, returnsSection } from "./command_help.ts";
import {
  joinParts,
  type Page,
  paragraphs,
  type Row,
  section,
  table,
  tables,
  usageSection,
  verbatim,
  wrap,
} from "./layout.ts";
import { optionTexts } from "./options.ts";

/** All that a page says, before it is laid out. */
export interface Content {
  /** A brief page has only the first part. */
  description: { first: string; later: string };
  usage: string[];
  commands?: Row[];
  notices?: string[];
  command?: Command;
  /** The names of the options that are not the command's alone. On a page with no command, they are `sibling`'s. */
  shared?: { names: Set<string>; sibling?: Command };
  builtIns: Row[];
  /** The built-in flags that are only named. */
  further?: string[];
  settingsFiles?: string[];
  examples?: string[];
}

/** A few long names must not squeeze the descriptions of hundreds of others. */
const WIDEST_NAME_IN_LONG_LIST = 24;

function rowsOfOptions({ command, shared }: Content, page: Page): OptionRows {
  const names = shared?.names ?? new Set();
  if (command) return optionRows(command, names, page);
  const texts = shared?.sibling ? optionTexts(shared.sibling) : [];
  return { arguments: [], own: [], shared: texts.filter(({ name }) => names.has(name)).map(optionRow) };
}

/** What the command gets from the file of `--with`. A procedure has a place for its context even without one. */
function suppliedNames(command: Command | undefined): string[] {
  const names = (command?.forms ?? []).filter(({ providers }) => providers).flatMap(({ options, container }) =>
    [...options, container ?? []].flat().flatMap(({ wired, isForProvider }) => wired && !isForProvider ? wired : [])
  );
  return [...new Set(names)];
}

function layOut(content: Content, page: Page): string {
  const { usage, commands = [], notices = [], command, builtIns, further = [], examples = [] } = content;
  const { first, later } = content.description;
  const rest = page.isBrief ? [] : paragraphs(later, page);
  const rows = rowsOfOptions(content, page);
  const [words, own, global] = tables([rows.arguments, rows.own, [...rows.shared, ...builtIns]], page);
  const widestName = commands.length > LONGEST_PLAIN_LIST ? WIDEST_NAME_IN_LONG_LIST : undefined;
  const list = section("Commands", [...table(commands, page, widestName), ...notices], page);
  const also = further.length ? wrap(`Also: ${further.join(", ")}`, page.width - 2) : [];
  return joinParts([
    paragraphs(first, page),
    // Above a list of commands, a long text would push the list out of sight.
    commands.length ? [] : rest,
    usageSection(usage, page),
    command ? [] : list,
    section("Arguments", [...words, ...wrap(rows.note ?? "", page.width - 2)], page),
    section("Value", command?.value === undefined ? [] : verbatim(command.value), page),
    section("Options", own, page),
    section("Supplied", wrap(suppliedNames(command).join(", "), page.width - 2), page),
    section(command ? "Global options" : "Options", [...global, ...also], page),
    section("Settings files", (content.settingsFiles ?? []).map((path) => escapeControls(path)), page),
    returnsSection(command?.returns, page),
    command ? list : [],
    examplesSection(examples, page),
    commands.length ? rest : [],
  ]);
}

/** A brief page says so if there is more. */
export function pageOfContent(content: Content, page: Page): string {
  const text = layOut(content, page);
  if (!page.isBrief || text === layOut(content, { ...page, isBrief: false })) return text;
  const builtIns = content.builtIns.map((row) =>
    row.name === "-h, --help" ? { ...row, text: "Show this help, or more with --help" } : row
  );
  return layOut({ ...content, builtIns }, page);
}
