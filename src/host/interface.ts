// Everything that magicli asks of a JavaScript runtime. Paths here are the platform's own, and failures are thrown.

export type Permission =
  | { name: "read" | "write"; path?: string }
  | { name: "env"; variable?: string }
  | { name: "import"; host?: string }
  | { name: "run" | "ffi" | "net" | "sys" };

export type Signal = "SIGINT" | "SIGTERM" | "SIGHUP";

export interface FileInfo {
  isFile: boolean;
  isDirectory: boolean;
  size: number;
  mtime: Date | null;
  ctime: Date | null;
}

export interface Readable {
  /** The number of bytes that were read, or `null` at the end. */
  read(buffer: Uint8Array): Promise<number | null>;
  readSync(buffer: Uint8Array): number | null;
  isTerminal(): boolean;
}

export interface Writable {
  /** It is there once the stream has been moved from its usual one. */
  descriptor?: number;
  write(bytes: Uint8Array): Promise<number>;
  writeSync(bytes: Uint8Array): number;
  isTerminal(): boolean;
}

export interface FileSystem {
  readText(path: string): string;
  readBytes(path: string): Uint8Array;
  open(path: string): Readable & { close(): void };
  stat(path: string): FileInfo;
  realPath(path: string): string;
  list(path: string): string[];
  write(path: string, content: string | Uint8Array, mode?: number): void;
  /** Also makes the folders above it. */
  makeFolder(path: string, mode?: number): void;
  makeTemporaryFolder(): string;
  rename(from: string, to: string): void;
  /** A file, or a folder with all that is in it. */
  remove(path: string): void;
}

export interface InspectOptions {
  colors?: boolean;
  depth?: number;
  /** No list or text is cut short. */
  isWhole?: boolean;
  isOneLine?: boolean;
}

export type StreamName = "stdout" | "stderr";

/** A method through which the user's code writes text or bytes to a standard stream. */
export interface Outlet {
  holder: object;
  method: string;
  stream: StreamName;
  /** What it returns, and calls, once everything is written. */
  settle(args: unknown[]): unknown;
}

export type Cancel = () => void;

export interface Runtime {
  /** Bun counts as `node`. */
  name: "deno" | "node";
  isBun: boolean;
  os: string;
  /** This is the output of `deno compile`. */
  isCompiled: boolean;
  args(): string[];
  /** From now on, the user's code finds no arguments in the process. `args` still gives them. */
  hideArgs(): void;
  /** The URL of the script that was started. */
  mainModule(): string;
  execPath(): string;
  cwd(): string;
  getEnv(variable: string): string | undefined;
  allEnv(): Record<string, string>;
  setEnv(variable: string, value: string): void;
  isAllowed(permission: Permission): boolean;
  files: FileSystem;

  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  /** From now on, nothing that the user's code writes to the standard streams waits in a queue. */
  keepWritesInOrder(): void;
  /** Resolves once what is still queued has been written. */
  drained(): Promise<void>;
  /** The ways to write, apart from `console`. */
  outlets(): Outlet[];
  /** The runtime's own methods, beyond Node's, that start a program or hold this one up. */
  blockers(): [holder: object, method: string][];
  /** The terminal's width, or 0. */
  columns(): number;
  noColor(): boolean;
  inspect(value: unknown, options?: InspectOptions): string;

  exitCode: number;
  exit(status?: number): never;
  /** Ends the process at once, with the status that stands for the signal. */
  endBy(signal: Signal): void;
  /** Replaces the function with which the user's code ends the process. */
  trapExit(trap: (status: number) => never): void;
  /** Nothing is left that could keep the process alive. */
  onIdle(listener: () => void): Cancel;
  onExit(listener: () => void): Cancel;
  /** An error or a rejection is about to end the process. The runtime then neither prints it nor ends. */
  onUncaught(listener: (error: unknown) => void): void;
  onSignal(signal: Signal, listener: () => void): Cancel;
  /** Starts to watch, and gives a test of whether the user's code listens for a signal. */
  watchSignalListeners(): (signal: Signal) => boolean;
  /** A timer that does not keep the process alive. */
  later(milliseconds: number, action: () => void): void;

  /** A `node:` module. Under Deno, the first one starts Node compatibility, which is slow. */
  builtIn<Module>(name: string): Module;
  /** Whether `require` can load an ES module. */
  canRequireModules(): boolean;
  /** Whether the hooks of `import` are asked about such a module, and about what that imports. */
  hooksReachRequire(): boolean;
  /** The URL that importing a specifier would load, if that is known without a download. */
  resolve(specifier: string): string | undefined;
}
