// The terminal, as the streams that a prompt library wants.
import type { Readable, Writable } from "node:stream";
import { runtime } from "./runtime.ts";

let ownOutput: Writable | undefined;

/** Where stderr goes to a file, the question would never be seen, so the terminal is opened by its name. */
function openTerminal(): Writable | undefined {
  try {
    const path = runtime.os === "windows" ? "\\\\.\\CONOUT$" : "/dev/tty";
    const descriptor = runtime.builtIn<typeof import("node:fs")>("fs").openSync(path, "w");
    return new (runtime.builtIn<typeof import("node:tty")>("tty").WriteStream)(descriptor);
  } catch {
    return undefined;
  }
}

export function terminalStreams(): { input: Readable; output: Writable } {
  if (!runtime.stderr.isTerminal()) ownOutput ??= openTerminal();
  return { input: process.stdin, output: ownOutput ?? process.stderr };
}
