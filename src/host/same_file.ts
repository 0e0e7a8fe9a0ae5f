// Tells whether a file is the one that the output goes to.

import { orNothing } from "../base/errors.ts";
import { hasAllPermissions } from "./deno/start_flags.ts";
import { IS_WINDOWS } from "./paths.ts";
import { runtime } from "./runtime.ts";

/** Deno can ask by a path, which spares it the start of Node compatibility, if it may do anything. */
function statOf(file: string | number): { isFile: boolean; dev: number; ino: number | null } {
  const asksDeno = runtime.name === "deno" && !IS_WINDOWS && hasAllPermissions();
  if (asksDeno) return Deno.statSync(typeof file === "number" ? `/dev/fd/${file}` : file);
  const fs = runtime.builtIn<typeof import("node:fs")>("fs");
  const info = typeof file === "number" ? fs.fstatSync(file) : fs.statSync(file);
  return { isFile: info.isFile(), dev: info.dev, ino: info.ino };
}

function identityOf(file: string | number): string | undefined {
  const info = orNothing(() => statOf(file));
  return info?.isFile && info.ino ? `${info.dev} ${info.ino}` : undefined;
}

/** `file` is a path, or 0 for standard input. */
export function isOutput(file: string | 0): boolean {
  const own = identityOf(file);
  return own !== undefined && [runtime.stdout.descriptor ?? 1, 2].some((each) => identityOf(each) === own);
}
