// Finds the file that the `exports` or `imports` of a package.json give for a name.
import { isRecord } from "../../base/objects.ts";
import { runtime } from "../../host/runtime.ts";

export const IMPORT_CONDITIONS = [runtime.name, "node", "import", "module-sync", "default"];
export const REQUIRE_CONDITIONS = ["node", "require", "module-sync", "default"];

/** The paths that the conditions choose, the best first. A `null` says that there is to be none. */
function targetsIn(target: unknown, conditions: readonly string[]): (string | null)[] {
  if (typeof target === "string" || target === null) return [target];
  if (isRecord(target)) {
    const keys = Object.keys(target).filter((key) => conditions.includes(key));
    return keys.flatMap((key) => targetsIn(target[key], conditions));
  }
  const listed = Array.isArray(target) ? target.flatMap((each) => targetsIn(each, conditions)) : [];
  // In a list, a `null` counts only if nothing else does.
  return listed.some(Boolean) ? listed.filter(Boolean) : listed;
}

/** An `exports` field in its long form, keyed by sub-path. */
export function bySubpath(exports: unknown): Record<string, unknown> {
  return isRecord(exports) && Object.keys(exports).some((key) => key.startsWith(".")) ? exports : { ".": exports };
}

function targetsOf(map: Record<string, unknown>, subpath: string, conditions: readonly string[]): (string | null)[] {
  if (Object.hasOwn(map, subpath)) return targetsIn(map[subpath], conditions);
  const patterns = Object.keys(map).filter((key) => key.includes("*"));
  for (const pattern of patterns.sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)) {
    const [start, end] = pattern.split("*");
    if (subpath.length >= pattern.length && subpath.startsWith(start) && subpath.endsWith(end)) {
      const middle = subpath.slice(start.length, subpath.length - end.length);
      return targetsIn(map[pattern], conditions).map((target) => target && target.split("*").join(middle));
    }
  }
  return [];
}

/** Looks a sub-path up in `exports`, or a `#name` in `imports`, as Node does: it gives nothing past a `null`. */
export function matchAsNode(...question: Parameters<typeof targetsOf>): string | undefined {
  return targetsOf(...question)[0] ?? undefined;
}

/** The same, but where Node would refuse because of a `null`, the next condition has its turn. */
export function matchSubpath(...question: Parameters<typeof targetsOf>): string | undefined {
  return targetsOf(...question).find(Boolean) ?? undefined;
}

/** Splits `@scope/name@1/sub` or `npm:name/sub` into a name, a version with its `@`, and a sub-path such as `./sub`. */
export function splitPackageSpecifier(specifier: string): { name: string; version: string; subpath: string } {
  const [, name = "", version = "", rest = ""] =
    /^(?:(?:npm|jsr):\/?)?((?:@[^/]+\/)?[^/@]+)(@[^/]*)?(\/.*)?$/.exec(specifier) ?? [];
  return { name, version, subpath: `.${rest}` };
}
