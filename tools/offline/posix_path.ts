// Offline stand-in for @std/path/posix/{from,to}-file-url. It avoids node:url, which would double the start-up time.

export function fromFileUrl(url: string | URL): string {
  return decodeURIComponent(new URL(url).pathname.replace(/%(?![\da-f]{2})/gi, "%25"));
}

export function toFileUrl(path: string): URL {
  return new URL(`file://${path.replace(/[%#?\\\t\n\r ]/g, encodeURIComponent)}`);
}
