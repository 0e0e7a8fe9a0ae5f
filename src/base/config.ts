// The public types of the library's options.

/** The values of a command line, converted, under their parameters' names. */
// deno-lint-ignore no-explicit-any
export type Args = Record<string, any>;

/**
 * What a `stdin` or `before` hook returns: the new arguments, JSON text for them, or nothing to keep them as the hook
 * left them.
 */
export type HookResult = Args | string | void;

/**
 * Functions that run around a command, in this order: `stdin`, the global `before`, the command's `before`, the
 * command, the command's `after`, the global `after`. Each may be async.
 *
 * `positionals` holds the words before `--` that are not options, and `afterDashes` the words after it.
 */
export interface Hooks {
  /** Receives standard input as text. Skipped when that is a terminal or empty. */
  stdin?: (
    text: string,
    args: Args,
    positionals: string[],
    afterDashes: string[] | undefined,
  ) => HookResult | PromiseLike<HookResult>;
  /** Checks or changes the arguments before the call. */
  before?: (
    args: Args,
    positionals: string[],
    afterDashes: string[] | undefined,
  ) => HookResult | PromiseLike<HookResult>;
  /**
   * Returns what to print in place of the result. It is called as `after(result, args, positionals, afterDashes)`,
   * and is typed loosely so that `JSON.stringify` fits.
   */
  // deno-lint-ignore no-explicit-any
  after?: (result: any, args: any, positionals: any, afterDashes: any) => unknown;
}

/** Adds to what the source says about one option. */
export interface OptionConfig {
  /** The parameter's name. A name that no parameter has declares an option that only the hooks see. */
  name: string;
  /** Shown in help. */
  description?: string;
  /** Shown in help, and enforced when `validateRequiredParameters` is `true`. */
  required?: boolean;
  /** `String`, `Number`, `Boolean`, `Array`, `Object` or `Count`, in any letter case. Any other word is a label. */
  type?: string;
  /** Other names, usually of one letter. */
  alias?: string | string[];
  /** An environment variable to fall back on. */
  env?: string;
  /** Its value and its default are never shown. If it is required and missing, a terminal asks for it. */
  secret?: boolean;
}

/** Adds to, or replaces, what the source says about one command. */
export interface CommandConfig {
  /** Renames the command. */
  name?: string;
  /** Shown in help. */
  description?: string;
  /** Other names for the command. */
  alias?: string | string[];
  /** A question to ask before the call, unless `--yes` is given. `{name}` stands for the value of an option. */
  confirm?: string;
  /** Settings for its options. */
  options?: OptionConfig[];
  /** Hooks for this command alone. */
  pipe?: Hooks;
  /** Replaces the function. */
  // deno-lint-ignore no-explicit-any
  action?: (...args: any[]) => unknown;
  /** What `--version` prints for this command. */
  version?: string;
  /** A constant to print in place of calling a function. */
  value?: unknown;
  /** Sub-commands, each with a `name` and an `action`. */
  commands?: CommandConfig[];
}

/** The options of {@linkcode magicli}. */
export interface MagicliOptions {
  /** The module to expose: a path, URL or specifier. A relative path starts at the main script. */
  modulePath?: string | URL;
  /** Exports that are already imported. With `modulePath` too, that file supplies the types. */
  module?: object;
  /** A file whose exports supply parameters of the same name, such as `db`. A relative path starts at the main script. */
  with?: string | URL;
  /** The program's name, in place of the package's. */
  name?: string;
  /** The program's description, in place of the package's. */
  description?: string;
  /** Settings by command name. The root command's key is `default`, or the package's full name. */
  commands?: Record<string, CommandConfig>;
  /** Hooks for every command. */
  pipe?: Hooks;
  /** Which properties become commands. The default is `"enumerable"`. */
  enumerability?: "enumerable" | "nonenumerable" | "all";
  /** Joins the path of a nested function into its command name. The default is `"-"`. */
  subcommandDelimiter?: string;
  /**
   * `true` also enforces `required` in `commands`, and prints help when an option is missing. `false` requires
   * nothing. Left out, only TypeScript's required parameters are required.
   */
  validateRequiredParameters?: boolean;
  /** Passes unknown options on as further arguments instead of refusing them. The default is `false`. */
  allowUnknownOptions?: boolean;
  /** `option` replaces `--help` and `-h` (`false` removes them); `stripAnsi` turns colour off. */
  help?: { option?: string | false; stripAnsi?: boolean };
  /** `option` replaces `--version` (`false` removes it); `value` is the version to print. */
  version?: { option?: string | false; value?: string };
}

/**
 * Where {@linkcode run} writes: a web stream, an object with `writeSync` such as a Deno file, or an object with `write`
 * such as a Node stream. `write` receives text as strings, and raw results as bytes.
 */
export type Writer =
  | WritableStream<Uint8Array>
  | { writeSync(bytes: Uint8Array): number }
  | { write(chunk: string | Uint8Array): unknown };

/** The options of {@linkcode run}: those of {@linkcode magicli}, and stand-ins for the process. */
export interface RunOptions extends MagicliOptions {
  /** The words of the command line. The default is the process's. */
  args?: readonly string[];
  /** Standard input, whole or as a stream. The default is the process's. */
  stdin?: string | Uint8Array | ReadableStream<Uint8Array | string> | AsyncIterable<Uint8Array | string>;
  /** Receives results and help. The default is the process's. */
  stdout?: Writer;
  /** Receives errors. The default is the process's. */
  stderr?: Writer;
}
