// What is known about a function, as plain data that can be cached.
import { take } from "./collections.ts";
import type { ExportPlace, Parse, SchemaUse } from "./schemas.ts";
import type { Notes, Type } from "./type.ts";

export interface Parameter extends Notes {
  /** The variable that it binds. A destructuring pattern has `parts` instead. */
  name?: string;
  /** Its property, when it is part of an object pattern. */
  key?: string;
  pattern?: "object" | "array";
  /** `null` is a hole. */
  parts?: (Parameter | null)[];
  rest?: boolean;
  optional: boolean;
  type: Type;
  /** The type is only a guess from the default value, or there is none. */
  inferred?: boolean;
  /** A compiler held the code to this type, so values that don't fit are refused. */
  enforced?: boolean;
  /** The type is from a comment in the user's own code, so a value that is given must fit it. */
  isHeldToComment?: boolean;
  /** What the running function, or another declaration of it, calls this parameter. */
  otherNames?: string[];
  /** Part of its type takes a checker to work out. */
  isDoubtful?: boolean;
  schemas?: SchemaUse[];
  /** It is added once those schemas have been reached in the running module, and is never cached. */
  parse?: Parse;
  /** `parse` takes the list of this argument and all that follow. */
  parsesRest?: boolean;
  /** A procedure's library runs the schema itself, so `parse` is only for a check beforehand. */
  isParsedByLibrary?: boolean;
  /** It is a member of a schema's input, so nothing is supplied for it. */
  isInput?: boolean;
  /** What `--with` is to supply for it, where that is not its name. */
  wired?: string;
  /** For a constructor's parameter: the class that it is an instance of, and the parameters of that one's constructor. */
  madeOf?: { place: ExportPlace; parameters: Parameter[] };
}

export interface Signature {
  parameters: Parameter[];
  /** It takes arguments that it does not name. */
  opaque?: boolean;
  /** The running function's own parameters, for names that its declared signatures don't have. */
  fallback?: boolean;
}

export const OPAQUE: Signature = { parameters: [], opaque: true };

/** What a list of commands shows of a function. */
export interface Summary {
  description?: string;
  deprecated?: string;
  /** Its other names, from `@alias`. */
  aliases?: string[];
  /** It runs, but is not listed. */
  hidden?: boolean;
  /** It is `private` or `protected`, so it is no command. */
  private?: boolean;
  /** Its package has declarations, and they leave it out. */
  isUndeclared?: boolean;
}

/** What a call gives, as help shows it. */
export interface Returned {
  /** As it is written in the source. */
  type?: string;
  description?: string;
  /** The first few of its methods. */
  methods: { name: string; description?: string }[];
  hasMore?: boolean;
  /** The keys of the record that it is declared to be, or with `isList`, of the records in it. */
  record?: { keys: string[]; isList: boolean };
  /** The result can itself be called. */
  isFunction?: boolean;
}

const MOST_METHODS = 8;

/** The others are never asked for. */
export function firstMethods(all: Iterable<Returned["methods"][number]>): Pick<Returned, "methods" | "hasMore"> {
  const methods = take(all, MOST_METHODS + 1);
  return { methods: methods.slice(0, MOST_METHODS), hasMore: methods.length > MOST_METHODS || undefined };
}

/** A function of the `--with` file that runs around a call, and gives it something through `use`. */
export interface Provider {
  name: string;
  /** It is there if the provider gives several names from one object. */
  gives?: string[];
  /** It lasts for the run or the server. */
  isOnce?: boolean;
  /** They lack the last one, `use`. */
  parameters: Parameter[];
  run(...args: unknown[]): unknown;
}

/** What a function gets from the `--with` file. */
export interface Needs {
  /** All that the file can supply. */
  names: readonly string[];
  /** Those that run around the call, the outermost first. */
  providers: Provider[];
  /** A container gives the instance. */
  usesContainer: boolean;
}

