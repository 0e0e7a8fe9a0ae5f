// Reads the import map of a Deno project, and applies it to a specifier.
import { isRecord } from "../../base/objects.ts";
import { isRelative, join } from "../../host/paths.ts";
import type { JsonFile } from "./json_file.ts";

type Mappings = Record<string, string>;

/** An import map in which every URL is absolute. */
export interface ImportMap {
  imports: Mappings;
  scopes: Record<string, Mappings>;
}

function absoluteMappings(mappings: unknown, base: string, expandsPackages: boolean): Mappings {
  const absolute = (specifier: string): string => isRelative(specifier) ? join(base, specifier) : specifier;
  const written = Object.entries(isRecord(mappings) ? mappings : {})
    .flatMap(([key, value]) => typeof value === "string" ? [[absolute(key), absolute(value)]] : []);
  const implied = written
    .filter(([key, value]) => expandsPackages && !key.endsWith("/") && /^(npm|jsr):/.test(value))
    .map(([key, value]) => [`${key}/`, `${value.replace(/:\/?/, ":/")}/`]);
  return Object.fromEntries([...implied, ...written]);
}

/**
 * Reads `imports` and `scopes` from the file at `base`. In a deno.json, unlike in a plain import map, a package's
 * name also maps its sub-paths.
 */
export function toImportMap(file: JsonFile, base: string, isDenoConfig: boolean): ImportMap {
  const scopes = Object.entries(isRecord(file.scopes) ? file.scopes : {});
  return {
    imports: absoluteMappings(file.imports, base, isDenoConfig),
    scopes: Object.fromEntries(
      scopes.map(([scope, mappings]) => [join(base, scope), absoluteMappings(mappings, base, isDenoConfig)]),
    ),
  };
}

/** The keys that cover `text`, the longest first. */
function covering(record: object, text: string): string[] {
  return Object.keys(record)
    .filter((key) => key === text || (key.endsWith("/") && text.startsWith(key)))
    .sort((a, b) => b.length - a.length);
}

/** What the map turns a specifier into, or `undefined` if it says nothing about it. */
export function applyImportMap(map: ImportMap, specifier: string, referrer: string): string | undefined {
  const wanted = isRelative(specifier) ? join(referrer, specifier) : specifier;
  for (const mappings of [...covering(map.scopes, referrer).map((scope) => map.scopes[scope]), map.imports]) {
    const [key] = covering(mappings, wanted);
    if (key !== undefined) return mappings[key] + wanted.slice(key.length);
  }
}

/** Whether the map changes what URLs and relative paths mean, and not only bare names. */
export function remapsUrls({ imports, scopes }: ImportMap): boolean {
  return [imports, ...Object.values(scopes)].flatMap(Object.keys).some((key) => URL.canParse(key));
}
