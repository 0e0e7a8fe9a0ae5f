// Finds the file that the `exports` or `imports` of a package.json give for a name.
import { getOwn, isRecord } from "../../base/objects.ts";
import { runtime } from "../../host/runtime.ts";

export const IMPORT_CONDITIONS = [runtime.name, "node", "import", "module-sync", "default"];
export const REQUIRE_CONDITIONS = ["node", "require", "module-sync", "default"];

function pickTarget(target: unknown, conditions: readonly string[]): string | undefined {
  if (typeof target === "string") return target;
  if (!isRecord(target) && !Array.isArray(target)) return undefined;
  const candidates = isRecord(target)
    ? Object.keys(target).filter((key) => conditions.includes(key)).map((key) => target[key])
    : target;
  return candidates.map((candidate) => pickTarget(candidate, conditions)).find(Boolean);
}

/** An `exports` field in its long form, keyed by sub-path. */
export function bySubpath(exports: unknown): Record<string, unknown> {
  return isRecord(exports) && Object.keys(exports).some((key) => key.startsWith(".")) ? exports : { ".": exports };
}

/** Looks a sub-path up in `exports`, or a `#name` in `imports`, with conditions and `*` patterns. */
export function matchSubpath(
  map: Record<string, unknown>,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  if (Object.hasOwn(map, subpath)) return pickTarget(getOwn(map, subpath), conditions);
  const patterns = Object.keys(map).filter((key) => key.includes("*"));
  for (const pattern of patterns.sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)) {
    const [start, end] = pattern.split("*");
    if (subpath.length >= pattern.length && subpath.startsWith(start) && subpath.endsWith(end)) {
      const middle = subpath.slice(start.length, subpath.length - end.length);
      return pickTarget(map[pattern], conditions)?.split("*").join(middle);
    }
  }
}

/** Splits `@scope/name@1/sub` or `npm:name/sub` into a name, a version with its `@`, and a sub-path such as `./sub`. */
export function splitPackageSpecifier(specifier: string): { name: string; version: string; subpath: string } {
  const [, name = "", version = "", rest = ""] =
    /^(?:(?:npm|jsr):\/?)?((?:@[^/]+\/)?[^/@]+)(@[^/]*)?(\/.*)?$/.exec(specifier) ?? [];
  return { name, version, subpath: `.${rest}` };
}
