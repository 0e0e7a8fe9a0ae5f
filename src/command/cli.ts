// One module as a command-line tool.
import type { Product } from "../base/command.ts";
import { stemOf } from "../host/paths.ts";
import type { Module } from "../load/evaluate.ts";
import { type SignatureReader, signatureReader } from "../signature/reader.ts";
import { type Catalog, catalogOf } from "./catalog.ts";
import type { Settings } from "./settings.ts";

export interface Setup {
  module: Module;
  settings: Settings;
  /** The words that start it, if those are not its own name: `magicli` and a target. */
  launcher?: string[];
}

export interface Cli extends Setup {
  catalog: Catalog;
  reader: SignatureReader;
}

export function openCli(setup: Setup, warn: (message: string) => void): Cli {
  const { module, settings } = setup;
  return { ...setup, catalog: catalogOf(module, settings), reader: signatureReader(module.url, warn) };
}

/** It reads the manifest, which a plain call has no need of. */
export function productOf({ module, settings, catalog: { root: { config } } }: Cli): Product {
  const manifest = module.manifest();
  const name = settings.name ?? config.name ?? manifest.name?.replace(/^@[^/]*\//, "");
  return {
    name,
    stem: name ?? stemOf(module.url ?? Deno.mainModule),
    version: settings.version ?? config.version ?? manifest.version,
    description: settings.description ?? config.description ?? manifest.description,
  };
}

/** The words with which a shell starts it. */
export function launcherOf(cli: Cli): string[] {
  return cli.launcher ?? [productOf(cli).name ?? stemOf(Deno.mainModule)];
}
