// The libraries that know npm's rules. From source, each is loaded when it is first needed. In a bundle, another text
// takes the place of this file and imports them outright, since the loader of a built tool can't fetch anything.

import type * as PackageMaps from "resolve-pkg-maps";
import { remembering } from "../../base/collections.ts";
import { loadLibrary, prepareLibrary, runDetached } from "../../host/libraries.ts";
import { canRunDeno } from "../../host/permissions.ts";

interface Semver {
  satisfies(version: string, range: string): boolean;
  validRange(range: string): string | null;
}

export const packageMaps: () => typeof PackageMaps = remembering<void, typeof PackageMaps>(() =>
  loadLibrary("resolve-pkg-maps", (url) => runDetached(url, {}))
);

export const semver = (): Semver => loadLibrary("semver");

/** Must be awaited first by a program that may neither install nor read them. */
export async function prepareNpmRules(): Promise<void> {
  if (canRunDeno()) return;
  for (const name of ["resolve-pkg-maps", "semver"] as const) await prepareLibrary(name).catch(() => {});
}
