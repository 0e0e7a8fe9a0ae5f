// How help, completion and messages spell the commands of a module that has types or doc comments.
import { groupBy } from "../base/collections.ts";
import type { Module } from "../base/module.ts";
import { kebabCase } from "../base/text.ts";
import { isInstalled } from "../host/paths.ts";
import type { App } from "./app.ts";
import { locate } from "./catalog.ts";
import type { Entry } from "./entry.ts";
import type { Export } from "./exports.ts";

/** Trying a name looks through the exports, which would take too long for each row of a longer list. */
const MOST_TRIED = 300;

/** A published package's commands keep the spelling that its README has. */
export function isPublished({ url }: Module): boolean {
  return url !== undefined && (!url.startsWith("file:") || isInstalled(url));
}

/** A member follows what holds it as a word of its own. */
const spelled = ({ keys }: Export, spell: (key: string) => string): string => keys.map(spell).join(" ");

/** The name to show for each entry. One that would not lead back to its entry is left as the module has it. */
export function shownNames({ module, catalog }: App, entries: Entry[]): string[] {
  const spellings = isPublished(module) ? [(key: string) => key] : [kebabCase, (key: string) => key];
  const candidates = entries.map(({ name, node, config }) =>
    node?.keys.length && !config.name ? spellings.map((spell) => spelled(node, spell)) : [name]
  );
  const uses = groupBy(candidates, ([first]) => first);
  const leadsBack = (shown: string, { name }: Entry): boolean => {
    if (shown === name) return true;
    if (entries.length > MOST_TRIED) return (uses.get(shown)?.length ?? 0) < 2;
    const { entry, used } = locate(catalog, shown.split(" "));
    return entry.name === name && used === shown.split(" ").length;
  };
  return entries.map((entry, index) => candidates[index].find((shown) => leadsBack(shown, entry)) ?? entry.name);
}
