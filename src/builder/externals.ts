// `--external`: the packages that a tool does not hold, because npm installs them beside it.

import { UsageError } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { packageFolderOf } from "../host/paths.ts";
import { BRIDGE } from "../load/compiling/compiled.ts";
import { splitPackageSpecifier } from "../load/resolution/manifest.ts";
import type { Edge, Graph } from "./graph/graph.ts";

export interface Externals {
  /** The folder of each package on this machine, by its name. */
  folders: Map<string, string>;
  /** The specifiers that lead to ES modules. Those are imported before the tool's own code runs. */
  modules: string[];
  /** The code that does so. */
  prelude: string;
}

export function externalsOf(graph: Graph, names: string[]): Externals {
  const edges = [...graph.modules.values()].flatMap(({ edges }) => edges).filter(({ external }) => external);
  const folders = new Map(
    edges.map(({ specifier, external }) => [splitPackageSpecifier(specifier).name, packageFolderOf(external!)]),
  );
  const unused = names.find((name) => !folders.has(name));
  if (unused) {
    throw new UsageError(`--external names ${quote(unused)}, which the tool does not import or is not installed.`);
  }
  const isModule = ({ kind, external }: Edge): boolean =>
    kind === "import" && graph.code.formatOf(external!) === "module";
  const modules = [...new Set(edges.filter(isModule).map(({ specifier }) => specifier))];
  const prelude = modules.map((name) => JSON.stringify(name)).map((name) =>
    `${BRIDGE}.externals[${name}] = await import(${name});`
  ).join("");
  return { folders, modules, prelude };
}
