// The parts of a built tool that are not the user's. An executable carries them; from source they are bundled here.
import { disk } from "../host/files.ts";
import { IS_BUNDLED, OWN_FOLDER } from "../host/installation.ts";
import { LIBRARIES, type Library, loadLibrary } from "../host/libraries.ts";
import type { Import } from "../load/compiling/compiled.ts";
import { bundle } from "./bundle.ts";

export const RUNTIME_FILE = "built.js";

/** Sets the variable `magicli` to the exports of entry/built.ts. */
export async function runTimeCode(): Promise<string> {
  if (IS_BUNDLED) return disk.text(OWN_FOLDER + RUNTIME_FILE)!;
  // With the root as its own folder, no frame of the script is taken for a line of the user's source.
  const define = { "import.meta.url": '"file:///magicli.js"', "import.meta.resolve": "undefined" };
  const options = { format: "iife", globalName: "magicli", minify: true, define } as const;
  const standIn = ({ url }: Import): string | undefined =>
    url === `${OWN_FOLDER}host/runtime.ts` ? 'export * from "../host/any_runtime.ts";' : undefined;
  return (await bundle({ code: 'export * from "./built.ts";', from: `${OWN_FOLDER}entry/built.ts`, standIn, options }))
    .code;
}

/** A library with its dependencies, as one CommonJS file. */
export async function libraryCode(name: Library): Promise<string> {
  const from = loadLibrary<string>(name, (url) => url);
  if (IS_BUNDLED) return disk.text(from)!;
  const { entry: code } = LIBRARIES[name] as { entry: string };
  return (await bundle({ code, from, options: { format: "cjs", minify: true } })).code;
}
