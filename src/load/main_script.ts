// Which module a library user's program exposes.
import type { MagicliOptions } from "../base/config.ts";
import { Failure, UsageError } from "../base/errors.ts";
import { isHolder } from "../base/records.ts";
import { disk } from "../host/files.ts";
import { displayPath, join } from "../host/paths.ts";
import { importModule, type Module, unwrapCommonJs } from "./evaluate.ts";
import { isRelative } from "./import_map.ts";
import { load } from "./load.ts";
import { jsrManifest, packageAround } from "./manifest.ts";
import { fileTarget, findTarget, packageTarget, type Target } from "./target.ts";

function mainScript(): string {
  return disk.real(import.meta.resolve(Deno.mainModule));
}

async function targetAt(modulePath: string): Promise<Target> {
  const main = mainScript();
  try {
    return findTarget(modulePath, join(main, "./"));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const { createResolver } = await import("./resolve.ts");
    const installed = isRelative(modulePath) ? undefined : createResolver(disk)(modulePath, main, "code");
    if (installed) return fileTarget(installed);
    // The path is the author's mistake, not the user's.
    throw new Failure(`Invalid option modulePath. ${error.message}`);
  }
}

/** The main script's exports if it has any, else the entry of the package around it. */
async function defaultModule(): Promise<Module> {
  const main = mainScript();
  const { exports } = await importModule(main);
  if (typeof exports === "function" || (isHolder(exports) && Object.keys(exports).length)) {
    return { exports, url: main, manifest: fileTarget(main).manifest! };
  }
  const published = jsrManifest(main);
  if (published) return await load({ specifier: `jsr:${published.name}@${published.version}` });
  const advice = `${displayPath(main)} exports nothing. Export its functions, or pass the option modulePath.`;
  const found = main.startsWith("file:") ? packageAround(disk, main) : undefined;
  try {
    const target = found && packageTarget(found);
    if (target && target.specifier !== main) return await load(target);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
  }
  throw new Failure(advice);
}

/** `awaited` says that the main script may be waiting for the result, and so can't be imported. */
export async function loadConfigured({ module, modulePath }: MagicliOptions, awaited: boolean): Promise<Module> {
  const target = modulePath === undefined ? undefined : await targetAt(String(modulePath)).catch((error) => {
    // A bundled program may be far from the source that it was built from.
    if (module && Deno.build.standalone) return undefined;
    throw error;
  });
  if (module) {
    const { exports } = unwrapCommonJs(module);
    return {
      exports,
      isNamespace: exports === module,
      url: target?.specifier,
      manifest: target?.manifest ?? (() => ({})),
    };
  }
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
