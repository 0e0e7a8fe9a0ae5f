// The released versions of magicli, as they are in the history of git.
import { join } from "node:path";
import releases from "../releases.json" with { type: "json" };
import { CHECKOUT, folderWith } from "./process.ts";
import { runTool, succeed } from "./runtimes.ts";

export const LAST_RELEASE = Object.keys(releases).at(-1);

/** A new folder with the files of a release. */
export async function checkOut(version) {
  const folder = folderWith();
  await succeed(["git", "archive", `--output=${join(folder, "release.tar")}`, releases[version]], CHECKOUT);
  await succeed(["tar", "-xf", "release.tar"], folder);
  return folder;
}

/** The portable executable of a release. */
export async function executableOf(version) {
  const folder = await checkOut(version);
  await runTool(folder, folder, "compile.ts", "--portable", "--output=magicli");
  return join(folder, "magicli");
}
