// The folder of disposable files. Nothing here throws: a cache that fails costs time and nothing else.
import { fingerprint } from "./hash.ts";
import { asFolder, IS_WINDOWS, join, toPath, toUrl } from "./paths.ts";
import { isAllowed, readEnv } from "./permissions.ts";

const MOST_FILES = 1000;
const MOST_BYTES = 64 * 1024 * 1024;
/** Looking at every file takes time, so it is done about once for each this many bytes or files written. */
const BYTES_BETWEEN_PRUNINGS = 1024 * 1024;
const FILES_BETWEEN_PRUNINGS = 32;
/** The folder may be shared with other things, so only names of this shape are ever deleted. */
const OWN_NAME = /^[\da-f]{16}\.magicli(\.|$)/;

function platformCache(): string | undefined {
  if (IS_WINDOWS) return readEnv("LOCALAPPDATA");
  const home = readEnv("HOME");
  if (Deno.build.os === "darwin") return home && `${home}/Library/Caches`;
  return readEnv("XDG_CACHE_HOME") || (home && `${home}/.cache`);
}

/** The URL of the cache's file for a key, if there is a cache folder. */
export function cacheFile(key: string, extension = ""): string | undefined {
  const base = platformCache();
  const folder = readEnv("MAGICLI_CACHE_DIR") || (base && `${base}/magicli`);
  return folder ? `${asFolder(toUrl(folder))}${fingerprint(key)}.magicli${extension}` : undefined;
}

/** Writes a file whole or not at all, so that runs at the same moment never see half of one. */
export function store(url: string, content: string): boolean {
  const folder = toPath(join(url, "./"));
  if (content.length > MOST_BYTES / 2 || !isAllowed({ name: "write", path: folder })) return false;
  const draft = `${toPath(url)}.${crypto.randomUUID()}`;
  try {
    Deno.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const chance = 1 / FILES_BETWEEN_PRUNINGS + content.length / BYTES_BETWEEN_PRUNINGS;
    // Not Math.random(), which the user's code may have seeded or replaced.
    if (parseInt(draft.slice(-4), 16) / 0x10000 < chance) prune(folder);
    Deno.writeTextFileSync(draft, content);
    Deno.renameSync(draft, toPath(url));
    return true;
  } catch {
    remove(draft);
    return false;
  }
}

function remove(path: string): void {
  try {
    Deno.removeSync(path);
  } catch { /* Another run removed it, or it never came to be. */ }
}

/** Deletes the oldest files until the rest are within the limits. */
export function prune(folder: string, mostFiles = MOST_FILES, mostBytes = MOST_BYTES): void {
  if (!isAllowed({ name: "read", path: folder })) return;
  const files = [...Deno.readDirSync(folder)].filter(({ name }) => OWN_NAME.test(name)).flatMap(({ name }) => {
    try {
      const { size, mtime } = Deno.statSync(`${folder}/${name}`);
      return { name, size, time: Number(mtime) };
    } catch {
      return [];
    }
  });
  let bytes = 0;
  for (const [index, { name, size }] of files.sort((a, b) => b.time - a.time).entries()) {
    bytes += size;
    if (index >= mostFiles || bytes > mostBytes) remove(`${folder}/${name}`);
  }
}
