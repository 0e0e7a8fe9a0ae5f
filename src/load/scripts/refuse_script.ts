// A script does its work as it loads, so even asking for its help would run it. Such a file is refused before that.

import { UsageError } from "../../base/errors.ts";
import { cached } from "../../host/cache.ts";
import { displayPath, isInstalled, isLocal } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import type { Plan } from "../plan.ts";
import type { Target } from "../target.ts";

/** A file that is new to the cache is about to be compiled too, if its plan is to load it with hooks. */
async function prepareFor(plan: Plan | undefined): Promise<void> {
  if (plan?.way !== "hooks" || plan.restarts) return;
  const { prepareCompiling } = await import("../../swc/swc.ts");
  await prepareCompiling(async () => {
    await import("../hooks/loader.ts");
    runtime.builtIn("module");
  });
}

export async function refuseScript({ specifier: url }: Target, plan?: Plan): Promise<void> {
  if (!isLocal(url) || isInstalled(url)) return;
  const finding = await cached(["script", url], async (files) => {
    await prepareFor(plan);
    return (await import("./find_script.ts")).findScript(url, files);
  });
  if (!finding) return;

  const path = displayPath(url);
  if (!finding.call) {
    throw new UsageError(
      `${path} exports nothing, so it has no commands, and is not run. Put export before its functions.`,
    );
  }
  const guard = finding.isCommonJs ? "require.main === module" : "import.meta.main";
  throw new UsageError(
    `${path} line ${finding.line} calls ${finding.call} as the file loads, even for --help, so the file is not run. ` +
      `Put a guard around that line:\n  if (${guard}) { … }`,
  );
}
