// A command as plain data. Parsing, help, schemas and completion all work from this.
import type { FunctionInfo, Parameter, Provider, Returned } from "./signature.ts";
import {
  type Default,
  isErrorFirst,
  isFunction,
  isSignal,
  isUntyped,
  type Json,
  type Notes,
  type Type,
} from "./type.ts";

/** What magicli passes for a parameter that no shell could give. */
export type Supplied = "callback" | "signal" | "progress" | "wired";

export interface Option extends Notes {
  name: string;
  /** The spelling that help and messages use, where that is not its name. */
  shownName?: string;
  /** Spellings that are accepted but not shown. */
  otherNames?: string[];
  type: Type;
  /** What help shows in place of the type. */
  label?: string;
  /** A value that does not fit the type is refused. Otherwise the type only steers. */
  enforced: boolean;
  /** So is one that does not fit a type in the user's own JSDoc, though such a type requires nothing. */
  isHeldToComment?: boolean;
  /** The signature expects a value, though that may not be enforced. It tells overloads apart. */
  expected?: boolean;
  /** Help says that it is required. */
  required?: boolean;
  /** The call is refused without it. */
  demanded?: boolean;
  /** The options' `commands` describes it, so help shows what was written there. */
  configured?: boolean;
  /** It is a rest parameter or a rest element. */
  rest?: boolean;
  /** It takes the words that follow it even after an `=`, as an `Array` did in magicli 0.2.1. */
  greedy?: boolean;
  /** Its value is the number of times that it is given. */
  counted?: boolean;
  /** It is short for one member of another option: `--depth` for `--options.depth`. */
  memberOf?: { option: string; key: string; isGuessed?: boolean };
  /** Only a provider takes it, and not the function itself. */
  isForProvider?: boolean;
  /** It can't be typed. Unless a hook gives it a value, magicli does. */
  supplied?: Supplied;
  /** Its name in the file of `--with`. */
  wired?: string;
}

/** Where the options' values go in a call. */
export type Slot =
  | { kind: "value"; option: string; key?: string; rest?: boolean; needed?: boolean }
  /** An object rest, which collects the unknown options. */
  | { kind: "others"; type: Type; enforced: boolean }
  /**
   * A destructuring pattern. `base` is the default that its given leaves are laid over. `standIn` is as good as leaving
   * it out, and can hold what magicli supplies. `union` is its type, if that is one.
   */
  | {
    kind: "object" | "array";
    parts: (Slot | null)[];
    key?: string;
    optional: boolean;
    base?: Json;
    standIn?: Json;
    union?: Type;
  };

export interface Parser
  extends Required<Pick<Parameter, "parse">>, Pick<Parameter, "parsesRest" | "isParsedByLibrary"> {
  /** Which argument it is about. */
  list: "args" | "constructorArgs";
  index: number;
}

/** One way to call a command: one overload. */
export interface Form {
  options: Option[];
  slots: Slot[];
  /** For an instance method: the arguments of `new`. */
  constructorSlots?: Slot[];
  /** Unknown options are appended to the call, as `allowUnknownOptions` asks. */
  appendsOptions: boolean;
  /** Surplus words are appended to the call, since the function's parameters can't be seen. */
  appendsWords: boolean;
  /** It is not shown, and is tried only when no other form fits. */
  fallback?: boolean;
  /** The parameters that have a schema. */
  parsers?: Parser[];
  /** The providers that run around the call, the outermost first, each with the slots of its arguments. */
  providers?: { provider: Provider; slots: Slot[] }[];
  /** What gives the instance, if a container does. */
  container?: Option;
}

/** A command as a list shows it. */
export interface Listed {
  /** Empty for the root command. */
  name: string;
  /** Its name as help shows it, in a module that has types or doc comments. */
  shownName?: string;
  description?: string;
  deprecated?: string;
  aliases?: string[];
  /** The row stands for this many commands below the name. */
  count?: number;
  /** There are more of them than were counted. */
  isCut?: boolean;
}

export interface Command extends Listed {
  forms: Form[];
  examples: string[];
  /** What its comment says under tags such as `@remarks` and `@throws`. */
  remarks?: string;
  /** The files that the module's `@config` tags name, the weakest first. */
  settingsFiles?: string[];
  /** It has TypeScript types or a doc comment, so help shows more than names. */
  documented: boolean;
  /** It runs, but is not listed. */
  hidden?: boolean;
  /** Its comment says `@readonly`. */
  isReadOnly?: boolean;
  /** The question to ask before it is called. `{name}` stands for the value of an option. */
  confirm?: string;
  asksIf?: FunctionInfo["asksIf"];
  returns?: Returned;
  /** The constant that it prints, as text. */
  value?: string;
}

