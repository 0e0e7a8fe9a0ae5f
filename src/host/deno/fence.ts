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

/** The folder of Deno's own caches. */
export function denoFolder(): string {
  const { stdout } = new Deno.Command(runtime.execPath(), { args: ["info", "--json", "--no-config"], stdin: "null" })
    .outputSync();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}
