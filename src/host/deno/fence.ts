// Deno's flags for a sandbox.
import { groupBy } from "../../base/collections.ts";
import { runtime } from "../runtime.ts";

/** In a list of Deno's, a comma is doubled. */
export const listFlag = (flag: string, items: string[]): string =>
  `${flag}=${items.map((item) => item.replaceAll(",", ",,")).join(",")}`;

/** Each flag once: its lists joined, or bare if one of them is. */
export function mergedFlags(flags: string[]): string[] {
  return [...groupBy(flags, (flag) => flag.split("=")[0])].map(([name, same]) =>
    same.includes(name) ? name : `${name}=${same.map((flag) => flag.slice(name.length + 1)).join(",")}`
  );
}

/** The paths that the flags of this name list, or `undefined` if one of them is bare, and so covers all. */
export function pathsOf(flag: string, flags: string[]): string[] | undefined {
  if (flags.includes(flag)) return undefined;
  return flags.filter((each) => each.startsWith(`${flag}=`))
    .flatMap((each) => each.slice(flag.length + 1).match(/(?:,,|[^,])+/g) ?? [])
    .map((path) => path.replaceAll(",,", ","));
}

/** The symbolic links in these folders, at any depth. */
export function linksBelow(paths: string[]): string[] {
  const links = [];
  const folders = new Set(paths.map((path) => path.replace(/[/\\]$/, "")));
  for (const folder of folders) {
    try {
      for (const { name, isSymlink, isDirectory } of Deno.readDirSync(`${folder}/`)) {
        if (isSymlink) links.push(`${folder}/${name}`);
        else if (isDirectory) folders.add(`${folder}/${name}`);
      }
    } catch { /* It is a file, or closed to us. */ }
  }
  return links;
}

/** The folder of Deno's own caches. */
export function denoFolder(): string {
  const { stdout } = new Deno.Command(runtime.execPath(), { args: ["info", "--json", "--no-config"], stdin: "null" })
    .outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}
