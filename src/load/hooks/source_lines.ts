// Makes stack traces name the lines of the source, not those of the compiled code.
import { remembering } from "../../base/collections.ts";
import { toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";

type Prepare = (error: Error, frames: unknown[]) => unknown;

/** A frame of a stack trace: what comes before its file, the file's URL or path, and the line and column. */
const FRAME = /(\n {4}at (?:async )?(?:[^\n]*? \()?)((?:file:|\/|[A-Za-z]:\\)[^\n]*?):(\d+):(\d+)(?=\)?$)/gm;

const usualStack: Prepare = (error, frames) =>
  [Error.prototype.toString.call(error), ...frames.map(String)].join("\n    at ");

/** `mapOf` gives the source map for a file's URL, if the runtime does not apply that map by itself. */
export function mapStackTraces(mapOf: (url: string) => string | undefined): void {
  const parsedMapOf = remembering((file: string) => {
    const map = mapOf(file.startsWith("file:") ? file : toUrl(file));
    return map ? new (runtime.builtIn<typeof import("node:module")>("module").SourceMap)(JSON.parse(map)) : undefined;
  });
  const inSource = (frame: string, start: string, file: string, line: string, column: string): string => {
    const found = parsedMapOf(file)?.findEntry(Number(line) - 1, Number(column) - 1);
    if (!found || !("originalLine" in found)) return frame;
    return `${start}${file}:${found.originalLine + 1}:${found.originalColumn + 1}`;
  };

  const errors = Error as unknown as { prepareStackTrace?: Prepare };
  const previous = errors.prepareStackTrace ?? usualStack;
  errors.prepareStackTrace = (error, frames) => {
    const stack = previous(error, frames);
    return typeof stack === "string" ? stack.replace(FRAME, inSource) : stack;
  };
}

/** Only Deno reads a source map without being asked to. Its stack traces then name the file without its disguise, too. */
export function inlineMap(map: string | undefined): string {
  if (!map || runtime.name !== "deno") return "";
  const encoded = runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(map).toString("base64");
  return `\n//# sourceMappingURL=data:application/json;base64,${encoded}`;
}
