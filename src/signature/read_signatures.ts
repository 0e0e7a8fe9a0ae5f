// Reads signatures from the source. It loads swc, and maybe TypeScript, so it is imported only when the cache has no answer.
import { messageOf } from "../base/errors.ts";
import type { Detail, FunctionInfo, FunctionRef, Outline, Results } from "../base/signature.ts";
import { cached } from "../host/cache.ts";
import { canStore } from "../host/cache_folder.ts";
import type { Files } from "../host/files.ts";
import { COMMAND_RUNNING } from "../host/installation.ts";
import { findLibrary } from "../host/libraries.ts";
import { canRunDeno, isDebugging } from "../host/permissions.ts";
import { shortfalls, withRemote } from "../host/remote.ts";
import { stillWorking, whileDoing } from "../host/waiting.ts";
import { isProjectCode } from "../load/compiling/compiled.ts";
import { prepareNpmRules } from "../load/resolution/npm_rules.ts";
import { Resolver } from "../load/resolution/resolve.ts";
import { prepareTsconfig } from "../load/resolution/tsconfig.ts";
import { prepareSwc } from "../swc/swc.ts";
import type { Checked, Checker } from "./checker/checker.ts";
import type { TypesRoot } from "./checker/host.ts";
import { withoutBodies } from "./checker/without_bodies.ts";
import type { Source } from "./declaration_finder.ts";
import { Inspector } from "./inspector.ts";
import { Program } from "./parsing/program.ts";

export interface Extracted<T> {
  value: T;
  warnings: string[];
}

/** Puts a question to the inspector. If the source defeats it, the running text alone gives the answer. */
type Ask = <Answer>(question: (inspector: Inspector) => Answer) => Answer;

interface Extraction {
  program: Program;
  /** `reading` is repeated until it has met no file that is still being downloaded. */
  read<T>(reading: (ask: Ask) => T): Promise<Extracted<T>>;
}

async function begin(files: Files, source: Source): Promise<Extraction> {
  await Promise.all([prepareSwc(), prepareTsconfig(source.url), prepareNpmRules()]);
  const resolver = new Resolver(files, { entry: source.url, downloads: true });
  const program = new Program(resolver, source.url);
  const asking = (inspector: Inspector): Ask => (question) => {
    stillWorking();
    try {
      return question(inspector);
    } catch (error) {
      if (isDebugging()) throw error;
      // Source that defeats the reader, or a broken manifest on the way, must not cost the user the command.
      return question(new Inspector(new Program(resolver), {}));
    }
  };
  async function read<T>(reading: (ask: Ask) => T): Promise<Extracted<T>> {
    const once = (): T => {
      program.forgetMissing();
      return reading(asking(new Inspector(program, source)));
    };
    const value = await whileDoing("Reading the types", () => withRemote(once));
    return { value, warnings: [...program.warnings] };
  }
  return { program, read };
}

/** Puts questions to the checker. The answer is `undefined` where that can't be had, or there are no types to check. */
async function withChecker<T>(
  { program, read }: Extraction,
  mayWait: boolean,
  work: (open: (resolver: Resolver) => Promise<Checker>, root: TypesRoot) => Promise<T>,
): Promise<T | undefined> {
  const { value: root } = await read((ask) => ask(({ finder }) => finder.typesRoot()));
  if (!root) return undefined;
  // A library user's CLI that can't remember the answer would make every call wait for it.
  const isWelcome = mayWait && (COMMAND_RUNNING in globalThis || canStore());
  const url = isWelcome && findLibrary("typescript");
  if (!url) {
    shortfalls.push(isWelcome && canRunDeno() ? 0 : "not allowed");
    if (isWelcome && COMMAND_RUNNING in globalThis) {
      program.warnings.add("TypeScript's checker could not be downloaded, so some parameters have no type.");
    }
    return undefined;
  }
  try {
    const open = async (resolver: Resolver): Promise<Checker> =>
      (await import("./checker/checker.ts")).openChecker(url, resolver, root);
    const doing = "Working out the types, which takes a moment the first time";
    return await whileDoing(doing, () => work(open, root), true);
  } catch (error) {
    if (isDebugging()) throw error;
    program.warnings.add(`TypeScript's checker failed (${messageOf(error)}), so some parameters have no type.`);
  }
}

