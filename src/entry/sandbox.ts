// `--sandbox`: starts magicli again with no permission but reading the target's project and dependencies.
import { Failure } from "../base/errors.ts";
import { cacheFolder, folderNamedBy, runtimeFolder } from "../host/cache_folder.ts";
import { moveDescriptors } from "../host/deno/descriptors.ts";
import { denoFolder, listFlag, mergedFlags, pathsOf } from "../host/deno/fence.ts";
import { hasAllPermissions } from "../host/deno/start_flags.ts";
import { CHECKOUT_CONFIG, handover, OWN_FOLDER } from "../host/installation.ts";
import { CALL_LIBRARIES, findLibrary, READING_LIBRARIES } from "../host/libraries.ts";
import { isLocal, join, toPath, toUrl } from "../host/paths.ts";
import { canDownload, canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { WITH_DENO } from "../load/downloads.ts";
import { projectOf } from "../load/resolution/project.ts";
import { homeOf, withoutInstalling } from "../load/restart/project_flags.ts";
import { type Changes, type Restart, restart } from "../load/restart/restart.ts";
import { readableFor } from "../load/sandbox/readable.ts";
import { isWithin, linksIn, linksToDeny } from "../load/sandbox/symbolic_links.ts";
import type { Target } from "../load/target.ts";
import type { OwnFlags } from "./before_target.ts";

/** These act on Deno itself as it starts, before there is a fence. */
const RUNTIME_VARIABLE = /^(DENO_|NODE_(OPTIONS|EXTRA|CHANNEL|PATH)|LD_|DYLD_|OTEL_|NPM_CONFIG_|JSR_|MAGICLI_)/i;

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

/** The folders of magicli's own code, and of the libraries that it has located so far. */
function ownFolders(): (string | undefined)[] {
  const standIns = CHECKOUT_CONFIG && join(CHECKOUT_CONFIG, "tools/offline/");
  return [OWN_FOLDER, standIns, ...Object.values(handover.located).map(folderAround)];
}

/** `theirs` is what the target may read, and `variables` are the names that `--env-file` has set. */
function permissionsFor(grants: string[], theirs: string[], variables: string[]): string[] {
  const readable = new Set([...theirs, ...ownFolders()].filter(isLocal));
  const flags = [...grants, listFlag("--allow-read", [...readable].map((url) => toPath(url)))];
  if (variables.length) flags.push(listFlag("--allow-env", variables));
  // A list of hosts takes the place of Deno's usual ones, and magicli itself may come from one of those.
  const listsHosts = grants.some((flag) => flag.startsWith("--allow-import="));
  if (listsHosts && !isLocal(OWN_FOLDER)) flags.push(listFlag("--allow-import", [new URL(OWN_FOLDER).host]));
  return mergedFlags([...flags, ...denials(theirs.filter(isLocal), grants)]);
}

/** Storage needs no permission. Deno keeps it by the address, or else by the project's deno.json. */
function ownStorageFlags(target: Target): string[] {
  return projectOf(homeOf(target))?.root ? [`--location=https://${crypto.randomUUID()}.invalid/`] : [];
}

/** Fetches all that the sandbox will need, since it can't, and says how to start it. `setUp` are the project's flags. */
async function prepareSandbox(
  target: Target,
  { sandbox: grants = [], given }: OwnFlags,
  variables: Record<string, string>,
  setUp: string[],
): Promise<Changes> {
  for (const library of [...READING_LIBRARIES, "typescript", ...CALL_LIBRARIES] as const) findLibrary(library);
  if (given.mcp) findLibrary("@modelcontextprotocol/server");
  const importing = grants.filter((flag) => flag.startsWith("--allow-import"));
  const noInstalling = withoutInstalling(target);
  const theirs = await readableFor(target, [...setUp, ...importing, ...noInstalling]);

  const env = Object.fromEntries(Object.entries(variables).filter(([name]) => !RUNTIME_VARIABLE.test(name)));
  const permissions = permissionsFor(grants, theirs, Object.keys(env));
  const flags = ["--no-prompt", ...noInstalling, ...ownStorageFlags(target)];
  if (!importing.length) flags.push("--cached-only");
  const protocol = given.mcp ? moveDescriptors(true) : undefined;
  if (protocol) env.DENO_EXTRA_STDIO_FDS = protocol.join();
  const sandboxed = { specifier: target.specifier, namedIn: target.namedIn };
  return { permissions, flags, env, handover: { sandboxed, protocol } };
}

/** Resolves to the exit status, unless the new process takes the place of this one. */
export function runSandboxed(start: Restart, flags: OwnFlags, variables: Record<string, string>): Promise<number> {
  if (!canRunDeno() || !hasAllPermissions()) {
    const need = canDownload
      ? "magicli itself needs every permission (-A) to put it up"
      : `it takes Deno to put it up. Use ${WITH_DENO}`;
    throw new Failure(`There can be no sandbox here, so nothing was run: ${need}.`);
  }
  const prepare = (setUp: string[]): Promise<Changes> => prepareSandbox(start.target, flags, variables, setUp);
  return restart({ ...start, prepare, mark: "sandbox" });
}
