// Takes the place of libraries.ts in a built tool, whose script has the code of each library in a compressed form.
import type { Buffer } from "node:buffer";
import { runtime } from "./runtime.ts";

/** A function that only holds compressed bytes, in a comment. */
export type Packed = () => void;

/** The script around this code defines it. */
declare const MAGICLI_UNPACK: (packed: Packed) => Buffer;

export const unpacked = (packed: Packed): Buffer => MAGICLI_UNPACK(packed);

let embedded: Record<string, Packed> = {};
const loaded = new Map<string, unknown>();

export function embed(libraries: Record<string, Packed>): void {
  embedded = libraries;
}

export const isEmbedded = (name: string): boolean => name in embedded;

export const prepareLibrary = (): Promise<void> => Promise.resolve();

export function loadLibrary<Exports>(name: string): Exports {
  if (!loaded.has(name)) {
    const module = { exports: {} };
    const run = new Function("module", "exports", "require", unpacked(embedded[name]).toString());
    run(module, module.exports, runtime.builtIn);
    loaded.set(name, module.exports);
  }
  return loaded.get(name) as Exports;
}
