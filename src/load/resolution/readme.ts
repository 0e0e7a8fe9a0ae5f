// What a published package is for, which is what its README calls most often.
import { groupBy } from "../../base/collections.ts";
import type { Files } from "../../host/files.ts";
import { isInstalled, packageFolderOf } from "../../host/paths.ts";

const CALLED_NAME = /(?<![\w$])[\w$]+(?=\()/g;

function readmeOf(files: Files, url: string | undefined): string {
  if (!url || !isInstalled(url)) return "";
  const folder = packageFolderOf(url);
  const name = files.names(folder).find((name) => /^readme\.(md|markdown)$/i.test(name));
  return (name && files.text(folder + name)) ?? "";
}

/** Gives a function that says how often the README of the package around a file calls a name. */
export function callsInReadme(files: Files, url: string | undefined): (name: string) => number {
  const calls = groupBy(readmeOf(files, url).match(CALLED_NAME) ?? [], (name) => name);
  return (name) => calls.get(name)?.length ?? 0;
}