export interface FunctionInfo extends Summary {
  overloads: Signature[];
  /** For an instance method: the overloads of its class's constructor. */
  constructors?: Signature[];
  examples?: string[];
  /** What its comment says under tags such as `@remarks` and `@throws`. */
  remarks?: string;
  settingsFiles?: Outline["settingsFiles"];
  isReadOnly?: boolean;
  /** The question of its `@confirm` tag. */
  confirm?: string;
  /** The question is asked only where this says so of a call's arguments. It is never cached. */
  asksIf?(args: unknown[]): unknown;
  /** What its tags say of it as a provider of `--with`. */
  providing?: { isOnce: boolean; isAlways: boolean; names?: string[] };
  /** It is there under `--with`, and is never cached. */
  wiring?: Needs;
  /** The keys whose `.default(…)` is a constant in the source, so that asking a schema for it runs nothing. */
  fixedDefaults?: string[];
  /** For a procedure: the comments on the members of its input, by their dotted names. */
  inputComments?: Record<string, Notes>;
  /** It is a class that only its own code may construct. */
  hasPrivateConstructor?: boolean;
  /** It is read only when it is asked for. */
  returns?: Returned;
  /** It has TypeScript types or a doc comment, so help shows more than names. */
  documented?: boolean;
}

/** One move from a value to another: to a member by its name, to the result of calling it, or to its instance. */
export type Hop = string | { to: "result" | "instance" };

export const RESULT: Hop = { to: "result" };
export const INSTANCE: Hop = { to: "instance" };

/** The text of a function that is known only by its declaration, because nothing has been called to get at it. */
export const UNSEEN_TEXT = "function () { [native code] }";

/** A running function, as the source reader needs to know it. */
export interface FunctionRef {
  /** The keys that lead to it from the module's exports. */
  path: string[];
  /** The way on from there, for a member of a result. */
  steps?: Hop[];
  /** It comes from the option `commands` or from a hook, so its path is only a name, which the source does not have. */
  isOutsideSource?: boolean;
  /** The names that `--with` supplies, whose types are not read. */
  supplied?: readonly string[];
  /** One of its schemas can't say what it takes, so the checker is to. */
  asksChecker?: boolean;
  /** It is an object that holds a schema and a handler. */
  isProcedure?: boolean;
  /** It is a class, and its constructor is asked about. */
  constructs?: boolean;
  /** What `toString()` gives. It is empty for a value that is no function. */
  text: string;
  /** For an instance method or a constructor: the text of its class, then of the classes that it extends. */
  classes?: string[];
  /** The same, where the steps end at a class. */
  stepClasses?: string[];
}

export interface Outline {
  /** From the `@module` comment. */
  description?: string;
  examples?: string[];
  /** The paths of its `@config` tags, as they are written. */
  settingsFiles?: string[];
  /** In the order of the source, each with the index of the function that was asked about. */
  functions: (Summary & { index: number })[];
  /** The module has types or doc comments. */
  isDocumented?: boolean;
}

/** A "quick" reading does without the checker. One "with results" also says what each function returns. */
export type Detail = "quick" | "with results";

/** Where signatures come from: a module's source, or a built tool's table. */
export interface Signatures {
  /** Everything about some functions. */
  functions(refs: FunctionRef[], detail?: Detail): Promise<FunctionInfo[]>;
  /** What a list of them shows, which is much less work. Only for a long list does it look for `isUndeclared`. */
  outline(refs: FunctionRef[], isLong?: boolean): Promise<Outline>;
  /** Keeps the outcome of some work for as long as the module's file, and all that the work read, stay the same. */
  remember?<T>(question: unknown, work: () => Promise<T>): Promise<T>;
}

/** What a value offers to a step. The numbers are indexes into a table of these, since types refer to each other. */
export interface Shape {
  overloads?: Signature[];
  description?: string;
  confirm?: string;
  /** A private member is `null`. */
  onward: [hop: Hop, shape: number | null][];
}

export interface Results {
  /** The shape of each function that was asked about. */
  roots: (number | undefined)[];
  shapes: Shape[];
}

export const parametersOf = ({ overloads, constructors = [] }: FunctionInfo): Parameter[] =>
  [...overloads, ...constructors].flatMap(({ parameters }) => parameters);

export const hasSchemas = (info: FunctionInfo): boolean => parametersOf(info).some(({ schemas }) => schemas);

/** The exports that some parameters need at run time: their schemas, and the classes that are made for them. */
export function placesIn(parameters: Parameter[]): ExportPlace[] {
  return parameters.flatMap(({ schemas = [], madeOf }) => [
    ...schemas.flatMap(({ places }) => places),
    ...madeOf ? [madeOf.place, ...placesIn(madeOf.parameters)] : [],
  ]);
}

/** The name under which the file of `--with` supplies a container's function for the instance of a class. */
export const CONTAINER = "instanceOf";
