// Takes the place of libraries.ts in a built tool, whose script has the code of each library as compressed text.
import { runtime } from "./runtime.ts";

/** The script around this code defines it. */
declare const MAGICLI_UNPACK: (packed: string) => string;

let codeOf: () => Record<string, string> = () => ({});
const loaded = new Map<string, unknown>();

export function embed(libraries: typeof codeOf): void {
  codeOf = libraries;
}

export const isEmbedded = (name: string): boolean => name in codeOf();

export const prepareLibrary = (): Promise<void> => Promise.resolve();

export function loadLibrary<Exports>(name: string): Exports {
  if (!loaded.has(name)) {
    const module = { exports: {} };
    new Function("module", "exports", "require", MAGICLI_UNPACK(codeOf()[name]))(
      module,
      module.exports,
      runtime.builtIn,
    );
    loaded.set(name, module.exports);
  }
  return loaded.get(name) as Exports;
}
