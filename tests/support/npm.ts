// A project with real packages in it.
import { assertEquals } from "@std/assert";
import { exec, folderWith, IS_WINDOWS, LACKS_NPM } from "./process.ts";

/** Gives its folder, or `undefined` where there is no npm. */
export async function projectWith(packages, files) {
  if (LACKS_NPM) return void console.warn("warning: Tests are skipped, because they need npm.");
  const cwd = folderWith({ "package.json": {}, ...files });
  const npm = IS_WINDOWS ? ["cmd", "/c", "npm"] : ["npm"];
  const { status, stderr } = await exec([
    ...npm,
    "install",
    "--no-audit",
    "--ignore-scripts",
    "--prefer-offline",
    ...packages,
  ], { cwd });
  assertEquals(status, 0, stderr);
  return cwd;
}
