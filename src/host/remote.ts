// Reading types is synchronous, but remote files and packages arrive asynchronously. So a question about one is first
// answered with `undefined` and noted, and `withRemote` repeats the work once the answers are in.
import { asFolder, toUrl } from "./paths.ts";
import { canRunDeno, isAllowed } from "./permissions.ts";

const DOWNLOAD_TIMEOUT_MS = 30_000;

const answers = new Map<string, string | undefined>();
const awaited = new Map<string, Promise<void>>();

function later(key: string, find: () => Promise<string | undefined>): string | undefined {
  if (!answers.has(key) && !awaited.has(key)) {
    const arrival = find().catch(() => undefined).then((answer) => {
      answers.set(key, answer);
      awaited.delete(key);
    });
    awaited.set(key, arrival);
  }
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
  if (!/^https?:/.test(url)) return undefined;
  return later(url, async () => {
    const { hostname, port, protocol } = new URL(url);
    const host = `${hostname}:${port || (protocol === "https:" ? 443 : 80)}`;
    return isAllowed({ name: "import", host }) ? await importText(url) : undefined;
  });
}

/** The URL of the module that a `jsr:` specifier stands for. */
export function jsrModule(specifier: string): string | undefined {
  return later(specifier, async () => {
    if (import.meta.resolve(specifier).startsWith("jsr:")) await importText(specifier);
    return import.meta.resolve(specifier);
  });
}

/** The folder of an `npm:` package in Deno's cache. Another Deno is asked, so no project or lock file is touched. */
export async function downloadPackage(specifier: string): Promise<string | undefined> {
  if (!canRunDeno()) return undefined;
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["info", "--json", "--no-config", "--no-lock", specifier],
    stderr: "null",
    signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS),
  }).output();
  if (!success) return undefined;
  const { modules, npmPackages } = JSON.parse(new TextDecoder().decode(stdout));
  const path = npmPackages[modules[0]?.npmPackage]?.localPath;
  return path && asFolder(toUrl(path));
}

export function npmPackage(specifier: string): string | undefined {
  return later(specifier, () => downloadPackage(specifier));
}
