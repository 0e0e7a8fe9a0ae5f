// Puts first the commands that a published package is for.
import type { Module } from "../base/module.ts";
import type { Row } from "../command/listing.ts";
import { disk } from "../host/files.ts";
import { callsInReadme } from "../load/resolution/readme.ts";

/** A README that documents every function says nothing of their rank, so only a few are moved. */
const MOST_MOVED = 3;

export function inReadmeOrder(module: Module, rows: Row[]): Row[] {
  const callsOf = callsInReadme(disk, module.url);
  const countOf = ({ name }: Row): number => callsOf(name);
  const first = rows.filter(countOf).sort((a, b) => countOf(b) - countOf(a)).slice(0, MOST_MOVED);
  return [...first, ...rows.filter((row) => !first.includes(row))];
}
