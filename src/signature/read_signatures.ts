// The slow side of reading signatures: it loads swc, so it is imported only when the cache has no answer.
import { messageOf } from "../base/errors.ts";
import type { FunctionInfo, FunctionRef, Outline, Results } from "../base/signature.ts";
import { canStore } from "../host/cache_folder.ts";
import type { Files } from "../host/files.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { findLibrary } from "../host/libraries.ts";
import { canRunDeno, isDebugging } from "../host/permissions.ts";
import { shortfalls, withRemote } from "../host/remote.ts";
import type { Sink } from "../io/streams.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import { prepareTsconfig } from "../load/resolution/tsconfig.ts";
import { prepareSwc } from "../swc/swc.ts";
import type { Checked, Checker } from "./checker/checker.ts";
import { Inspector, type Source } from "./declaration_finder.ts";
import { Program } from "./parsing/program.ts";

export interface Extracted<T> {
  value: T;
  warnings: string[];
}

type Ask = <Answer>(question: (inspector: Inspector) => Answer) => Answer;

interface Extraction {
  program: Program;
  read<T>(reading: (ask: Ask) => T): Promise<Extracted<T>>;
}

async function begin(files: Files, source: Source): Promise<Extraction> {
  await Promise.all([prepareSwc(), prepareTsconfig(source.url)]);
  const resolver = new Resolver(files, { entry: source.url, downloads: true });
  const program = new Program(resolver);
  const asking = (inspector: Inspector): Ask => (question) => {
    try {
      return question(inspector);
    } catch {
      // Source that defeats the reader, or a broken manifest on the way, must not cost the user the command.
      return question(new Inspector(new Program(resolver), {}));
    }
  };
  return {
    program,
    read: async (reading) => ({
      value: await withRemote(() => {
        program.forgetMissing();
        return reading(asking(new Inspector(program, source)));
      }),
      warnings: [...program.warnings],
    }),
  };
}

/** Starts the checker on a module. It is `undefined` where that can't be had, or there are no types to check. */
async function checkerFor({ program, read }: Extraction, stderr: Sink | undefined): Promise<Checker | undefined> {
  const { value: root } = await read((ask) => ask((inspector) => inspector.typesRoot()));
  if (!root) return undefined;
  // A library user's CLI that can't remember the answer would make every call wait for it.
  const isWelcome = stderr && (COMMAND_RUNNING in globalThis || canStore());
  if (isWelcome && stderr.isTerminal) await stderr.write("Working out the types, which takes a moment the first time…");
  try {
    const url = isWelcome && findLibrary("typescript");
    if (url) return await (await import("./checker/checker.ts")).openChecker(url, program.resolver, root);
    shortfalls.push(isWelcome && canRunDeno() ? 0 : "not allowed");
    if (isWelcome && COMMAND_RUNNING in globalThis) {
      program.warnings.add("TypeScript's checker could not be downloaded, so some parameters have no type.");
    }
  } catch (error) {
    if (isDebugging()) throw error;
    program.warnings.add(`TypeScript's checker failed (${messageOf(error)}), so some parameters have no type.`);
  } finally {
    if (isWelcome && stderr.isTerminal) await stderr.write("\r\x1b[K");
  }
}

/** swc reads them all, and the checker is asked about those that it could not finish. */
export async function extractFunctions(
  files: Files,
  source: Source,
  refs: FunctionRef[],
  stderr?: Sink,
): Promise<Extracted<FunctionInfo[]>> {
  const extraction = await begin(files, source);
  const describe = (answers: (Checked | undefined)[]) =>
    extraction.read((ask) => refs.map((ref, index) => ask((inspector) => inspector.describe(ref, answers[index]))));
  let described = await describe([]);
  if (described.value.some(({ needsChecker }) => needsChecker)) {
    const checker = await checkerFor(extraction, stderr);
    const answers = [];
    for (const [index, ref] of refs.entries()) {
      answers.push(described.value[index].needsChecker ? await checker?.check(ref) : undefined);
    }
    described = await describe(answers);
  }
  return { ...described, value: described.value.map(({ info }) => info) };
}

/** For a built tool, which has no source to ask later: what the results of some functions offer to a step. */
export async function extractResults(
  files: Files,
  source: Source,
  refs: FunctionRef[],
  stderr: Sink,
): Promise<Results> {
  const checker = await checkerFor(await begin(files, source), stderr);
  return await checker?.resultsOf(refs) ?? { roots: [], shapes: [] };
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

export async function extractOutline(
  files: Files,
  source: Source,
  refs: FunctionRef[],
  isLong: boolean,
): Promise<Extracted<Outline>> {
  return (await begin(files, source)).read((ask) => ({
    description: ask((inspector) => inspector.moduleDescription()),
    functions: inSourceOrder(refs, refs.map((ref) => ask((inspector) => inspector.ranks(ref)))).map((index) => {
      const { doc: _doc, ...summary } = ask((inspector) => inspector.summarize(refs[index]));
      return { ...summary, index, isUndeclared: isLong && ask((inspector) => inspector.isUndeclared(refs[index])) };
    }),
  }));
}
