// Reads the file of `--with`, once it has been loaded.

import type { Module } from "../base/module.ts";
import { readProviders, Wiring } from "../command/wiring.ts";
import type { Streams } from "../io/streams.ts";
import { signaturesOf } from "../signature/cached_signatures.ts";

export async function openWiring(module: Module, streams?: Streams): Promise<Wiring> {
  return new Wiring(module, await readProviders(module, signaturesOf(module, streams)));
}
