// Finds the functions of a bundle that an ordinary repeated call loads but never runs, by making such a call.
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { deno, inTemporaryFolder } from "./task_support.ts";

const SAMPLE = "export const repeat = (text: string, times = 1): string => text.repeat(times);\n";

/** What V8 records of one script. A function's first range is all of it. */
interface Coverage {
  url: string;
  functions: { ranges: { startOffset: number; count: number }[] }[];
}

/** For each module that the call loads, by its file name: the positions at which those functions start. */
export function unusedFunctions(command: string): Promise<Map<string, Set<number>>> {
  return inTemporaryFolder(async (cwd) => {
    Deno.writeTextFileSync(join(cwd, "sample.ts"), SAMPLE);
    const entry = join(dirname(command), "trial.js");
    Deno.writeTextFileSync(entry, `import { main } from "./${basename(command)}"; main();`);
    const call = ["-A", "--quiet", "--no-config", entry, "sample.ts", "repeat", "a", "--times=2"];
    const options = { cwd, env: { MAGICLI_CACHE_DIR: join(cwd, "cache") }, stdout: "null" } as const;
    const records = join(cwd, "coverage");
    await deno(["run", ...call], options);
    await deno(["run", `--coverage=${records}`, ...call], options);
    Deno.removeSync(entry);
    return new Map(
      readdirSync(records).map((name) => {
        const { url, functions }: Coverage = JSON.parse(Deno.readTextFileSync(join(records, name)));
        const unused = functions.map(({ ranges }) => ranges[0]).filter(({ count }) => count === 0);
        return [basename(url), new Set(unused.map(({ startOffset }) => startOffset))];
      }),
    );
  });
}
