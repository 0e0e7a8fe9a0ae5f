// Follows a running function's path through the source, and through the package's .d.ts files, to its declarations.
import { remembering } from "../base/collections.ts";
import type { Module } from "../base/module.ts";
import type { FunctionRef, Hop } from "../base/signature.ts";
import { isTypeScript, toUrl } from "../host/paths.ts";
import { declarationsFor, nodeTypesFolder } from "../load/resolution/declaration_files.ts";
import { JAVASCRIPT_FILE, type View } from "../load/resolution/resolve.ts";
import type { TypesRoot } from "./checker/host.ts";
import type { Declaration } from "./declarations/declaration.ts";
import type { Context } from "./declarations/look_up.ts";
import { resultInBody } from "./declarations/returned.ts";
import { findInBundle } from "./declarations/running_text.ts";
import { resultOf } from "./declarations/wrappers.ts";
import type { Program } from "./parsing/program.ts";
import * as values from "./declarations/values.ts";

/** Without a URL, the running text of the functions is all there is. */
export type Source = Pick<Module, "url" | "isPackage">;

/** The declarations along a path: the module's first, the function's last. It is shorter where the way is lost. */
export type Trail = Declaration[];

export interface Found {
  /** The trail through the code that runs. */
  trail: Trail;
  /** The function's own declaration there. */
  inCode?: Declaration;
  /** The trail through the declaration files, which are opened only if it is asked for. */
  typings(): Trail;
}

/** The place of a function's own declaration in a trail. */
export const depthOf = ({ path, steps = [] }: FunctionRef): number => path.length + steps.length;

export class DeclarationFinder {
  // In a large package, many paths share their first steps.
  readonly #rootOf = remembering((view: View) => this.#findRoot(view));
  readonly #membersOf = remembering((holder?: Declaration) => remembering((key: string) => holder?.member?.(key)));
  readonly #instanceOf = remembering((type?: Declaration) => type?.instance?.());
  /** The file that has the module's types, if any has. */
  readonly typesRoot: (nothing: void) => TypesRoot | undefined = remembering(() => this.#findTypesRoot());

  constructor(private readonly program: Program, private readonly source: Source) {}

  context(view: View): Context {
    return { program: this.program, values, view, hops: 0 };
  }

  #findTypesRoot(): TypesRoot | undefined {
    const { url, isPackage } = this.source;
    const { resolver } = this.program;
    if (!url) return undefined;
    if (url.startsWith("node:")) {
      const folder = nodeTypesFolder(resolver, toUrl("./"));
      return folder ? { url: `${folder}${url.slice("node:".length)}.d.ts`, name: url } : undefined;
    }
    const file = isTypeScript(url) ? url : declarationsFor(resolver, url, isPackage);
    return file && !JAVASCRIPT_FILE.test(file) ? { url: file } : undefined;
  }

  #findRoot(view: View): Declaration | undefined {
    const { program, source: { url } } = this;
    const typed = view === "types" ? this.typesRoot()?.url : undefined;
    const module = program.open(typed ?? url, view);
    return values.ofModule(this.context(view), module && program.ambient(module, url?.replace(/^node:/, "")));
  }

  /** CommonJS is often declared as if `module.exports` were a default export, and a path then starts at that. */
  #startOf({ path }: FunctionRef, view: View): Declaration | undefined {
    const root = this.#rootOf(view);
    if (!root || view === "code") return root;
    const memberOf = this.#membersOf(root);
    const isDeclared = path.length ? memberOf(path[0]) : root.callables?.length || root.constructors?.length;
    return isDeclared ? root : memberOf("default") ?? root;
  }

  #onward(trail: Trail, hop: Hop, view: View): Declaration | undefined {
    const last = trail.at(-1)!;
    if (typeof hop === "string") return this.#membersOf(last)(hop);
    if (hop.to === "instance") return this.#instanceOf(last);
    const declared = resultOf(this.context(view), last, trail.at(-2));
    return declared ?? (view === "code" ? resultInBody(this.context(view), last, trail.at(-2)) : undefined);
  }

  trail(ref: FunctionRef, view: View): Trail {
    const { path, classes, constructs, steps = [], isOutsideSource } = ref;
    const start = this.#startOf(ref, view);
    const trail = start ? [start] : [];
    if (!start || isOutsideSource) return trail;
    for (const [index, hop] of [...path, ...steps].entries()) {
      const isInstanceMethod = classes && !constructs && index === path.length - 1;
      const next = isInstanceMethod
        ? this.#membersOf(this.#instanceOf(trail[index]))(path[index])
        : this.#onward(trail, hop, view);
      if (!next) break;
      trail.push(next);
    }
    return trail;
  }

  find(ref: FunctionRef): Found {
    const trail = this.trail(ref, "code");
    const named = trail[depthOf(ref)];
    const saysNothing = !named?.callables?.length && !named?.doc;
    const inCode = saysNothing && ref.text ? findInBundle(this.program, ref) ?? named : named;
    const isTyped = inCode?.callables?.[0]?.scope.file.language === "typescript";
    const typings = remembering<void, Trail>(() => isTyped ? [] : this.trail(ref, "types"));
    return { trail, inCode, typings };
  }

  /** The last declaration on a function's path, and the member that it does not lead on to, if the way is lost. */
  #whereLost(ref: FunctionRef): [holder: Declaration, key: string] | undefined {
    if (isTypeScript(this.source.url ?? ".ts") || !this.typesRoot() || ref.isOutsideSource) return undefined;
    const trail = this.trail(ref, "types");
    const key = ref.path[trail.length - 1];
    // A default export that only repeats the others is often left out.
    return key === undefined || key === "default" ? undefined : [trail.at(-1)!, key];
  }

  /** Whether the package's declarations list all the members of something on the path, and not the next one. */
  isUndeclared(ref: FunctionRef): boolean {
    const [holder, key] = this.#whereLost(ref) ?? [];
    return Boolean(holder?.lacks?.(key!));
  }

  /** For a long list, it is enough that it hangs on a function which is declared to have no members at all. */
  seemsUndeclared(ref: FunctionRef): boolean {
    const [holder] = this.#whereLost(ref) ?? [];
    const isBareFunction = Boolean(holder?.callables?.length) && !holder!.names?.().length;
    return (isBareFunction && ref.path.length > 1) || this.isUndeclared(ref);
  }
}
