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
}

export interface FunctionInfo extends Summary {
  overloads: Signature[];
  /** For an instance method: the overloads of its class's constructor. */
  constructors?: Signature[];
  examples?: string[];
  /** It has TypeScript types or a doc comment, so help shows more than names. */
  documented?: boolean;
}

/** A running function, as the source reader needs to know it. */
export interface FunctionRef {
  /** The keys that lead to it from the module's exports. */
  path: string[];
  /** What `toString()` gives. */
  text: string;
  /** For an instance method: the text of its class, then of the classes that it extends. */
  classes?: string[];
}

/** Whether a function's text is that of a native or bound one, which shows no parameters. */
export function isNativeText(text: string): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(text.slice(-40));
}
