// The public types and their documentation, as they are written in the source, for the packages that hold built code.
import { join } from "node:path";
import { CHECKOUT } from "./task_support.ts";

const read = (path: string): string => Deno.readTextFileSync(join(CHECKOUT, path));

/** The comment at the top of a file. */
export const moduleCommentOf = (path: string): string => /^\/\*\*[^]*?\*\/\n/.exec(read(path))![0];

/** The names of the types that mod.ts exports. */
export function publicTypes(): string[] {
  return /export type \{([^}]*)\}/.exec(read("mod.ts"))![1].split(",").map((name) => name.trim()).filter(Boolean);
}

/** The exported functions of a file that have a comment, as declarations. */
export function declaredFunctions(path: string): string {
  const functions = read(path).matchAll(/(\/\*\*(?:(?!\*\/)[^])*\*\/\n)export (?:async )?(function .*) \{$/gm);
  const declared = (head: string): string => head.replace(/(\w+): (\w+) = \{\}/, "$1?: $2");
  return [...functions].map(([, comment, head]) => `${comment}export declare ${declared(head)};\n`).join("\n");
}

export const libraryDeclarations = (): string =>
  `${read("src/base/config.ts")}\n${declaredFunctions("src/entry/library.ts")}`;
