// The oldest Deno that magicli supports. An older one may still run a plain module, so it is told only when it fails.
import { runtime } from "../runtime.ts";

/** Before this one, the module hooks are missing or break the imports that follow them. */
export const OLDEST_DENO = "2.8.3";

/** What to tell someone whose Deno is older than that. */
export function oldDenoAdvice(): string | undefined {
  if (runtime.name !== "deno") return undefined;
  const [actual, least] = [Deno.version.deno, OLDEST_DENO].map((text) => text.split(".").map((part) => parseInt(part)));
  const differs = least.findIndex((number, index) => number !== actual[index]);
  if (differs < 0 || actual[differs] > least[differs]) return undefined;
  return `magicli needs Deno ${OLDEST_DENO} or later, and this is ${Deno.version.deno}. Run "deno upgrade".`;
}