/** The checker's answers. Where an edit of a function's body can't change them, they outlast it in the cache. */
function checkAll(
  extraction: Extraction,
  refs: FunctionRef[],
  mayWait: boolean,
): Promise<(Checked | null)[] | undefined> {
  const { program } = extraction;
  const ask = async (checker: Checker): Promise<(Checked | null)[]> => {
    const answers = [];
    for (const ref of refs) answers.push(await checker.check(ref) ?? null);
    return answers;
  };
  return withChecker(extraction, mayWait, async (open, root) => {
    const isOwn = root.url === program.target && isProjectCode(root.url) && refs.every(({ steps }) => !steps);
    const file = isOwn ? program.open(root.url, "types")?.file : undefined;
    const text = file?.body.length ? withoutBodies(file) : undefined;
    const questions = refs.map((ref) => ({ ...ref, text: Boolean(ref.text) }));
    const lasting = text && await cached(["checked", root, questions, text], async (files) => {
      const shortened: Files = {
        ...files,
        text: (url) => url === root.url ? text : files.text(url),
        size: (url) => url === root.url ? text.length : files.size(url),
      };
      const checker = await open(new Resolver(shortened, { entry: root.url, downloads: true }));
      const answers = await ask(checker);
      return checker.isRootImported() ? null : answers;
    });
    return lasting || await ask(await open(program.resolver));
  });
}

/** swc reads them all, and the checker is asked about those that it could not finish, if somebody may wait for that. */
export async function extractFunctions(
  files: Files,
  source: Source,
  refs: FunctionRef[],
  mayWait = false,
  detail?: Detail,
): Promise<Extracted<FunctionInfo[]>> {
  const extraction = await begin(files, source);
  // Functions that are asked about together are asked about in the same way.
  Object.assign(extraction.program, { supplied: refs[0]?.supplied, asksChecker: Boolean(refs[0]?.asksChecker) });
  const describeAll = (ask: Ask) =>
    refs.map((ref) => {
      const { info, needsChecker } = ask((inspector) => inspector.describe(ref));
      const returns = detail === "with results" ? ask((inspector) => inspector.returned(ref)) : undefined;
      return { ref, info: { ...info, returns }, needsChecker };
    });
  const { value: described } = await extraction.read(describeAll);

  const unfinished = detail === "quick" ? [] : described.filter(({ needsChecker }) => needsChecker);
  const answers = unfinished.length ? await checkAll(extraction, unfinished.map(({ ref }) => ref), mayWait) : undefined;
  const { warnings } = await extraction.read((ask) => {
    for (const [index, each] of answers ? unfinished.entries() : []) {
      const { info } = ask((inspector) => inspector.describe(each.ref, answers![index] ?? undefined));
      each.info = { ...info, returns: each.info.returns };
    }
  });
  return { value: described.map(({ info }) => info), warnings };
}

/** For a built tool, which has no source to ask later: what the results of some functions offer to a step. */
export async function extractResults(files: Files, source: Source, refs: FunctionRef[]): Promise<Results> {
  const extraction = await begin(files, source);
  const results = await withChecker(
    extraction,
    true,
    async (open) => (await open(extraction.program.resolver)).resultsOf(refs),
  );
  return results ?? { roots: [], shapes: [] };
}

function compareLists(a: number[], b: number[]): number {
  const differs = a.findIndex((number, index) => number !== b[index]);
  return differs < 0 || differs >= b.length ? a.length - b.length : a[differs] - b[differs];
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
  return [...refs.keys()].sort((a, b) => compareLists(keys[a], keys[b]));
}

export async function extractOutline(
  files: Files,
  source: Source,
  refs: FunctionRef[],
  isLong: boolean,
): Promise<Extracted<Outline>> {
  return (await begin(files, source)).read((ask) => {
    const order = inSourceOrder(refs, refs.map((ref) => ask((inspector) => inspector.ranks(ref))));
    const functions = order.map((index) => {
      const { doc: _doc, ...summary } = ask((inspector) => inspector.summarize(refs[index]));
      return { ...summary, index, isUndeclared: isLong && ask(({ finder }) => finder.seemsUndeclared(refs[index])) };
    });
    const isDocumented = functions.some(({ description }) => description) ||
      ask((inspector) => inspector.hasComments() || Boolean(inspector.finder.typesRoot()));
    return { ...ask((inspector) => inspector.moduleComment()), functions, isDocumented };
  });
}
