// Sections, tables and wrapped text, measured by display width.

import { bold, underline } from "@std/fmt/colors";
import { escapeControls } from "../base/text.ts";
import { runtime } from "../host/runtime.ts";
import { GAP, widthOf } from "../io/columns.ts";
import type { Sink } from "../io/streams.ts";

export interface Page {
  width: number;
  styled: boolean;
  isTerminal: boolean;
}

export interface Row {
  name: string;
  /** Where there is one, even an empty one, a space leads to it. */
  type?: string;
  text: string;
}

const MARKDOWN_LINK = /\[([^[\]]+)\]\((https?:[^\s()]+)\)/g;
const BREAK = /(?<!\((?:default|env):)[ \n\t]+/;
const PIPE_WIDTH = 80;
const INDENT = "  ";

/** The second column keeps this much room; a first cell that would take it gets a line of its own. */
const NARROWEST_TEXT = 24;

export function pageFor({ isTerminal }: Sink, plain = false): Page {
  const width = (isTerminal && runtime.columns()) || PIPE_WIDTH;
  return { width, isTerminal, styled: isTerminal && !plain && !runtime.noColor() };
}

/** A word that is wider than a line, such as a sentence in a script without spaces, is cut. A URL is not. */
function pieces(word: string, width: number): string[] {
  if (widthOf(word) <= width || /https?:\/\//.test(word)) return [word];
  const parts = [""];
  for (const [character] of word.matchAll(/.(?:\p{M}|\u200d.)*/gsu)) {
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

/** A command line after a prompt. On a terminal, a long one goes on after a backslash, so it can still be typed. */
export function typedLine(line: string, { width, isTerminal }: Page): string[] {
  const [first, ...others] = escapeControls(`$ ${line}`).split(/ (?=[<[]|--)/);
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
      const items = paragraph.split(/\n(?=\s*(?:[-*+]|\d+\.) )/).flatMap((item) => {
        const [, marker = "", body] = /^(\s*(?:[-*+]|\d+\.) )?([^]*)$/.exec(item)!;
        const hanging = " ".repeat(marker.length);
        return wrap(body, Math.max(width - marker.length, 1)).map((line, row) => (row ? hanging : marker) + line);
      });
      return [...items, ""];
    });
  }).slice(0, -1);
}

/** A first cell that is wider than `widestName` gets a line of its own. */
export function table(rows: Row[], { width, styled }: Page, widestName = Infinity): string[] {
  const cells = rows.map(({ name, type }) => escapeControls(type === undefined ? name : `${name} ${type}`));
  const room = Math.max(width - INDENT.length - GAP.length, 2);
  const limit = Math.min(room - Math.min(NARROWEST_TEXT, room >> 1), widestName);
  const column = cells.map(widthOf).reduce((widest, cell) => cell <= limit ? Math.max(widest, cell) : widest, 0);
  const margin = " ".repeat(column) + GAP;
  return rows.flatMap(({ name, type, text }, index) => {
    const [shownName, shownType] = [name, type ?? ""].map((part) => escapeControls(part));
    const cell = styled ? bold(shownName) + (shownType && ` ${underline(shownType)}`) : cells[index].trimEnd();
    const used = widthOf(cells[index].trimEnd());
    const lines = wrap(text, room - column).map((line) => margin + line);
    return lines.length && used <= column ? [cell + lines[0].slice(used), ...lines.slice(1)] : [cell, ...lines];
  });
}

/** One empty line, and then each section that has lines. */
export function sections(all: Record<string, string[]>, { styled }: Page): string {
  const texts = Object.entries(all).filter(([, lines]) => lines.length).map(([title, lines]) => {
    const heading = styled ? bold(underline(`${title}:`)) : `${title}:`;
    return `${heading}\n\n${lines.map((line) => `${(INDENT + line).trimEnd()}\n`).join("")}\n`;
  });
  return `\n${texts.join("")}`;
}
