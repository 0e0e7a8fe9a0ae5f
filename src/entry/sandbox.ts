// `--sandbox`: starts magicli again with no permission but reading the target's project and dependencies.
import { Failure } from "../base/errors.ts";
import { cacheFolder, folderNamedBy, runtimeFolder } from "../host/cache_folder.ts";
import { moveDescriptors } from "../host/deno/descriptors.ts";
import { denoFolder, listFlag, mergedFlags, pathsOf } from "../host/deno/fence.ts";
import { hasAllPermissions } from "../host/deno/start_flags.ts";
import { CHECKOUT_CONFIG, handover, OWN_FOLDER } from "../host/installation.ts";
import { CALL_LIBRARIES, findLibrary, type Library } from "../host/libraries.ts";
import { join, toPath, toUrl } from "../host/paths.ts";
import { canDownload, canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { WITH_DENO } from "../load/downloads.ts";
import { projectOf } from "../load/resolution/project.ts";
import { homeOf, withoutInstalling } from "../load/restart/project_flags.ts";
import { type Changes, type Restart, restart } from "../load/restart/restart.ts";
import { isWithin, linksIn, linksToDeny } from "../load/sandbox/links.ts";
import { readableFor } from "../load/sandbox/readable.ts";
import type { OwnFlags } from "./before_target.ts";

/** These act on Deno itself as it starts, before there is a fence. */
const RUNTIME_VARIABLE = /^(DENO_|NODE_(OPTIONS|EXTRA|CHANNEL|PATH)|LD_|DYLD_|OTEL_|NPM_CONFIG_|JSR_|MAGICLI_)/i;

const isLocal = (url: string | undefined): url is string => Boolean(url?.startsWith("file:"));

/** The folder that holds what was located, with its dependencies. */
function folderAround(url: string): string {
  const own = runtimeFolder();
  const isInstalledByUs = url.includes("/node_modules/") && ((own && url.startsWith(own)) || url.includes("/magicli-"));
  return isInstalledByUs ? url.replace(/(?<=\/node_modules\/).*/, "") : join(url, "./");
}

/** A later run trusts all of these, so no grant opens them. */
function trustedPaths(): string[] {
  const own = CHECKOUT_CONFIG
    ? [OWN_FOLDER, CHECKOUT_CONFIG, ...["cli.ts", "deno.lock", "tools/"].map((name) => join(CHECKOUT_CONFIG!, name))]
    : [OWN_FOLDER];
  return [
    ...[cacheFolder(), runtimeFolder(), folderNamedBy(), ...own].filter(isLocal).map((url) => toPath(url)),
    denoFolder(),
    runtime.execPath(),
  ];
}

/** What stays shut inside the folders that are open: the trusted paths, and links that lead elsewhere. */
function denials(theirs: string[], grants: string[]): string[] {
  const [reads, writes] = ["--allow-read", "--allow-write"].map((flag) =>
    pathsOf(flag, grants)?.map((path) => toUrl(path))
  );
  const links = linksIn(theirs);
  const readable = [...theirs, ...reads ?? []];
  const unreadable = reads ? linksToDeny(links, (real) => isWithin(real, readable)) : [];
  const flags = unreadable.length ? [listFlag("--deny-read", unreadable.map((url) => toPath(url)))] : [];
  if (writes?.length === 0) return flags;

  const trusted = trustedPaths().map((path) => toUrl(path));
  const isGranted = (url: string): boolean => !writes || isWithin(url, writes);
  const isWritable = (real: string): boolean =>
    isGranted(real) && !trusted.some((each) => isWithin(real, [each]) || isWithin(each, [real]));
  const unwritable = [...trusted, ...linksToDeny(links.filter(({ url }) => isGranted(url)), isWritable)];
  return [...flags, listFlag("--deny-write", unwritable.map((url) => toPath(url)))];
}

/** Resolves to the exit status, unless the new process takes the place of this one. */
export function runSandboxed(
  start: Restart,
  { sandbox: grants = [], given }: OwnFlags,
  variables: Record<string, string>,
): Promise<number> {
  if (!canRunDeno() || !hasAllPermissions()) {
    const need = canDownload
      ? "magicli itself needs every permission (-A) to put it up"
      : `it takes Deno to put it up. Use ${WITH_DENO}`;
    throw new Failure(`There can be no sandbox here, so nothing was run: ${need}.`);
  }
  const prepare = async (setUp: string[]): Promise<Changes> => {
    const libraries: Library[] = [
      "@swc/wasm",
      "get-tsconfig",
      "typescript",
      ...CALL_LIBRARIES,
      ...given.mcp ? ["@modelcontextprotocol/server" as const] : [],
    ];
    for (const library of libraries) findLibrary(library);
    const importing = grants.filter((flag) => flag.startsWith("--allow-import"));
    const noInstalling = withoutInstalling(start.target);
    const theirs = await readableFor(start.target, [...setUp, ...importing, ...noInstalling]);
    const ours = [
      OWN_FOLDER,
      CHECKOUT_CONFIG && join(CHECKOUT_CONFIG, "tools/offline/"),
      ...Object.values(handover.located).map(folderAround),
    ];
    const env = Object.fromEntries(Object.entries(variables).filter(([name]) => !RUNTIME_VARIABLE.test(name)));
    const permissions = mergedFlags([
      ...grants,
      listFlag("--allow-read", [...new Set([...theirs, ...ours].filter(isLocal))].map((url) => toPath(url))),
      ...Object.keys(env).length ? [listFlag("--allow-env", Object.keys(env))] : [],
      ...denials(theirs.filter(isLocal), grants),
    ]);
    // Storage needs no permission. Deno keeps it by the address, or else by the project's deno.json.
    const address = projectOf(homeOf(start.target))?.root ? [`--location=https://${crypto.randomUUID()}.invalid/`] : [];
    const flags = ["--no-prompt", ...noInstalling, ...address, ...importing.length ? [] : ["--cached-only"]];
    const protocol = given.mcp ? moveDescriptors(true) : undefined;
    const { specifier, namedIn } = start.target;
    return {
      permissions,
      flags,
      env: { ...env, ...(protocol && { DENO_EXTRA_STDIO_FDS: protocol.join() }) },
      handover: { sandboxed: { specifier, namedIn }, protocol },
    };
  };
  return restart({ ...start, prepare, mark: "sandbox" });
}
