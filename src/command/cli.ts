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
  /** The name that a shell knows it by. */
  program: string;
  /** The words that start it, where those are more than its name. */
  invocation?: string;
}

export interface Cli extends Setup {
  product: Product;
  catalog: Catalog;
  reader: SignatureReader;
}

export function nameOf({ manifest }: Module, settings: Settings): string | undefined {
  return settings.name ?? manifest.name?.replace(/^@[^/]*\//, "");
}

export function openCli(setup: Setup, warn: (message: string) => void): Cli {
  const { module, settings } = setup;
  const catalog = catalogOf(module, settings);
  const { config } = catalog.root;
  const name = settings.name ?? config.name ?? nameOf(module, settings);
  const product = {
    name,
    stem: name ?? (module.url ? stemOf(module.url) : setup.program),
    version: settings.version ?? config.version ?? module.manifest.version,
    description: settings.description ?? config.description ?? module.manifest.description,
  };
  return { ...setup, product, catalog, reader: signatureReader(module.url, warn) };
}
