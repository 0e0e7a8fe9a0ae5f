// Makes stack traces name the lines of the source, not those of the compiled code.
import type { SourceMap } from "node:module";
import { runtime } from "../../host/runtime.ts";

type Prepare = (error: Error, frames: unknown[]) => unknown;

const POSITION = /(file:\/\/[^\s]+?):(\d+):(\d+)/g;

const maps = new Map<string, string | SourceMap>();

function inSource(position: string, url: string, line: string, column: string): string {
  let map = maps.get(url);
  if (typeof map === "string") {
    maps.set(url, map = new (runtime.builtIn<typeof import("node:module")>("module").SourceMap)(JSON.parse(map)));
  }
  // The wrapper around the code takes the first line.
  const found = map?.findEntry(Number(line) - 2, Number(column) - 1);
  return found && "originalLine" in found ? `${url}:${found.originalLine + 1}:${found.originalColumn + 1}` : position;
}

export function mapLines(url: string, map: string): void {
  if (!maps.size) {
    const errors = Error as unknown as { prepareStackTrace?: Prepare };
    const previous: Prepare = errors.prepareStackTrace ??
      ((error, frames) => [Error.prototype.toString.call(error), ...frames.map(String)].join("\n    at "));
    errors.prepareStackTrace = (error, frames) => {
      const stack = previous(error, frames);
      return typeof stack === "string"
        ? stack.replace(/\n {4}at .*/g, (frame) => frame.replace(POSITION, inSource))
        : stack;
    };
  }
  maps.set(url, map);
}
