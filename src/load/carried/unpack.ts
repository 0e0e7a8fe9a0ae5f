// Unpacks the files that a built tool carries: once, safely when runs race, into a folder that only the user can write.
import type { Buffer } from "node:buffer";
import { Failure, messageOf } from "../../base/errors.ts";
import { fingerprint } from "../../base/text.ts";
import { runtimeFolder } from "../../host/cache_folder.ts";
import { asFolder, IS_WINDOWS, join, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { type Carried, type CarriedFile, LOADER } from "./inventory.ts";

const fs = (): typeof import("node:fs") => runtime.builtIn("fs");
const userId = (): number | undefined => runtime.builtIn<NodeJS.Process>("process").getuid?.();

/** Whether a folder is there, is the user's, and is closed to everyone else. What is in it is going to be run. */
function isPrivate(folder: string): boolean {
  const info = fs().lstatSync(toPath(folder).replace(/[/\\]$/, ""), { throwIfNoEntry: false });
  return Boolean(info?.isDirectory()) && (IS_WINDOWS || (info!.uid === userId() && (info!.mode & 0o022) === 0));
}

/** A cleaner of caches may have taken files out. The ones that every run needs stand for all. */
function isWhole(root: string, { project }: Carried): boolean {
  const places = ["package.json", ...project ? [LOADER, project.module ?? project.script!] : []];
  return isPrivate(root) && places.every((place) => fs().existsSync(toPath(root + place)));
}

function extract(bytes: Buffer, root: string): void {
  let at = bytes.indexOf("\n") + 1;
  for (const [place, size, isExecutable] of JSON.parse(bytes.toString("utf8", 0, at)) as CarriedFile[]) {
    runtime.files.makeFolder(toPath(join(root + place, "./")), 0o700);
    runtime.files.write(toPath(root + place), bytes.subarray(at, at + size), isExecutable ? 0o700 : 0o600);
    at += size;
  }
}

/** Unpacks beside the final folder and then renames, so that no run ever sees half of it. */
function unpackInto(home: string, root: string, carried: Carried, archive: () => Buffer): void {
  runtime.files.makeFolder(toPath(home), 0o700);
  const draft = fs().mkdtempSync(toPath(`${home}unpacking-`));
  const final = toPath(root).replace(/[/\\]$/, "");
  try {
    extract(archive(), asFolder(toUrl(draft)));
    if (isPrivate(root) && !isWhole(root, carried)) runtime.files.remove(final);
    runtime.files.rename(draft, final);
  } catch (error) {
    runtime.files.remove(draft);
    // Another run may have come first.
    if (!isWhole(root, carried)) throw error;
  }
}

/** Makes a file that lies beside the tool show where the code looks for it. Windows may allow no link, and gets a copy. */
function showBeside(root: string, toolFolder: string, [place, relative]: Carried["beside"][number]): void {
  const [shown, real] = [toPath(root + place), toPath(join(toolFolder, relative))];
  // A link to a file that is not there yet lets the code create it beside the tool. One to a folder would stop `mkdir`.
  const isWanted = fs().existsSync(real) || (/\.[^/]+$/.test(place) && !IS_WINDOWS);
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
        if (!isWhole(root, carried)) unpackInto(home, root, carried, archive);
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
