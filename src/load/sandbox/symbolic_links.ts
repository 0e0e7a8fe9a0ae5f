// Finds the symbolic links that a sandbox must close. Deno judges a path as it is written, so a link in the project
// would otherwise lead out of the sandbox.
import { reachable } from "../../base/collections.ts";
import { linksBelow } from "../../host/deno/fence.ts";
import { disk } from "../../host/files.ts";
import { asFolder, toPath, toUrl } from "../../host/paths.ts";

export interface Link {
  url: string;
  /** Where it leads, unless nothing is there. */
  real?: string;
}

export function isWithin(url: string, roots: string[]): boolean {
  const folder = asFolder(url);
  return roots.some((root) => folder.startsWith(asFolder(root)));
}

export function linksIn(roots: string[]): Link[] {
  return linksBelow(roots.map((url) => toPath(url))).map((path) => {
    const url = toUrl(path);
    const real = disk.real(url);
    return { url, real: real === url ? undefined : real };
  });
}

/** The links that lead where `isOpen` says no, and those to a folder that holds such a link. */
export function linksToDeny(links: Link[], isOpen: (real: string) => boolean): string[] {
  const leadingOut = links.filter(({ real }) => !real || !isOpen(real));
  const linksToFolderOf = ({ url }: Link): Link[] => links.filter(({ real }) => real && url.startsWith(asFolder(real)));
  return reachable(leadingOut, linksToFolderOf).map(({ url }) => url);
}
