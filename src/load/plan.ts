// Decides how a target is loaded. Nothing is run to find out, since trying one way and then another would run it twice.
import { disk } from "../host/files.ts";
import { COMMAND_RUNNING, handover } from "../host/installation.ts";
import { isTypeScript } from "../host/paths.ts";
import { canDownload, canRunDeno } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { isCommonJsText } from "./common_js.ts";
import { isNodeProject, projectOf } from "./resolution/project.ts";
import type { Target } from "./target.ts";

export interface Plan {
  /** The runtime's `import()` or `require` as they are, or both of them with magicli's hooks. */
  way: "import" | "require" | "hooks";
  /** Deno must first be started again, under the settings of the target's project. */
  restarts: boolean;
  reason: string;
}

export interface Situation {
  /** "compiled" is an executable made by `deno compile`, which can neither download nor read a deno.json. */
  host: "deno" | "compiled" | "node" | "bun";
  /** It is the `magicli` command that loads the target, and not a library user's program. */
  isCommand: boolean;
  canRestart: boolean;
  /** Another file is loaded with the target, and the two must share their project's modules. */
  hasCompany?: boolean;
}

/**
 * Words with which a file could reach outside itself. They choose only the shortcut: a file that has one, even in a
 * comment, goes the full way, which is right for every file. The text is searched and not parsed, because the parser
 * takes longer to load than a whole call takes.
 */
const OUTSIDE_WORLD = /\b(?:import|require|Worker|Deno|navigator|__proto__|localStorage|caches)\b|\bfrom\s*["'/]/;
/** An ES module that uses these needs magicli to declare them. */
const COMMONJS_NAMES = /\b(?:module|exports|__dirname|__filename)\b|\bexport\s*=/;

export function currentSituation(): Situation {
  const deno = canDownload ? "deno" : "compiled";
  const node = runtime.isBun ? "bun" : "node";
  return {
    host: runtime.name === "deno" ? deno : node,
    isCommand: COMMAND_RUNNING in globalThis,
    canRestart: canRunDeno() && !handover.isRestarted,
  };
}

/** Whether a file runs the same in any project, so that none need be looked for. That keeps the commonest call quick. */
function standsAlone(url: string, text: string, isCommonJs: boolean, { host }: Situation): boolean {
  // A project's settings say how JSX and decorators are compiled, and in TypeScript the fields of a class.
  const needsSettings = /\.[jt]sx$/.test(url) || (/\bclass\b/.test(text) && (isTypeScript(url) || text.includes("@")));
  if (needsSettings || OUTSIDE_WORLD.test(text)) return false;
  if (isCommonJs) return true;
  if (COMMONJS_NAMES.test(text)) return false;
  if (isTypeScript(url)) return host === "deno" && !url.endsWith(".cts");
  return host !== "node" || url.endsWith(".mjs");
}

async function planInProject(target: Target, direct: Plan["way"], situation: Situation): Promise<Plan> {
  const { host, canRestart, hasCompany } = situation;
  const restarts = canRestart && (await import("./restart/project_flags.ts")).needsRestart(disk, target, hasCompany);
  if (!target.specifier.startsWith("file:")) return { way: "import", restarts, reason: "the runtime finds it by name" };
  if (host !== "deno") return { way: "hooks", restarts, reason: "this runtime reads no project's settings" };
  if (isNodeProject(projectOf(target.specifier))) return { way: "hooks", restarts, reason: "it is in a Node project" };
  return { way: direct, restarts, reason: "Deno loads its own projects" };
}

export async function planFor(target: Target, situation: Situation = currentSituation()): Promise<Plan> {
  const { specifier: url } = target;
  const { host, isCommand } = situation;
  // An installed package may be very large, and its project decides anyway.
  const isRead = url.startsWith("file:") && !(isCommand && host !== "bun" && url.includes("/node_modules/"));
  const text = isRead ? disk.text(url) : undefined;
  const mayBeCommonJs = text !== undefined && /(\.c?js|\/[^./]+)$/.test(url);
  const isCommonJs = mayBeCommonJs && isCommonJsText(text);
  const direct = isCommonJs || (mayBeCommonJs && url.endsWith(".cjs")) ? "require" : "import";

  if (host === "bun") return { way: direct, restarts: false, reason: "Bun reads TypeScript and its settings itself" };
  if (!isCommand) {
    const needsCompiling = host === "node" && url.startsWith("file:") && (isTypeScript(url) || url.endsWith(".jsx"));
    if (needsCompiling) return { way: "hooks", restarts: false, reason: "Node can't run it as it is written" };
    return { way: direct, restarts: false, reason: "the program may import it too, and must get the same module" };
  }
  if (text !== undefined && !situation.hasCompany && standsAlone(url, text, isCommonJs, situation)) {
    return { way: direct, restarts: false, reason: "it needs nothing outside itself" };
  }
  return await planInProject(target, direct, situation);
}
