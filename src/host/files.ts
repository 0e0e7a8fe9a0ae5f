// Reads files by URL, local or remote. A file that is missing, or that may not be read, gives `undefined`.
import { asFolder, isLocal, toPath, toUrl } from "./paths.ts";
import { remoteText } from "./remote.ts";
import { runtime } from "./runtime.ts";

/** Every question that is asked of source files and manifests, so that the cache can ask them again. */
export interface Files {
  /** The content without a BOM, or `undefined` if there is none to be had. */
  text(url: string): string | undefined;
  /** The size in bytes, or `undefined` if it is not a file. */
  size(url: string): number | undefined;
  /** The URL with symbolic links resolved. */
  real(url: string): string;
  /** The names in a folder, sorted. */
  names(url: string): string[];
}

const { files: local, isAllowed } = runtime;

let readsAnywhere: boolean | undefined;

function ask<T>(url: string, question: (path: string) => T): T | undefined {
  // Most files that are looked for are not there, and a stack trace for each costs ten times as much as looking.
  const { stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 0;
    const path = toPath(url);
    readsAnywhere ??= runtime.isCompiled || isAllowed({ name: "read" });
    return readsAnywhere || isAllowed({ name: "read", path }) ? question(path) : undefined;
  } catch {
    return undefined;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function localText(path: string): string {
  const text = local.readText(path);
  // This is how the byte order mark of UTF-16, which Windows PowerShell writes, reads as UTF-8.
  if (text.startsWith("\ufffd\ufffd")) return new TextDecoder("utf-16le").decode(local.readBytes(path));
  return text[0] === "\ufeff" ? text.slice(1) : text;
}

export const disk: Files = {
  text: (url) => isLocal(url) ? ask(url, localText) : remoteText(url),
  size(url) {
    if (!isLocal(url)) return remoteText(url)?.length;
    const info = ask(url, local.stat);
    return info?.isFile ? info.size : undefined;
  },
  real(url) {
    if (!isLocal(url)) return url;
    return ask(url, (path) => toUrl(local.realPath(path))) ?? url;
  },
  names: (url) => ask(url, local.list)?.sort() ?? [],
};

/** Changes whenever a local file is written or replaced, or a folder gains or loses a name. */
export function stampOf(url: string): string | undefined {
  const info = ask(url, local.stat);
  return info && `${info.size} ${Number(info.mtime)} ${Number(info.ctime)}`;
}

export function isFolder(url: string): boolean {
  return ask(url, local.stat)?.isDirectory ?? false;
}

export function firstFile(files: Files, urls: readonly string[]): string | undefined {
  return urls.find((url) => files.size(url) !== undefined);
}

/**
 * The files in a folder at any depth, without its node_modules, and the folders that have nothing else to show, with
 * their last slash. A link that leads in a circle is followed once.
 */
export function filesBelow(folder: string, isWanted: (url: string) => boolean, above: string[] = []): string[] {
  const real = disk.real(folder);
  if (above.includes(real)) return [];
  const urls = disk.names(folder).filter((name) => name !== "node_modules").map((name) => toUrl(name, folder));
  const found = urls.filter(isWanted).flatMap((url) => {
    if (isFolder(url)) return filesBelow(asFolder(url), isWanted, [...above, real]);
    return disk.size(url) === undefined ? [] : url;
  });
  return found.length ? found : [folder];
}
