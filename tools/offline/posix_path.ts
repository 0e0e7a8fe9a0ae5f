// Offline stand-in for @std/path/posix/{from,to}-file-url. It avoids node:url, which would double the start-up time.

export function fromFileUrl(url: string | URL): string {
  const { pathname, protocol } = new URL(url);
  if (protocol !== "file:") throw new TypeError(`Not a file URL: ${url}`);
  return pathname.includes("%") ? decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, "%25")) : pathname;
}

export function toFileUrl(path: string): URL {
  if (!path.startsWith("/")) throw new TypeError(`Not an absolute path: ${path}`);
  return urlOf(path);
}

/** The path may start with a host. */
export function urlOf(path: string): URL {
  return new URL(
    `file://${[..."%#?\\\t\n\r "].reduce((text, mark) => text.replaceAll(mark, encodeURIComponent(mark)), path)}`,
  );
}
