// A schema of zod's, valibot's or another library's, as far as magicli knows one: by the Standard Schema interface.
import { isHolder } from "./objects.ts";
import { firstFew } from "./text.ts";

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

/** Where the schema is that a parameter's type is inferred from. */
export interface SchemaPlace {
  /** The file that exports it, relative to the target. It is missing if that is the target itself. */
  file?: string;
  /** The keys that lead to it from the file's exports. */
  path: string[];
  /** Whether the parameter has the type that the schema takes, or the one that it gives. */
  side: "input" | "output";
}

export type Path = (string | number)[];

/** What a parameter's schema makes of its value. */
export interface Verdict {
  issues: { path: Path; message: string }[];
  /** The members that are not given, with the values that they are to get. */
  defaults: { path: Path; value: unknown }[];
}

export type Judge = (value: unknown) => Promise<Verdict>;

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
