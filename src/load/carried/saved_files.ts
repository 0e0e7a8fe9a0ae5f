// Keeps what a built tool saves beside its own code. That code is unpacked into a cache, anew for each build, so such files
// are copied to the user's data folder when the tool ends, and back when it starts.

import { messageOf, orNothing } from "../../base/errors.ts";
import { fingerprint } from "../../base/text.ts";
import { folderOf, IS_WINDOWS, stemOf, toPath } from "../../host/paths.ts";
import { readEnv } from "../../host/permissions.ts";
import { runtime } from "../../host/runtime.ts";
import { processStreams } from "../../io/streams.ts";

/** The time that every unpacked file is given, by which a changed one is known. It is the one that npm gives. */
export const UNPACKED_AT: Date = new Date("1985-10-26T08:15:00Z");

const fs = (): typeof import("node:fs") => runtime.builtIn("fs");

function dataFolder(): string | undefined {
  if (IS_WINDOWS) return readEnv("APPDATA");
  const home = readEnv("HOME");
  if (runtime.os === "darwin") return home && `${home}/Library/Application Support`;
  return readEnv("XDG_DATA_HOME") || (home && `${home}/.local/share`);
}

/** The time of each file in a folder, by its path there. Packages and links are left out. */
function timesIn(folder: string, below = "", times = new Map<string, number>()): Map<string, number> {
  for (const entry of orNothing(() => fs().readdirSync(folder + below, { withFileTypes: true })) ?? []) {
    const place = below + entry.name;
    if (entry.isFile()) times.set(place, orNothing(() => Math.round(fs().statSync(folder + place).mtimeMs)) ?? 0);
    else if (entry.isDirectory() && entry.name !== "node_modules") timesIn(folder, `${place}/`, times);
  }
  return times;
}

/** Copies the files that are newer than their twins, each whole or not at all. */
function copyNewer(from: string, times: Map<string, number>, to: string): void {
  for (const [place, time] of times) {
    const twin = fs().statSync(to + place, { throwIfNoEntry: false });
    if (twin && Math.round(twin.mtimeMs) >= time) continue;
    const draft = `${to}${place}.${crypto.randomUUID()}`;
    runtime.files.makeFolder(folderOf(to + place), 0o700);
    fs().copyFileSync(from + place, draft);
    fs().utimesSync(draft, new Date(time), new Date(time));
    runtime.files.rename(draft, to + place);
  }
}

/** `root` is the URL of the unpacked files, and `tool` that of the tool, whose later builds get the same files. */
export function keepSavedFiles(root: string, tool: string): void {
  const unpacked = toPath(root).replaceAll("\\", "/");
  const data = dataFolder();
  const store = `${data}/magicli/${stemOf(tool)}-${fingerprint(tool)}/`.replaceAll("\\", "/");
  const kept = data ? timesIn(store) : new Map<string, number>();
  copyNewer(store, kept, unpacked);

  runtime.onExit(() => {
    const times = timesIn(unpacked);
    const saved = new Map([...times].filter(([, time]) => time !== UNPACKED_AT.getTime()));
    try {
      if (saved.size && !data) throw new Error("there is no home folder");
      copyNewer(unpacked, saved, store);
      // If the whole cache has gone meanwhile, that is not the tool deleting its files.
      for (const place of times.size ? kept.keys() : []) {
        if (!times.has(place)) fs().rmSync(store + place, { force: true });
      }
    } catch (error) {
      processStreams().stderr.write(
        `error: What the tool has saved in ${unpacked} can't be kept: ${messageOf(error)}\n`,
      );
      runtime.exitCode ||= 1;
    }
  });
}
