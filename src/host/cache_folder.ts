// The folder of disposable files. Nothing here throws: a cache that fails costs time and nothing else.
import { orNothing } from "../base/errors.ts";
import { fingerprint } from "../base/text.ts";
import { asFolder, IS_WINDOWS, join, toPath, toUrl } from "./paths.ts";
import { readEnv } from "./permissions.ts";
import { runtime } from "./runtime.ts";

const MOST_FILES = 5000;
/** What is younger than this may belong to the project that is being compiled right now, so only its size counts. */
const FRESH_MS = 60 * 60 * 1000;
const MOST_BYTES = 128 * 1024 * 1024;
/** Looking at every file takes time, so it is done about once for each this many bytes or files written. */
const BYTES_BETWEEN_PRUNINGS = 1024 * 1024;
const FILES_BETWEEN_PRUNINGS = 200;
let hasPruned = false;
/** The folder may be shared with other things, so only names of this shape are ever deleted. */
const OWN_NAME = /^[\da-f]{16}\.magicli(\.|$)/;

function platformCache(): string | undefined {
  if (IS_WINDOWS) return readEnv("LOCALAPPDATA");
  const home = readEnv("HOME");
  if (runtime.os === "darwin") return home && `${home}/Library/Caches`;
  return readEnv("XDG_CACHE_HOME") || (home && `${home}/.cache`);
}

/** The URL of the folder that a variable names, or else of the usual one. */
export function folderNamedBy(variable = ""): string | undefined {
  const folder = readEnv(variable) || platformCache()?.replace(/.$/, "$&/magicli");
  return folder ? asFolder(toUrl(folder)) : undefined;
}

/** The URL of the folder of cached signatures and code, if there is one. */
export const cacheFolder = (): string | undefined => folderNamedBy("MAGICLI_CACHE_DIR");

/** The URL of the folder into which magicli unpacks or installs its own parts, or of the one for the part `name`. */
export function runtimeFolder(name?: string): string | undefined {
  const folder = folderNamedBy("MAGICLI_RUNTIME_DIR");
  return folder && name ? `${folder}${name}/` : folder;
}

/** The URL of the cache's file for a key, if there is a cache folder. */
export function cacheFile(key: string, extension = ""): string | undefined {
  const folder = cacheFolder();
  return folder && `${folder}${fingerprint(key)}.magicli${extension}`;
}

export function canStore(): boolean {
  const folder = cacheFolder();
  return folder !== undefined && runtime.isAllowed({ name: "write", path: toPath(folder) });
}

/** Writes a file whole or not at all, so that runs at the same moment never see half of one. */
export function store(url: string, content: string | Uint8Array): boolean {
  const folder = toPath(join(url, "./"));
  if (content.length > MOST_BYTES / 2 || !canStore()) return false;
  const draft = `${toPath(url)}.${crypto.randomUUID()}`;
  try {
    runtime.files.makeFolder(folder, 0o700);
    const chance = 1 / FILES_BETWEEN_PRUNINGS + content.length / BYTES_BETWEEN_PRUNINGS;
    // Not Math.random(), which the user's code may have seeded or replaced.
    if (!hasPruned && parseInt(draft.slice(-4), 16) / 0x10000 < chance) {
      hasPruned = true;
      prune(folder);
    }
    runtime.files.write(draft, content);
    runtime.files.rename(draft, toPath(url));
    return true;
  } catch {
    remove(draft);
    return false;
  }
}

/** Another run may have removed it, or it never came to be. */
const remove = (path: string): void => orNothing(() => runtime.files.remove(path));

/** Deletes the oldest files until the rest are within the limits. */
export function prune(folder: string, mostFiles = MOST_FILES, mostBytes = MOST_BYTES): void {
  if (!runtime.isAllowed({ name: "read", path: folder })) return;
  const files = runtime.files.list(folder).filter((name) => OWN_NAME.test(name)).flatMap((name) => {
    const info = orNothing(() => runtime.files.stat(`${folder}/${name}`));
    return info ? { name, size: info.size, time: Number(info.mtime) } : [];
  });
  let bytes = 0;
  for (const [index, { name, size, time }] of files.sort((a, b) => b.time - a.time).entries()) {
    bytes += size;
    if ((index >= mostFiles && time < Date.now() - FRESH_MS) || bytes > mostBytes) remove(`${folder}/${name}`);
  }
}
