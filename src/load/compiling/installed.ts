// What an installed ES module asks of whoever loads it. Finding out parses all that it imports, so the answer is cached.
import { disk } from "../../host/files.ts";
import { parse } from "../../swc/swc.ts";
import { Resolver } from "../resolution/resolve.ts";
import { isProjectCode } from "./compiled.ts";
import { isPlainCommonJs } from "./formats.ts";
import { isFoundByNode } from "./links.ts";
import { awaitsAtTop, importOf, importStatements } from "./syntax.ts";

export interface Demands {
  /** It awaits at its top level, so `require` can't load it. */
  awaits: boolean;
  /** It was written for bundlers, and has an import that Node would refuse. */
  needsHooks: boolean;
}

export function demandsOf(top: string): Demands {
  const resolver = new Resolver(disk);
  const demands = { awaits: false, needsHooks: false };
  const reached = new Set([top]);
  for (const url of reached) {
    if (isProjectCode(url)) demands.needsHooks = true;
    if (!/^file:.*\.m?js$/.test(url) || isPlainCommonJs(resolver, url)) continue;
    const tree = parse(url, disk.text(url) ?? "");
    if (typeof tree === "string") continue;
    if (awaitsAtTop(tree.body)) demands.awaits = true;
    for (const { specifier, type } of importStatements(tree.body).map(importOf)) {
      const next = resolver.resolve(specifier, url, "code");
      if (!next) continue;
      reached.add(next);
      const isFound = specifier[0] === "#" || isFoundByNode(resolver, specifier, url, next);
      if (!isFound || (next.endsWith(".json") && !type)) demands.needsHooks = true;
    }
  }
  return demands;
}
