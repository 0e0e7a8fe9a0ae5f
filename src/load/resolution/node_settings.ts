// The environment variables with which Node's resolution can be changed.
import { asFolder, IS_WINDOWS, toUrl } from "../../host/paths.ts";
import { readEnv } from "../../host/permissions.ts";

export interface NodeSettings {
  /** From `--conditions` and `-C` in NODE_OPTIONS. */
  conditions: string[];
  /** The URLs of the folders in NODE_PATH, where `require` looks for a package last. */
  folders: string[];
}

const CONDITION = /(?:^|\s)(?:--conditions[= ]|-C )\s*"?([^\s"]+)/g;

let settings: NodeSettings | undefined;

export function nodeSettings(): NodeSettings {
  return settings ??= {
    conditions: [...(readEnv("NODE_OPTIONS") ?? "").matchAll(CONDITION)].map(([, name]) => name),
    folders: (readEnv("NODE_PATH") ?? "").split(IS_WINDOWS ? ";" : ":").filter(Boolean)
      .map((path) => asFolder(toUrl(path))),
  };
}
