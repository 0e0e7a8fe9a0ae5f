// Says what is known about a running function: its parameters, its comments and its result.
import { remembering } from "../base/collections.ts";
import {
  CONTAINER,
  type FunctionInfo,
  type FunctionRef,
  hasSchemas,
  OPAQUE,
  type Outline,
  type Parameter,
  type Returned,
  type Signature,
  type Summary,
} from "../base/signature.ts";
import { holdsSecret, isList, isUntyped, itemAt } from "../base/type.ts";
import { isInstalled, isTypeScript } from "../host/paths.ts";
import type { Checked } from "./checker/checker.ts";
import { DeclarationFinder, depthOf, type Found, type Source } from "./declaration_finder.ts";
import type { Callable, Declaration } from "./declarations/declaration.ts";
import { describeResult } from "./declarations/returned.ts";
import { runningConstructor, runningFunction } from "./declarations/running_text.ts";
import { fixedDefaultsIn } from "./fixed_defaults.ts";
import { commentsOnInput } from "./types/schema_comments.ts";
import { describes, implementedBy, isTyped, isVague, withChecked } from "./merge_signatures.ts";
import {
  type Doc,
  examplesOf,
  firstDoc,
  notesOf,
  overloadsIn,
  providingOf,
  remarksOf,
  tagText,
} from "./parsing/doc_comment.ts";
import type { Program } from "./parsing/program.ts";
import { moduleComment } from "./parsing/source_file.ts";
import { withBodyUses } from "./types/body_uses.ts";
import { readOverload, readSignature } from "./types/parameters.ts";

/** What each of the four sources says of one function or constructor. */
interface Sides {
  running?: Callable;
  inCode?: Callable[];
  typings(): Callable[] | undefined;
  checked?: Signature[];
  doc?: Doc;
}

interface Read {
  overloads: Signature[];
  /** A compiler's types were found for it. */
  isTyped: boolean;
  /** The checker might know more. */
  isUnfinished: boolean;
}

const isHiding = (doc: Doc | undefined): boolean => tagText(doc, "internal", "ignore", "private") !== undefined;
const constructorsOf = (type?: Declaration): Callable[] | undefined =>
  type?.constructors ?? type?.madeBy ?? type?.callables;
const hasDoubts = ({ parameters }: Signature): boolean => parameters.some(({ isDoubtful }) => isDoubtful);

