// Sees what the user's code prints, to keep it in order with magicli's own output or away from a stream.
import { writeAll } from "./blocking.ts";
import type { Cancel, Signal, StreamName } from "./interface.ts";
import { runtime } from "./runtime.ts";

export interface Write {
  stream: StreamName;
  isConsole: boolean;
  content(): string | Uint8Array;
  /** Makes a write that was taken after all, to either stream. */
  redo(to: StreamName): void;
}

/** Returns `true` to take a write. It is called without one when the code is about to print or wait in another way. */
export type Interceptor = (write?: Write) => boolean | void;

type Methods = Record<string, (...args: unknown[]) => unknown>;

const CONSOLE = {
  log: "stdout",
  info: "stdout",
  debug: "stdout",
  dir: "stdout",
  warn: "stderr",
  error: "stderr",
} as const;

const interceptors = new Set<Interceptor>();
const wrapped = new Set<string>();
let isPassing = false;

/** One write may pass several wrapped methods, and is shown only at the first. */
function passing<T>(work: () => T): T {
  const before = isPassing;
  isPassing = true;
  try {
    return work();
  } finally {
    isPassing = before;
  }
}

function wrap(
  holder: object,
  method: string,
  describe?: (args: unknown[], redo: () => unknown) => Write,
  settle?: (args: unknown[]) => unknown,
): void {
  const original = (holder as Methods)[method];
  (holder as Methods)[method] = Object.assign(function (this: unknown, ...args: unknown[]): unknown {
    if (!interceptors.size || isPassing) return original.apply(this, args);
    const proceed = (): unknown => original.apply(this, args);
    const write = describe?.(args, proceed);
    if ([...interceptors].reverse().some((interceptor) => interceptor(write)) && write) return settle?.(args);
    return write ? passing(proceed) : proceed();
  }, original);
  // `promisify` finds its own versions under symbols that are not enumerable.
  for (const key of Object.getOwnPropertySymbols(original)) {
    Reflect.set((holder as Methods)[method], key, Reflect.get(original, key));
  }
}

function once(name: string, work: () => void): void {
  if (!wrapped.has(name) && wrapped.add(name)) work();
}

/** Whether the user's code listens for a signal, as far as that was watched. */
export let hasOwnListener: (signal: Signal) => boolean = () => false;

/** To be called before the user's module runs, which may keep `console.log` in a variable. */
export function watchProcess(): void {
  once("console", () => {
    hasOwnListener = runtime.watchSignalListeners();
    const { error } = console;
    for (const [method, stream] of Object.entries(CONSOLE)) {
      wrap(console, method, (args, proceed) => ({
        stream,
        isConsole: true,
        content: () => `${runtime.builtIn<typeof import("node:util")>("util").format(...args)}\n`,
        redo: (to) => void passing(to === stream ? proceed : () => error(...args)),
      }));
    }
  });
}

export function intercept(interceptor: Interceptor): Cancel {
  watchProcess();
  once("outlets", () => {
    for (const { holder, method, stream, settle } of runtime.outlets()) {
      wrap(holder, method, ([chunk]) => {
        // The caller may use its buffer again.
        const content = typeof chunk === "string"
          ? new TextEncoder().encode(chunk)
          : Uint8Array.from(chunk as Uint8Array);
        return { stream, isConsole: false, content: () => content, redo: (to) => writeAll(runtime[to], content) };
      }, settle);
    }
  });
  interceptors.add(interceptor);
  return () => void interceptors.delete(interceptor);
}

/** Also tells the interceptors of child processes, raw descriptors and blocking waits. It starts Node compatibility. */
export function watchBlockers(): void {
  once("blockers", () => {
    const [fs, children] = ["fs", "child_process"].map((name) => runtime.builtIn<object>(name));
    const blockers: [object, string][] = [
      [Atomics, "wait"],
      ...["writeSync", "write", "readSync"].map((method): [object, string] => [fs, method]),
      ...["spawn", "spawnSync", "execSync", "execFileSync"].map((method): [object, string] => [children, method]),
      ...runtime.blockers(),
    ];
    for (const [holder, method] of blockers) wrap(holder, method);
    runtime.builtIn<typeof import("node:module")>("module").syncBuiltinESMExports();
  });
}

/** Tells the interceptors that magicli itself is about to print or to wait. */
export function announce(): void {
  if (interceptors.size && !isPassing) { for (const interceptor of interceptors) interceptor(); }
}

/** Keeps back what is printed to stdout, until it is known where that belongs. It goes to stdout if nobody says. */
export function holdStdout(): (to: StreamName) => void {
  const held: Write[] = [];
  const stop = intercept((write) => write?.stream === "stdout" && held.push(write) > 0);
  const release = (to: StreamName): void => {
    stop();
    for (const write of held.splice(0)) write.redo(to);
  };
  runtime.onExit(() => release("stdout"));
  return release;
}

/** Sends what is printed to stdout to stderr. */
export function divertStdout(): Cancel {
  return intercept((write) => write?.stream === "stdout" && (write.redo("stderr"), true));
}
