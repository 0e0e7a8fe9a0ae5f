// An entry of the catalog, and the kinds of thing that one can stand for. Each kind knows how to describe and call itself.

import { remembering } from "../base/collections.ts";
import type { Call } from "../base/command_model.ts";
import type { CommandConfig } from "../base/config.ts";
import type { Module } from "../base/module.ts";
import { type FunctionInfo, type FunctionRef, type Hop, INSTANCE, RESULT } from "../base/signature.ts";
import { andThen } from "../base/thenables.ts";
import { type Export, isConstructed, refOf } from "./exports.ts";
import { descriptionOfProcedure, libraryOf } from "./procedures/recognize.ts";
import { type AnyFunction, sourceTextOf } from "./reflect.ts";

/** A command, a group of commands or a value, before its signature is read. */
export interface Entry {
  name: string;
  kind: Kind;
  config: CommandConfig;
  /** Missing for a sub-command that only `commands` declares. */
  node?: Export;
}

/** How a function is called on its `this`. */
export type Apply = (fn: AnyFunction, self: unknown, args: unknown[]) => unknown;

export interface Kind {
  /** Its name alone is a command. A class, a group or a value is called only where a line goes on from it. */
  isCommand: boolean;
  /** The way from its declaration to that of what calling it gives. */
  hopsToResult: Hop[];
  /** Where to look for its signature. */
  ref(entry: Entry): FunctionRef;
  /** Adds what only the running value knows to what the source says. */
  describe?(entry: Entry, info: FunctionInfo, module: Module): Promise<FunctionInfo>;
  /** The same for a list of commands. */
  summarize?(entry: Entry): string | undefined;
  call(entry: Entry, call: Call, apply: Apply): unknown;
}

const refInSource = ({ node }: Entry): FunctionRef => refOf(node!);
const refOutsideSource = (name: string, text: string): FunctionRef => ({ path: [name], isOutsideSource: true, text });
const functionOf = ({ node }: Entry): AnyFunction => node!.value as unknown as AnyFunction;

const FUNCTION: Kind = {
  isCommand: true,
  hopsToResult: [RESULT],
  ref: refInSource,
  call: (entry, { args }, apply) => apply(functionOf(entry), entry.node!.holder, args),
};

const METHOD: Kind = {
  ...FUNCTION,
  call(entry, { args, constructorArgs, instanceOf }, apply): unknown {
    const type = entry.node!.holder as unknown as AnyFunction;
    // A container may give an instance of another class, or one that it has wrapped.
    const onInstance = (self: unknown): unknown => apply(Object(self)[entry.node!.keys.at(-1)!], self, args);
    if (instanceOf) return andThen((instanceOf as AnyFunction)(type), onInstance);
    return apply(functionOf(entry), Reflect.construct(type, constructorArgs), args);
  },
};

const CLASS: Kind = {
  isCommand: false,
  hopsToResult: [INSTANCE],
  ref: refInSource,
  call: (entry, { args, instanceOf }) =>
    instanceOf ? (instanceOf as AnyFunction)(functionOf(entry)) : Reflect.construct(functionOf(entry), args),
};

const VALUE: Kind = { isCommand: false, hopsToResult: [], ref: refInSource, call: ({ node }) => node!.value };

const adapters = remembering((_: void) => import("./procedures/adapters.ts"));

const PROCEDURE: Kind = {
  ...FUNCTION,
  describe: async ({ node }, info, module) => await (await adapters()).describeProcedure(node!, info, module),
  summarize: ({ node }) => descriptionOfProcedure(node!.value),
  call: async ({ node }, { args }) => await (await adapters()).callProcedure(node!, args),
};

/** The `action` of the option `commands`. */
const ACTION: Kind = {
  ...FUNCTION,
  ref: ({ name, config }) => refOutsideSource(name, sourceTextOf(config.action)),
  call: ({ node, config }, { args }, apply) =>
    apply(config.action!, node?.isInstanceMethod ? undefined : node?.holder, args),
};

/** The `value` of the option `commands`. */
const CONSTANT: Kind = {
  isCommand: true,
  hopsToResult: [],
  ref: ({ name }) => refOutsideSource(name, "() => {}"),
  call: ({ config }) => config.value,
};

/** A group that only the option `commands` declares. */
const DECLARED_GROUP: Kind = { ...CONSTANT, isCommand: false };

function kindOf(config: CommandConfig, node: Export | undefined): Kind {
  if (config.value !== undefined) return CONSTANT;
  if (config.action) return ACTION;
  if (!node) return DECLARED_GROUP;
  if (libraryOf(node.value)) return PROCEDURE;
  if (typeof node.value !== "function") return VALUE;
  if (isConstructed(node)) return CLASS;
  return node.isInstanceMethod ? METHOD : FUNCTION;
}

export function toEntry(name: string, node: Export | undefined, config: CommandConfig = {}): Entry {
  return { name, kind: kindOf(config, node), config, node };
}

/** The same function, to be called with `new` or without. */
export function calledWithNew({ name, node, config }: Entry, constructs: boolean): Entry {
  return toEntry(name, { ...node!, constructs }, config);
}

export const isRunnable = ({ kind }: Entry): boolean => kind.isCommand;

export const signatureRef = (entry: Entry): FunctionRef => entry.kind.ref(entry);
