// What to say where a module would have to be downloaded, and there is no Deno to do it.
import { Failure } from "../base/errors.ts";
import { canDownload } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";

/** The ways to run magicli that can do everything. */
export const WITH_DENO = "magicli on Deno, or its portable executable";

export function refuseWithoutDeno(specifier: string): void {
  if (canDownload || !/^(npm|jsr|https?):/.test(specifier)) return;
  const self = runtime.isCompiled ? `this executable was made by "deno compile" and` : "without Deno, magicli";
  const install = specifier.startsWith("npm:")
    ? "Install that version of the package into node_modules, or use"
    : "Use";
  throw new Failure(`${self} cannot download ${specifier}\n${install} ${WITH_DENO}, which can.`);
}
