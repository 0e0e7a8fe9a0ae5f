// What a built tool lacks, in words: a line for each of the project's own files, and then for each package.
import { groupBy } from "../base/collections.ts";
import { disk } from "../host/files.ts";
import { displayPath, isInstalled } from "../host/paths.ts";
import { isProjectCode } from "../load/compiling/compiled.ts";
import { manifestOf, packageAround } from "../load/resolution/manifest.ts";
import type { Bundle, Gap } from "./bundle.ts";

const MOST_DETAILS = 4;

/** What code may rely on, and a bundle changes. Packages test for Deno before they use it. */
const CAUTIONS: [sign: RegExp, problem: string, inPackages: boolean][] = [
  [
    /\b__dirname\b|\bimport\.meta\.dirname\b|\bURL\([^()]*, import\.meta\.url/,
    "looks for files beside itself, which must now lie beside the built file",
    true,
  ],
  [/\bcreateRequire\(/, "calls createRequire(), and what it loads that way is not in the built file", true],
  [/(?<![.\w"'`])Deno\.[a-zA-Z]/, "uses Deno's own API, which Node and Bun lack", false],
];

const isProjects = (url: string): boolean => isProjectCode(url) && !isInstalled(url);

export function gapWarnings({ inputs, gaps }: Bundle): string[] {
  const cautions = inputs.filter((url) => url.startsWith("file:")).flatMap((url): Gap[] => {
    const text = disk.text(url) ?? "";
    return CAUTIONS.filter(([sign, , inPackages]) => (inPackages || isProjects(url)) && sign.test(text)).map((
      [, problem],
    ) => ({ url, problem }));
  });
  const lineOf = ({ url, problem }: Gap): string => {
    const found = url.startsWith("file:") && !isProjects(url) ? packageAround(disk, url, "version") : undefined;
    return `${found ? `The package ${manifestOf(found).name}` : displayPath(url)} ${problem}`;
  };
  const lines = (all: Gap[]): string[] =>
    [...groupBy(all, lineOf)].map(([line, same]) => {
      const details = [...new Set(same.flatMap(({ detail }) => detail ?? []))].sort();
      const shown = [...details.slice(0, MOST_DETAILS), ...details.length > MOST_DETAILS ? ["…"] : []];
      return details.length ? `${line}: ${shown.join(", ")}` : `${line}.`;
    }).sort();
  return [true, false].flatMap((own) => lines([...gaps, ...cautions].filter(({ url }) => isProjects(url) === own)));
}
