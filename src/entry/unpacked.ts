// What a built tool does only if it carries files: unpack them, and run the project among them.
import { replaceProcess, runChild } from "../host/deno/hand_over.ts";
import { ownFlags } from "../host/deno/start_flags.ts";
import { type Packed, unpacked } from "../host/embedded_libraries.ts";
import { join, toPath } from "../host/paths.ts";
import { canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import type { Bridge } from "../load/carried/bundled_modules.ts";
import { type Carried, FLAGS_FOR_CARRYING, LOADER } from "../load/carried/inventory.ts";
import { keepSavedFiles } from "../load/carried/saved_files.ts";
import { unpack } from "../load/carried/unpack.ts";
import type { openCarried } from "./carried.ts";

const RESTARTED = "#restarted";

/** Starts Deno again with the flags that carried packages need. Resolves to the status if it has done so. */
export async function restartDeno(): Promise<number | undefined> {
  const script = runtime.mainModule();
  const flags = !script.endsWith(RESTARTED) && canRunDeno() && ownFlags();
  if (!flags) return undefined;
  const all = new Set(["--quiet", "--no-config", "--no-lock", ...flags, ...FLAGS_FOR_CARRYING]);
  const args = ["run", ...all, script + RESTARTED, ...runtime.args()];
  replaceProcess(runtime.execPath(), args, {});
  return await runChild(runtime.execPath(), args, {});
}

export function unpackFiles(carried: Carried, archive: Packed, toolUrl: () => string): string {
  const root = unpack(carried, () => unpacked(archive), () => join(toolUrl(), "./"));
  if (carried.project) keepSavedFiles(root, toolUrl());
  return root;
}

/** Leaves the module's exports, and the options of a `magicli()` call, in the bridge. */
export async function runProject(
  root: string,
  { script, module, schemas }: NonNullable<Carried["project"]>,
  bridge: Bridge,
): Promise<void> {
  Object.defineProperty(globalThis, Symbol.for("magicli.recorder"), { value: bridge.magicli });
  const require = runtime.builtIn<typeof import("node:module")>("module").createRequire(root);
  const open: typeof openCarried = require(toPath(root + LOADER)).openCarried;
  const runAt = open(root, script !== undefined);
  if (script && script !== module) await runAt(script);
  if (module) bridge.exports = (await runAt(module)).exports;
  for (const [file, place] of schemas) bridge.others[file] = (await runAt(place)).exports;
}
