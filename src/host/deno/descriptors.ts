// Moves standard input and output to descriptors that nothing else knows, through the C library.
import type { Duplex } from "node:stream";
import { remembering } from "../../base/collections.ts";
import { orNothing } from "../../base/errors.ts";
import type { Cancel, Writable } from "../interface.ts";
import { runtime } from "../runtime.ts";
import { systemCalls } from "./hand_over.ts";

/** Deno keeps copies of the standard descriptors, and gives those to its children. They are among the first few. */
const MOST_DESCRIPTORS = 64;

const library = remembering((_: void) =>
  systemCalls({
    dup: { parameters: ["i32"], result: "i32" },
    dup2: { parameters: ["i32", "i32"], result: "i32" },
    open: { parameters: ["buffer", "i32"], result: "i32" },
    ioctl: { parameters: ["i32", "usize"], result: "i32" },
    fstat: { parameters: ["i32", "buffer"], result: "i32", optional: true },
    write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
    writeLater: { name: "write", parameters: ["i32", "buffer", "usize"], result: "isize", nonblocking: true },
    errno: { name: runtime.os === "darwin" ? "__error" : "__errno_location", parameters: [], result: "pointer" },
  })
);

function closeOnExec(descriptor: number): void {
  library()!.ioctl(descriptor, runtime.os === "darwin" ? 0x20006601n : 0x5451n);
}

/** The device and the inode come first. An older C library has no such function, and there /proc tells. */
function identityOf(descriptor: number): string | undefined {
  const { fstat } = library()!;
  const status = new Uint8Array(256);
  if (!fstat) return orNothing(() => Deno.readLinkSync(`/proc/self/fd/${descriptor}`));
  return fstat(descriptor, status) ? undefined : status.subarray(0, 16).join();
}

/** The descriptors that lead where a standard one does, but for the other standard ones. */
function copiesOf(standard: number): number[] {
  const identity = identityOf(standard);
  const others = Array.from({ length: MOST_DESCRIPTORS - 3 }, (_, at) => at + 3);
  return [standard, ...others.filter((descriptor) => identity && identityOf(descriptor) === identity)];
}

function point(descriptors: number[], to: number): void {
  for (const descriptor of descriptors) {
    library()!.dup2(to, descriptor);
    if (descriptor > 2) closeOnExec(descriptor);
  }
}

/** Afterwards, stdin is empty and stdout is stderr. With `forNextProgram`, the new descriptors outlast an `exec`. */
export function moveDescriptors(forNextProgram = false): [input: number, output: number] | undefined {
  const calls = library();
  if (!calls) return undefined;
  const [inputs, outputs] = [copiesOf(0), copiesOf(1)];
  const moved: [number, number] = [calls.dup(0), calls.dup(1)];
  if (!forNextProgram) moved.forEach(closeOnExec);
  point(inputs, calls.open(new TextEncoder().encode("/dev/null\0"), 0));
  point(outputs, 2);
  return moved;
}

const ERRORS: Record<number, string> = { 11: "EAGAIN", 28: "ENOSPC", 32: "EPIPE", 35: "EAGAIN" };

function writerOn(descriptor: number, isTerminal: boolean): Writable {
  const { write, writeLater, errno } = library()!;
  const lastError = new Deno.UnsafePointerView(errno()!);
  function writeSync(bytes: Uint8Array): number {
    const written = Number(write(descriptor, bytes as BufferSource, BigInt(bytes.length)));
    if (written >= 0) return written;
    const code = ERRORS[lastError.getInt32()] ?? `error ${lastError.getInt32()}`;
    throw Object.assign(new Error(code), { code });
  }
  return {
    descriptor,
    writeSync,
    // The cause of a failure stays on the other thread, so the write is tried again here.
    async write(bytes): Promise<number> {
      const written = Number(await writeLater(descriptor, bytes as BufferSource, BigInt(bytes.length)));
      return written < 0 ? writeSync(bytes) : written;
    },
    isTerminal: () => isTerminal,
  };
}

/** Afterwards, stdout is stderr for all but `runtime.stdout`. It gives what undoes that. */
export function moveStdout(): Cancel | undefined {
  if (!library()) return undefined;
  // Where both lead to one place, there is nothing to keep apart.
  if (identityOf(1) === identityOf(2)) return () => {};
  const outputs = copiesOf(1);
  const moved = library()!.dup(1);
  closeOnExec(moved);
  Object.assign(runtime.stdout, writerOn(moved, runtime.stdout.isTerminal()));
  point(outputs, 2);
  return () => point(outputs, moved);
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