export class Inspector {
  readonly finder: DeclarationFinder;
  // In a large package, many paths lead to one function.
  readonly #signatureOf = remembering((callable: Callable) =>
    remembering((doc?: Doc) => readSignature(this.finder.context("code"), callable, doc))
  );

  readonly #settingsFiles = remembering<void, string[] | undefined>(() => {
    const { url } = this.source;
    // Most modules have none, and a large one would be parsed only to find that out.
    return url && this.program.files.text(url)?.includes("@config") ? this.moduleComment().settingsFiles : undefined;
  });

  constructor(private readonly program: Program, private readonly source: Source) {
    this.finder = new DeclarationFinder(program, source);
  }

  moduleComment(): Pick<Outline, "description" | "examples" | "settingsFiles"> {
    const module = this.program.open(this.source.url, "code");
    return module ? moduleComment(module.file) : {};
  }

  /** Whether the module's own file has a doc comment anywhere. */
  hasComments(): boolean {
    return /\/\*\*\s[^]*?\w/.test(this.program.open(this.source.url, "code")?.file.text ?? "");
  }

  /** Where each step of a function's path stands in its holder's source. */
  ranks(ref: FunctionRef): (number | undefined)[] {
    const trail = this.finder.trail(ref, "code");
    return ref.path.map((key, index) => trail[index]?.rank?.(key));
  }

  summarize(ref: FunctionRef): Summary & { doc?: Doc } {
    const { trail, inCode, typings } = this.finder.find(ref);
    const declared = inCode?.doc?.description ? [] : typings();
    const doc = firstDoc([declared[depthOf(ref)]?.doc, inCode?.doc]);
    const { description, deprecated, aliases } = notesOf(doc);
    const onTheWay = [...trail.slice(1), inCode ?? {}, ...declared.slice(1)];
    return {
      doc,
      description,
      deprecated,
      aliases,
      hidden: onTheWay.some((step) => isHiding(step.doc)),
      private: onTheWay.some((step) => step.private),
    };
  }

  #read(callables: Callable[], doc: Doc | undefined): Signature[] {
    return callables.map((callable) => this.#signatureOf(callable)(doc));
  }

  /** The signatures in the code that runs, or `undefined` if what was found there is not the running function. */
  #signaturesInCode(
    { inCode = [], doc, checked, running: isSeen }: Sides,
    running: Signature,
  ): Signature[] | undefined {
    const [first] = inCode;
    if (!first) return undefined;
    const written = this.#read(inCode, doc);
    const signatures = withChecked(written, checked);
    if (!first.node.body) return implementedBy(signatures, running);
    if (first.wrapped) return signatures;
    const isJavaScript = first.scope.file.language === "javascript";
    const hidesArguments = isJavaScript && isSeen && running.opaque && !signatures[0].opaque;
    if (!describes(written[0], running) || hidesArguments) return undefined;
    const overloads = isJavaScript ? overloadsIn(first.doc ?? doc) : [];
    if (!overloads.length) return signatures;
    const declared = overloads.map((overload) => readOverload(this.finder.context("code"), first, overload));
    return [...implementedBy(declared, signatures[0]).filter(({ fallback }) => !fallback), {
      ...signatures[0],
      fallback: true,
    }];
  }

  /** The signatures in declaration files, or `undefined` if the function is not found in one. */
  #signaturesInDeclarations({ inCode = [], typings, doc, checked }: Sides): Signature[] | undefined {
    const written = (typings() ?? []).filter(({ scope }) => scope.file.language === "declarations");
    if (!written.length) return undefined;
    const isReadAlready = written[0].node === inCode[0]?.node;
    return isReadAlready ? [] : withChecked(this.#read(written, doc), checked);
  }

  #merge(sides: Sides): Read {
    const [first] = sides.inCode ?? [];
    const [running] = sides.running ? this.#read([sides.running], sides.doc) : [OPAQUE];
    const fromCode = this.#signaturesInCode(sides, running);
    const own = fromCode ?? [running];
    const isTypeScript = fromCode !== undefined && first.scope.file.language === "typescript";
    const fromDeclarations = isTypeScript ? [] : this.#signaturesInDeclarations(sides);
    const declared = fromDeclarations ?? sides.checked ?? [];
    const overloads = declared.length ? implementedBy(declared, own[0]) : own;

    const implementation = first?.wrapped && first.node.body ? first : sides.running;
    // A package's declarations outrank its comments, so those are never enough where the checker may find the former.
    const isCodeEnough = own[0].parameters.every(isTyped) && !own[0].parameters.some(isVague) && !own[0].opaque &&
      (isTypeScript || !own[0].parameters.length || !isInstalled(this.source.url ?? ""));
    return {
      overloads: withBodyUses(this.finder.context("code"), overloads, implementation),
      isTyped: fromDeclarations !== undefined || declared.length > 0,
      isUnfinished: fromDeclarations ? overloads.some(hasDoubts) : !isCodeEnough,
    };
  }

  /** The constructor of the class that stands at `depth` in the trails. */
  #readConstructor({ trail, typings }: Found, depth: number, classes: string[], checked?: Checked): Read {
    if (this.program.supplied?.includes(CONTAINER)) {
      return { overloads: [{ parameters: [] }], isTyped: false, isUnfinished: false };
    }
    return this.#merge({
      running: runningConstructor(this.program, classes),
      inCode: constructorsOf(trail[depth]),
      typings: () => constructorsOf(typings()[depth]),
      doc: trail[depth]?.doc,
      checked: checked?.constructors,
    });
  }

  /** What a reference leads to: a value, a class or a function. */
  #readOwn(ref: FunctionRef, found: Found, doc: Doc | undefined, checked: Checked | undefined): Read {
    const depth = depthOf(ref);
    if (!ref.text) {
      const isLost = Boolean(ref.steps) && !found.inCode && !found.typings()[depth];
      return { overloads: [{ parameters: [] }], isTyped: false, isUnfinished: isLost };
    }
    const classes = ref.steps ? ref.stepClasses : ref.constructs && ref.classes;
    if (classes) return this.#readConstructor(found, depth, classes, checked);
    return this.#merge({
      running: runningFunction(this.program, ref.text),
      inCode: found.inCode?.callables,
      typings: () => found.typings()[depth]?.callables,
      doc,
      checked: checked?.overloads,
    });
  }

  describe(ref: FunctionRef, checked?: Checked): { info: FunctionInfo; needsChecker: boolean } {
    const found = this.finder.find(ref);
    const { doc, ...summary } = this.summarize(ref);
    const own = this.#readOwn(ref, found, doc, checked);
    const holderClasses = ref.constructs || ref.steps ? undefined : ref.classes;
    const holder = holderClasses && this.#readConstructor(found, depthOf(ref) - 1, holderClasses, checked);
    const isConstructor = Boolean(ref.steps ? ref.stepClasses : ref.constructs);
    const info: FunctionInfo = {
      ...summary,
      description: summary.description ?? checked?.description,
      private: summary.private || checked?.private,
      overloads: this.#withSecretsOf(found.inCode?.wraps, own.overloads),
      constructors: holder?.overloads,
      hasPrivateConstructor: isConstructor && this.#hasPrivateConstructor(ref, found),
      examples: examplesOf(doc),
      remarks: remarksOf(doc),
      settingsFiles: this.#settingsFiles(),
      providing: providingOf(doc),
      isReadOnly: tagText(doc, "readonly") !== undefined || undefined,
      confirm: tagText(doc, "confirm")?.replace(/\s+/g, " ").trim() ?? checked?.confirm,
      documented: own.isTyped || Boolean(doc) || this.hasComments() ||
        JSON.stringify(own.overloads).includes('"description":'),
    };
    if (ref.isProcedure || hasSchemas(info)) info.fixedDefaults = fixedDefaultsIn(this.finder.context("code"));
    const procedure = ref.isProcedure ? found.inCode?.expression : undefined;
    if (procedure) info.inputComments = commentsOnInput(this.finder.context("code"), procedure);
    // Only the checker can find the comment of a method on a result whose type is inferred.
    const isLost = Boolean(ref.steps) && Boolean(ref.text) && !found.inCode && isTypeScript(this.source.url ?? "");
    const isUnfinished = own.isUnfinished || Boolean(holder?.isUnfinished) || isLost;
    const isInSource = !ref.isOutsideSource && !summary.private && Boolean(this.finder.typesRoot());
    return { info, needsChecker: isUnfinished && isInSource && !this.finder.isUndeclared(ref) };
  }

  /** A wrapped function's secrets are the wrapper's too: by their names, or else any of its parameters may be one. */
  #withSecretsOf(inner: Declaration | undefined, overloads: Signature[]): Signature[] {
    if (!inner) return overloads;
    const leavesOf = (parameters: (Parameter | null)[]): Parameter[] =>
      parameters.flatMap((each) => each?.parts ? leavesOf(each.parts) : each ?? []);
    const secrets = leavesOf(this.#read(inner.callables ?? [], inner.doc).flatMap(({ parameters }) => parameters))
      .filter(({ secret, type }) => secret || holdsSecret(type)).map(({ name }) => name);
    const marked = overloads.map((signature) => {
      const own = leavesOf(signature.parameters);
      const isLost = secrets.some((secret) => !own.some(({ name }) => name === secret));
      const mark = (each: Parameter): Parameter => {
        if (each.parts) return { ...each, parts: each.parts.map((part) => part && mark(part)) };
        const isSecret = secrets.includes(each.name)
          ? !holdsSecret(each.type)
          : isLost && isUntyped(isList(each.type) ? itemAt(each.type, 0) : each.type);
        return isSecret ? { ...each, secret: true } : each;
      };
      return secrets.length ? { ...signature, parameters: signature.parameters.map(mark) } : signature;
    });
    return this.#withSecretsOf(inner.wraps, marked);
  }

  #hasPrivateConstructor(ref: FunctionRef, { inCode, typings }: Found): boolean {
    const constructors = [inCode, typings()[depthOf(ref)]].flatMap((type) => constructorsOf(type) ?? []);
    return constructors.some(({ node }) => /^(private|protected)$/.test(node.accessibility ?? ""));
  }

  /** What a call gives, for help. The declaration files come first, since JavaScript seldom says. */
  returned(ref: FunctionRef): Returned | undefined {
    const { trail, typings } = this.finder.find(ref);
    const depth = depthOf(ref);
    const isConstructed = ref.steps ? Boolean(ref.stepClasses) : Boolean(ref.constructs);
    const [declared, written] = [typings(), trail].map((each) =>
      each[depth] && describeResult(this.finder.context("code"), each[depth], each[depth - 1], isConstructed)
    );
    const best = declared?.type || declared?.methods.length ? declared : written;
    return best && { ...best, description: written?.description || declared?.description };
  }
}
