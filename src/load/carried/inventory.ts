// The formats in which a built tool carries files. A place is a file's URL relative to the folder that they unpack into.

/** What the tool knows of them before it has unpacked anything. */
export interface Carried {
  id: string;
  /** It is there if the project's own code is carried: the script that calls `magicli()`, and the module. */
  project?: { script?: string; module?: string; schemas: string[][] };
  /** Places that had no file at the build, each with the path from the tool's folder where one may be now. */
  beside: [place: string, path: string][];
  /** The platform that its native addons are for. */
  platform?: string;
}

/** The names that each folder must have, by the folder's place. */
export type Contents = [folder: string, names: string[]][];

/** A place that ends in a slash is an empty folder. */
export type CarriedFile = [place: string, size: number, isExecutable: boolean];

/** What the loader would have worked out from the project's settings, had it a compiler. */
export interface Inventory {
  entry: string;
  /** By question and place. The imports in an answer have places for URLs. */
  answers: Record<string, unknown>;
  /** Where each `require` and `import()` of a written-out name leads, by the caller's place and that name. */
  links: Record<string, string | undefined>;
  env?: Record<string, unknown>;
}

export const CONTENTS = ".magicli/contents.json";
export const INVENTORY = ".magicli/inventory.json";
export const LOADER = ".magicli/loader.cjs";
export const RECORDER = "node_modules/magicli/index.js";

/** Deno must be told as it starts to find packages in a node_modules. */
export const FLAGS_FOR_CARRYING = ["--node-modules-dir=manual", "--unstable-detect-cjs"];
