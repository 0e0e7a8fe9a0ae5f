// The flags that a restart passes on, as they are read from a real command line.
import { assertEquals } from "@std/assert";
import { keptFlags } from "../../src/host/deno/start_flags.ts";
import { exec, folderWith, linuxOnly } from "../support/process.ts";

Deno.test("a restart keeps the flags that grant, deny and enable, and no others", () => {
  const words = "run -qRW=out --deny-read=a --config x.json --unstable-kv --seed 4 --reload".split(" ");
  assertEquals(keptFlags(words), ["-R", "-W=out", "--deny-read=a", "--unstable-kv", "--seed=4"]);
  assertEquals(keptFlags(["run", "-P"]), undefined);
});

const cwd = folderWith({
  "flags.ts": `
    import { ownFlags } from "${new URL("../../src/host/deno/start_flags.ts", import.meta.url)}";
    import { runtime } from "${new URL("../../src/host/runtime.ts", import.meta.url)}";
    Object.assign(runtime, { os: Deno.args[0] });
    console.log(JSON.stringify(ownFlags() ?? "unknown"));`,
});

/** Linux has `ps` too, so it can stand in for each system. The script's own words must never count as flags. */
async function flagsOn(os, ...flags) {
  const script = ["flags.ts", os, "two words", "--allow-net"];
  const { stdout, stderr } = await exec([Deno.execPath(), "run", ...flags, ...script], { cwd });
  assertEquals(stderr, "");
  return JSON.parse(stdout);
}

Deno.test("narrow permissions are read exactly, or not at all", linuxOnly, async () => {
  const narrow = ["--allow-run", "--allow-read=a"];
  assertEquals(await flagsOn("linux", ...narrow), narrow);
  assertEquals(await flagsOn("darwin", ...narrow), narrow);
  assertEquals(await flagsOn("windows", ...narrow), "unknown");
  assertEquals(await flagsOn("darwin", "--allow-read=a"), "unknown");
});

Deno.test("a path with a space is never passed on cut short", linuxOnly, async () => {
  const spaced = ["--allow-run", "--deny-read=my files"];
  assertEquals(await flagsOn("linux", ...spaced), spaced);
  assertEquals(await flagsOn("darwin", ...spaced), "unknown");
});
