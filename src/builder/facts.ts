// What a build passes on to the tool that it writes.
import type { Manifest } from "../base/module.ts";
import type { ProviderFacts } from "../command/wiring.ts";
import type { Carried } from "../load/carried/inventory.ts";

export interface Facts {
  /** The module's file name. */
  name: string;
  manifest: Manifest;
  /** The signatures, and what results offer to steps. Both are JSON. */
  table: string;
  results: string;
  /** It is there if the tool has a file of `--with`. */
  providers?: ProviderFacts;
  wiringName?: string;
  isPublished: boolean;
  isForNode: boolean;
  /** Its root command would take `--mcp` for itself. */
  claimsMcp: boolean;
  /** Some command may have an option called `--env-file`. */
  claimsEnvFile: boolean;
  /** The `import.meta.env` of a Vite or Astro project, as it was at the build. */
  env?: Record<string, unknown>;
  carried?: Carried;
  isExecutable?: boolean;
}

/** As the first word, it makes a tool load its module and print the names of its commands. The build tries that. */
export const TRIAL_FLAG = "--magicli-trial";

/** The variable through which the launcher of a portable executable says where that is. */
export const EXECUTABLE_VARIABLE = "MAGICLI_EXECUTABLE";

/** The name under which a tool finds the exports of its `--with` file. */
export const WIRING = "--with";
