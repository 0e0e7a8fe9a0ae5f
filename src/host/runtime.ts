// The seam: the rest of magicli reaches the runtime through this folder alone.
import { denoRuntime } from "./deno/runtime.ts";
import type { Runtime } from "./interface.ts";
import { nodeRuntime } from "./node/runtime.ts";

export const runtime: Runtime = "Deno" in globalThis ? denoRuntime() : nodeRuntime();
