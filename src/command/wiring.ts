// What `--with` supplies.

export interface Wiring {
  /** Where its file is. */
  home?: string;
}
