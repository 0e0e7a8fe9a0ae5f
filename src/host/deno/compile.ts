// Runs `deno compile`.
import { Failure } from "../../base/errors.ts";

export const isThisPlatform = (platform: string | undefined): boolean => !platform || platform === Deno.build.target;

/** Resolves to what Deno said, or to `undefined` if its base binary can't be downloaded. */
export async function denoCompile(cwd: string, args: string[], platform?: string): Promise<string | undefined> {
  const flags = ["--allow-all", "--no-check", "--no-config", "--no-lock", ...platform ? [`--target=${platform}`] : []];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["compile", ...flags, ...args],
    cwd,
    env: { NO_COLOR: "1" },
    stdin: "null",
  }).output();
  const log = new TextDecoder().decode(stderr).trim();
  if (success) return log;
  if (!/error[^]*(denort|base binary)/.test(log)) throw new Failure(`deno compile failed.\n${log}`);
}
