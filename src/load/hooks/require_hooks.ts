// What magicli tells the runtime's `require`: which file a name means, and what text a file of the project has.
import { disk } from "../../host/files.ts";
import { type CommonJsModule, hookRequire, requireModule } from "../../host/module_hooks.ts";
import { isRelative, isTypeScript, toPath, toUrl } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { isProjectCode } from "../compiling/compiled.ts";
import type { ProjectCode } from "../compiling/project_code.ts";
import { nodeSettings } from "../resolution/node_settings.ts";
import type { ImportHooks, Substitute } from "./import_hooks.ts";

export function installRequireHooks(code: ProjectCode, imports: ImportHooks, substitute?: Substitute): void {
  /** The compiled text of the files that are running, by URL. Their imports were resolved as they were compiled. */
  const running = new Map<string, ReturnType<ProjectCode["compiled"]>>();

  function find(specifier: string, referrer: string): string | undefined {
    const known = running.get(referrer)?.imports.find((each) => each.specifier === specifier)?.url;
    const url = known ?? code.resolver.resolve(specifier, referrer, "code", true);
    const chosen = substitute?.(specifier, url) ?? url;
    return chosen?.startsWith("file:") ? toPath(chosen) : undefined;
  }

  /** Plain JavaScript means what the runtime says that it means, and magicli is asked only if that is nothing. */
  function asksMagicliFirst(specifier: string, referrer: string): boolean {
    const needsConditions = runtime.name === "deno" && nodeSettings().conditions.length > 0 && !isRelative(specifier);
    if (!isProjectCode(referrer)) return needsConditions;
    return needsConditions || Boolean(substitute) || isTypeScript(referrer) || Boolean(running.get(referrer)?.code);
  }

  function resolve(specifier: string, parentPath: string, byRuntime: () => string): string {
    const referrer = toUrl(parentPath);
    if (asksMagicliFirst(specifier, referrer)) return find(specifier, referrer) ?? byRuntime();
    try {
      return byRuntime();
    } catch (error) {
      const found = isProjectCode(referrer) ? find(specifier, referrer) : undefined;
      if (found) return found;
      throw error;
    }
  }

  /** Deno and Node 20 ask no hooks while `require` loads an ES module, so they can do that only for some. */
  function canRequireAsModule(url: string): boolean {
    if (!runtime.canRequireModules()) return false;
    return runtime.hooksReachRequire() || imports.imported.has(url) || !code.needsHooks(url);
  }

  function run(module: CommonJsModule, path: string): boolean {
    const url = toUrl(path);
    if (!isProjectCode(url)) return false;
    const isModule = code.formatOf(url) === "module";
    const asModule = isModule && canRequireAsModule(url);
    const compiled = code.compiled(url, asModule ? "module" : "commonjs");
    const text = compiled.code === undefined ? disk.text(url)! : compiled.prelude + compiled.code;
    if (asModule) {
      requireModule(module, toPath(imports.addressOf(url)), text);
    } else {
      if (isModule) imports.required.add(url);
      running.set(url, compiled);
      module._compile(text, path, "commonjs");
    }
    return true;
  }

  hookRequire({ resolve, run });
}
