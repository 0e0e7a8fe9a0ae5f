// Matches running functions to their declarations.
import { remembering } from "../base/collections.ts";
import type { Module } from "../base/module.ts";
import {
  type FunctionInfo,
  type FunctionRef,
  INSTANCE,
  RESULT,
  type Signature,
  type Summary,
} from "../base/signature.ts";
import { isTypeScript, toUrl } from "../host/paths.ts";
import { declarationsFor, nodeTypesFolder } from "../load/resolution/declaration_files.ts";
import { JAVASCRIPT_FILE, type View } from "../load/resolution/resolve.ts";
import type { Checked } from "./checker/checker.ts";
import type { TypesRoot } from "./checker/host.ts";
import type { Callable, Declaration } from "./declarations/declaration.ts";
import type { Context } from "./declarations/look_up.ts";
import { findInBundle, runningConstructor, runningFunction } from "./declarations/running_text.ts";
import * as values from "./declarations/values.ts";
import { resultOf } from "./declarations/wrappers.ts";
import { describes, implementedBy, isTyped, OPAQUE, withChecked, withDeclarations } from "./merge_signatures.ts";
import { type Doc, examplesOf, notesOf, tagText } from "./parsing/doc_comment.ts";
import type { Program } from "./parsing/program.ts";
import { moduleDescription } from "./parsing/source_file.ts";
import { withBodyUses } from "./types/body_uses.ts";
import { readSignature } from "./types/parameters.ts";

/** Without a URL, the running text of the functions is all there is. */
export type Source = Pick<Module, "url" | "isPackage">;

/** The declarations along a path: the module's first, the function's last. It is shorter where the trail is lost. */
type Trail = Declaration[];

/** What is known of one function or constructor, from each side. */
interface Sides {
  running?: Callable;
  source?: Callable[];
  typings(): Callable[] | undefined;
  doc?: Doc;
  checked?: Signature[];
}

const languageOf = (declaration?: Declaration): string | undefined => declaration?.callables?.[0]?.scope.file.language;
const isHiding = (doc: Doc | undefined): boolean => tagText(doc, "internal", "ignore", "private") !== undefined;
const depthOf = ({ path, steps = [] }: FunctionRef): number => path.length + steps.length;
const constructorsOf = (type?: Declaration): Callable[] | undefined => type?.constructors ?? type?.callables;

export class Inspector {
  // In a large package, many paths share their first steps, and many lead to one function.
  readonly #root = remembering((view: View) => this.#findRoot(view));
  readonly #membersOf = remembering((holder?: Declaration) => remembering((key: string) => holder?.member?.(key)));
  readonly #instanceOf = remembering((type?: Declaration) => type?.instance?.());
  readonly #running = remembering((text: string) => runningFunction(this.program, text));
  readonly #signaturesOf = remembering((callable: Callable) =>
    remembering((doc?: Doc) => readSignature(this.#context("code"), callable, doc))
  );
  /** The file that has the module's types, if any has. */
  readonly typesRoot: (nothing: void) => TypesRoot | undefined = remembering(() => this.#findTypesRoot());

  constructor(private readonly program: Program, private readonly source: Source) {}

  #context(view: View): Context {
    return { program: this.program, values, view, hops: 0 };
  }

  #findTypesRoot(): TypesRoot | undefined {
    const { url, isPackage } = this.source;
    const { resolver } = this.program;
    if (url?.startsWith("node:")) {
      const folder = nodeTypesFolder(resolver, toUrl("./"));
      return folder ? { url: `${folder}${url.slice("node:".length)}.d.ts`, name: url } : undefined;
    }
    const file = url && (isTypeScript(url) ? url : declarationsFor(resolver, url, isPackage));
    return file && !JAVASCRIPT_FILE.test(file) ? { url: file } : undefined;
  }

  #findRoot(view: View): Declaration | undefined {
    const { program, source: { url } } = this;
    const module = program.open(view === "types" && this.typesRoot()?.url || url, view);
    return values.ofModule(this.#context(view), module && program.ambient(module, url?.replace(/^node:/, "")));
  }

  #trail({ path, classes, constructs, steps = [] }: FunctionRef, view: View): Trail {
    const root = this.#root(view);
    if (!root) return [];
    // CommonJS is often declared as if `module.exports` were a default export.
    const inRoot = this.#membersOf(root);
    const isDeclared = path.length ? inRoot(path[0]) : root.callables?.length || root.constructors?.length;
    const trail = [view === "types" && !isDeclared && inRoot("default") || root];
    for (const [index, key] of [...path, ...steps].entries()) {
      const holder = classes && !constructs && index === path.length - 1
        ? this.#instanceOf(trail[index])
        : trail[index];
      const next = key === INSTANCE
        ? this.#instanceOf(holder)
        : key === RESULT
        ? resultOf(this.#context(view), trail[index], trail[index - 1])
        : this.#membersOf(holder)(key);
      if (!next) break;
      trail.push(next);
    }
    return trail;
  }

