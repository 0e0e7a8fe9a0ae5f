// Tells which of a project's files git ignores. The library `ignore` knows the format.
import type ignore from "ignore";
import { remembering } from "../../base/collections.ts";
import { disk, isFolder } from "../../host/files.ts";
import { loadLibrary } from "../../host/libraries.ts";
import { asFolder, foldersAbove } from "../../host/paths.ts";

const isRepository = (folder: string): boolean => disk.names(folder).includes(".git");

/** Gives the test for the project in the folder `home`. */
export function gitIgnoredIn(home: string): (url: string) => boolean {
  const rulesIn = remembering((folder: string) => {
    const texts = [".git/info/exclude", ".gitignore"].flatMap((name) => disk.text(folder + name) ?? []);
    return texts.length ? loadLibrary<typeof ignore>("ignore")({ ignorecase: false }).add(texts.join("\n")) : undefined;
  });

  /** The nearest .gitignore that has a word to say decides. `top` is the farthest folder that counts. */
  function isIgnoredBelow(top: string, url: string): boolean {
    const folders = foldersAbove(url.replace(/\/$/, "")).filter((folder) => folder.startsWith(top));
    for (const folder of folders) {
      const { ignored, unignored } = rulesIn(folder)?.test(decodeURIComponent(url.slice(folder.length))) ?? {};
      if (ignored || unignored) return Boolean(ignored);
    }
    return false;
  }

  const repository = foldersAbove(home).find(isRepository) ?? home;
  // A project that lies in an ignored folder, as below a home folder that is kept in git, goes by its own rules.
  const top = isIgnoredBelow(repository, home) ? home : repository;
  return (url) => [url, disk.real(url)].some((each) => isIgnoredBelow(top, isFolder(each) ? asFolder(each) : each));
}
