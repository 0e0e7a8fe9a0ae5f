// What the tasks in this folder have in common.
import { copyFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT: string = fileURLToPath(new URL("../", import.meta.url));

/** Runs a program on this terminal, and resolves to whether it succeeded. */
export async function succeeds(program: string, args: string[], options: Deno.CommandOptions = {}): Promise<boolean> {
  return (await new Deno.Command(program, { args, ...options }).spawn().status).success;
}

/** Runs the Deno that runs this task, and throws if it fails. */
export async function deno(args: string[], options: Deno.CommandOptions = {}): Promise<void> {
  if (!await succeeds(Deno.execPath(), args, options)) throw new Error(`deno ${args[0]} failed.`);
}

export async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "magicli-" }));
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Copies the checkout, so that a task may change its configuration and lock file. `realStd` drops the stand-ins. */
export function copyCheckout(folder: string, realStd: boolean): void {
  for (const name of ["mod.ts", "cli.ts", "deno.lock", "README.md", "LICENSE"]) {
    copyFileSync(join(CHECKOUT, name), join(folder, name));
  }
  for (const name of ["src", "tools", "tests", "fixtures", "docs", ".github"]) {
    cpSync(join(CHECKOUT, name), join(folder, name), { recursive: true });
  }
  const config = JSON.parse(Deno.readTextFileSync(join(CHECKOUT, "deno.json")));
  if (realStd) {
    delete config.scopes;
    config.publish.include = config.publish.include.filter((path: string) => !path.startsWith("tools/"));
  }
  Deno.writeTextFileSync(join(folder, "deno.json"), `${JSON.stringify(config, null, 2)}\n`);
}

/** Runs a task's body. A failure is one line and status 1, not a stack. */
export async function task(body: () => Promise<unknown>): Promise<void> {
  try {
    await body();
  } catch (error) {
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    Deno.exit(1);
  }
}

/** Runs a task's script again in a copy that uses the real @std. Resolves to `false` if this is such a copy. */
export async function onRealStd(script: string, args: string[]): Promise<boolean> {
  if (!JSON.parse(Deno.readTextFileSync(join(CHECKOUT, "deno.json"))).scopes) return false;
  await inTemporaryFolder(async (cwd) => {
    copyCheckout(cwd, true);
    await deno(["run", "-A", script, ...args], { cwd });
  });
  return true;
}
