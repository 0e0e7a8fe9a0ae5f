// What this process may do. Asking first means that a program with few permissions is never prompted for one that
// magicli can do without.
import { orNothing } from "../base/errors.ts";
import { runtime } from "./runtime.ts";

let readsAnyVariable: boolean | undefined;

export function readEnv(variable: string): string | undefined {
  if (variable === "" || variable.includes("=") || variable.includes("\0")) return undefined;
  readsAnyVariable ??= runtime.isAllowed({ name: "env" });
  const isAllowed = readsAnyVariable || runtime.isAllowed({ name: "env", variable });
  // `--deny-env=NAME` leaves the permission granted as a whole, so reading may still throw.
  return isAllowed ? orNothing(() => runtime.getEnv(variable)) : undefined;
}

/** The whole environment, or nothing if that may not be read. */
export function allEnv(): Record<string, string> {
  return runtime.isAllowed({ name: "env" }) ? orNothing(runtime.allEnv) ?? {} : {};
}

/** This is Deno itself. A `deno compile` executable is not, and can fetch nothing. */
export const canDownload: boolean = runtime.name === "deno" && !runtime.isCompiled;

export function canRunDeno(): boolean {
  return canDownload && runtime.isAllowed({ name: "run" });
}

export function isDebugging(): boolean {
  return readEnv("MAGICLI_DEBUG") === "1";
}

/** Such a terminal takes no styles, and can't draw a line again. */
export const isDumbTerminal = (): boolean => readEnv("TERM") === "dumb";
