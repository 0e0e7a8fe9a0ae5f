// TypeScript itself, for the checker and for decorator metadata.
import type ts from "typescript";
import { remembering } from "../base/collections.ts";
import { runDetached } from "./libraries.ts";

export type TypeScript = typeof ts;

/** The folder in which TypeScript is told that its declarations of the language lie. */
export const LIBRARY_FOLDER = "/typescript/";

/** Runs TypeScript's main file. Without `process` and `require`, it asks nothing of the system. */
export const typeScriptAt: (url: string) => TypeScript = remembering((url) =>
  runDetached(url, { process: undefined, require: undefined }) as TypeScript
);

/** The parts of a compiler host that say nothing of magicli: it has no working directory, and it writes nothing. */
export const PLAIN_HOST = {
  getDefaultLibFileName: (): string => `${LIBRARY_FOLDER}lib.esnext.d.ts`,
  getDefaultLibLocation: (): string => LIBRARY_FOLDER.slice(0, -1),
  getCurrentDirectory: (): string => "/",
  getCanonicalFileName: (name: string): string => name,
  useCaseSensitiveFileNames: (): boolean => true,
  getNewLine: (): string => "\n",
  readFile: (): undefined => undefined,
  writeFile(): void {},
};
