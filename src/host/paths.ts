// Files are named by URL everywhere else, so this is the only file that tells Windows paths from POSIX ones.
// The per-platform modules are imported because `@std/path` itself starts Node compatibility, which is slow.
import { fromFileUrl as fromPosixUrl } from "@std/path/posix/from-file-url";
import { toFileUrl as toPosixUrl } from "@std/path/posix/to-file-url";
import { fromFileUrl as fromWindowsUrl } from "@std/path/windows/from-file-url";
import { toFileUrl as toWindowsUrl } from "@std/path/windows/to-file-url";

import { orNothing } from "../base/errors.ts";
import { readEnv } from "./permissions.ts";
import { runtime } from "./runtime.ts";

export const IS_WINDOWS: boolean = runtime.os === "windows";

/** A POSIX path that is the same in a URL. Seeing that spares loading the URL parser. */
function isPlain(path: string): boolean {
  return /^[\w@/.-]+$/.test(path) && !path.includes("//") &&
    !path.split("/").some((name) => name === "." || name === "..");
}

export function toPath(url: string, windows = IS_WINDOWS): string {
  if (!windows && url.startsWith("file:///") && isPlain(url.slice("file://".length))) {
    return url.slice("file://".length);
  }
  return (windows ? fromWindowsUrl : fromPosixUrl)(url);
}

/** The URL of a path. A relative one starts at the folder `base`, which by default is the working directory. */
export function toUrl(path: string, base?: string, windows = IS_WINDOWS): string {
  const slashed = windows ? path.replaceAll("\\", "/") : path;
  if (windows && /^([a-z]:\/|\/\/)/i.test(slashed)) return toWindowsUrl(path).href;
  if (!windows && path.startsWith("/")) return isPlain(path) ? `file://${path}` : toPosixUrl(path).href;
  // Only what a URL would misread is escaped here, so that both kinds of path spell a name alike.
  const escaped = isPlain(slashed) ? slashed : slashed.replace(/[%#?\\\t\n\r ]/g, encodeURIComponent);
  return join(base ?? asFolder(toUrl(runtime.cwd())), escaped[0] === "/" ? escaped : `./${escaped}`);
}

export function join(base: string, relative: string): string {
  const path = relative.startsWith("./") ? relative.slice("./".length) : relative;
  const isAppended = base.startsWith("file:///") && base.endsWith("/") && path[0] !== "/" && isPlain(path);
  return isAppended ? base + path : new URL(relative, base).href;
}

export function asFolder(url: string): string {
  return url.endsWith("/") ? url : `${url}/`;
}

export const isLocal = (url: string | undefined): url is `file:${string}` => Boolean(url?.startsWith("file:"));

/** A URL or a path up to its last slash. */
export const folderOf = (url: string): string => url.slice(0, url.lastIndexOf("/") + 1);

/** The folder of `url` and each one above it, nearest first. */
export function foldersAbove(url: string): string[] {
  const root = join(url, "/").length;
  const folders: string[] = [];
  for (let end = url.lastIndexOf("/"); end >= root - 1; end = url.lastIndexOf("/", end - 1)) {
    folders.push(url.slice(0, end + 1));
  }
  return folders;
}

/** A file's name without its folder and extension. */
export function stemOf(url: string): string {
  const name = url.startsWith("file:") ? toPath(url) : url;
  return name.split(/[/\\:]/).at(-1)!.replace(/\.[^.]*$/, "");
}

/** A URL as a message shows it: for a file, its path, from the working directory where it lies below that. */
export function displayPath(url: string): string {
  if (!url.startsWith("file:")) return url;
  const path = toPath(url);
  const here = orNothing(() => toPath(asFolder(toUrl(runtime.cwd())))) ?? "";
  return path.startsWith(here) && here.length > 1 ? path.slice(here.length) || "." : path;
}

/** Whether a file is part of an npm package in a node_modules or in Deno's cache. */
export function isInstalled(url: string): boolean {
  return /^file:.*\/(node_modules|npm\/.+\/\d+\.\d+\.\d[^/]*)\//.test(url);
}

export function isTypeScript(url: string): boolean {
  return /\.[cm]?tsx?([?#]|$)/.test(url);
}

export function isRelative(specifier: string): boolean {
  return /^(?:\.\.?(?:\/|$)|\/)/.test(specifier);
}

/** The folder of the installed package that a file belongs to. */
export function packageFolderOf(url: string): string {
  const inNodeModules = /^.*\/node_modules\/(@[^/]+\/)?[^/]+\//.exec(url);
  return (inNodeModules ?? /^.*?\/npm\/.+?\/\d+\.\d+\.\d[^/]*\//.exec(url))?.[0] ?? foldersAbove(url)[0];
}

/** `url` as it is seen from the file `base`, so that it stays the same when both are moved. */
export function relativeUrl(url: string, base: string): string {
  const [parts, folders] = [url.split("/"), base.split("/").slice(0, -1)];
  const shared = [...folders, undefined].findIndex((folder, at) => folder !== parts[at]);
  return `./${"../".repeat(folders.length - shared)}${parts.slice(shared).join("/")}`;
}

export function expandHome(path: string): string {
  return path.replace(/^~(?=[/\\])/, () => readEnv("HOME") ?? readEnv("USERPROFILE") ?? "~");
}
