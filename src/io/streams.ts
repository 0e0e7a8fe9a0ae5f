// The standard streams, or what a caller of `run()` puts in their place.
import type { RunOptions, Writer } from "../base/config.ts";
import { Failure, messageOf } from "../base/errors.ts";
import type { BuiltIns } from "../base/flags.ts";
import { withoutSecrets } from "../base/secrets.ts";
import { whenReady, whenReadyAsync, writeAll } from "../host/blocking.ts";
import type { Writable } from "../host/interface.ts";
import { isDumbTerminal } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { announce } from "../host/user_output.ts";

export interface Sink {
  /** Writes every byte. Returns a promise only when that can't be done at once. */
  write(chunk: string | Uint8Array): void | Promise<void>;
  isTerminal: boolean;
  /** The line has asked for no styles. */
  isPlain?: boolean;
}

/** Where magicli's own words go. */
export interface Reports {
  write(text: string): void | Promise<void>;
  isTerminal: boolean;
}

export interface Source {
  /** The next chunk, or `null` at the end. A chunk may be overwritten by the next one. */
  read(): Promise<Uint8Array | null>;
  /** Missing where reading must be awaited. */
  readSync?(): Uint8Array | null;
  /** Lets go of a file that has not been read to its end. */
  close?(): void;
  isTerminal: boolean;
}

export interface Streams {
  stdin(): Source;
  stdout: Sink;
  stderr: Reports;
  /** They are the process's own, and so are its signals. */
  ownsProcess?: boolean;
}

/** The reader has gone, which is how `| head` says that it has seen enough. */
export class ClosedPipe extends Error {}

/** Output can't be written, as on a full disk, so the result of any further call would be lost. */
export class WriteFailure extends Failure {}

const CHUNK_BYTES = 16 * 1024;

const encoder = new TextEncoder();
const toBytes = (chunk: string | Uint8Array): Uint8Array => typeof chunk === "string" ? encoder.encode(chunk) : chunk;
const codeOf = (error: unknown): unknown => (error as { code?: unknown } | undefined)?.code;

export function writeFailure(error: unknown): Error {
  const isClosed = (error as Error)?.name === "BrokenPipe" || codeOf(error) === "EPIPE" ||
    codeOf(error) === "ECONNRESET";
  return isClosed ? new ClosedPipe() : new WriteFailure(`Cannot write the output: ${messageOf(error)}`);
}

let scratch: Uint8Array | undefined;

/** Bytes that hold only until the next call. A new buffer for each line would take longer than writing it. */
function toPassingBytes(chunk: string | Uint8Array): Uint8Array {
  if (typeof chunk !== "string" || chunk.length * 3 > CHUNK_BYTES) return toBytes(chunk);
  scratch ??= new Uint8Array(CHUNK_BYTES);
  return scratch.subarray(0, encoder.encodeInto(chunk, scratch).written);
}

function syncSink(file: { writeSync(bytes: Uint8Array): number }): Sink["write"] {
  const encode = file === runtime.stdout ? toPassingBytes : toBytes;
  return (chunk) => {
    announce();
    try {
      writeAll(file, encode(chunk));
    } catch (error) {
      throw writeFailure(error);
    }
  };
}

async function writeAsync(writer: Exclude<Writer, { writeSync: unknown }>, chunk: string | Uint8Array): Promise<void> {
  if ("getWriter" in writer) {
    const lock = writer.getWriter();
    return await lock.write(toBytes(chunk)).finally(() => lock.releaseLock());
  }
  if (!("writableLength" in writer)) return void await writer.write(chunk);
  // A Node stream tells through a callback when a chunk is out.
  const write = writer.write as (chunk: unknown, done: (error?: Error) => void) => unknown;
  await new Promise<void>((resolve, reject) => write.call(writer, chunk, (error) => error ? reject(error) : resolve()));
}

function toSink(writer: Writer): Sink {
  if ("writeSync" in writer) {
    const isTerminal = (writer as Partial<Writable>).isTerminal?.() ?? false;
    return { write: syncSink(writer), isTerminal };
  }
  const write: Sink["write"] = (chunk) =>
    writeAsync(writer, chunk).catch((error) => Promise.reject(writeFailure(error)));
  return { write, isTerminal: false };
}

function processStdin(): Source {
  const buffer = new Uint8Array(CHUNK_BYTES);
  const filled = (length: number | null): Uint8Array | null => length === null ? null : buffer.subarray(0, length);
  const readSync = (): Uint8Array | null => {
    announce();
    return filled(whenReady(() => runtime.stdin.readSync(buffer)));
  };
  return {
    read: () => whenReadyAsync(() => runtime.stdin.read(buffer)).then(filled),
    readSync,
    isTerminal: runtime.stdin.isTerminal(),
  };
}

/** Bytes that are all there already. */
export function sourceOfBytes(bytes: Uint8Array): Source {
  const chunks = [bytes];
  const readSync = (): Uint8Array | null => chunks.pop() ?? null;
  return { read: () => Promise.resolve(readSync()), readSync, isTerminal: false };
}

function toSource(stdin: NonNullable<RunOptions["stdin"]>): Source {
  if (typeof stdin === "string" || stdin instanceof Uint8Array) return sourceOfBytes(toBytes(stdin));
  const chunks = stdin[Symbol.asyncIterator]();
  return { read: () => chunks.next().then(({ done, value }) => done ? null : toBytes(value)), isTerminal: false };
}

/** The one door by which magicli's errors, warnings, hints and echoes leave. No secret gets through it. */
function forReports(sink: Reports): Reports {
  return { isTerminal: sink.isTerminal, write: (text) => sink.write(withoutSecrets(text)) };
}

export function streamsOf({ stdin, stdout = runtime.stdout, stderr = runtime.stderr }: RunOptions = {}): Streams {
  return {
    stdin: () => stdin === undefined ? processStdin() : toSource(stdin),
    stdout: toSink(stdout),
    stderr: forReports(toSink(stderr)),
  };
}

export const hasStyles = ({ isTerminal, isPlain }: Sink): boolean =>
  isTerminal && !isPlain && !runtime.noColor() && !isDumbTerminal();

/** The streams as a line's flags want them. */
export function styledAs({ noColor }: BuiltIns, streams: Streams): Streams {
  return noColor ? { ...streams, stdout: { ...streams.stdout, isPlain: true } } : streams;
}

let ownStreams: Streams | undefined;

export const processStreams = (): Streams => ownStreams ??= { ...streamsOf(), ownsProcess: true };
