// The Deno side of the seam. Only `builtIn` and `trapExit` start Node compatibility.
import { orNothing, SIGNAL_STATUSES } from "../../base/errors.ts";
import type { FileSystem, InspectOptions, Runtime, Writable } from "../interface.ts";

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

/** The user's own listeners may come after this one, so what they say is waited for. */
function onUncaught(listener: (error: unknown) => void): void {
  const hear = (event: Event, error: unknown, eventsOfNode: string[]): void => {
    if (event.defaultPrevented || eventsOfNode.some((name) => process.listenerCount(name) > 0)) return;
    let isHandled = false;
    event.preventDefault();
    event.preventDefault = () => isHandled = true;
    queueMicrotask(() => {
      if (!isHandled) listener(error);
    });
  };
  addEventListener("error", (event) => hear(event, event.error, ["uncaughtException"]));
  addEventListener(
    "unhandledrejection",
    (event) => hear(event, event.reason, ["uncaughtException", "unhandledRejection"]),
  );
}

function inspect(value: unknown, { isWhole, isOneLine, ...options }: InspectOptions = {}): string {
  return Deno.inspect(value, {
    ...options,
    ...(isWhole && { depth: Infinity, iterableLimit: Infinity, strAbbreviateSize: Infinity }),
    ...(isOneLine && { breakLength: Infinity, compact: true }),
  });
}

/** It keeps the original functions, so that magicli's own listeners are not taken for the user's. */
function signalFunctions(): Pick<Runtime, "onSignal" | "watchSignalListeners"> {
  const { addSignalListener, removeSignalListener } = Deno;
  return {
    onSignal(signal, listener) {
      if (Deno.build.os === "windows" && signal !== "SIGINT") return () => {};
      addSignalListener(signal, listener);
      return () => removeSignalListener(signal, listener);
    },
    watchSignalListeners() {
      const listeners: Record<string, Set<unknown>> = {};
      Deno.addSignalListener = (signal, listener) => {
        addSignalListener(signal, listener);
        listeners[signal] ??= new Set();
        listeners[signal].add(listener);
      };
      Deno.removeSignalListener = (signal, listener) => {
        removeSignalListener(signal, listener);
        // One that removes itself as it is called has still heard this signal.
        queueMicrotask(() => listeners[signal]?.delete(listener));
      };
      return (signal) => Boolean(listeners[signal]?.size);
    },
  };
}

/** The first `setTimeout` loads Node's timers, which takes a fifth of a whole call. So this waits in another way. */
function later(milliseconds: number, action: () => void): void {
  const { value } = Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds || 1);
  Promise.resolve(value).then(action);
}

export function denoRuntime(): Runtime {
  const { exit } = Deno;
  let hiddenArgs: string[] | undefined;
  return {
    name: "deno",
    isBun: false,
    os: Deno.build.os,
    isCompiled: Deno.build.standalone,
    args: () => hiddenArgs ?? Deno.args,
    // `process.argv` is made from these, when it is first asked for.
    hideArgs: () => void (hiddenArgs ??= Deno.args.splice(0)),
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
    blockers: () => [
      [Deno.Command.prototype, "spawn"],
      [Deno.Command.prototype, "output"],
      [Deno.Command.prototype, "outputSync"],
      [Deno.stdin, "readSync"],
    ],
    columns: () => orNothing(() => Deno.consoleSize().columns) ?? 0,
    noColor: () => Deno.noColor,
    inspect,

    get exitCode() {
      return Deno.exitCode;
    },
    set exitCode(status) {
      Deno.exitCode = status;
    },
    exit: (status) => exit(status),
    endBy: (signal) => exit(SIGNAL_STATUSES[signal]),
    trapExit(trap) {
      const trapped = (status?: number | string | null): never => trap(Number(status ?? Deno.exitCode));
      Deno.exit = trapped;
      process.exit = trapped;
    },
    onIdle: (listener) => listen("beforeunload", (event) => event.defaultPrevented || listener()),
    onExit: (listener) => listen("unload", listener),
    onUncaught,
    ...signalFunctions(),
    later,

    builtIn: <Module>(name: string) => process.getBuiltinModule(name) as Module,
    canRequireModules: () => true,
    hooksReachRequire: () => false,
    resolve: (specifier) => orNothing(() => import.meta.resolve(specifier)),
  };
}
