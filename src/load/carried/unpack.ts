// Unpacks the files that a built tool carries: once, safely when runs race, into a folder that only the user can write.
import type { Buffer } from "node:buffer";
import { Failure, messageOf } from "../../base/errors.ts";
import { fingerprint } from "../../base/text.ts";
import { runtimeFolder } from "../../host/cache_folder.ts";
import { asFolder, IS_WINDOWS, join, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { type Carried, type CarriedFile, CONTENTS, type Contents } from "./inventory.ts";
import { UNPACKED_AT } from "./saved_files.ts";

const fs = (): typeof import("node:fs") => runtime.builtIn("fs");
const userId = (): number | undefined => runtime.builtIn<NodeJS.Process>("process").getuid?.();

/** Whether a folder is there, is the user's, and is closed to everyone else. What is in it is going to be run. */
function isPrivate(folder: string): boolean {
  const info = fs().lstatSync(toPath(folder).replace(/[/\\]$/, ""), { throwIfNoEntry: false });
  return Boolean(info?.isDirectory()) && (IS_WINDOWS || (info!.uid === userId() && (info!.mode & 0o022) === 0));
}

/** A cleaner of caches may have taken any file out. Listing each folder is much quicker than asking about each file. */
function isWhole(root: string): boolean {
  try {
    const contents: Contents = JSON.parse(runtime.files.readText(toPath(root + CONTENTS)));
    return contents.every(([folder, names]) => {
      const present = new Set(runtime.files.list(toPath(root + folder)));
      return names.every((name) => present.has(name));
    });
  } catch {
    return false;
  }
}

/** Gives the places of the files that it has written. */
function extract(bytes: Buffer, root: string): string[] {
  let at = bytes.indexOf("\n") + 1;
  const files: CarriedFile[] = JSON.parse(bytes.toString("utf8", 0, at));
  for (const [place, size, isExecutable] of files) {
    runtime.files.makeFolder(toPath(join(root + place, "./")), 0o700);
    if (place.endsWith("/")) continue;
    runtime.files.write(toPath(root + place), bytes.subarray(at, at + size), isExecutable ? 0o700 : 0o600);
    if (!place.includes("node_modules/")) fs().utimesSync(toPath(root + place), UNPACKED_AT, UNPACKED_AT);
    at += size;
  }
  return files.map(([place]) => place);
}

/** Moves in only what is missing, since the tool may be running, and may have written files of its own there. */
function mend(root: string, draft: string, places: string[]): void {
  for (const place of places.filter((place) => !fs().existsSync(toPath(root + place)))) {
    runtime.files.makeFolder(toPath(join(root + place, "./")), 0o700);
    if (!place.endsWith("/")) runtime.files.rename(toPath(draft + place), toPath(root + place));
  }
}

/** Unpacks beside the final folder and then renames, so that no run ever sees half of a file. */
function unpackInto(home: string, root: string, archive: () => Buffer): void {
  runtime.files.makeFolder(toPath(home), 0o700);
  const path = fs().mkdtempSync(toPath(`${home}unpacking-`));
  const draft = asFolder(toUrl(path));
  try {
    const places = extract(archive(), draft);
    if (isPrivate(root)) mend(root, draft, places);
    else runtime.files.rename(path, toPath(root).replace(/[/\\]$/, ""));
  } catch (error) {
    // Another run may have come first.
    if (!isPrivate(root) || !isWhole(root)) throw error;
  } finally {
    fs().rmSync(path, { recursive: true, force: true });
  }
}

/** Makes a file that lies beside the tool show where the code looks for it. Windows may allow no link, and gets a copy. */
function showBeside(root: string, toolFolder: string, [place, relative]: Carried["beside"][number]): void {
  const [shown, real] = [toPath(root + place), toPath(join(toolFolder, relative))];
  // A link to a file that is not there yet lets the code create it beside the tool. One to a folder would stop `mkdir`.
  const isWanted = fs().existsSync(real) || (/\.[^/.]+$/.test(place) && !IS_WINDOWS);
  if (!isWanted || fs().lstatSync(shown, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  runtime.files.makeFolder(toPath(join(root + place, "./")), 0o700);
  try {
    if (IS_WINDOWS) fs().cpSync(real, shown, { recursive: true });
    else fs().symlinkSync(real, shown);
  } catch (error) {
    if (Object(error).code !== "EEXIST") throw error;
  }
}

/** The folders to unpack into, the best first. */
function* homes(): Generator<string> {
  const usual = runtimeFolder();
  if (usual) yield usual;
  const temporary = asFolder(
    toUrl(`${runtime.builtIn<typeof import("node:os")>("os").tmpdir()}/magicli-${userId() ?? "tools"}`),
  );
  runtime.files.makeFolder(toPath(temporary), 0o700);
  if (isPrivate(temporary)) yield temporary;
}

/** Gives the URL of the folder that holds the files. `toolFolder` is where the tool itself is. */
export function unpack(carried: Carried, archive: () => Buffer, toolFolder: () => string): string {
  // Two copies of one tool may have different files beside them.
  const name = `tool-${carried.id}${carried.beside.length ? `-${fingerprint(toolFolder())}` : ""}`;
  let problem: unknown = "there is no folder that only you can write to";
  try {
    for (const home of homes()) {
      const root = `${home}${name}/`;
      try {
        if (!isPrivate(root) || !isWhole(root)) unpackInto(home, root, archive);
        for (const each of carried.beside) showBeside(root, toolFolder(), each);
        return asFolder(toUrl(runtime.files.realPath(toPath(root))));
      } catch (error) {
        problem = error;
      }
    }
  } catch (error) {
    problem = error;
  }
  const remedy = "Set MAGICLI_RUNTIME_DIR to a folder that you can write to.";
  throw new Failure(`This tool can't unpack its files: ${messageOf(problem)}\n${remedy}`);
}
