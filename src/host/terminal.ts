// The terminal that questions are asked on, even where the standard streams go elsewhere.
import type { Writable } from "node:stream";
import type { ReadStream } from "node:tty";
import { orNothing } from "../base/errors.ts";
import { runtime } from "./runtime.ts";

const NAMES = runtime.os === "windows" ? { r: "\\\\.\\CONIN$", w: "\\\\.\\CONOUT$" } : { r: "/dev/tty", w: "/dev/tty" };

const fs = (): typeof import("node:fs") => runtime.builtIn("fs");
const tty = (): typeof import("node:tty") => runtime.builtIn("tty");

/** Deno opens it only for a program that may do anything, and would ask for that. */
function openTerminal(side: "r" | "w"): number | undefined {
  const mayOpen = (["read", "write", "run", "ffi"] as const).every((name) => runtime.isAllowed({ name }));
  const flags = side === "r" && runtime.os === "windows" ? "r+" : side;
  return mayOpen ? orNothing(() => fs().openSync(NAMES[side], flags)) : undefined;
}

/** A script whose input and output are all redirected is never held up by a question. */
export function hasPerson(): boolean {
  if (runtime.stdin.isTerminal()) return true;
  const descriptor = runtime.stderr.isTerminal() || runtime.stdout.isTerminal() ? openTerminal("r") : undefined;
  if (descriptor !== undefined) fs().closeSync(descriptor);
  return descriptor !== undefined;
}

let ownInput: ReadStream | undefined;
let ownOutput: Writable | undefined;

export function terminalStreams(): { input: ReadStream; output: Writable } {
  const [toRead, toWrite] = [
    runtime.stdin.isTerminal() || ownInput ? undefined : openTerminal("r"),
    runtime.stderr.isTerminal() || ownOutput ? undefined : openTerminal("w"),
  ];
  if (toRead !== undefined) ownInput = new (tty().ReadStream)(toRead);
  if (toWrite !== undefined) ownOutput = new (tty().WriteStream)(toWrite);
  return { input: ownInput ?? process.stdin, output: ownOutput ?? process.stderr };
}

/** On Node, a stream that was opened for a question goes on reading while it is paused, and keeps the process alive. */
export function releaseTerminal(): void {
  ownInput?.destroy();
  ownInput = undefined;
}

/** Stops the whole job, as Ctrl-Z does outside raw mode. `onResume` is called when it goes on. */
export function suspend(onResume: () => void): void {
  if (runtime.os === "windows" || !runtime.isAllowed({ name: "run" })) return onResume();
  process.once("SIGCONT", onResume);
  process.kill(0, "SIGTSTP");
}
