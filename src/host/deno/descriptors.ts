// Moves standard input and output to descriptors that nothing else knows, through the C library.
import type { Duplex } from "node:stream";
import { orNothing } from "../../base/errors.ts";
import { runtime } from "../runtime.ts";
import { systemCalls } from "./hand_over.ts";

/** Deno keeps copies of the standard descriptors, and gives those to its children. They are among the first few. */
const MOST_DESCRIPTORS = 64;

/** Afterwards, stdin is empty and stdout is stderr. With `forNextProgram`, the new descriptors outlast an `exec`. */
export function moveDescriptors(forNextProgram = false): [input: number, output: number] | undefined {
  const calls = systemCalls({
    dup: { parameters: ["i32"], result: "i32" },
    dup2: { parameters: ["i32", "i32"], result: "i32" },
    open: { parameters: ["buffer", "i32"], result: "i32" },
    ioctl: { parameters: ["i32", "usize"], result: "i32" },
    fstat: { parameters: ["i32", "buffer"], result: "i32", optional: true },
  });
  if (!calls) return undefined;
  const closeOnExec = (descriptor: number): number =>
    calls.ioctl(descriptor, runtime.os === "darwin" ? 0x20006601n : 0x5451n);
  // The device and the inode come first. An older C library has no such function, and there /proc tells.
  const identityOf = (descriptor: number): string | undefined => {
    const status = new Uint8Array(256);
    if (!calls.fstat) return orNothing(() => Deno.readLinkSync(`/proc/self/fd/${descriptor}`));
    return calls.fstat(descriptor, status) ? undefined : status.subarray(0, 16).join();
  };
  const identities = Array.from({ length: MOST_DESCRIPTORS }, (_, descriptor) => identityOf(descriptor));
  const moved: [number, number] = [calls.dup(0), calls.dup(1)];
  const nothing = calls.open(new TextEncoder().encode("/dev/null\0"), 0);
  if (!forNextProgram) moved.forEach(closeOnExec);
  for (const [descriptor, identity] of identities.entries()) {
    const isOutput = descriptor !== 0 && identity === identities[1];
    if (!identity || descriptor === 2 || !(isOutput || identity === identities[0])) continue;
    calls.dup2(isOutput ? 2 : nothing, descriptor);
    if (descriptor > 2) closeOnExec(descriptor);
  }
  return moved;
}

/** A stream on a descriptor that Deno did not open. */
export function streamOn(descriptor: number, isInput: boolean): Duplex {
  try {
    const { Socket } = runtime.builtIn<typeof import("node:net")>("net");
    return new Socket({ fd: descriptor, readable: isInput, writable: !isInput });
  } catch {
    // It is a file or a terminal. Deno's `fs` knows the descriptor only if it was named as the process started.
    const fs = runtime.builtIn<typeof import("node:fs")>("fs");
    const [path, flags] = [`/dev/fd/${descriptor}`, isInput ? "r" : "a"];
    const options = runtime.isAllowed({ name: "ffi" }) ? { flags } : { fd: descriptor };
    return (isInput ? fs.createReadStream(path, options) : fs.createWriteStream(path, options)) as unknown as Duplex;
  }
}
