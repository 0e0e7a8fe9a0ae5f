// Tells the author what a built tool carries, how large that is, and what was left out.
import { groupBy } from "../../base/collections.ts";
import { listOf } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { displayPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { manifestOf, packageAt } from "../../load/resolution/manifest.ts";
import type { Archive } from "./archive.ts";
import type { Cargo } from "./cargo.ts";
import type { Layout } from "./placement.ts";

const MOST_NAMED = 8;

function sizeOf(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function some(names: string[]): string {
  const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
  return listOf([...names.slice(0, MOST_NAMED), ...more], "and");
}

/** The platform that the native addons among the carried files were installed for, if there are any. */
export function addonPlatform({ files }: Layout): string | undefined {
  const { platform, arch } = runtime.builtIn<NodeJS.Process>("process");
  return [...files.keys()].some((place) => place.endsWith(".node")) ? `${platform}-${arch}` : undefined;
}

export function carriedLines(cargo: Cargo, layout: Layout, { sizes, text }: Archive): string[] {
  const total = (places: string[]): string => sizeOf(places.reduce((sum, place) => sum + sizes.get(place)!, 0));
  const packageAtPlace = (place: string): string => /^.*node_modules\/(@[^/]+\/)?[^/]+\//.exec(place)?.[0] ?? "";
  const byPackage = groupBy(layout.files.keys(), packageAtPlace);
  const own = byPackage.get("") ?? [];
  byPackage.delete("");

  const size = `${total([...sizes.keys()])} as files (${sizeOf(text.length)} packed)`;
  const lines = [`The tool carries ${size}, and unpacks them on first use:`];
  if (own.length) {
    const names = own.map((place) => displayPath(layout.files.get(place)!));
    lines.push(`  the project's ${some(names)} (${total(own)}), because ${cargo.projectReason}`);
  }
  for (const [folder, reason] of cargo.packages) {
    const place = layout.placeOf(folder);
    if (!reason || !place) continue;
    const name = manifestOf(packageAt(disk, folder)).name ?? displayPath(folder);
    lines.push(`  ${name} (${total(byPackage.get(place) ?? [])}), which ${reason}`);
    byPackage.delete(place);
  }
  const others = [...byPackage.keys()].map((place) => place.split("node_modules/").at(-1)!.slice(0, -1));
  if (others.length) lines.push(`  what these load: ${some(others)} (${total([...byPackage.values()].flat())})`);
  const platform = addonPlatform(layout);
  return [...lines, ...platform ? [`It has a native addon, so it is for ${platform}.`] : []];
}

/** The warnings about what the tool lacks. */
export function warningLines({ leftOut, beside, warnings }: Cargo): string[] {
  const secrets = [...leftOut].map(displayPath);
  const missing = [...beside.keys()].filter((url) => !leftOut.has(url)).map(displayPath);
  return [
    ...warnings,
    ...secrets.length
      ? [`Left out, as it may hold secrets: ${some(secrets)}. To carry one, name it with --include.`]
      : [],
    ...missing.length ? [`Not carried, so the tool will look for it beside itself: ${some(missing)}.`] : [],
  ];
}
