// CommonJS that has to wait: for an `await` at its top level, or for an import that `require` can't give. Such a file
// stays CommonJS, with its variables, its `module.exports` and its packages' builds. Only its body becomes async.
import { type CommonJsModule, forgetModule, requireFrom } from "../../host/module_hooks.ts";
import { displayPath, toUrl } from "../../host/paths.ts";
import { importOutside } from "../../host/remote.ts";
import { BRIDGE, type Compiled, type Import, inOwnScope, isProjectCode, requireCall } from "../compiling/compiled.ts";
import type { ProjectCode } from "../compiling/project_code.ts";

export class Waiting {
  /** The files that are being awaited, by URL. Each gets the promise of its body as that starts. */
  readonly #bodies = new Map<string, unknown>();

  constructor(private readonly code: ProjectCode) {}

  /** Runs a file's compiled text. It may wait only if somebody waits for it, which a call of `require` does not. */
  run(module: CommonJsModule, { prelude, code, imports, awaits }: Compiled): void {
    const url = toUrl(module.filename);
    const isAwaited = this.#bodies.has(url);
    if (awaits && !isAwaited) {
      const message = `${displayPath(url)} awaits at its top level, so require() can't load it. Use import.`;
      throw Object.assign(new Error(message), { code: "ERR_REQUIRE_ASYNC_MODULE" });
    }
    let text = code!;
    for (const wanted of isAwaited ? imports.filter((each) => this.code.isBeyondRequire(each)) : []) {
      const awaited = `(await ${BRIDGE}.awaited(${JSON.stringify(wanted)}, ${JSON.stringify(url)})).exports`;
      text = text.replaceAll(`.namespaceOf(${requireCall(wanted)}`, () => `.namespaceOf(${awaited}`);
    }
    const body = module._compile(`${prelude}return ${inOwnScope(text, isAwaited)}`, module.filename, "commonjs");
    if (isAwaited) this.#bodies.set(url, body);
  }

  /** Starts a CommonJS file unless that has been done, and resolves once `require` has all of its exports. */
  async finished(url: string, parent?: string, isMain = false): Promise<void> {
    if (!isProjectCode(url) || !this.code.waits(url)) return;
    if (this.#bodies.has(url)) return void await this.#bodies.get(url);
    this.#bodies.set(url, undefined);
    try {
      requireFrom(parent, url, isMain);
      await this.#bodies.get(url);
    } catch (error) {
      forgetModule(url);
      throw error;
    } finally {
      this.#bodies.delete(url);
    }
  }

  /** What an import statement gives. The exports travel in a box, because one of them may be called `then`. */
  async awaited({ url = "", type }: Import, parent: string): Promise<{ exports: unknown }> {
    const isCommonJs = !type && isProjectCode(url) && this.code.formatOf(url) === "commonjs";
    if (!isCommonJs) return await importOutside(url, type && `with { type: ${JSON.stringify(type)} }`);
    // As with `require`, a file that has begun gives what it has so far to the rest of its circle.
    const closesCircle = this.#bodies.has(url) && this.code.circleOf(url).includes(parent);
    if (!closesCircle) await this.finished(url, parent);
    return { exports: requireFrom(parent, url) };
  }
}
