// A `deno compile` executable reads no import map and can download nothing, so a hook does the resolving there.
import { Failure } from "../base/errors.ts";
import { disk, type Files } from "../host/files.ts";
import { toUrl } from "../host/paths.ts";
import { OWN_FOLDER } from "../host/installation.ts";
import { isRelative } from "./import_map.ts";
import { splitPackageSpecifier } from "./package_exports.ts";
import { findProject, mapSpecifier } from "./project.ts";
import { createResolver, installedFolder } from "./resolve.ts";
import { fileTarget, type Target } from "./target.ts";

function cannotDownload(specifier: string): Failure {
  const install = specifier.startsWith("npm:") ? "Install the package into node_modules, or use" : "Use";
  return new Failure(
    `this executable was made by "deno compile" and cannot download ${specifier}\n` +
      `${install} "deno run -A jsr:@magicli/cli" or the portable executable, which can.`,
  );
}

/** What an import in the user's code must be turned into for the executable's own resolver to find it. */
export function resolveForCompiled(files: Files, written: string, referrer: string): string {
  const specifier = mapSpecifier(files, findProject(files, referrer), written, referrer);
  if (/^(jsr|https?):/.test(specifier)) throw cannotDownload(specifier);
  if (specifier.startsWith("npm:")) {
    const { name, subpath } = splitPackageSpecifier(specifier);
    if (!installedFolder(files, name, referrer)) throw cannotDownload(specifier);
    return name + subpath.slice(1);
  }
  const isFile = isRelative(specifier) || specifier.startsWith("file:");
  return isFile && createResolver(files)(written, referrer, "code") || specifier;
}

/** Installs the hook, and turns an `npm:` target into the installed file. */
export async function prepareCompiled(target: Target): Promise<Target> {
  const { registerHooks } = await import("node:module");
  const ownRoot = new URL("../", OWN_FOLDER).href;
  // Only `resolve`: a `load` hook breaks CommonJS in these executables.
  registerHooks({
    resolve(specifier, context, next) {
      const referrer = context.parentURL ?? "";
      const isUsers = referrer.startsWith("file:") && !referrer.startsWith(ownRoot);
      const applies = isUsers && !referrer.includes("/node_modules/") && !context.conditions?.includes("require");
      return next(applies ? resolveForCompiled(disk, specifier, referrer) : specifier, context);
    },
  });
  if (/^(file|node):/.test(target.specifier)) return target;
  const here = toUrl("./");
  const file = createResolver(disk)(resolveForCompiled(disk, target.specifier, here), here, "code");
  if (!file) throw cannotDownload(target.specifier);
  return fileTarget(file);
}
