// The one place that calls swc.
import { CARRIES_LIBRARIES } from "../host/installation.ts";
import { beside, findLibrary, loadLibrary, prepareLibrary, runDetached } from "../host/libraries.ts";
import { isTypeScript, join, toPath } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { stillWorking } from "../host/waiting.ts";
import type { Node, NodeOf } from "./ast.ts";

export interface Transformed {
  code: string;
  map?: string;
}

interface Swc {
  parseSync(text: string, options: object): NodeOf<"Module">;
  transformSync(text: string, options: object): Transformed;
}

/** A bundle has this copy of the parser beside the whole one. It lacks the functions that few files need, and loads sooner. */
export const SMALL_PARSER = "wasm_small.wasm";

let isSmall = CARRIES_LIBRARIES;

/** Runs the package's CommonJS glue with the three things that it requires, which saves starting Node compatibility. */
function instantiate(url: string): unknown {
  const builtIns: Record<string, unknown> = {
    util: { TextEncoder, TextDecoder },
    path: { join: (base: string, name: string): string => toPath(beside(base, isSmall ? SMALL_PARSER : name)) },
    fs: { readFileSync: runtime.files.readBytes },
  };
  return runDetached(url, { require: (name: string) => builtIns[name], __dirname: join(url, "./") });
}

let instance: Swc | undefined;

/** A string is what swc says of text that it refuses. */
function attempt<T>(work: (swc: Swc) => T): T | string {
  stillWorking();
  instance ??= loadLibrary<Swc>("@swc/wasm", instantiate);
  try {
    return work(instance);
  } catch (error) {
    if (typeof error === "string") return error;
    // Anything else, such as a stack overflow or a function that the small copy lacks, leaves the instance unusable.
    if (findLibrary("@swc/wasm", false)) instance = undefined;
    if (!isSmall) return String(error);
    isSmall = false;
    return attempt(work);
  }
}

/** Must be awaited first by a program that may not be able to install swc. */
export const prepareSwc = (): Promise<void> => prepareLibrary("@swc/wasm");

export function transform(text: string, options: object): Transformed | string {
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
