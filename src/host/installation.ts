// What magicli knows about its own package.
import manifest from "../../deno.json" with { type: "json" };
import { readEnv } from "./permissions.ts";

export const VERSION: string = manifest.version;
export const SWC_PACKAGE: string = manifest.imports["@swc/wasm"];

/** Bundling leaves no `src/host/installation.ts`: every module then lies directly in one folder. */
export const IS_BUNDLED: boolean = !import.meta.url.endsWith("/src/host/installation.ts");

/** The folder that holds magicli's own code and nothing of the user's. */
export const OWN_FOLDER: string = import.meta.url.split("/").slice(0, IS_BUNDLED ? -1 : -2).join("/") + "/";

/** A checkout needs its deno.json to find `@std`. Publishing and bundling write the dependencies into the code. */
export const CHECKOUT_CONFIG: string | undefined = !IS_BUNDLED && OWN_FOLDER.startsWith("file:")
  ? `${OWN_FOLDER.slice(0, -"src/".length)}deno.json`
  : undefined;

/** Set while the `magicli` command runs. It is shared with any other copy of magicli that the target imports. */
export const COMMAND_RUNNING: unique symbol = Symbol.for("magicli.command");

/** Tells a restarted magicli that it is one. */
export const RESTART_VARIABLE = "MAGICLI_RESTARTED";

/** What the first process passed on, if this is the second. */
export let handover: { swcFolder?: string } | undefined;

/** Takes the variable out of the environment, so that a magicli which the user's code starts begins afresh. */
export function takeHandover(): void {
  const value = readEnv(RESTART_VARIABLE);
  if (value === undefined) return;
  Deno.env.delete(RESTART_VARIABLE);
  handover = JSON.parse(value);
}

export function isDebugging(): boolean {
  return readEnv("MAGICLI_DEBUG") === "1";
}
