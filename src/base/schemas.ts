// A schema of zod's, valibot's or another library's, as far as magicli knows one: by the Standard Schema interface.
import { isHolder } from "./objects.ts";
import { firstFew } from "./text.ts";
import type { Eventually } from "./thenables.ts";

export interface Issue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[];
}

export interface Validated {
  value?: unknown;
  issues?: readonly Issue[];
}

export interface StandardSchema {
  "~standard": {
    validate(value: unknown): Validated | Promise<Validated>;
    jsonSchema?: Record<"input" | "output", (options: object) => unknown>;
  };
}

/** Where something is exported, so that it can be had at run time. */
export interface ExportPlace {
  /** The file that exports it, relative to the target. It is missing if that is the target itself. */
  file?: string;
  /** The target does not load that file by itself. */
  isUnloaded?: boolean;
  /** The keys that lead to it from the file's exports. */
  path: string[];
}

/** What comments say of a schema's members, by their dotted names. */
type MemberComments = Record<string, { description?: string; env?: string; secret?: boolean }>;

/** Where the schema is that a type is inferred from. */
export interface SchemaPlace extends ExportPlace {
  /** Whether the type is the one that the schema takes, the one that it gives, or a class with class-validator's checks. */
  side: "input" | "output" | "class";
  /** The comments in its own source. */
  comments?: MemberComments;
}

/** A schema that stands for a parameter's value, or for a part of it. */
export interface SchemaUse {
  /** The function's `@param` tags. */
  comments?: MemberComments;
  /** The keys that lead to that part. `null` stands for each item of a list. */
  at: (string | number | null)[];
  places: SchemaPlace[];
  /** In an intersection: the members that are declared beside the schema's. */
  others?: string[];
  /** The source says that it may be left out, or be `null`, whatever the schema says. */
  isOptional?: boolean;
  isNullable?: boolean;
}

export type Path = (string | number)[];

/** Runs the schemas of a parameter. Without issues, the value is what the function is to get. */
export type Parse = (value: unknown) => Eventually<Validated>;

/** A procedure's library has rejected its input. */
export class RejectedInput extends Error {
  constructor(readonly issues: readonly Issue[]) {
    super("The input is rejected.");
  }
}

/** JSON Schema's words for them. */
export interface Limits {
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  format?: string;
  pattern?: string;
  /** The flags of the pattern, for which JSON Schema has no word. */
  flags?: string;
  type?: "integer";
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return isHolder(value) && typeof Object(value["~standard"]).validate === "function";
}

export function pathOf({ path = [] }: Issue): Path {
  const keys = Array.from(path, (step) => typeof step === "object" ? step?.key : step);
  return keys.map((key) => typeof key === "number" ? key : String(key));
}

/** `.a[0].b` */
export function pathText(path: Path): string {
  return path.map((key) => typeof key === "number" ? `[${key}]` : `.${key}`).join("");
}

const MOST_ISSUES = 20;

export const firstIssues = (lines: string[]): string[] =>
  firstFew(lines, MOST_ISSUES, (count) => `There are ${count} more issues.`);
