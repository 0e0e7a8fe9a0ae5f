// Offline stand-in for @std/path/windows/{from,to}-file-url: drive letters and UNC shares.
import * as posix from "./posix_path.ts";

export function fromFileUrl(url: string | URL): string {
  const { hostname } = new URL(url);
  const path = posix.fromFileUrl(url).replaceAll("/", "\\");
  return hostname ? `\\\\${hostname}${path}` : path.replace(/^\\(?=[a-z]:)/i, "");
}

export function toFileUrl(path: string): URL {
  const slashed = path.replaceAll("\\", "/");
  if (!/^([a-z]:)?\//i.test(slashed)) throw new TypeError(`Not an absolute path: ${path}`);
  return posix.urlOf(slashed.startsWith("//") ? slashed.slice(2) : slashed.replace(/^\/?/, "/"));
}
