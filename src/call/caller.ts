// The two sides of a call: where it comes from, and what is called.

import type { Binding } from "../args/matching/binding.ts";
import type { Sources } from "../args/read_inputs.ts";
import type { Missing } from "../args/required.ts";
import type { Call, Command, Form } from "../base/command_model.ts";
import type { Args, Hooks } from "../base/config.ts";
import type { Secrets } from "../base/secrets.ts";
import type { FunctionRef } from "../base/signature.ts";
import type { Eventually } from "../base/thenables.ts";
import type { App } from "../command/app.ts";
import type { Entry } from "../command/entry.ts";
import type { Settings } from "../command/settings.ts";
import type { ExitCodes } from "./exit_codes.ts";

/** A call whose arguments are known to be right. */
export interface Prepared {
  binding: Binding;
  /** The values by name, as the hooks see them. */
  args: Args;
  call: Call;
}

/** Where a call comes from: a command line, a record of `--each`, or an agent. */
export interface Caller {
  app: App;
  sources: Sources;
  /** What a function gets for an `AbortSignal`, and for `onProgress`. Each is asked for only if it is needed. */
  signal(): AbortSignal;
  onProgress(): (done: unknown, total?: unknown) => void;
  /** Asks the question of a `@confirm`, and throws unless the answer is yes. */
  confirm(command: Command, form: Form, args: Args): Promise<void>;
  /** How to name an option that is missing. */
  spell?(missing: Missing): string;
  /** Is the last to be told before the function is called. It may hold the call up, or throw to stop it. */
  beforeCall?(): Eventually<void>;
  /** Reads the result to its end, where that belongs to the call. */
  finish?(result: unknown): unknown;
  exitCodes: ExitCodes;
  /** It is there under `--with`, and runs the providers around a call. */
  around?(prepared: Prepared, caller: Caller, work: (caller: Caller) => unknown): Promise<unknown>;
  /** What the providers around the running call have given, by name. */
  provided?: Map<string, unknown>;
  /** It aborts when nobody waits for the call any more, so that its providers can end. */
  abandoned?: AbortSignal;
  /** Where the secrets go that are this call's alone. */
  secrets?: Secrets;
  /** Is filled in as the call goes, for a caller that must know what may be done again. */
  progress?: Progress;
  /** Tries a step again that has failed. */
  retrying?(step: () => unknown): unknown;
  /** The values are only checked, so no hook runs. */
  isTrial?: boolean;
  /** The call will only be shown. */
  isDry?: boolean;
  /** It makes so many calls that each must be as cheap as can be. */
  isHurried?: boolean;
}

export interface Progress {
  /** A function or a method has succeeded. */
  hasActed?: boolean;
  /** It was a hook or a step that failed, and not the command's own function. */
  hasFailedLate?: boolean;
}

/** The hooks of one command, in the order in which they run. */
export interface HookChain {
  stdin?: Hooks["stdin"];
  before: NonNullable<Hooks["before"]>[];
  after: NonNullable<Hooks["after"]>[];
  /** These run last, after any steps. */
  last: NonNullable<Hooks["after"]>[];
}

export interface KnownClass {
  value: new (...args: unknown[]) => object;
  /** It leads to the declaration of the constructor. */
  ref: FunctionRef;
}

/** What is called. */
export interface Callee {
  entry: Entry;
  command: Command;
  hooks: HookChain;
  /** Takes the result through the steps of the line. */
  follow?(result: unknown, caller: Caller): Promise<unknown>;
  /** For a step: another one follows it. */
  isFollowed?: boolean;
  /** For a step: the class of the object that it is a method of. */
  ownClass?: KnownClass;
}

export const NO_HOOKS: HookChain = { before: [], after: [], last: [] };

export function hooksAround({ config }: Entry, { pipe }: Settings, readsStdin: boolean): HookChain {
  return {
    stdin: readsStdin ? config.pipe?.stdin ?? pipe.stdin : undefined,
    before: [pipe.before, config.pipe?.before].filter((hook) => hook !== undefined),
    after: config.pipe?.after ? [config.pipe.after] : [],
    last: pipe.after ? [pipe.after] : [],
  };
}
