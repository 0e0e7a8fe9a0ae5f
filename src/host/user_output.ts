// Sees what the user's code prints, in order to keep it in step with magicli's own output, or to take it elsewhere.
import { writeAll } from "./blocking.ts";
import type { Cancel, Signal, StreamName } from "./interface.ts";
import { runtime } from "./runtime.ts";

/** Something that the user's code has printed. */
export interface Write {
  stream: StreamName;
  /** It was printed by a method of `console`, and not written to the stream. */
  isConsole: boolean;
  bytes: Uint8Array;
}

/** Returns `true` to take a write, which is then not printed. */
export type Taker = (write: Write) => boolean;

/**
 * Is told just before the code prints or waits. Where there is a `print`, it may return `true` to put that off, and call
 * it later. `write` is there for what is written straight to a stream.
 */
export type Watcher = (print?: () => void, write?: Write) => boolean | void;

type Method = (this: unknown, ...args: unknown[]) => unknown;

const takers: Taker[] = [];
const watchers = new Set<Watcher>();
const encoder = new TextEncoder();
/** One write may pass through several wrapped methods, and counts only at the first. */
let isPassing = false;

function passing<T>(work: () => T): T {
  const before = isPassing;
  isPassing = true;
  try {
    return work();
  } finally {
    isPassing = before;
  }
}

/** Replaces a method. `instead` is called only while someone is looking on, and gets a function that does the usual. */
function wrap(holder: object, name: string, instead: (args: unknown[], asUsual: () => unknown) => unknown): void {
  const original: Method = Reflect.get(holder, name);
  const wrapper: Method = function (...args) {
    const isWatched = !isPassing && (takers.length > 0 || watchers.size > 0);
    return isWatched ? instead(args, () => original.apply(this, args)) : original.apply(this, args);
  };
  // `promisify` finds its own version of a function under a symbol.
  for (const key of [...Object.keys(original), ...Object.getOwnPropertySymbols(original)]) {
    Reflect.set(wrapper, key, Reflect.get(original, key));
  }
  Reflect.set(holder, name, wrapper);
}

/** Makes a function that does its work only the first time that it is called. */
function once(work: () => void): () => void {
  let isDone = false;
  return () => {
    if (isDone) return;
    isDone = true;
    work();
  };
}

/** Prints, unless a watcher puts that off. Says whether it did. */
function printInTurn(print: () => void, write?: Write): boolean {
  const later = (): void => passing(print);
  const isPutOff = [...watchers].some((watcher) => watcher(later, write));
  if (!isPutOff) later();
  return !isPutOff;
}

/** Prints a write that was taken, to either stream. */
export function release(write: Write, stream: StreamName = write.stream): void {
  printInTurn(() => writeAll(runtime[stream], write.bytes), { ...write, stream });
}

const isTaken = (write: Write): boolean => takers.findLast((taker) => taker(write)) !== undefined;

let capturingConsole: Record<string, Method | undefined> | undefined;

/** A second console, which formats as the real one does and gives its text to the takers. */
function openCapturingConsole(): Record<string, Method | undefined> {
  const { Console } = runtime.builtIn<typeof import("node:console")>("console");
  const [stdout, stderr] = (["stdout", "stderr"] as const).map((stream) => ({
    write(text: string): void {
      const write = { stream, isConsole: true, bytes: encoder.encode(text) };
      if (!isTaken(write)) release(write);
    },
  } as unknown as NodeJS.WritableStream));
  return new Console({ stdout, stderr, ignoreErrors: false, colorMode: false }) as never;
}

let isHeard: ((signal: Signal) => boolean) | undefined;

/** Whether the user's code listens for a signal, as far as that was watched. */
export const hasOwnListener = (signal: Signal): boolean => isHeard?.(signal) ?? false;

/** To be called before the user's module runs, which may keep `console.log` in a variable. */
export const watchProcess: () => void = once(() => {
  isHeard = runtime.watchSignalListeners();
  runtime.keepWritesInOrder();
  // The names that start with a capital letter are classes.
  const methods = Object.keys(console).filter((name) =>
    name >= "a" && typeof Reflect.get(console, name) === "function"
  );
  for (const name of methods) {
    wrap(console, name, (args, asUsual) => {
      if (takers.length) capturingConsole ??= openCapturingConsole();
      const capturing = takers.length ? capturingConsole![name] : undefined;
      if (capturing) return capturing.apply(capturingConsole, args);
      let result;
      printInTurn(() => result = asUsual());
      return result;
    });
  }
});

function bytesOf(chunk: unknown, encoding: unknown): Uint8Array {
  // The caller may use its buffer again, so the bytes are copied.
  if (typeof chunk !== "string") return Uint8Array.from(chunk as Uint8Array);
  if (typeof encoding !== "string") return encoder.encode(chunk);
  return runtime.builtIn<typeof import("node:buffer")>("buffer").Buffer.from(chunk, encoding as BufferEncoding);
}

const watchStreams = once(() => {
  watchProcess();
  for (const { holder, method, stream, settle } of runtime.outlets()) {
    wrap(holder, method, (args, asUsual) => {
      const write = { stream, isConsole: false, bytes: bytesOf(args[0], args[1]) };
      if (isTaken(write)) return settle(args);
      const isPutOff = [...watchers].some((watcher) => watcher(() => writeAll(runtime[stream], write.bytes), write));
      return isPutOff ? settle(args) : passing(asUsual);
    });
  }
});

/** The taker that was added last is asked first. */
export function takeOutput(taker: Taker): Cancel {
  watchStreams();
  takers.push(taker);
  return () => {
    if (takers.includes(taker)) takers.splice(takers.indexOf(taker), 1);
  };
}

export function watchOutput(watcher: Watcher): Cancel {
  watchStreams();
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

/** Tells the watchers that something is about to print or to wait in a way that can't be put off. */
export function announce(): void {
  if (isPassing) return;
  for (const watcher of watchers) watcher();
}

/** Also tells the watchers of child processes, raw descriptors and blocking waits. It starts Node compatibility. */
export const watchBlockers: () => void = once(() => {
  const [fs, children] = ["fs", "child_process"].map((name) => runtime.builtIn<object>(name));
  const blockers: [object, string][] = [
    [Atomics, "wait"],
    ...["writeSync", "write", "readSync"].map((method): [object, string] => [fs, method]),
    ...["spawn", "spawnSync", "execSync", "execFileSync"].map((method): [object, string] => [children, method]),
    ...runtime.blockers(),
  ];
  for (const [holder, method] of blockers) {
    wrap(holder, method, (_args, asUsual) => {
      announce();
      return asUsual();
    });
  }
  runtime.builtIn<typeof import("node:module")>("module").syncBuiltinESMExports();
});

/** Keeps back what is printed to stdout, until it is known where that belongs. It goes to stdout if nobody says. */
export function holdStdout(): (to: StreamName) => void {
  const held: Write[] = [];
  const stop = takeOutput((write) => {
    if (write.stream === "stdout") held.push(write);
    return write.stream === "stdout";
  });
  const releaseAll = (to: StreamName): void => {
    stop();
    for (const write of held.splice(0)) release(write, to);
  };
  runtime.onExit(() => releaseAll("stdout"));
  return releaseAll;
}

/** Sends what is printed to stdout to stderr. */
export function divertStdout(): Cancel {
  return takeOutput((write) => {
    if (write.stream === "stdout") release(write, "stderr");
    return write.stream === "stdout";
  });
}
