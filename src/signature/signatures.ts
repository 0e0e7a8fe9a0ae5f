// The way in to this folder. A repeated question is answered from the cache, without loading the rest of it.
import type { FunctionInfo, FunctionRef } from "../base/signature.ts";
import { cached } from "../host/cache.ts";
import type { Extracted, Outline } from "./extract.ts";

export interface Signatures {
  /** Everything about some functions. */
  functions(refs: FunctionRef[]): Promise<FunctionInfo[]>;
  /** What a list of them shows, which is much less work. */
  outline(refs: FunctionRef[]): Promise<Outline>;
}

/** `url` is the module's source, if that is known. */
export function signaturesOf(url: string | undefined, warn: (message: string) => void): Signatures {
  const warned = new Set<string>();
  const unpack = <T>({ value, warnings }: Extracted<T>): T => {
    for (const warning of warnings) if (!warned.has(warning) && warned.add(warning)) warn(warning);
    return value;
  };
  return {
    functions: (refs) =>
      cached(
        ["functions", url, refs],
        async (files) => (await import("./extract.ts")).extractFunctions(files, url, refs),
      )
        .then(unpack),
    outline: (refs) =>
      cached(["outline", url, refs], async (files) => (await import("./extract.ts")).extractOutline(files, url, refs))
        .then(unpack),
  };
}
