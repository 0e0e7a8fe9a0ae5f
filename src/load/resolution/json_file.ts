// Reads manifests and configuration files, which are JSON that may have comments.
import { Failure, messageOf } from "../../base/errors.ts";
import { isRecord } from "../../base/objects.ts";
import type { Files } from "../../host/files.ts";
import { displayPath } from "../../host/paths.ts";

export type JsonFile = Record<string, unknown>;

const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g;
const STRING_OR_LAST_COMMA = /"(?:[^"\\]|\\.)*"|,(?=\s*[\]}])/g;

/** JSON with comments and trailing commas. Those become spaces, so an error's position stays right. */
export function parseJsonc(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const blank = (match: string): string => match[0] === '"' ? match : match.replace(/[^\n]/g, " ");
    return JSON.parse(text.replace(STRING_OR_COMMENT, blank).replace(STRING_OR_LAST_COMMA, blank).trimEnd() || "{}");
  }
}

/** A manifest or an import map, or `undefined` if there is no such file. */
export function readJsonFile(files: Files, url: string): JsonFile | undefined {
  const text = files.text(url);
  if (text === undefined) return undefined;
  try {
    const content = parseJsonc(text);
    if (isRecord(content)) return content;
    throw new Error("it does not hold an object");
  } catch (error) {
    throw new Failure(`Cannot read ${displayPath(url)}: ${messageOf(error)}. Mend its JSON.`);
  }
}

export function stringAt(file: JsonFile | undefined, key: string): string | undefined {
  const value = file?.[key];
  return typeof value === "string" && value ? value : undefined;
}
