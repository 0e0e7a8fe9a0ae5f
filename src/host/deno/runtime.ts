// The Deno side of the seam. Only `builtIn` and `trapExit` start Node compatibility.
import { SIGNAL_STATUSES } from "../../base/errors.ts";
import type { FileSystem, Runtime, Writable } from "../interface.ts";

/** Twice as quick as `Deno.readFileSync` on a large file, which it copies. */
function readInPlace(path: string): Uint8Array {
  const { size } = Deno.statSync(path);
  // A pipe has no size.
  if (!size) return Deno.readFileSync(path);
  const file = Deno.openSync(path);
  try {
    const bytes = new Uint8Array(size);
    for (let filled = 0; filled < bytes.length;) filled += file.readSync(bytes.subarray(filled)) ?? bytes.length;
    return bytes;
  } finally {
    file.close();
  }
}

const files: FileSystem = {
  readText: (path) => Deno.readTextFileSync(path),
  readBytes: readInPlace,
  open: (path) => Deno.openSync(path),
  stat: (path) => Deno.statSync(path),
  realPath: (path) => Deno.realPathSync(path),
  list: (path) => Array.from(Deno.readDirSync(path), ({ name }) => name),
  write: (path, content, mode) =>
    Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content, { mode }),
  makeFolder: (path, mode) => Deno.mkdirSync(path, { recursive: true, mode }),
  makeTemporaryFolder: () => Deno.makeTempDirSync({ prefix: "magicli-" }),
  rename: (from, to) => Deno.renameSync(from, to),
  remove: (path) => Deno.removeSync(path, { recursive: true }),
};

/** It keeps the original method, so that magicli's own writes are never intercepted. */
function direct(stream: typeof Deno.stdout): Writable {
  return {
    write: stream.write.bind(stream),
    writeSync: stream.writeSync.bind(stream),
    isTerminal: () => stream.isTerminal(),
  };
}

const lengthOf = ([bytes]: unknown[]): number => (bytes as Uint8Array).length;

function listen(type: string, listener: (event: Event) => void): () => void {
  addEventListener(type, listener);
  return () => removeEventListener(type, listener);
}

export function denoRuntime(): Runtime {
  const { exit, addSignalListener, removeSignalListener } = Deno;
  return {
    name: "deno",
    isBun: false,
    os: Deno.build.os,
    isCompiled: Deno.build.standalone,
    args: () => Deno.args,
    mainModule: () => Deno.mainModule,
    execPath: () => Deno.execPath(),
    cwd: () => Deno.cwd(),
    getEnv: (variable) => Deno.env.get(variable),
    allEnv: () => Deno.env.toObject(),
    setEnv: (variable, value) => Deno.env.set(variable, value),
    isAllowed: (permission) => Deno.permissions.querySync(permission).state === "granted",
    files,

    stdin: Deno.stdin,
    stdout: direct(Deno.stdout),
    stderr: direct(Deno.stderr),
    // Deno writes every stream at once.
    keepWritesInOrder: () => {},
    drained: () => Promise.resolve(),
    // `process.stdout` writes through these too.
    outlets: () =>
      (["stdout", "stderr"] as const).flatMap((stream) => [
        { holder: Deno[stream], method: "write", stream, settle: (args) => Promise.resolve(lengthOf(args)) },
        { holder: Deno[stream], method: "writeSync", stream, settle: lengthOf },
      ]),
    blockers:
      () => [...["spawn", "output", "outputSync"].map((method): [object, string] => [Deno.Command.prototype, method]), [
        Deno.stdin,
        "readSync",
      ]],
    columns() {
      try {
        return Deno.consoleSize().columns;
      } catch {
        return 0;
      }
    },
    noColor: () => Deno.noColor,
    inspect: (value, { isWhole, isOneLine, ...options } = {}) =>
      Deno.inspect(value, {
        ...options,
        ...(isWhole && { depth: Infinity, iterableLimit: Infinity, strAbbreviateSize: Infinity }),
        ...(isOneLine && { breakLength: Infinity, compact: true }),
      }),

    get exitCode() {
      return Deno.exitCode;
    },
    set exitCode(status) {
      Deno.exitCode = status;
    },
    exit: (status) => exit(status),
    endBy: (signal) => exit(SIGNAL_STATUSES[signal]),
    trapExit(trap) {
      Deno.exit = process.exit = (status) => trap(Number(status ?? Deno.exitCode));
    },
    onIdle: (listener) => listen("beforeunload", (event) => event.defaultPrevented || listener()),
    onExit: (listener) => listen("unload", listener),
    onSignal(signal, listener) {
      if (Deno.build.os === "windows" && signal !== "SIGINT") return () => {};
      addSignalListener(signal, listener);
      return () => removeSignalListener(signal, listener);
    },
    watchSignalListeners() {
      const listeners: Record<string, Set<unknown> | undefined> = {};
      Deno.addSignalListener = (signal, listener) => {
        addSignalListener(signal, listener);
        (listeners[signal] ??= new Set()).add(listener);
      };
      Deno.removeSignalListener = (signal, listener) => {
        removeSignalListener(signal, listener);
        // One that removes itself as it is called has still heard this signal.
        queueMicrotask(() => listeners[signal]?.delete(listener));
      };
      return (signal) => Boolean(listeners[signal]?.size);
    },
    // The first `setTimeout` loads Node's timers, which takes a fifth of a whole call.
    later: (milliseconds, action) =>
      void Promise.resolve(Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds || 1).value)
        .then(action),

    builtIn: <Module>(name: string) => process.getBuiltinModule(name) as Module,
    canRequireModules: () => true,
    hooksReachRequire: () => false,
    resolve(specifier) {
      try {
        return import.meta.resolve(specifier);
      } catch {
        return undefined;
      }
    },
  };
}
