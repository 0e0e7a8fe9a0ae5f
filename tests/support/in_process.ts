// Runs a command line through `run()`, in this process.
import { join } from "node:path";
import { run } from "../../mod.ts";
import { ENV, folderWith, wordsOf, writeFiles } from "./process.ts";

/** Runs lines against `mod.ts` in a new folder. A word that ends like a file's name stands for a file there. */
export function toolWith(files, options = {}) {
  const folder = folderWith(files);
  const path = (name) => join(folder, name);
  const inFolder = (word) => word.replace(/[\w-]+\.(csv|tsv|tab|jsonl?|ndjson|yaml|toml|txt)$/, path);
  const tool = (line, stdin) => runWith({ modulePath: path("mod.ts"), ...options }, wordsOf(line).map(inFolder), stdin);
  return Object.assign(tool, { path, write: (more) => writeFiles(folder, more) });
}

export async function runWith(options, line, stdin = "") {
  // Test files share one environment, and each removes its own cache when it ends.
  Deno.env.set("MAGICLI_CACHE_DIR", ENV.MAGICLI_CACHE_DIR);
  const result = { stdout: "", stderr: "" };
  const [stdout, stderr] = ["stdout", "stderr"].map((name) => ({ write: (text) => result[name] += text }));
  const status = await run({ args: wordsOf(line), stdin, stdout, stderr, ...options });
  return { status, ...result };
}
