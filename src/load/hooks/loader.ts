// Loads a project's code through the runtime's own `import` and `require`, with magicli's hooks in both.
import { remembering } from "../../base/collections.ts";
import { orNothing } from "../../base/errors.ts";
import { canStore } from "../../host/cache_folder.ts";
import { CARRIES_LIBRARIES, OWN_FOLDER } from "../../host/installation.ts";
import { hookImport, hookImportInThread, hookRequire, requireFrom } from "../../host/module_hooks.ts";
import { toUrl } from "../../host/paths.ts";
import { canRunDeno } from "../../host/permissions.ts";
import { importOutside } from "../../host/remote.ts";
import { runtime } from "../../host/runtime.ts";
import { whileDoingNow } from "../../host/waiting.ts";
import { processStreams } from "../../io/streams.ts";
import { prepareSwc } from "../../swc/swc.ts";
import { restoreProto } from "../common_js.ts";
import { type Compiled, isProjectCode, withoutQuery } from "../compiling/compiled.ts";
import { ProjectCode } from "../compiling/project_code.ts";
import { needsHooks, reachedFrom, requiredModules } from "../compiling/reach.ts";
import { prepareNpmRules } from "../resolution/npm_rules.ts";
import { isNodeProject, projectOf } from "../resolution/project.ts";
import { prepareTsconfig } from "../resolution/tsconfig.ts";
import { installBridge } from "./bridge.ts";
import { ImportHooks, type Substitute } from "./import_hooks.ts";
import { checkImport } from "./missing_imports.ts";
import { ProjectRequireHooks } from "./require_hooks.ts";
import { mapStackTraces } from "./source_lines.ts";
import { Waiting } from "./waiting.ts";

export interface LoaderSettings {
  /** The entry is to take itself for the main script. */
  isMain?: boolean;
  substitute?: Substitute;
  /** The `import.meta.env`, if it is not to be read from the project. */
  env?: object;
  /** For Node 20: the CommonJS file whose `hooksFor` gives the hooks in their own thread, and what to call that with. */
  thread?: [url: string, argument: string];
}

/** Has the runtime fetch, load and link modules. The import that stands before them keeps them from running. */
async function linkOnly(urls: string[]): Promise<void> {
  if (!urls.length) return;
  const statements = ["data:text/javascript,throw 0", ...urls].map((url) => `import ${JSON.stringify(url)};`);
  await import(`data:text/javascript,${encodeURIComponent(statements.join(""))}`).catch((error) => {
    if (error !== 0) throw error;
  });
}

/** The file that seems to require the target. It must have a path, which magicli's own code from JSR has not. */
const ownParent = (): string => OWN_FOLDER.startsWith("file:") ? `${OWN_FOLDER}magicli` : toUrl("magicli");

export class Loader {
  readonly #imports: ImportHooks;
  readonly #waiting: Waiting;
  #hasImportHooks = false;

  constructor(readonly code: ProjectCode, private readonly settings: LoaderSettings = {}) {
    this.#imports = new ImportHooks(code, settings.substitute);
    this.#waiting = new Waiting(code);
    const link = remembering((url: string) => this.#link(reachedFrom(code, url)));
    installBridge({
      code,
      waiting: this.#waiting,
      link,
      main: settings.isMain ? code.entry : undefined,
      env: settings.env,
    });
    hookRequire(new ProjectRequireHooks(code, this.#imports, this.#waiting, settings.substitute));
    // A frame may be of a file that magicli did not load, and can't compile.
    mapStackTraces((url) => orNothing(() => this.#mapOf(withoutQuery(url))));
  }

  #mapOf(url: string): string | undefined {
    if (!isProjectCode(url)) return undefined;
    const format = this.#imports.required.has(url) ? "commonjs" : this.code.formatOf(url);
    return format === "module" && runtime.name === "deno" ? undefined : this.code.compiled(url, format).map;
  }

  /** Reports what is wrong with the files' imports, and downloads what only Deno can. */
  async #prepare(files: Map<string, Compiled>): Promise<void> {
    const remote: string[] = [];
    for (const [file, { imports }] of files) {
      for (const wanted of imports.filter(({ specifier, url }) => !this.settings.substitute?.(specifier, url))) {
        checkImport(this.code.resolver, wanted, file);
        if (/^(npm|jsr|https?):/.test(wanted.url!) && !wanted.type) remote.push(wanted.url!);
      }
    }
    for (const warning of new Set([...files.values()].flatMap(({ warning }) => warning ?? []))) {
      processStreams().stderr.write(`warning: ${warning}\n`);
    }
    // Deno fetches only what it can see from a file's source, so it is shown the rest.
    await linkOnly(remote);
  }

  /** Where `require` asks no hooks about an ES module, it can still run one that has been linked with them. */
  async #link(files: Map<string, Compiled>): Promise<void> {
    if (!runtime.hooksReachRequire()) await linkOnly(requiredModules(this.code, files.values()));
    // A thread of hooks does not tell this one what it has handed over, but all of these are linked before they run.
    for (const [file, { format }] of files) {
      if (format === "module" && !this.#imports.required.has(file)) this.#imports.imported.add(file);
    }
  }

  /** Hooks in a thread of their own double Node's start-up time, so they are set up only if a file needs them. */
  #hookImport(url: string): void {
    this.#hasImportHooks ||= hookImport(this.#imports) !== undefined;
    if (this.#hasImportHooks || !needsHooks(this.code, url)) return;
    hookImportInThread(...this.settings.thread ?? [`${OWN_FOLDER}hooks_thread.js`, this.code.entry]);
    this.#hasImportHooks = true;
  }

  /** For a file that has been loaded already. */
  async exportsOf(url: string): Promise<{ exports: unknown }> {
    if (this.code.formatOf(url) === "module") return await importOutside(url);
    return { exports: requireFrom(ownParent(), url) };
  }

  /** The exports travel in a box, because one of them may be called `then`. */
  async load(url: string = this.code.entry): Promise<{ exports: unknown }> {
    const files = whileDoingNow("Compiling the project", () => reachedFrom(this.code, url));
    await this.#prepare(files);
    this.#hookImport(url);
    await this.#link(files);
    if (this.code.formatOf(url) === "module") return await importOutside(url);
    const isMain = this.settings.isMain && url === this.code.entry;
    // With no parent, `if (!module.parent)` would take the file for the main script.
    const parent = isMain ? undefined : ownParent();
    await this.#waiting.finished(url, parent, isMain);
    return { exports: requireFrom(parent, url, isMain) };
  }
}

/** Makes ready to compile a target's project. Nothing of it runs. */
export async function openProject(entry: string): Promise<ProjectCode> {
  // Compiling can't wait for an import, which is how a program that may not install these libraries gets them.
  if (!CARRIES_LIBRARIES && !(canRunDeno() && canStore())) {
    await Promise.all([prepareSwc(), prepareTsconfig(entry), prepareNpmRules()]);
  }
  return new ProjectCode(entry);
}

export async function openLoader(entry: string, settings?: LoaderSettings): Promise<Loader> {
  if (isNodeProject(projectOf(entry))) restoreProto();
  return new Loader(await openProject(entry), settings);
}

/** Hooks can't be taken away again, so a program that calls `run()` many times must not add new ones for each call. */
export const loaderFor: (entry: string) => Promise<Loader> = remembering((entry: string) => openLoader(entry));