  /** The function's declaration in the code that runs, and, on demand, in the package's .d.ts files. */
  #locate(ref: FunctionRef): { trail: Trail; source?: Declaration; typings(): Trail } {
    const trail = this.#trail(ref, "code");
    const named = trail[depthOf(ref)];
    const source = named?.callables?.length || named?.doc || !ref.text
      ? named
      : findInBundle(this.program, ref) ?? named;
    let typings: Trail | undefined;
    return {
      trail,
      source,
      typings: () => typings ??= languageOf(source) === "typescript" ? [] : this.#trail(ref, "types"),
    };
  }

  moduleDescription(): string | undefined {
    const module = this.program.open(this.source.url, "code");
    return module && moduleDescription(module.file);
  }

  /** Where each step of a function's path stands in its holder's source. */
  ranks(ref: FunctionRef): (number | undefined)[] {
    const trail = this.#trail(ref, "code");
    return ref.path.map((key, index) => trail[index]?.rank?.(key));
  }

  /** Whether the package's declarations list all the members of something on the path, and not the next one. */
  isUndeclared(ref: FunctionRef): boolean {
    if (isTypeScript(this.source.url ?? ".ts") || !this.typesRoot() || ref.path[0]?.[0] === "\0") return false;
    const trail = this.#trail(ref, "types");
    const key = ref.path[trail.length - 1];
    // A default export that only repeats the others is often left out.
    return key !== undefined && key !== "default" && Boolean(trail.at(-1)!.lacks?.(key));
  }

  summarize(ref: FunctionRef): Summary & { doc?: Doc } {
    const { trail, source, typings } = this.#locate(ref);
    const declared = source?.doc?.description ? [] : typings();
    const doc = source?.doc?.description ? source.doc : declared[depthOf(ref)]?.doc ?? source?.doc;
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

  #signatures({ running, source = [], typings, doc, checked }: Sides) {
    const context = this.#context("code");
    const read = (callables: Callable[]): Signature[] => callables.map((each) => this.#signaturesOf(each)(doc));
    const [shown] = running ? read([running]) : [OPAQUE];
    const [first] = source;
    let own = withChecked(read(source), checked);
    if (first && (!first.node.body || first.wrapped)) {
      own = first.wrapped && first.node.body ? own : implementedBy(own, shown);
    } else if (
      !first || !describes(read([first])[0], shown) ||
      (first.scope.file.language === "javascript" && shown.opaque && !own[0].opaque)
    ) {
      own = [shown];
    }
    const isTypeScript = own[0] !== shown && first.scope.file.language === "typescript";
    const written = isTypeScript ? [] : (typings() ?? []).filter(({ scope }) => scope.file.language === "declarations");
    const isFound = isTypeScript || written.length > 0;
    const declared = isFound
      ? written[0]?.node === first?.node ? [] : withChecked(read(written), checked)
      : checked ?? [];
    const overloads = declared.length ? withDeclarations(own[0], declared) : own;
    const isEnough = own[0].parameters.every(isTyped) && !own[0].opaque;
    return {
      overloads: withBodyUses(context, overloads, first?.wrapped && first.node.body ? first : running),
      isTyped: isFound || declared.length > 0,
      isUnfinished: isFound
        ? overloads.some(({ parameters }) => parameters.some(({ isDoubtful }) => isDoubtful))
        : !isEnough,
    };
  }

  describe(ref: FunctionRef, checked?: Checked): { info: FunctionInfo; needsChecker: boolean } {
    const { trail, source, typings } = this.#locate(ref);
    const { doc, ...summary } = this.summarize(ref);
    const depth = depthOf(ref);
    const ofClass = (at: number, classes: string[], checked?: Signature[]) =>
      this.#signatures({
        running: runningConstructor(this.program, classes),
        source: constructorsOf(trail[at]),
        typings: () => constructorsOf(typings()[at]),
        doc: trail[at]?.doc,
        checked,
      });
    const classes = ref.steps ? ref.stepClasses : ref.constructs && ref.classes;
    const own = !ref.text
      ? {
        overloads: [{ parameters: [] }],
        isTyped: false,
        isUnfinished: Boolean(ref.steps) && !source && !typings()[depth],
      }
      : classes
      ? ofClass(depth, classes, checked?.constructors)
      : this.#signatures({
        running: this.#running(ref.text),
        source: source?.callables,
        typings: () => typings()[depth]?.callables,
        doc,
        checked: checked?.overloads,
      });
    const holder = ref.classes && !ref.constructs && !ref.steps
      ? ofClass(depth - 1, ref.classes, checked?.constructors)
      : undefined;
    const { overloads } = own;
    const info = {
      ...summary,
      description: summary.description ?? checked?.description,
      private: summary.private || checked?.private,
      overloads,
      constructors: holder?.overloads,
      examples: examplesOf(doc),
      isReadOnly: tagText(doc, "readonly") !== undefined || undefined,
      documented: own.isTyped || Boolean(doc) || JSON.stringify(overloads).includes('"description":'),
    };
    const isUnfinished = own.isUnfinished || Boolean(holder?.isUnfinished);
    const isInSource = ref.path[0]?.[0] !== "\0" && !summary.private;
    return { info, needsChecker: isUnfinished && isInSource && Boolean(this.typesRoot()) && !this.isUndeclared(ref) };
  }
}
