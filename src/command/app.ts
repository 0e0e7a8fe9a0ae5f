// One module as a command-line tool.
import type { Product } from "../base/command_model.ts";
import type { Module } from "../base/module.ts";
import { type Detail, type FunctionInfo, type FunctionRef, hasSchemas, type Signatures } from "../base/signature.ts";
import { stemOf } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import { type Catalog, catalogOf } from "./catalog.ts";
import type { Settings } from "./settings.ts";
import type { Wiring } from "./wiring.ts";

export interface Setup {
  module: Module;
  settings: Settings;
  signatures: Signatures;
  wiring?: Wiring;
  /** The words that start it, if those are not its own name: `magicli` and a target. */
  launcher?: string[];
}

export interface App extends Setup {
  catalog: Catalog;
}

export function openApp(setup: Setup): App {
  async function withSchemas(info: FunctionInfo, ref: FunctionRef, detail?: Detail): Promise<FunctionInfo> {
    const { withSchemas: complete } = await import("./schemas/with_schemas.ts");
    const [completed, needsChecker] = await complete(info, setup.module);
    if (!needsChecker) return completed;
    const [checked] = await setup.signatures.functions([{ ...ref, asksChecker: true }], detail);
    return (await complete(checked, setup.module))[0];
  }

  const functions: Signatures["functions"] = async (refs, detail) => {
    const infos = await setup.signatures.functions(refs, detail);
    for (const [at, info] of infos.entries()) {
      if (hasSchemas(info)) infos[at] = await withSchemas(info, refs[at], detail);
    }
    return infos;
  };
  return { ...setup, signatures: { ...setup.signatures, functions }, catalog: catalogOf(setup.module, setup.settings) };
}

/** It reads the manifest, which a plain call has no need of. */
export function productOf({ module, settings, catalog: { root: { config } } }: App): Product {
  const manifest = module.manifest();
  const name = settings.name ?? config.name ?? manifest.name?.replace(/^@[^/]*\//, "");
  return {
    name,
    stem: name ?? stemOf(module.url ?? runtime.mainModule()),
    version: settings.version ?? config.version ?? manifest.version,
    description: settings.description ?? config.description ?? manifest.description,
  };
}

/** The words with which a shell starts it. */
export function launcherOf(app: App): string[] {
  return app.launcher ?? [productOf(app).name ?? stemOf(runtime.mainModule())];
}