export interface Listing {
  commands: Listed[];
  /** There are more commands than one listing holds. */
  cut: boolean;
  /** How many rows a page leaves out, so as not to run to thousands of lines. */
  unshown?: number;
}

/** The tool that the commands belong to. */
export interface Product {
  /** Without a package's scope. A bare file has none. */
  name?: string;
  /** What stands in for the name where one is needed. */
  stem: string;
  version?: string;
  description?: string;
}

/** An option as help and messages spell it: `--dry-run`. */
export const flagOf = ({ name, shownName }: Pick<Option, "name" | "shownName">): string => `--${shownName ?? name}`;

export function namesOf({ name, aliases = [], otherNames = [] }: Option): string[] {
  return [name, ...aliases, ...otherNames];
}

/** Where a part of a pattern takes its value from: its key in an object, or its index in an array. */
export function keyOfPart(part: Slot | null, index: number): string {
  const key = part && "key" in part ? part.key : undefined;
  return key || String(index);
}

/** The slots at the ends of the patterns. */
export function leavesOf(slots: readonly (Slot | null)[]): (Slot & { kind: "value" | "others" })[] {
  return slots.filter((slot) => slot !== null).flatMap((slot) => "parts" in slot ? leavesOf(slot.parts) : slot);
}

/** The object rest that takes the unknown options, if there is one. */
export function collectorOf({ slots, constructorSlots = [] }: Form): (Slot & { kind: "others" }) | undefined {
  return leavesOf([...slots, ...constructorSlots]).find((slot) => slot.kind === "others");
}

/** A parameter that takes a function can get one from a hook, but not from a shell. */
export function isTypeable({ type, enforced, supplied }: Option): boolean {
  return !supplied && (!enforced || !isFunction(type));
}

/** Whether a form takes options that it does not name. */
export function isOpenForm(form: Form): boolean {
  return form.appendsOptions || collectorOf(form) !== undefined;
}

/** The forms that help and schemas show. */
export function declaredForms({ forms }: Pick<Command, "forms">): Form[] {
  return forms.filter(({ fallback }) => !fallback || forms.length === 1);
}

/** The parameter that keeps a shell from calling a command, because every overload needs a function for one. */
export function neededFunction({ forms }: Pick<Command, "forms">): Option | undefined {
  const needed = forms.map(({ options }) => options.find(({ demanded, type }) => demanded && isFunction(type)));
  return needed.includes(undefined) ? undefined : needed[0];
}

const DOES_NOTHING =
  /^(?:undefined|null|noop|(?:function\s*)?\([^()]*\)\s*(?:=>\s*)?(?:\{\s*\}|undefined|null|void 0))$/;

/** What magicli passes for a parameter, if anything. One with a default of its own, such as a timeout, keeps that. */
export function suppliedAs(
  name: string | undefined,
  type: Type,
  enforced?: boolean,
  initial?: Default,
): Supplied | undefined {
  if (initial && !DOES_NOTHING.test(initial.text)) return undefined;
  if (enforced && isSignal(type)) return "signal";
  return name === "onProgress" && (isFunction(type) || isUntyped(type)) ? "progress" : undefined;
}

export function isCallback({ type, optional, rest, pattern }: Parameter): boolean {
  return !optional && !rest && !pattern && isErrorFirst(type);
}

/** An object that is as good as leaving a parameter with this default out, if there is one. */
export function standInFor(initial: Default | undefined): Json | undefined {
  if (!initial) return {};
  return initial.isWhole ? initial.value : undefined;
}

/** The arguments of one call. */
export interface Call {
  args: unknown[];
  constructorArgs: unknown[];
  /** Those of each of the form's providers. */
  providerArgs?: unknown[][];
  /** A container's function for the instance of a class. */
  instanceOf?: unknown;
}

/** The slots of all that a call calls: the function, its class's constructor and its providers. */
export const allSlots = ({ slots, constructorSlots = [], providers = [] }: Form): Slot[] => [
  ...slots,
  ...constructorSlots,
  ...providers.flatMap(({ slots }) => slots),
];

/** Whether a value that does not fit an option's type is refused. */
export const isChecked = ({ enforced, isHeldToComment }: Option): boolean => enforced || Boolean(isHeldToComment);
