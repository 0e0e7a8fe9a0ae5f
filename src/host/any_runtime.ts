// Takes the place of runtime.ts in the npm package and in a built tool.
import { denoRuntime } from "./deno/runtime.ts";
import type { Runtime } from "./interface.ts";
import { nodeRuntime } from "./node/runtime.ts";

export const runtime: Runtime = "Deno" in globalThis ? denoRuntime() : nodeRuntime();
