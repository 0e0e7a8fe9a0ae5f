// Matches running functions to their declarations.
import type { FunctionInfo, FunctionRef, Signature, Summary } from "../base/signature.ts";
import { toUrl } from "../host/paths.ts";
import { nodeTypesFolder } from "../load/resolution/declaration_files.ts";
import type { View } from "../load/resolution/resolve.ts";
import type { Callable, Declaration } from "./declarations/declaration.ts";
import type { Context } from "./declarations/look_up.ts";
import { findInBundle, runningConstructor, runningFunction } from "./declarations/running_text.ts";
import { type Doc, examplesOf, notesOf, tagText } from "./parsing/doc_comment.ts";
import type { Program } from "./parsing/program.ts";
import { moduleDescription } from "./parsing/source_file.ts";
import { describes, implementedBy, OPAQUE, withDeclarations } from "./reconcile.ts";
import { readSignature } from "./types/parameters.ts";
import * as values from "./declarations/values.ts";

/** The declarations along a path: the module's first, the function's last. It is shorter where the trail is lost. */
type Trail = Declaration[];

const languageOf = (declaration?: Declaration): string | undefined => declaration?.callables?.[0]?.scope.file.language;
const isHiding = (doc: Doc | undefined): boolean => tagText(doc, "internal", "ignore", "private") !== undefined;

/** Reads the functions of the module at `url`. Without a URL, their running text is all there is. */
export class Inspector {
  readonly #roots = new Map<View, Declaration | undefined>();

  constructor(private readonly program: Program, private readonly url: string | undefined) {}

  #context(view: View): Context {
    return { program: this.program, values, view, hops: 0 };
  }

  #root(view: View): Declaration | undefined {
    if (!this.#roots.has(view)) {
      const { url, program } = this;
      const isNode = url?.startsWith("node:");
      const module = program.open(
        !isNode
          ? url
          : view === "types"
          ? `${nodeTypesFolder(program.resolver, toUrl("./"))}${url!.slice(5)}.d.ts`
          : undefined,
        view,
      );
      const name = url?.replace(/^node:/, "");
      this.#roots.set(view, values.ofModule(this.#context(view), module && program.ambient(module, name)));
    }
    return this.#roots.get(view);
  }

  #trail({ path, classes }: FunctionRef, view: View): Trail {
    const root = this.#root(view);
    if (!root) return [];
    // CommonJS is often declared as if `module.exports` were a default export.
    const isBehindDefault = view === "types" && (path.length ? !root.member?.(path[0]) : !root.callables?.length);
    const trail = [isBehindDefault && root.member?.("default") || root];
    for (const [index, key] of path.entries()) {
      const holder = classes && index === path.length - 1 ? trail[index].instance?.() : trail[index];
      const member = holder?.member?.(key);
      if (!member) break;
      trail.push(member);
    }
    return trail;
  }

  /** The function's declaration in the code that runs, and, on demand, in the package's .d.ts files. */
  #locate(ref: FunctionRef): { trail: Trail; source?: Declaration; typings(): Trail } {
    const trail = this.#trail(ref, "code");
    const named = trail[ref.path.length];
    const source = named?.callables?.length || named?.doc ? named : findInBundle(this.program, ref) ?? named;
    let typings: Trail | undefined;
    return {
      trail,
      source,
      typings: () => typings ??= languageOf(source) === "typescript" ? [] : this.#trail(ref, "types"),
    };
  }

  moduleDescription(): string | undefined {
    const module = this.program.open(this.url, "code");
    return module && moduleDescription(module.file);
  }

  /** Where each step of a function's path stands in its holder's source. */
  ranks(ref: FunctionRef): (number | undefined)[] {
    const trail = this.#trail(ref, "code");
    return ref.path.map((key, index) => trail[index]?.rank?.(key));
  }

  summarize(ref: FunctionRef): Summary & { doc?: Doc } {
    const { trail, source, typings } = this.#locate(ref);
    const declared = source?.doc?.description ? [] : typings();
    const doc = source?.doc?.description ? source.doc : declared[ref.path.length]?.doc ?? source?.doc;
    const { description, deprecated } = notesOf(doc);
    const steps = [...trail.slice(1), source ?? {}, ...declared.slice(1)];
    return {
      doc,
      description,
      deprecated,
      hidden: steps.some((step) => isHiding(step.doc)),
      private: steps.some((step) => step.private),
    };
  }

  #signatures(running: Callable | undefined, source: Callable[] = [], typings: () => Callable[] = () => [], doc?: Doc) {
    const context = this.#context("code");
    const read = (callables: Callable[]): Signature[] => callables.map((each) => readSignature(context, each, doc));
    const shown = running ? readSignature(context, running, doc) : OPAQUE;
    const [first] = source;
    let own = read(source);
    if (first && (!first.node.body || first.wrapped)) {
      own = first.wrapped && first.node.body ? own : implementedBy(own, shown);
    } else if (
      !first || !describes(own[0], shown) ||
      (first.scope.file.language === "javascript" && shown.opaque && !own[0].opaque)
    ) {
      own = [shown];
    }
    const isTypeScript = own[0] !== shown && first.scope.file.language === "typescript";
    const declared = isTypeScript ? [] : typings().filter(({ scope }) => scope.file.language === "declarations");
    const isFromTypings = declared.length > 0 && declared[0].node !== first?.node;
    const overloads = isFromTypings ? withDeclarations(own[0], read(declared)) : own;
    return { overloads, isTyped: isTypeScript || declared.length > 0 };
  }

  describe(ref: FunctionRef): FunctionInfo {
    const { trail, source, typings } = this.#locate(ref);
    const { doc, ...summary } = this.summarize(ref);
    const depth = ref.path.length;
    const running = runningFunction(this.program, ref.text);
    const { overloads, isTyped } = this.#signatures(
      running,
      source?.callables,
      () => typings()[depth]?.callables ?? [],
      doc,
    );
    const constructorsOf = (trail: Trail): Callable[] =>
      trail[depth - 1]?.constructors ?? trail[depth - 1]?.callables ?? [];
    const constructors = ref.classes && this.#signatures(
      runningConstructor(this.program, ref.classes),
      constructorsOf(trail),
      () => constructorsOf(typings()),
      trail[depth - 1]?.doc,
    ).overloads;
    const hasNotes = JSON.stringify(overloads).includes('"description":');
    return {
      ...summary,
      overloads,
      constructors,
      examples: examplesOf(doc),
      documented: isTyped || Boolean(doc) || hasNotes,
    };
  }
}
