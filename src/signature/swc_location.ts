// Where @swc/wasm is. Importing it is not always possible: a target's project may resolve npm packages its own way.
import { disk } from "../host/files.ts";
import { join } from "../host/paths.ts";
import { downloadPackage } from "../host/remote.ts";
import { CHECKOUT_CONFIG, handover, IS_BUNDLED, OWN_FOLDER, SWC_PACKAGE } from "../host/self.ts";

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

/** Whether importing it involves magicli's own configuration alone, so that nothing is added to a user's project. */
export function isUnderOwnConfig(): boolean {
  return CHECKOUT_CONFIG !== undefined && !handover;
}

export function localSwcFolder(): string | undefined {
  const given = [handover?.swcFolder, IS_BUNDLED ? OWN_FOLDER : undefined].find(holdsSwc);
  return given ?? (isUnderOwnConfig() ? importedSwcFolder() : undefined);
}

export function downloadSwc(): Promise<string | undefined> {
  return downloadPackage(SWC_PACKAGE);
}
