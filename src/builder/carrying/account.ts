// Tells the author all that a built tool holds of the project, how large its cargo is, and what was left out.
import { groupBy } from "../../base/collections.ts";
import { listOf, shellWord, someOf } from "../../base/text.ts";
import { disk } from "../../host/files.ts";
import { displayPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { manifestOf, packageAt } from "../../load/resolution/manifest.ts";
import type { Archive } from "./archive.ts";
import type { Cargo, WhyLeftOut } from "./cargo.ts";
import type { Layout } from "./placement.ts";

/** More of the project's files than this are listed folder by folder. Of packages, only so many are named. */
const MOST_IN_A_LINE = 8;

const REASONS: Record<WhyLeftOut, string> = {
  secret: "it may hold secrets",
  hidden: "it is a dot file",
  ignored: "git ignores it",
};

function sizeOf(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

const pathsOf = (urls: string[]): string => listOf(urls.map(displayPath), "and");

/** Every one of some files of the project. */
function fileLines(urls: string[], indent: string): string[] {
  if (urls.length <= MOST_IN_A_LINE) return [indent + pathsOf(urls)];
  const folderOf = (path: string): string => /^.*[/\\](?=.)/.exec(path)?.[0] ?? "";
  return [...groupBy(urls.map(displayPath).sort(), folderOf)].map(([folder, paths]) =>
    `${indent}${folder || "./"}: ${paths.map((path) => path.slice(folder.length)).join(", ")}`
  );
}

/** The platform that the native addons among the carried files were installed for, if there are any. */
export function addonPlatform({ files }: Layout): string | undefined {
  const { platform, arch } = runtime.builtIn<NodeJS.Process>("process");
  return [...files.keys()].some((place) => place.endsWith(".node")) ? `${platform}-${arch}` : undefined;
}

/** `bundled` are the project's files in the script itself. The target alone goes without saying. */
export function bundledLines(bundled: string[]): string[] {
  return bundled.length > 1 ? ["The script holds these files of the project:", ...fileLines(bundled, "  ")] : [];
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
    lines.push(`  these files of the project (${total(own)}), because ${cargo.projectReason}:`);
    lines.push(...fileLines(own.map((place) => layout.files.get(place)!), "    "));
  }
  for (const [folder, reason] of cargo.packages) {
    const place = layout.placeOf(folder);
    if (!reason || !place) continue;
    const name = manifestOf(packageAt(disk, folder)).name ?? displayPath(folder);
    lines.push(`  ${name} (${total(byPackage.get(place) ?? [])}), which ${reason}`);
    byPackage.delete(place);
  }
  const others = [...byPackage.keys()].map((place) => place.split("node_modules/").at(-1)!.slice(0, -1));
  if (others.length) {
    lines.push(`  what these load: ${someOf(others, MOST_IN_A_LINE)} (${total([...byPackage.values()].flat())})`);
  }
  const platform = addonPlatform(layout);
  return [...lines, ...platform ? [`It has a native addon, so it is for ${platform}.`] : []];
}

/** The warnings about what the tool lacks. */
export function lackWarnings({ leftOut, needed, beside, warnings }: Cargo): string[] {
  const plainlyNeeded = [...needed].filter((url) => leftOut.has(url));
  const byReason = groupBy([...leftOut.keys()].filter((url) => !needed.has(url)), (url) => leftOut.get(url)!);
  const missing = [...beside.keys()].filter((url) => !leftOut.has(url));
  return [
    ...warnings,
    ...plainlyNeeded.map(displayPath).map((path) =>
      `The code uses ${path}, which is left out as git ignores it. To carry it, add ${shellWord(`--include=${path}`)}`
    ),
    ...[...byReason].map(([why, urls]) =>
      `Left out, as ${REASONS[why]}: ${pathsOf(urls)}. To carry one, name it with --include.`
    ),
    ...missing.length ? [`Not carried, so the tool will look for it beside itself: ${pathsOf(missing)}.`] : [],
  ];
}
