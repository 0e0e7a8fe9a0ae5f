// The one place that calls swc.
import { remembering } from "../base/collections.ts";
import { orNothing } from "../base/errors.ts";
import { findLibrary, loadLibrary, prepareLibrary, runDetached } from "../host/libraries.ts";
import { isTypeScript } from "../host/paths.ts";
import { stillWorking } from "../host/waiting.ts";
import type { Node, NodeOf } from "./ast.ts";
import { type Job, jobsWithCopies, parserBytes } from "./small_copies.ts";

export interface Transformed {
  code: string;
  map?: string;
}

export interface Swc {
  parseSync(text: string, options: object): NodeOf<"Module">;
  transformSync(text: string, options: object): Transformed;
}

/** The jobs whose small copies have not yet failed. The first is the one in use, and after the last comes the whole parser. */
const jobs = remembering<void, Job[]>(jobsWithCopies);
let instance: Swc | undefined;
/** The copy that is to be used next, if that is compiled already. */
let compiledAhead: WebAssembly.Module | undefined;

/** Runs the package's CommonJS glue with the things that it requires, which saves starting Node compatibility. */
export function runGlue(url: string, wasm: WebAssembly.Module): Swc {
  const builtIns: Record<string, unknown> = {
    util: { TextEncoder, TextDecoder },
    path: { join() {} },
    fs: { readFileSync() {} },
  };
  // The glue compiles its own file, and gets this module in its place.
  const Module = function (): WebAssembly.Module {
    return wasm;
  };
  return runDetached(url, {
    require: (name: string) => builtIns[name],
    __dirname: "",
    WebAssembly: { Module, Instance: WebAssembly.Instance },
  }) as Swc;
}

function instantiate(url: string): Swc {
  const wasm = compiledAhead ?? orNothing(() => new WebAssembly.Module(parserBytes(url, jobs()[0]) as BufferSource));
  compiledAhead = undefined;
  // A copy in the cache may be damaged.
  if (!wasm && jobs().shift()) return instantiate(url);
  return runGlue(url, wasm ?? new WebAssembly.Module(parserBytes(url) as BufferSource));
}

/** A string is what swc says of text that it refuses. */
function attempt<T>(work: (swc: Swc) => T): T | string {
  stillWorking();
  instance ??= loadLibrary<Swc>("@swc/wasm", instantiate);
  try {
    return work(instance);
  } catch (error) {
    if (typeof error === "string") return error;
    // Anything else, such as a stack overflow or a function that a small copy lacks, leaves the instance unusable.
    if (findLibrary("@swc/wasm", false)) instance = undefined;
    return jobs().shift() ? attempt(work) : String(error);
  }
}

function giveUpParsingCopy(): void {
  if (jobs()[0] !== "parsing") return;
  jobs().shift();
  instance = undefined;
}

/** Has another thread get the compiler ready while `meanwhile` runs. */
export async function prepareCompiling(meanwhile: () => Promise<unknown>): Promise<void> {
  giveUpParsingCopy();
  const url = !instance && jobs().length > 0 && findLibrary("@swc/wasm", false);
  if (!url) return;
  const compile = async (): Promise<WebAssembly.Module> =>
    await WebAssembly.compile(parserBytes(url, jobs()[0]) as BufferSource);
  [compiledAhead] = await Promise.all([compile().catch(() => undefined), meanwhile()]);
}

/** Must be awaited first by a program that may not be able to install swc. */
export const prepareSwc = (): Promise<void> => prepareLibrary("@swc/wasm");

export function transform(text: string, options: object): Transformed | string {
  giveUpParsingCopy();
  return attempt((swc) => swc.transformSync(text, options));
}

/** swc's options for the syntax of a file. */
export function syntaxOf(url: string): object {
  return isTypeScript(url) ? { syntax: "typescript", decorators: true, tsx: url.endsWith(".tsx") } : {
    syntax: "ecmascript",
    decorators: true,
    jsx: true,
    allowReturnOutsideFunction: true,
    autoAccessors: true,
    explicitResourceManagement: true,
  };
}

export interface Tree {
  body: Node[];
  /** Positions count UTF-8 bytes, and go on from where the previous parse ended. This is the text's first. */
  origin: number;
}

export function parse(url: string, text: string): Tree | string {
  const options = { ...syntaxOf(url), target: "esnext", isModule: "unknown" };
  // The `;` marks where positions start.
  const tree = attempt((swc) => swc.parseSync(`;${text.replace(/^#!/, "//")}`, options));
  return typeof tree === "string" ? tree : { body: tree.body.slice(1), origin: tree.span.start + 1 };
}

/** The first complaint in what swc said, and its line. */
export function complaintIn(message: string): { text: string; line?: number } {
  const line = /^ *(\d+) \|.*\n *: .*\^/m.exec(message)?.[1];
  return { text: /^ *x (.*)/m.exec(message)?.[1] ?? message.split("\n")[0], line: line ? Number(line) : undefined };
}
