// Fetches remote files and packages for the readers of types, which are synchronous and can't wait. A question about
// one is first answered with `undefined` and noted, and `withRemote` repeats the work once the answers are in.
import { handover } from "./installation.ts";
import { projectNpmrc } from "./npmrc.ts";
import { canRunDeno } from "./permissions.ts";
import { runtime } from "./runtime.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
/** A download that fails sooner than this is tried again by the next run. A slower one waits for a while. */
const SLOW_FAILURE_MS = 5000;
const PAUSE_MS = 10 * 60 * 1000;

const answers = new Map<string, string | undefined>();
const awaited = new Map<string, Promise<void>>();
const lifetimes = new Map<string, number>();

/** For each answer that was missing, in the order of asking: for how many milliseconds it will stay so. */
export const shortfalls: (number | "not allowed")[] = [];

function later(key: string, find: () => Promise<string | undefined>): string | undefined {
  if (!answers.has(key) && !awaited.has(key)) {
    const started = Date.now();
    const arrival = find().catch(() => undefined).then((answer) => {
      if (!answer && Date.now() - started > SLOW_FAILURE_MS) lifetimes.set(key, lifetimes.get(key) ?? PAUSE_MS);
      answers.set(key, answer);
      awaited.delete(key);
    });
    awaited.set(key, arrival);
  }
  if (answers.has(key) && answers.get(key) === undefined) shortfalls.push(lifetimes.get(key) ?? 0);
  return answers.get(key);
}

/** Runs `work` again and again until it has asked for nothing that is still on its way. */
export async function withRemote<T>(work: () => T): Promise<T> {
  while (true) {
    const result = work();
    if (!awaited.size) return result;
    await Promise.all(awaited.values());
  }
}

/** Imports through a module of its own, as the user's code would: outside magicli's package and import map. */
export async function importOutside(specifier: string, attributes = ""): Promise<{ exports: Record<string, unknown> }> {
  const source = `export * as exports from ${JSON.stringify(specifier)} ${attributes}`;
  return await import(`data:text/javascript,${encodeURIComponent(source)}`);
}

/** Takes the text from Deno's module cache, which has it whenever the module can run, and does not evaluate it. */
async function importText(specifier: string): Promise<string> {
  return (await importOutside(specifier, `with { type: "text" }`)).exports.default as string;
}

export function remoteText(url: string): string | undefined {
  if (!/^https?:/.test(url) || runtime.name !== "deno") return undefined;
  return later(url, async () => {
    const { hostname, port, protocol } = new URL(url);
    const host = `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`;
    return runtime.isAllowed({ name: "import", host }) ? await importText(url) : undefined;
  });
}

/** The URL of the module that a `jsr:` specifier stands for. */
export function jsrModule(specifier: string): string | undefined {
  return later(specifier, async () => {
    if (runtime.resolve(specifier)?.startsWith("jsr:")) await importText(specifier);
    return runtime.resolve(specifier);
  });
}

const missingVersions = new Set<string>();

/** Whether the registry has answered that it has the package, but no such version. */
export const lacksVersion = (specifier: string): boolean => missingVersions.has(specifier);

/** The folder of an `npm:` package in Deno's cache. */
export function npmPackage(specifier: string): string | undefined {
  const { located } = handover;
  // A sandbox has been told of the one version of each package that its target imports.
  const known = located[specifier] ?? (handover.sandboxed && located[specifier.replace(/(?<!:)@[^/@]*$/, "")]);
  if (known) return known;
  if (!canRunDeno() || handover.sandboxed) {
    shortfalls.push("not allowed");
    return undefined;
  }
  return later(specifier, async () => {
    const { downloadPackage } = await import("./deno/packages.ts");
    const { folder, dependencies, lacks } = await downloadPackage(specifier, projectNpmrc());
    if (lacks) lifetimes.set(specifier, DAY_MS);
    if (lacks === "version") missingVersions.add(specifier);
    Object.assign(knownDependencies, dependencies);
    if (folder) located[specifier] = folder;
    return folder;
  });
}

/** The folders of the dependencies of what was downloaded, by the dependent's folder and the dependency's name. */
export const knownDependencies: Record<string, string | undefined> = {};
