// Standard output and error on Node and Bun. `process.stdout` queues what a slow reader has not taken, where it would be
// overtaken, or lost at an exit. So it is made to block, and then it and the descriptor are one channel. magicli does
// not set the stream up itself, since that takes Node longer than a whole call.
import { writeAll } from "../blocking.ts";
import type { StreamName, Writable } from "../interface.ts";

type Stream = NodeJS.WriteStream & { _handle?: { setBlocking?(isBlocking: boolean): void } };
type Write = (bytes: Uint8Array, done?: (error?: Error | null) => void) => boolean;

/** The streams that the process has set up, each with its `write` as that was before anybody wrapped it. */
const open: Partial<Record<StreamName, { stream: Stream; write: Write }>> = {};

function makeBlocking(name: StreamName, stream: Stream, descriptor: Writable): void {
  if (open[name]) return;
  if ("Bun" in globalThis && !stream.isTTY) {
    // Bun has no switch for this.
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const { Buffer } = process.getBuiltinModule("buffer");
      const encoding = typeof rest[0] === "string" ? rest[0] as BufferEncoding : undefined;
      writeAll(descriptor, typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
      const done = rest.at(-1);
      if (typeof done === "function") queueMicrotask(() => done());
      return true;
    };
  }
  stream._handle?.setBlocking?.(true);
  open[name] = { stream, write: stream.write.bind(stream) };
}

/** Makes the stream block as soon as anybody asks for it. */
export function keepInOrder(name: StreamName, descriptor: Writable): void {
  const { get } = Object.getOwnPropertyDescriptor(process, name) ?? {};
  // A program that has printed before it called magicli has the stream already.
  if (!get || process.getActiveResourcesInfo?.().includes("PipeWrap")) {
    return makeBlocking(name, process[name], descriptor);
  }
  Object.defineProperty(process, name, {
    get(): Stream {
      const stream = get.call(process);
      makeBlocking(name, stream, descriptor);
      return stream;
    },
  });
}

/** A writer that goes through the stream where the descriptor would not do. */
export function inOrder(name: StreamName, descriptor: Writable): Writable {
  function writeOfStream(): Write | undefined {
    // A Windows console takes text in its own encoding, which only the stream knows.
    if (process.platform === "win32" && descriptor.isTerminal()) makeBlocking(name, process[name], descriptor);
    else if (!open[name]?.stream.writableLength) return undefined;
    return open[name]!.write;
  }
  return {
    isTerminal: descriptor.isTerminal,
    writeSync(bytes) {
      const write = writeOfStream();
      if (!write) return descriptor.writeSync(bytes);
      write(bytes.slice());
      return bytes.length;
    },
    write(bytes) {
      const write = writeOfStream();
      if (!write) return descriptor.write(bytes);
      return new Promise((resolve, reject) => write(bytes, (error) => error ? reject(error) : resolve(bytes.length)));
    },
  };
}

/** Resolves once the streams hold nothing that was queued before they were made to block. */
export async function drained(): Promise<void> {
  for (const { stream, write } of Object.values(open)) {
    if (stream.writableLength) await new Promise((resolve) => write(new Uint8Array(), resolve));
  }
}
