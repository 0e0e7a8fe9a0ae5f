// Finds the functions of a bundle that an ordinary repeated call loads but never runs, by making such a call.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { CHECKOUT, deno, inTemporaryFolder } from "./task_support.ts";

const SAMPLE = "export const repeat = (text: string, times = 1): string => text.repeat(times);\n";
const RUN = ["run", "-A", "--quiet"];

/** What V8 records of one script. A function's first range is all of it. */
interface Coverage {
  url: string;
  functions: { ranges: { startOffset: number; count: number }[] }[];
}

/** For each module that a call loads, by its file name: the positions at which those functions start. */
type Unused = Map<string, number[]>;

function inSampleFolder<T>(work: (cwd: string) => Promise<T>): Promise<T> {
  return inTemporaryFolder((cwd) => {
    Deno.writeTextFileSync(join(cwd, "sample.ts"), SAMPLE);
    return work(cwd);
  });
}

/** `start` are the words that start the sample's tool. */
async function unusedInCall(cwd: string, start: string[]): Promise<Unused> {
  const call = ["--no-config", ...start, "repeat", "a", "--times=2"];
  const options = { cwd, env: { MAGICLI_CACHE_DIR: join(cwd, "cache") }, stdout: "null" } as const;
  const records = join(cwd, "coverage");
  await deno([...RUN, ...call], options);
  await deno([...RUN, `--coverage=${records}`, ...call], options);
  return new Map(
    readdirSync(records).map((name) => {
      const { url, functions }: Coverage = JSON.parse(Deno.readTextFileSync(join(records, name)));
      const unused = functions.map(({ ranges }) => ranges[0]).filter(({ count }) => count === 0);
      return [basename(url), unused.map(({ startOffset }) => startOffset)];
    }),
  );
}

/** The name of the chunk by which a call comes in: the command's, or the library's. */
export type Way = "command" | "mod";

/** `folder` holds the chunks. */
export function unusedIn(folder: string, way: Way): Promise<Unused> {
  const entry = JSON.stringify(pathToFileURL(join(folder, `${way}.js`)));
  const program = way === "mod"
    ? `import { magicli } from ${entry}; ${SAMPLE} magicli();`
    : `import { main } from ${entry}; main();`;
  return inSampleFolder((cwd) => {
    Deno.writeTextFileSync(join(cwd, "program.ts"), program);
    return unusedInCall(cwd, way === "mod" ? ["program.ts"] : ["program.ts", "sample.ts"]);
  });
}

/** Gives a function for the positions within one piece of a built tool's code. */
export function unusedInBuiltTool(): Promise<(code: string) => number[]> {
  return inSampleFolder(async (cwd) => {
    const build = [...RUN, join(CHECKOUT, "cli.ts"), "--build=tool.mjs", "sample.ts"];
    await deno(build, { cwd, stdout: "null", stderr: "null" });
    const tool = Deno.readTextFileSync(join(cwd, "tool.mjs"));
    const unused = (await unusedInCall(cwd, ["tool.mjs"])).get("tool.mjs")!;
    return (code) => {
      const start = tool.indexOf(code);
      if (start < 0) throw new Error("A tool that the checkout builds has other code than the release is to have.");
      return unused.map((position) => position - start);
    };
  });
}
