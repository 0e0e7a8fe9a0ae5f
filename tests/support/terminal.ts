// A real terminal, through tmux.
import { assert } from "@std/assert";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { exec, IS_WINDOWS } from "./process.ts";

const isInstalled = (program) =>
  Deno.env.get("PATH").split(delimiter).some((folder) => existsSync(join(folder, program)));

/** A test that needs a program which is not installed is skipped, and says so. */
export function lacks(...programs) {
  const missing = IS_WINDOWS ? programs : programs.filter((program) => !isInstalled(program));
  const mark = Deno.env.has("GITHUB_ACTIONS") ? "::warning::" : "warning: ";
  if (missing.length) console.warn(`${mark}A test is skipped, because it needs ${missing.join(" and ")}.`);
  return missing.length > 0;
}

/** Starts a shell in `cwd`, with that folder's `bin` on its PATH. */
export async function openTerminal(start, cwd) {
  const env = { PATH: join(cwd, "bin") + delimiter + Deno.env.get("PATH"), HISTFILE: "", LC_ALL: "C.UTF-8" };
  const tmux = async (...args) =>
    (await exec(["tmux", "-f", "/dev/null", "-S", join(cwd, "socket"), ...args], { cwd, env })).stdout;

  /** Types, waits until the screen shows the text, and gives the screen. */
  async function type(keys, expected) {
    await tmux("send-keys", "-l", "--", keys);
    let screen = "";
    for (let tries = 0; tries < 600 && !screen.includes(expected); tries++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      screen = await tmux("capture-pane", "-p", "-J");
    }
    assert(screen.includes(expected), `${JSON.stringify(expected)} is not on the screen:\n${screen}`);
    return screen;
  }

  await tmux("new-session", "-d", "-x", "160", "-y", "60", start);
  const showsCursor = async () => (await tmux("display-message", "-p", "#{cursor_flag}")).trim() === "1";
  return { cwd, type, showsCursor, [Symbol.asyncDispose]: () => tmux("kill-server") };
}
