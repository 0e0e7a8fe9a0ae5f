// Tries a script before it becomes the output: from an empty folder, it must load and list the module's commands.
import { Failure } from "../base/errors.ts";
import { quote } from "../base/text.ts";
import { join, toPath, toUrl } from "../host/paths.ts";
import { allEnv } from "../host/permissions.ts";
import { runtime } from "../host/runtime.ts";
import { FLAGS_FOR_CARRYING } from "../load/carried/inventory.ts";
import { TRIAL_FLAG } from "./facts.ts";
import type { Script } from "./script.ts";

const TIMEOUT_MS = 120_000;

/** Says what went wrong, or gives `undefined`. A runtime that is not installed gives `null`. */
function problemOn(command: string[], folder: string, { commands }: Script): string | undefined | null {
  const { spawnSync } = runtime.builtIn<typeof import("node:child_process")>("child_process");
  const [program, ...args] = [...command, `${folder}/tool.mjs`, TRIAL_FLAG];
  const env = { ...allEnv(), MAGICLI_RUNTIME_DIR: `${folder}/unpacked`, NODE_PATH: "" };
  const settings = {
    cwd: `${folder}/empty`,
    env,
    input: "",
    timeout: TIMEOUT_MS,
    maxBuffer: 2 ** 28,
    encoding: "utf8",
  } as const;
  const { error, stdout, stderr } = spawnSync(program, args, settings);
  if (Object(error).code === "ENOENT") return null;
  const [, listed] = (stdout ?? "").split(TRIAL_FLAG);
  if (!listed) return `it does not load.\n${stderr?.trim() || error?.message || "It ended without a word."}`;
  const names = new Set<string>(JSON.parse(listed.split("\n")[0]));
  const lost = commands.find((name) => !names.delete(name));
  if (lost !== undefined) return `it lacks the command ${quote(lost)}.`;
  return names.size ? `it has the command ${quote([...names][0])}, which the module has not.` : undefined;
}

/** Throws if the tool fails. Gives a warning if it works only on Deno. An executable has its own Deno, and needs no other. */
export function tryScript(script: Script, isExecutable: boolean): string | undefined {
  const { files } = runtime;
  const folder = files.makeTemporaryFolder();
  try {
    files.makeFolder(`${folder}/empty`);
    files.write(`${folder}/tool.mjs`, script.code);
    for (const [name, installed] of script.externals) {
      files.makeFolder(toPath(join(toUrl(`${folder}/node_modules/${name}`), "./")));
      runtime.builtIn<typeof import("node:fs")>("fs").symlinkSync(
        toPath(installed),
        `${folder}/node_modules/${name}`,
        "junction",
      );
    }
    const onNode = isExecutable ? null : problemOn(["node"], folder, script);
    if (onNode === undefined) return undefined;
    const flags = ["-A", "-q", "--no-config", "--no-lock", ...isExecutable ? flagsForDeno(script) : []];
    const onDeno = problemOn([runtime.execPath(), "run", ...flags], folder, script);
    if (onDeno) {
      throw new Failure(`The tool was tried from an empty folder, and is not written, because ${onNode ?? onDeno}`);
    }
    return onNode ? `The tool runs on Deno. On Node, ${onNode.replace("\n", " ").split("\n")[0]}` : undefined;
  } finally {
    files.remove(folder);
  }
}

export const flagsForDeno = ({ carried }: Script): string[] => carried ? FLAGS_FOR_CARRYING : [];
