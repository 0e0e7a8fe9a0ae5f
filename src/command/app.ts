// One module as a command-line tool.
import type { Product } from "../base/command.ts";
import { stemOf } from "../host/paths.ts";
import { runtime } from "../host/runtime.ts";
import type { Module } from "../load/evaluate.ts";
import { type Signatures, signaturesOf } from "../signature/signatures.ts";
import { type Catalog, catalogOf } from "./catalog.ts";
import type { Settings } from "./settings.ts";

export interface Setup {
  module: Module;
  settings: Settings;
  /** The words that start it, if those are not its own name: `magicli` and a target. */
  launcher?: string[];
}

export interface App extends Setup {
  catalog: Catalog;
  signatures: Signatures;
}

export function openApp(setup: Setup, warn: (message: string) => void): App {
  const { module, settings } = setup;
  return { ...setup, catalog: catalogOf(module, settings), signatures: signaturesOf(module.url, warn) };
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
