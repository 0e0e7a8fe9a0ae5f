// The folders that make up a workspace.
import { isRecord } from "../../base/objects.ts";
import type { Files } from "../../host/files.ts";
import { asFolder, join, toUrl } from "../../host/paths.ts";
import { type JsonFile, readJsonFile } from "./json_file.ts";

const DEEPEST_MEMBER = 8;

const stringsIn = (list: unknown): string[] =>
  Array.isArray(list) ? list.filter((item) => typeof item === "string") : [];

/** The members that a folder's deno.json and package.json name, as they are written. */
export function memberPatterns(files: Files, folder: string, { workspace }: JsonFile = {}): string[] {
  const { workspaces } = readJsonFile(files, `${folder}package.json`) ?? {};
  return [
    ...stringsIn(isRecord(workspace) ? workspace.members : workspace),
    ...stringsIn(isRecord(workspaces) ? workspaces.packages : workspaces),
  ];
}

/** In a URL, a `?` is written `%3F`. */
const WILDCARDS: Record<string, string> = { "**/": "(?:[^/]+/)*", "*": "[^/]*", "%3F": "[^/]" };
const WILDCARD = /\*|%3F/;

/** Deno's globs ignore letter case, and have neither `{a,b}` nor `[ab]`. */
function matcherOf(base: string, pattern: string): RegExp {
  const url = asFolder(toUrl(pattern, base));
  const source = url.replace(/\*\*\/|\*|%3F|[^\w/]/g, (part) => WILDCARDS[part] ?? `\\${part}`);
  return new RegExp(`^${source}$`, WILDCARD.test(url) ? "i" : "");
}

export function isMember(base: string, patterns: string[], folder: string): boolean {
  const matches = (isExcluding: boolean): boolean =>
    patterns.some((pattern) =>
      pattern.startsWith("!") === isExcluding && matcherOf(base, pattern.replace(/^!/, "")).test(folder)
    );
  return matches(false) && !matches(true);
}

export function foldersMatching(files: Files, base: string, written: unknown): string[] {
  const patterns = stringsIn(written);
  const below = (folder: string, depth: number): string[] => {
    const names = depth ? files.names(folder).filter((name) => name !== "node_modules" && name[0] !== ".") : [];
    return [folder, ...names.flatMap((name) => below(asFolder(toUrl(name, folder)), depth - 1))];
  };
  return patterns.filter((pattern) => pattern[0] !== "!").flatMap((pattern) => {
    const url = asFolder(toUrl(pattern, base));
    const fixed = WILDCARD.test(url) ? join(url.split(WILDCARD)[0], "./") : url;
    return below(fixed, url.includes("**") ? DEEPEST_MEMBER : url.slice(fixed.length).split("/").length - 1);
  }).filter((folder) => isMember(base, patterns, folder));
}
