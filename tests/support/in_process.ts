// Runs a command line through `run()`, in this process.
import { join } from "node:path";
import { run } from "../../mod.ts";
import { assertFails, assertPrints, CHECKOUT, folderWith, wordsOf, writeFiles } from "./process.ts";

// Test files that run at once share one environment, so this cache can't be in a folder that one of them removes.
Deno.env.set("MAGICLI_CACHE_DIR", join(CHECKOUT, "dist/test-cache"));

/** Runs lines against `mod.ts` in a new folder. A word that ends like a file's name stands for a file there. */
export function toolWith(files, options = {}) {
  const folder = folderWith(files);
  const path = (name) => join(folder, name);
  const inFolder = (word) => word.replace(/[\w-]+\.(csv|tsv|tab|jsonl?|ndjson|yaml|toml|txt)$/, path);
  const tool = (line, stdin) => runWith({ modulePath: path("mod.ts"), ...options }, wordsOf(line).map(inFolder), stdin);
  return Object.assign(tool, { path, write: (more) => writeFiles(folder, more) });
}

export async function runWith(options, line, stdin = "") {
  const result = { stdout: "", stderr: "" };
  const [stdout, stderr] = ["stdout", "stderr"].map((name) => ({ write: (text) => result[name] += text }));
  const status = await run({ args: wordsOf(line), stdin, stdout, stderr, ...options });
  return { status, ...result };
}

/** One test for each command line: what it prints, or the parts of the usage error that it gets. */
export function lineCases(tool, table) {
  for (const [line, expected] of Object.entries(table)) {
    Deno.test(`${line} ${Array.isArray(expected) ? "is refused" : `gives ${expected}`}`, async () => {
      const result = await tool(line);
      if (Array.isArray(expected)) assertFails(result, 2, ...expected);
      else assertPrints(result, expected);
    });
  }
}
