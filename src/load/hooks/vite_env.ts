// `import.meta.env` in a project that depends on Vite or Astro, with the values that vite-node gives it.
import { disk } from "../../host/files.ts";
import { foldersAbove, toPath } from "../../host/paths.ts";
import { allEnv } from "../../host/permissions.ts";
import { readEnvFile } from "../env_files.ts";
import { dependsOn } from "../resolution/manifest.ts";

const MODE = "development";
/** A later file wins over an earlier one. */
const FILES = [".env", ".env.local", `.env.${MODE}`, `.env.${MODE}.local`];
const REFERENCE = /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$(\w+)/g;

/** Vite replaces `$NAME`, `${NAME}` and `${NAME:-default}` in the values of its files. */
function expanded(value: string, known: Record<string, string>): string {
  return value.replace(REFERENCE, (match, braced, fallback = "", bare) => {
    return match === "\\$" ? "$" : known[braced ?? bare] || fallback;
  });
}

/** The start of the names that a target's project makes public, or `undefined` if it uses neither tool. */
function publicPrefixOf(entry: string): string | undefined {
  if (dependsOn(disk, entry, "astro")) return "PUBLIC_";
  return dependsOn(disk, entry, "vite") ? "VITE_" : undefined;
}

/** The variables of the project's `.env` files and of the environment, which wins over them. */
function variablesFor(entry: string): Record<string, string> {
  const folder = foldersAbove(entry).find((folder) => disk.size(`${folder}package.json`) !== undefined);
  const files = FILES.map((name) => folder + name).filter((url) => disk.size(url) !== undefined);
  const written: Record<string, string> = Object.assign({}, ...files.map((url) => readEnvFile(toPath(url))));
  const real = allEnv();
  const variables = { ...written, ...real };
  for (const [name, value] of Object.entries(written)) variables[name] = real[name] ?? expanded(value, variables);
  return variables;
}

export function viteEnv(entry: string): Record<string, unknown> | undefined {
  const prefix = publicPrefixOf(entry);
  if (!prefix) return undefined;
  const isProduction = allEnv().NODE_ENV === "production";
  const shown = Object.entries(variablesFor(entry)).filter(([name]) => name.startsWith(prefix));
  return { ...Object.fromEntries(shown), BASE_URL: "/", MODE, DEV: !isProduction, PROD: isProduction, SSR: true };
}
