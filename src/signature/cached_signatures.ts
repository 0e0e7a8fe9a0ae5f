// The way in to this folder. A repeated question is answered from the cache, without loading the rest of the folder.
import type { Module } from "../base/module.ts";
import type { Signatures } from "../base/signature.ts";
import { cached } from "../host/cache.ts";
import type { Files } from "../host/files.ts";
import type { Streams } from "../io/streams.ts";
import type * as Reader from "./read_signatures.ts";

/** Without `streams`, nobody would be told of a wait, so the checker is not started. */
export function signaturesOf({ url, isPackage }: Pick<Module, "url" | "isPackage">, streams?: Streams): Signatures {
  const source = { url, isPackage };
  const warned = new Set<string>();

  async function answer<T>(
    question: unknown[],
    read: (reader: typeof Reader, files: Files) => Promise<Reader.Extracted<T>>,
  ): Promise<T> {
    const compute = async (files: Files) => await read(await import("./read_signatures.ts"), files);
    const { value, warnings } = await cached([...question, source], compute);
    for (const warning of warnings.filter((warning) => !warned.has(warning))) {
      warned.add(warning);
      await streams?.stderr.write(`warning: ${warning}\n`);
    }
    return value;
  }

  return {
    functions: (refs, detail) =>
      answer(
        ["functions", refs, detail],
        (reader, files) => reader.extractFunctions(files, source, refs, Boolean(streams), detail),
      ),
    outline: (refs, isLong = false) =>
      answer(["outline", refs, isLong], (reader, files) => reader.extractOutline(files, source, refs, isLong)),
    remember: (question, work) =>
      cached(["remembered", question, source], (files) => {
        if (url?.startsWith("file:")) files.size(url);
        return work();
      }),
  };
}
