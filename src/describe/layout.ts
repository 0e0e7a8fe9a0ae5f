// Sections, tables and wrapped text, measured by display width.

import { bold, underline } from "@std/fmt/colors";
import { escapeControls } from "../base/text.ts";
import { charactersOf, GAP, widthOf } from "../formats/columns.ts";
import { runtime } from "../host/runtime.ts";
import { hasStyles, type Sink } from "../io/streams.ts";

export interface Page {
  width: number;
  styled: boolean;
  isTerminal: boolean;
  /** It has only the first paragraph of each text, and no examples. */
  isBrief: boolean;
}

export interface Row {
  name: string;
  /** Where there is one, even an empty one, a space leads to it. */
  type?: string;
  text: string;
  /** Further paragraphs, which a brief page leaves out. */
  more?: string;
}

const MARKDOWN_LINK = /\[([^[\]]+)\]\((https?:[^\s()]+)\)/g;
const BREAK = /(?<!\((?:default|env):)[ \n\t]+/;
const PIPE_WIDTH = 80;
const INDENT = "  ";

/** The second column keeps this much room; a first cell that would take it gets a line of its own. */
const NARROWEST_TEXT = 24;

export function pageFor(stdout: Sink, plain = false, isBrief = false): Page {
  const { isTerminal } = stdout;
  return {
    width: (isTerminal && runtime.columns()) || PIPE_WIDTH,
    isTerminal,
    styled: !plain && hasStyles(stdout),
    isBrief,
  };
}

/** A word that is wider than a line, such as a sentence in a script without spaces, is cut. A URL is not. */
function pieces(word: string, width: number): string[] {
  if (widthOf(word) <= width || /https?:\/\//.test(word)) return [word];
  const parts = [""];
  for (const character of charactersOf(word)) {
    if (parts.at(-1) && widthOf(parts.at(-1) + character) > width) parts.push("");
    parts[parts.length - 1] += character;
  }
  return parts;
}

export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  const words = escapeControls(text, "\n\t").replace(MARKDOWN_LINK, "$1 ($2)").split(BREAK).filter(Boolean);
  let used = Infinity;
  for (const word of words.flatMap((word) => pieces(word, width))) {
    const fits = used + 1 + widthOf(word) <= width;
    if (fits) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
    used = widthOf(lines.at(-1)!);
  }
  return lines;
}

/** Lines that must stay as they are, such as code. */
export function verbatim(text: string): string[] {
  return escapeControls(text.replaceAll("\t", INDENT), "\n").split("\n");
}

/** A command line. On a terminal, a long one goes on after a backslash, so it can still be typed. */
function typedLine(line: string, { width, isTerminal }: Page): string[] {
  const [first, ...others] = escapeControls(line).split(/ (?=[<[]|--)/);
  const lines = [first];
  for (const word of others) {
    const longer = `${lines.pop()} ${word}`;
    if (!isTerminal || widthOf(`${INDENT}${longer} \\`) <= width) lines.push(longer);
    else lines.push(`${longer.slice(0, -word.length)}\\`, `${INDENT}${INDENT}${word}`);
  }
  return lines;
}

/** Prose and fenced code in turn, prose first. */
export function splitAtFences(text: string): string[] {
  return text.split(/^[ \t]*(?:```|~~~).*\n?/m);
}

/** Reflows paragraphs and list items, and leaves code and tables alone. */
export function prose(text: string, page: Page): string[] {
  const width = Math.max(page.width - INDENT.length, 1);
  return splitAtFences(text.trim()).flatMap((part, index) => {
    if (index % 2) return [...verbatim(part.trimEnd()).map((line) => line && INDENT + line), ""];
    return part.split(/\n\s*\n/).filter((paragraph) => paragraph.trim()).flatMap((paragraph) => {
      if (/^( {4}|\t|\|)/.test(paragraph)) return [...verbatim(paragraph.trimEnd()), ""];
      const items = paragraph.split(/\n(?=[ \t]*(?:[-*+]|\d+\.) )/).flatMap((item) => {
        const [, marker = "", body] = /^(\s*(?:[-*+]|\d+\.) )?([^]*)$/.exec(item)!;
        const hanging = " ".repeat(marker.length);
        return wrap(body, Math.max(width - marker.length, 1)).map((line, row) => (row ? hanging : marker) + line);
      });
      return [...items, ""];
    });
  }).slice(0, -1);
}

/** A first cell that is wider than `widestName` gets a line of its own. */
export function table(rows: Row[], page: Page, widestName = Infinity): string[] {
  return tables([rows], page, widestName)[0];
}

/** Several tables whose second columns stand in line. */
export function tables(groups: Row[][], page: Page, widestName = Infinity): string[][] {
  const { width, styled, isBrief } = page;
  const cellOf = ({ name, type }: Row): string => escapeControls(type === undefined ? name : `${name} ${type}`);
  const room = Math.max(width - INDENT.length - GAP.length, 2);
  const limit = Math.min(room - Math.min(NARROWEST_TEXT, room >> 1), widestName);
  const column = groups.flat().map(cellOf).map(widthOf).reduce(
    (widest, cell) => cell <= limit ? Math.max(widest, cell) : widest,
    0,
  );
  const margin = " ".repeat(column) + GAP;
  function linesOf(row: Row): string[] {
    const [name, type, plain] = [escapeControls(row.name), escapeControls(row.type ?? ""), cellOf(row).trimEnd()];
    const cell = styled ? bold(name) + (type && ` ${underline(type)}`) : plain;
    const more = row.more && !isBrief ? paragraphs(row.more, { ...page, width: room - column }) : [];
    const lines = [...wrap(row.text, room - column), ...more].map((line) => margin + line);
    const isBeside = lines.length > 0 && widthOf(plain) <= column;
    return isBeside ? [cell + lines[0].slice(widthOf(plain)), ...lines.slice(1)] : [cell, ...lines];
  }
  return groups.map((rows) => rows.flatMap(linesOf));
}

const headingOf = (title: string, { styled }: Page): string => styled ? bold(underline(`${title}:`)) : `${title}:`;
const indented = (lines: string[]): string[] => lines.map((line) => (INDENT + line).trimEnd());

/** A heading with its lines right below it, or nothing if there are none. */
export function section(title: string, lines: string[], page: Page): string[] {
  return lines.length ? [headingOf(title, page), ...indented(lines)] : [];
}

/** Text that stands at the margin, with no heading. */
export const paragraphs = (text: string, page: Page): string[] =>
  prose(text, { ...page, width: page.width + INDENT.length });

/** The ways to type a command: beside their heading if they fit there, and else below it. */
export function usageSection(lines: string[], page: Page): string[] {
  const margin = " ".repeat("Usage: ".length);
  const fits = lines.every((line) => widthOf(margin + line) <= page.width);
  if (!fits) return section("Usage", lines.flatMap((line) => typedLine(line, page)), page);
  return lines.map((line, at) => (at ? margin : `${headingOf("Usage", page)} `) + escapeControls(line));
}

/** The parts of a page, with an empty line between them. */
export function joinParts(parts: string[][]): string {
  return `${parts.filter(({ length }) => length > 0).map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** The layout of magicli 0.2.1: one empty line, and then each section that has lines. */
export function sections(all: Record<string, string[]>, page: Page): string {
  const texts = Object.entries(all).filter(([, lines]) => lines.length)
    .map(([title, lines]) => `${headingOf(title, page)}\n\n${indented(lines).join("\n")}\n\n`);
  return `\n${texts.join("")}`;
}
