// A reference page. Whatever a name or a comment holds stays text.
import type { Command, Product } from "../base/command_model.ts";
import { escapeControls } from "../base/text.ts";
import { splitAtFences } from "./layout.ts";
import { optionTexts, usageOf } from "./options.ts";
import { CUT_NOTICE, deprecationOf } from "./plain_help.ts";
import { usageLines } from "./usage.ts";

function longestTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, { length }) => Math.max(longest, length), 0);
}

function code(text: string): string {
  const ticks = "`".repeat(longestTicks(text) + 1);
  const pad = text.includes("`") ? " " : "";
  return text && ticks + pad + escapeControls(text) + pad + ticks;
}

function block(text: string, language = ""): string {
  const fence = "`".repeat(Math.max(longestTicks(text) + 1, 3));
  return `${fence}${language}\n${escapeControls(text, "\n\t")}\n${fence}`;
}

/** A comment is Markdown already, so its emphasis and code stay. HTML and `|` outside code are made inert. */
function inline(text: string): string {
  return escapeControls(text, "\n\t").replace(
    /(?<!`)(`+)[^`\n|](?:[^`\n]*)\1(?!`)|[\\`|&<>]/g,
    (match) => match.length > 1 ? match : { "&": "&amp;", "<": "&lt;", ">": "&gt;" }[match] ?? `\\${match}`,
  );
}

function paragraphs(text = ""): string {
  const parts = splitAtFences(text);
  // A heading in a comment would break the page's own outline.
  const prose = (part: string): string => inline(part.trim()).replace(/^([ \t]*)(#|[=-]+$)/gm, "$1\\$2");
  return parts.map((part, index) => index % 2 ? block(part.trimEnd()) : prose(part)).filter(Boolean).join("\n\n");
}

/** In a table, even a `|` in a code span ends the cell unless it is escaped. */
const cell = (markdown: string): string => markdown.replace(/\\.|\|/gs, (match) => match.endsWith("|") ? "\\|" : match);

function optionTable(command: Command): string {
  const rows = optionTexts(command, true).map(({ names, type, required, text, more }) => {
    const description = [required && "**Required**", inline(`${text} ${more}`.replace(/\s+/g, " ").trim())].filter(
      Boolean,
    ).join(" - ");
    return `| ${[code(names), code(type), description].map(cell).join(" | ")} |`;
  });
  return rows.length ? ["| Option | Type | Description |", "| --- | --- | --- |", ...rows].join("\n") : "";
}

function commandSection(product: Product, launcher: string, command: Command): string[] {
  const { name, description, examples, value } = command;
  const usage = command.documented
    ? usageLines(`${launcher} ${name}`.trim(), command).join("\n")
    : usageOf(name ? product.name : product.stem, command);
  return [
    `## ${code(name || product.stem)}`,
    paragraphs(description),
    paragraphs(command.remarks),
    paragraphs(deprecationOf(command)),
    command.aliases?.length ? `Also called: ${command.aliases.map(code).join(", ")}` : "",
    command.confirm === undefined ? "" : `It asks before it runs, unless ${code("--yes")} is given.`,
    block(usage, "sh"),
    value === undefined ? "" : `Prints:\n\n${block(value)}`,
    optionTable(command),
    examples.length ? "Examples:" : "",
    ...examples.map((example) => block(example)),
  ];
}

export function renderMarkdown(product: Product, launcher: string, commands: Command[], cut: boolean): string {
  const parts = [
    `# ${inline(product.stem).replace(/[*_[\]#\n]/g, (mark) => mark === "\n" ? " " : `\\${mark}`)}`,
    paragraphs(product.description),
    product.version ? `Version ${inline(product.version)}` : "",
    ...commands.flatMap((command) => commandSection(product, launcher, command)),
    cut ? CUT_NOTICE : "",
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
