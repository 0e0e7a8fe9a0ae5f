// What is known about a function, as plain data that can be cached.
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
  /** What the running function, or another declaration of it, calls this parameter. */
  otherNames?: string[];
  /** Part of its type takes a checker to work out. */
  isDoubtful?: boolean;
}

export interface Signature {
  parameters: Parameter[];
  /** It takes arguments that it does not name. */
  opaque?: boolean;
  /** The running function's own parameters, for names that its declared signatures don't have. */
  fallback?: boolean;
}

/** What a list of commands shows of a function. */
export interface Summary {
  description?: string;
  deprecated?: string;
  /** It runs, but is not listed. */
  hidden?: boolean;
  /** It is `private` or `protected`, so it is no command. */
  private?: boolean;
  /** Its package has declarations, and they leave it out. */
  isUndeclared?: boolean;
}

export interface FunctionInfo extends Summary {
  overloads: Signature[];
  /** For an instance method: the overloads of its class's constructor. */
  constructors?: Signature[];
  examples?: string[];
  isReadOnly?: boolean;
  /** It has TypeScript types or a doc comment, so help shows more than names. */
  documented?: boolean;
}

/** In the steps of a `FunctionRef`: the result of calling what came before, and the instance that `new` makes of it. */
export const RESULT = "\0result";
export const INSTANCE = "\0instance";

/** A running function, as the source reader needs to know it. */
export interface FunctionRef {
  /** The keys that lead to it from the module's exports. */
  path: string[];
  /** The way on from there, for a member of a result. */
  steps?: string[];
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
  /** In the order of the source, each with the index of the function that was asked about. */
  functions: (Summary & { index: number })[];
}

/** Where signatures come from: a module's source, or a built tool's table. */
export interface Signatures {
  /** Everything about some functions. */
  functions(refs: FunctionRef[]): Promise<FunctionInfo[]>;
  /** What a list of them shows, which is much less work. Only for a long list does it look for `isUndeclared`. */
  outline(refs: FunctionRef[], isLong?: boolean): Promise<Outline>;
}

/** What a value offers to a step. The numbers are indexes into a table of these, since types refer to each other. */
export interface Shape {
  overloads?: Signature[];
  /** By name; or by `RESULT` and `INSTANCE`. A private member is `null`. */
  onward: [name: string, shape: number | null][];
}

export interface Results {
  /** The shape of each function that was asked about. */
  roots: (number | undefined)[];
  shapes: Shape[];
}
