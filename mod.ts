/**
 * Turns the functions of a JavaScript or TypeScript module into a command-line tool. Parameters become options, types
 * convert and check the values, and doc comments become the help.
 *
 * ```ts
 * import { magicli } from "@magicli/core";
 *
 * export const sum = (a: number, b: number): number => a + b;
 *
 * if (import.meta.main) magicli();
 * ```
 *
 * @module
 */
export { magicli, magicli as default, run } from "./src/entry/library.ts";
export type {
  Args,
  CommandConfig,
  HookResult,
  Hooks,
  MagicliOptions,
  OptionConfig,
  RunOptions,
  Writer,
} from "./src/base/config.ts";
