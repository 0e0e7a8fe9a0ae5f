// Takes standard input and output away from everything else in the process. Node can't copy a descriptor, so two
// `cat` processes hold the real ones.
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { runtime } from "../runtime.ts";

/** Afterwards, stdin is empty, and stdout leads to stderr. */
export function relayDescriptors(): [input: Readable, output: Writable] | undefined {
  if (runtime.os === "windows") return undefined;
  const { spawn } = runtime.builtIn<typeof import("node:child_process")>("child_process");
  const fs = runtime.builtIn<typeof import("node:fs")>("fs");
  const cat = ["/bin/cat", "/usr/bin/cat"].find((path) => fs.existsSync(path));
  if (!cat) return undefined;
  const reader = spawn(cat, { stdio: [0, "pipe", "ignore"] });
  const writer = spawn(cat, { stdio: ["pipe", 1, "ignore"] });
  runtime.onExit(() => reader.kill());
  // A new descriptor takes the lowest number that is free.
  fs.closeSync(0);
  fs.openSync("/dev/null", "r");
  fs.closeSync(1);
  try {
    fs.openSync("/dev/stderr", "a");
  } catch {
    // A host that is written for Node gives us a socket, which can't be opened again. A third `cat` writes to it,
    // and our end of the pipe to that takes the free number.
    const forwarder = spawn(cat, { stdio: ["pipe", 2, "ignore"] });
    forwarder.unref();
    (forwarder.stdin as Socket).unref();
  }
  // Node throws away the output of a child that has ended before anyone reads it, so reading starts at once.
  const { PassThrough } = runtime.builtIn<typeof import("node:stream")>("stream");
  return [reader.stdout!.pipe(new PassThrough()), writer.stdin!];
}
