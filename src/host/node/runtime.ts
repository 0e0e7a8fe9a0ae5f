// The Node side of the seam, which Bun uses too. It asks for each of Node's modules only as it needs it.
import type * as NodeFs from "node:fs";
import type * as NodeUtil from "node:util";
import type { FileSystem, InspectOptions, Readable, Runtime, Writable } from "../interface.ts";
import { drained, inOrder, keepInOrder } from "./standard_streams.ts";

/** Every bundle for Node defines it. */
declare const MAGICLI_REQUIRE: (name: string) => unknown;

/** Before Node 20.16 there is only `require`. */
function builtIn<Module>(name: string): Module {
  return (process.getBuiltinModule ?? MAGICLI_REQUIRE)(name) as Module;
}

const fs = (): typeof NodeFs => builtIn("fs");

/** Loading `tty` takes a twentieth of a call, so a file, a pipe and /dev/null are told without it. */
function isTerminal(descriptor: number): boolean {
  try {
    const info = fs().fstatSync(descriptor);
    return info.isCharacterDevice() && info.rdev !== fs().statSync("/dev/null", { throwIfNoEntry: false })?.rdev &&
      builtIn<typeof import("node:tty")>("tty").isatty(descriptor);
  } catch {
    return false;
  }
}

function readable(descriptor: number): Readable {
  return {
    read: (buffer) =>
      new Promise((resolve, reject) =>
        fs().read(descriptor, buffer, 0, buffer.length, null, (error, n) => error ? reject(error) : resolve(n || null))
      ),
    readSync: (buffer) => fs().readSync(descriptor, buffer, 0, buffer.length, null) || null,
    isTerminal: () => isTerminal(descriptor),
  };
}

function writable(descriptor: number): Writable {
  const { write, writeSync } = fs();
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => write(descriptor, bytes, (error, n) => error ? reject(error) : resolve(n))),
    writeSync: (bytes) => writeSync(descriptor, bytes),
    isTerminal: () => isTerminal(descriptor),
  };
}

const files: FileSystem = {
  readText: (path) => fs().readFileSync(path, "utf8"),
  readBytes: (path) => fs().readFileSync(path),
  open(path) {
    const descriptor = fs().openSync(path, "r");
    return { ...readable(descriptor), close: () => fs().closeSync(descriptor) };
  },
  stat(path) {
    const info = fs().statSync(path);
    const { size, mtime, ctime } = info;
    return { isFile: info.isFile(), isDirectory: info.isDirectory(), size, mtime, ctime };
  },
  realPath: (path) => fs().realpathSync.native(path),
  list: (path) => fs().readdirSync(path),
  write: (path, content, mode) => fs().writeFileSync(path, content, { mode }),
  makeFolder: (path, mode) => void fs().mkdirSync(path, { recursive: true, mode }),
  makeTemporaryFolder: () => fs().mkdtempSync(`${builtIn<typeof import("node:os")>("os").tmpdir()}/magicli-`),
  rename: (from, to) => fs().renameSync(from, to),
  remove: (path) => fs().rmSync(path, { recursive: true }),
};

/** As Deno shows a value, which prefers double quotes and looks deeper. */
function inspect(value: unknown, { colors, depth = 4, isWhole, isOneLine }: InspectOptions = {}): string {
  const { inspect } = builtIn<typeof NodeUtil>("util");
  const stylize = (text: string, style: string): string => {
    if (/^(string|name)$/.test(style) && /^'[^"]*'$/.test(text)) text = `"${text.slice(1, -1)}"`;
    const codes = colors && inspect.colors[(inspect.styles as Record<string, string>)[style]];
    return codes ? `\x1b[${codes[0]}m${text}\x1b[${codes[1]}m` : text;
  };
  return inspect(value, {
    depth,
    ...{ stylize },
    ...(isWhole && { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity }),
    ...(isOneLine && { breakLength: Infinity, compact: true }),
  });
}

/** Answers a write that was taken elsewhere as a stream would: it calls the callback, and says that there is room. */
function settle(args: unknown[]): boolean {
  const done = args.at(-1);
  if (typeof done === "function") queueMicrotask(() => done());
  return true;
}

function mainModule(): string {
  const path = process.mainModule?.filename ?? process.argv[1] ?? ".";
  return builtIn<typeof import("node:url")>("url").pathToFileURL(path).href;
}

export function nodeRuntime(): Runtime {
  const exit = process.exit.bind(process);
  const [stdout, stderr] = [writable(1), writable(2)];
  const own = new Set<unknown>();
  let hiddenArgs: string[] | undefined;
  const listen = (event: string, listener: () => void): () => void => {
    own.add(listener);
    // Coming first, it still finds the listeners that remove themselves when they are called.
    process.prependListener(event as "exit", listener);
    return () => void process.off(event, listener);
  };
  return {
    name: "node",
    isBun: "Bun" in globalThis,
    os: process.platform === "win32" ? "windows" : process.platform,
    isCompiled: false,
    args: () => hiddenArgs ?? process.argv.slice(2),
    hideArgs: () => void (hiddenArgs ??= process.argv.splice(2)),
    mainModule,
    execPath: () => process.execPath,
    cwd: () => process.cwd(),
    getEnv: (variable) => Object.hasOwn(process.env, variable) ? process.env[variable] : undefined,
    allEnv: () => ({ ...process.env as Record<string, string> }),
    setEnv(variable, value) {
      process.env[variable] = value;
    },
    isAllowed: () => true,
    files,

    stdin: readable(0),
    stdout: inOrder("stdout", stdout),
    stderr: inOrder("stderr", stderr),
    keepWritesInOrder() {
      keepInOrder("stdout", stdout);
      keepInOrder("stderr", stderr);
    },
    drained,
    outlets: () =>
      (["stdout", "stderr"] as const).map((stream) => ({ holder: process[stream], method: "write", stream, settle })),
    blockers: () => [],
    columns: () => process.stdout.columns ?? process.stderr.columns ?? 0,
    noColor: () => Boolean(process.env.NO_COLOR),
    inspect,

    get exitCode() {
      return Number(process.exitCode ?? 0);
    },
    set exitCode(status) {
      process.exitCode = status;
    },
    exit: (status) => exit(status ?? process.exitCode),
    // Exiting would wait for a read or a write that is stuck.
    endBy: (signal) => void process.removeAllListeners(signal).kill(process.pid, signal),
    trapExit(trap) {
      process.exit = (status) => trap(Number(status ?? process.exitCode ?? 0));
    },
    onIdle: (listener) => listen("beforeExit", listener),
    onExit: (listener) => listen("exit", listener),
    onUncaught(listener) {
      // Node raises a rejection that nobody listens for as such an exception too.
      process.on("uncaughtException", (error) => {
        if (process.listenerCount("uncaughtException") === 1) listener(error);
      });
      if (!("Bun" in globalThis)) return;
      process.on("unhandledRejection", (error) => {
        if (process.listenerCount("unhandledRejection") === 1) listener(error);
      });
    },
    onSignal: listen,
    watchSignalListeners: () => (signal) => process.listeners(signal).some((listener) => !own.has(listener)),
    later: (milliseconds, action) => void (setTimeout(action, milliseconds) as unknown as NodeJS.Timeout).unref(),

    builtIn,
    canRequireModules: () => Boolean(process.features.require_module),
    hooksReachRequire: () => "registerHooks" in builtIn<object>("module"),
    resolve: () => undefined,
  };
}
