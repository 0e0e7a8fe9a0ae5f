// The plain data for a module that has been loaded: its exports, its address and its manifest.

export interface Manifest {
  name?: string;
  version?: string;
  description?: string;
}

/** Exports travel in a box: one of them may be called `then`, and awaiting would call it. */
export interface Module {
  exports: unknown;
  /** The exports count as an ES module's, so `default` among them is the default export. */
  isNamespace?: boolean;
  /** Where the source is, if that is known. */
  url?: string;
  /** For a built tool, which has no source: where the tool is. */
  home?: string;
  /** It was named as a package, so its types may be fetched. */
  isPackage?: boolean;
  manifest(): Manifest;
  /** The exports of a file that it has loaded, by that file's URL relative to its own. */
  reach?(file: string): Promise<{ exports: unknown }>;
}
