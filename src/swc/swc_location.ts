// Where @swc/wasm is. Importing it is not always possible: a target's project may resolve npm packages its own way.
import { disk } from "../host/files.ts";
import { join } from "../host/paths.ts";
import { downloadPackage } from "../host/remote.ts";
import { handover, IS_BUNDLED, OWN_FOLDER, SWC_PACKAGE } from "../host/installation.ts";

const holdsSwc = (folder?: string): boolean => Boolean(folder) && disk.size(`${folder}wasm_bg.wasm`) !== undefined;

/** The folder that importing it would use, if the package is already there. */
export function importedSwcFolder(): string | undefined {
  try {
    const folder = join(import.meta.resolve("@swc/wasm"), "./");
    return holdsSwc(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** Downloads it into Deno's cache if need be, where another Deno may be run. */
export async function findSwcFolder(): Promise<string | undefined> {
  const given = [handover?.swcFolder, IS_BUNDLED ? OWN_FOLDER : undefined].find(holdsSwc);
  return given ?? (IS_BUNDLED || handover ? undefined : importedSwcFolder()) ?? await downloadPackage(SWC_PACKAGE);
}
