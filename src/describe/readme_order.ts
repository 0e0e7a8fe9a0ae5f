// Puts first what a published package is for, which is what its README calls most often.
import { groupBy } from "../base/collections.ts";
import type { Module } from "../base/module.ts";
import type { Row } from "../command/listing.ts";
import { disk } from "../host/files.ts";
import { isInstalled, packageFolderOf } from "../host/paths.ts";

/** A README that documents every function says nothing of their rank, so only a few are moved. */
const MOST_MOVED = 3;
const CALLED_NAME = /[\w$]+(?=\()/g;

function readmeOf({ url }: Module): string {
  if (!url || !isInstalled(url)) return "";
  const folder = packageFolderOf(url);
  const name = disk.names(folder).find((name) => /^readme\.(md|markdown)$/i.test(name));
  return (name && disk.text(folder + name)) ?? "";
}

export function inReadmeOrder(module: Module, rows: Row[]): Row[] {
  const calls = groupBy(readmeOf(module).match(CALLED_NAME) ?? [], (name) => name);
  const countOf = ({ name }: Row): number => calls.get(name)?.length ?? 0;
  const first = rows.filter(countOf).sort((a, b) => countOf(b) - countOf(a)).slice(0, MOST_MOVED);
  return [...first, ...rows.filter((row) => !first.includes(row))];
}
