// The way in to this folder. A repeated question is answered from the cache, without loading the rest of it.
import type { Module } from "../base/module.ts";
import type { Signatures } from "../base/signature.ts";
import { cached } from "../host/cache.ts";
import type { Streams } from "../io/streams.ts";
import type { Extracted } from "./read_signatures.ts";

/** Without `streams`, nobody would be told of a wait, so the checker is not started. */
export function signaturesOf({ url, isPackage }: Pick<Module, "url" | "isPackage">, streams?: Streams): Signatures {
  const source = { url, isPackage };
  const warned = new Set<string>();
  const unpack = async <T>({ value, warnings }: Extracted<T>): Promise<T> => {
    for (const warning of warnings) {
      if (!warned.has(warning) && warned.add(warning)) await streams?.stderr.write(`warning: ${warning}\n`);
    }
    return value;
  };
  const extracting = () => import("./read_signatures.ts");
  return {
    functions: (refs) =>
      cached(
        ["functions", source, refs],
        async (files) => (await extracting()).extractFunctions(files, source, refs, streams?.stderr),
      )
        .then(unpack),
    outline: (refs, isLong = false) =>
      cached(
        ["outline", source, refs, isLong],
        async (files) => (await extracting()).extractOutline(files, source, refs, isLong),
      )
        .then(unpack),
  };
}
