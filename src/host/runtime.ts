// The seam: the rest of magicli reaches the runtime through this folder alone. From source that is always Deno. In a
// bundle that may meet Node, any_runtime.ts takes the place of this file.
import { denoRuntime } from "./deno/runtime.ts";
import type { Runtime } from "./interface.ts";

export const runtime: Runtime = denoRuntime();
