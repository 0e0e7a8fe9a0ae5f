// Runs a command line through `run()`, in this process.
import { run } from "../../mod.ts";
import { ENV, wordsOf } from "./process.ts";

export async function runWith(options, line, stdin = "") {
  // Test files share one environment, and each removes its own cache when it ends.
  Deno.env.set("MAGICLI_CACHE_DIR", ENV.MAGICLI_CACHE_DIR);
  const result = { stdout: "", stderr: "" };
  const [stdout, stderr] = ["stdout", "stderr"].map((name) => ({ write: (text) => result[name] += text }));
  const status = await run({ args: wordsOf(line), stdin, stdout, stderr, ...options });
  return { status, ...result };
}
