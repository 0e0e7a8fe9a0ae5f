// The slow side of reading signatures: it loads swc, so it is imported only when the cache has no answer.
import type { FunctionInfo, FunctionRef, Summary } from "../base/signature.ts";
import type { Files } from "../host/files.ts";
import { withRemote } from "../host/remote.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import { prepareTsconfig } from "../load/resolution/tsconfig.ts";
import { prepareSwc } from "../swc/swc.ts";
import { Inspector } from "./inspect.ts";
import { Program } from "./parsing/program.ts";

export interface Extracted<T> {
  value: T;
  warnings: string[];
}

export interface Outline {
  /** From the `@module` comment. */
  description?: string;
  /** In the order of the source, each with the index of the function that was asked about. */
  functions: (Summary & { index: number })[];
}

type Ask = <Answer>(question: (inspector: Inspector) => Answer) => Answer;

async function extract<T>(files: Files, url: string | undefined, reading: (ask: Ask) => T): Promise<Extracted<T>> {
  await Promise.all([prepareSwc(), prepareTsconfig(url)]);
  const resolver = new Resolver(files, { entry: url, downloads: true });
  const program = new Program(resolver);
  const value = await withRemote(() => {
    const inspector = new Inspector(program, url);
    return reading((question) => {
      try {
        return question(inspector);
      } catch {
        // Source that defeats the reader, or a broken manifest on the way, must not cost the user the command.
        return question(new Inspector(new Program(resolver), undefined));
      }
    });
  });
  return { value, warnings: [...program.warnings] };
}

export function extractFunctions(
  files: Files,
  url: string | undefined,
  refs: FunctionRef[],
): Promise<Extracted<FunctionInfo[]>> {
  return extract(files, url, (ask) => refs.map((ref) => ask((inspector) => inspector.describe(ref))));
}

/** Sorts by place in the source where that is known, and otherwise keeps the running order. */
function inSourceOrder(refs: FunctionRef[], ranks: (number | undefined)[][]): number[] {
  const firstSeen = new Map<string, number>();
  const keys = refs.map(({ path }, index) =>
    path.flatMap((_, depth) => {
      const prefix = JSON.stringify(path.slice(0, depth + 1));
      if (!firstSeen.has(prefix)) firstSeen.set(prefix, index);
      return [ranks[index][depth] ?? Number.MAX_SAFE_INTEGER, firstSeen.get(prefix)!];
    })
  );
  return [...refs.keys()].sort((a, b) => {
    const differs = keys[a].findIndex((key, at) => key !== keys[b][at]);
    return differs < 0 || differs >= keys[b].length
      ? keys[a].length - keys[b].length
      : keys[a][differs] - keys[b][differs];
  });
}

export function extractOutline(
  files: Files,
  url: string | undefined,
  refs: FunctionRef[],
): Promise<Extracted<Outline>> {
  return extract(files, url, (ask) => ({
    description: ask((inspector) => inspector.moduleDescription()),
    functions: inSourceOrder(refs, refs.map((ref) => ask((inspector) => inspector.ranks(ref)))).map((index) => {
      const { doc: _doc, ...summary } = ask((inspector) => inspector.summarize(refs[index]));
      return { ...summary, index };
    }),
  }));
}
