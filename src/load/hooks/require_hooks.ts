// What magicli tells the runtime's `require`: which file a name means, and what text a file of the project has.
import { disk } from "../../host/files.ts";
import { type CommonJsModule, type RequireHooks, requireModule } from "../../host/module_hooks.ts";
import { isRelative, isTypeScript, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { type Compiled, isProjectCode } from "../compiling/compiled.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { needsHooks } from "../compiling/reach.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import { NOTHING, SERVER_ONLY } from "../resolution/resolve.ts";
import type { ImportHooks, Substitute } from "./import_hooks.ts";
import type { Waiting } from "./waiting.ts";

export class ProjectRequireHooks implements RequireHooks {
  /** The compiled text of the files that are running, by URL. Their imports were resolved as they were compiled. */
  readonly #running = new Map<string, Compiled>();

  constructor(
    private readonly code: ProjectCode,
    private readonly imports: ImportHooks,
    private readonly waiting: Waiting,
    private readonly substitute?: Substitute,
  ) {}

  #find(specifier: string, referrer: string): string | undefined {
    const known = this.#running.get(referrer)?.imports.find((each) => each.specifier === specifier)?.url;
    const url = known ?? this.code.resolver.resolve(specifier, referrer, "code", true);
    const chosen = this.substitute?.(specifier, url) ?? url;
    return chosen?.startsWith("file:") ? toPath(chosen) : undefined;
  }

  /** Plain JavaScript means what the runtime says that it means, and magicli is asked only if that is nothing. */
  #asksMagicliFirst(specifier: string, referrer: string): boolean {
    const needsConditions = runtime.name === "deno" && nodeSettings().conditions.length > 0 && !isRelative(specifier);
    if (needsConditions) return true;
    if (!isProjectCode(referrer)) return false;
    const isCompiled = isTypeScript(referrer) || Boolean(this.#running.get(referrer)?.code);
    return isCompiled || this.substitute !== undefined;
  }

  resolve(specifier: string, parentPath: string, byRuntime: () => string): string {
    if (specifier === SERVER_ONLY) return NOTHING.slice("node:".length);
    const referrer = toUrl(parentPath);
    if (this.#asksMagicliFirst(specifier, referrer)) return this.#find(specifier, referrer) ?? byRuntime();
    try {
      return byRuntime();
    } catch (error) {
      const found = isProjectCode(referrer) ? this.#find(specifier, referrer) : undefined;
      if (found) return found;
      throw error;
    }
  }

  /** Deno and Node 20 ask no hooks while `require` loads an ES module, so one that needs them must be linked. */
  #canRequireAsModule(url: string): boolean {
    if (!runtime.canRequireModules()) return false;
    return runtime.hooksReachRequire() || this.imports.imported.has(url) || !needsHooks(this.code, url);
  }

  run(module: CommonJsModule, path: string): boolean {
    const url = toUrl(path);
    if (!isProjectCode(url)) return false;
    const isModule = this.code.formatOf(url) === "module";
    if (isModule && this.#canRequireAsModule(url)) {
      const { prelude, code } = this.code.compiled(url);
      requireModule(module, toPath(this.imports.addressOf(url)), code === undefined ? disk.text(url)! : prelude + code);
      return true;
    }
    if (isModule) this.imports.required.add(url);
    const compiled = this.code.compiled(url, "commonjs");
    this.#running.set(url, compiled);
    if (compiled.code === undefined) module._compile(disk.text(url)!, path, "commonjs");
    else this.waiting.run(module, compiled);
    return true;
  }
}
