// Which module a library user's program exposes.
import type { MagicliOptions } from "../base/config.ts";
import { Failure, orUsageError, UsageError } from "../base/errors.ts";
import type { Module } from "../base/module.ts";
import { isHolder } from "../base/objects.ts";
import { disk } from "../host/files.ts";
import { displayPath, isTypeScript, join } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { load, reachFrom, runModule, unwrapCommonJs } from "./load.ts";
import { planFor } from "./plan.ts";
import { jsrManifest, packageAround } from "./resolution/manifest.ts";
import { fileTarget, findTarget, packageTarget, type Target } from "./target.ts";

export function mainScript(): string {
  return disk.real(runtime.resolve(runtime.mainModule()) ?? runtime.mainModule());
}

export async function targetAt(modulePath: string, main: string, option = "modulePath"): Promise<Target> {
  try {
    return await findTarget(modulePath, join(main, "./"));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    // The path is the author's mistake, not the user's.
    throw new Failure(`Invalid option ${option}. ${error.message}`);
  }
}

export function hasExports(exports: unknown): boolean {
  return typeof exports === "function" || (isHolder(exports) && Object.keys(exports).length > 0);
}

/** What a main script that exports nothing stands for: the entry of the package around it. */
export function packageTargetOf(main: string): Target {
  const published = jsrManifest(main);
  if (published) return { specifier: `jsr:${published.name}@${published.version}` };
  const found = main.startsWith("file:") ? packageAround(disk, main) : undefined;
  const target = found && orUsageError(() => packageTarget(found));
  if (target && !(target instanceof UsageError) && target.specifier !== main) return target;
  throw new Failure(`${displayPath(main)} exports nothing. Export its functions, or pass the option modulePath.`);
}

async function defaultModule(): Promise<Module> {
  const main = mainScript();
  // CommonJS is still running its first line when it calls magicli().
  await undefined;
  // The script is running, so the runtime has it already. Node keeps CommonJS where only `require` finds it.
  const mayBeCommonJs = runtime.name === "node" && !isTypeScript(main);
  const { exports } = await runModule(main, mayBeCommonJs ? await planFor({ specifier: main }) : { way: "import" });
  return hasExports(exports)
    ? { exports, url: main, manifest: fileTarget(main).manifest!, reach: reachFrom(main, "import") }
    : await load(packageTargetOf(main));
}

/** The option `module`, with the source that `modulePath` names. */
export function givenModule(module: object, source: Target | undefined): Module {
  const { exports } = unwrapCommonJs(module);
  return {
    exports,
    isNamespace: exports === module,
    url: source?.specifier,
    manifest: source?.manifest ?? (() => ({})),
  };
}

async function namedTarget({ module, modulePath }: MagicliOptions): Promise<Target | undefined> {
  if (modulePath === undefined) return undefined;
  try {
    return await targetAt(String(modulePath), mainScript());
  } catch (error) {
    // A compiled program may be far from the source that it was built from.
    if (module && runtime.isCompiled) return undefined;
    throw error;
  }
}

/** `awaited` says that the main script may be waiting for the result, and so can't be imported. */
export async function loadConfigured(options: MagicliOptions, awaited: boolean): Promise<Module> {
  const { module } = options;
  const target = await namedTarget(options);
  if (module) return givenModule(module, target);
  if (!awaited) return await (target ? load(target) : defaultModule());
  if (!target) throw new Failure("run() needs the option module or modulePath.");
  if (target.specifier === mainScript()) {
    throw new Failure(
      "Invalid option modulePath: it is the main script, which run() would wait for forever. " +
        "Call magicli(), or pass the functions as the option module.",
    );
  }
  return await load(target);
}
