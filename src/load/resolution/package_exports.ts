// Finds the file that the `exports` or `imports` of a package.json give for a name.

import type { PathConditions, PathConditionsMap } from "resolve-pkg-maps";
import { orNothing } from "../../base/errors.ts";
import type { JsonFile } from "./json_file.ts";
import { bySubpath, chosenPath } from "./manifest.ts";
import { packageMaps } from "./npm_rules.ts";

/** The path that `exports` gives for a sub-path such as `./sub`. One that it hides, or sets to `null`, has none. */
export function exportedPath(exports: unknown, subpath: string, conditions: readonly string[]): string | undefined {
  const { resolveExports } = packageMaps();
  const map = withConditionsMet(bySubpath(exports), conditions) as PathConditions;
  return orNothing(() => resolveExports(map, subpath.slice("./".length), [])[0]);
}

/** The same for a `#name` in `imports`. */
export function importedPath(imports: JsonFile, name: string, conditions: readonly string[]): string | undefined {
  const { resolveImports } = packageMaps();
  return orNothing(() => resolveImports(withConditionsMet(imports, conditions) as PathConditionsMap, name, [])[0]);
}

/** The library stops at a condition that has nothing inside it for us, where Node goes on. So it is given only paths. */
function withConditionsMet(map: Record<string, unknown>, conditions: readonly string[]): unknown {
  return Object.fromEntries(Object.entries(map).map(([key, target]) => [key, chosenPath(target, conditions) ?? null]));
}
