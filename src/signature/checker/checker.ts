// Asks TypeScript's own checker about a function that swc could not finish. It is loaded for nothing else.
import type ts from "typescript";
import { firstOf, remembering } from "../../base/collections.ts";
import {
  type FunctionRef,
  type Hop,
  INSTANCE,
  RESULT,
  type Results,
  type Shape,
  type Signature,
} from "../../base/signature.ts";
import { isList, isUntyped, itemAt } from "../../base/type.ts";
import { type TypeScript, typeScriptAt } from "../../host/typescript.ts";
import type { Resolver } from "../../load/resolution/resolve.ts";
import { tagText } from "../parsing/doc_comment.ts";
import { ProgramMaker, type TypesRoot } from "./host.ts";
import { Converter, docOf } from "./to_type.ts";

export interface Checked {
  overloads?: Signature[];
  /** Of the class, or of the class whose instance method it is. */
  constructors?: Signature[];
  description?: string;
  confirm?: string;
  private?: boolean;
}

export interface Checker {
  check(ref: FunctionRef): Promise<Checked | undefined>;
  resultsOf(refs: FunctionRef[]): Promise<Results>;
  isRootImported(): boolean;
}

/** A value, as far as its type goes. */
interface Found {
  type: ts.Type;
  symbol?: ts.Symbol;
  /** A compiler held its code to its types. */
  isEnforced: boolean;
  /** For a result: what the function's other overloads return. Which of them ran is not known here. */
  otherResults?: ts.Type[];
}

const MOST_SHAPES = 1500;

/** Walks from a module's exports to the types of its functions. */
class Walker {
  readonly checker: ts.TypeChecker;
  readonly converter: Converter;
  readonly #module?: Found;

  constructor(private readonly ts: TypeScript, program: ts.Program, { url, name }: TypesRoot) {
    const checker = program.getTypeChecker();
    this.checker = checker;
    this.converter = new Converter(ts, checker);
    const file = program.getSourceFile(url);
    const declaredHere = (module: ts.Symbol): boolean =>
      Boolean(module.declarations?.some((node) => node.getSourceFile() === file));
    const ambient = checker.getAmbientModules();
    const module = ambient.find((each) => each.name === `"${name}"`) ?? (file && checker.getSymbolAtLocation(file)) ??
      ambient.find(declaredHere);
    const assigned = module?.exports?.get("export=" as ts.__String);
    this.#module = module && this.#found(assigned ?? module);
  }

  #found(alias: ts.Symbol): Found {
    const { checker, ts } = this;
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const isEnforced = symbol.declarations?.some((node) => !node.getSourceFile().isDeclarationFile) ?? false;
    return { type: checker.getTypeOfSymbol(symbol), symbol, isEnforced };
  }

  isPrivate({ symbol }: Found): boolean {
    const node = symbol?.valueDeclaration;
    return Boolean(
      node && this.ts.getCombinedModifierFlags(node) & this.ts.ModifierFlags.NonPublicAccessibilityModifier,
    );
  }

  onward({ type: given, isEnforced, otherResults = [] }: Found, key: Hop): Found | undefined {
    const { checker } = this;
    if (this.converter.isError(given)) return undefined;
    const type = checker.getApparentType(checker.getNonNullableType(given));
    if (typeof key !== "string") {
      const signatures = key.to === "instance" && type.getConstructSignatures().length
        ? type.getConstructSignatures()
        : type.getCallSignatures();
      const results = signatures.map((each) => checker.getAwaitedType(each.getReturnType()) ?? each.getReturnType());
      const result = results.find((each) => checker.getPropertiesOfType(checker.getApparentType(each)).length) ??
        results[0];
      return result && { type: result, isEnforced, otherResults: results };
    }
    const holders = [type, ...otherResults].flatMap((each) => each.isUnion() ? [each, ...each.types] : [each]);
    const member = firstOf(holders, (each) => checker.getPropertyOfType(checker.getApparentType(each), key));
    if (member) return this.#found(member);
    const numbered = /^\d+$/.test(key) ? type.getNumberIndexType() : undefined;
    const item = numbered ?? type.getStringIndexType();
    return item && { type: item, isEnforced };
  }

  /** The values along a path, the module first. It ends in `undefined` where the way is lost. */
  trail({ path, classes, constructs, steps = [] }: FunctionRef): (Found | undefined)[] {
    const root = this.#module;
    if (!root) return [undefined];
    const hops: Hop[] = path;
    const keys = [...classes && !constructs ? hops.toSpliced(-1, 0, INSTANCE) : hops, ...steps];
    const follow = (start: Found | undefined, keys: Hop[]): (Found | undefined)[] => {
      const trail = [start];
      for (const key of keys) trail.push(trail.at(-1) && this.onward(trail.at(-1)!, key));
      return trail;
    };
    // CommonJS is often declared as if `module.exports` were a default export, and the other way round.
    const ways = [
      follow(root, keys),
      follow(this.onward(root, "default"), keys),
      ...keys[0] === "default" ? [follow(root, keys.slice(1))] : [],
    ];
    return ways.find((trail) => trail.at(-1) && (trail.length > 1 || this.signatures(trail[0]!).length)) ?? ways[0];
  }

  signatures({ type }: Found, constructs = false): readonly ts.Signature[] {
    const apparent = this.checker.getApparentType(this.checker.getNonNullableType(type));
    const [calls, news] = [apparent.getCallSignatures(), apparent.getConstructSignatures()];
    return news.length && (constructs || !calls.length) ? news : calls;
  }

  /** `(...args: any[])` says less than the running function does. */
  overloads(found: Found | undefined, constructs = false): Signature[] | undefined {
    const all = found &&
      this.signatures(found, constructs).map((each) => this.converter.signatureOf(each, found.isEnforced));
    const saysNothing = ({ parameters: [first] }: Signature): boolean =>
      Boolean(first?.rest) && (!isList(first.type) || isUntyped(itemAt(first.type, 0)));
    return all?.length && !all.every(saysNothing) ? all : undefined;
  }

  /** The tag may stand on the value's own name, or on any function that the value may be. */
  confirmOf(found: Found): string | undefined {
    const variants = found.type.isUnion() ? found.type.types : [found.type];
    const functions = variants.flatMap((type) => this.signatures({ ...found, type })).map((each) => each.declaration);
    return firstOf([found.symbol?.declarations?.[0], ...functions], (node) => tagText(docOf(node), "confirm"))?.trim();
  }

  check(ref: FunctionRef): Checked | undefined {
    this.converter.supplied = ref.supplied ?? [];
    const trail = this.trail(ref);
    const found = trail.at(-1);
    if (!found) return undefined;
    const isMethod = ref.classes && !ref.constructs && !ref.steps;
    const [signature] = this.signatures(found);
    return {
      overloads: ref.text ? this.overloads(found) : undefined,
      constructors: ref.text && (ref.classes ?? ref.stepClasses)
        ? this.overloads(isMethod ? trail.at(-3) : found, true)
        : undefined,
      description: (docOf(found.symbol?.declarations?.[0]) ?? docOf(signature?.declaration))?.description || undefined,
      confirm: this.confirmOf(found),
      private: trail.some((each) => each && this.isPrivate(each)),
    };
  }

  /** Nearest first, so that the limit cuts off only what is many steps away. */
  resultsOf(refs: FunctionRef[]): Results {
    const { checker, converter, ts } = this;
    const indexes = new Map<ts.Type, number>();
    const pending: Found[] = [];
    // The language's own methods need no types, but for the keys of a Map or a Set.
    const isWorthIt = (type: ts.Type): boolean =>
      Boolean(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) && !checker.isTupleType(type) &&
      (!converter.isBuiltIn(type) || /^(Map|Set|get|has|delete|__type)$/.test(type.symbol.name));
    const holdersOf = ({ type, otherResults = [] }: Found): ts.Type[] =>
      [type, ...otherResults].filter((each) => !converter.isError(each))
        .map((each) => checker.getBaseConstraintOfType(each) ?? each)
        .flatMap((each) => each.isUnion() ? each.types : [each]).filter(isWorthIt);
    const indexOf = (found: Found | undefined, isRoot = false): number | undefined => {
      const isNew = found !== undefined && !indexes.has(found.type) &&
        (isRoot || pending.length < MOST_SHAPES + refs.length) &&
        holdersOf(found).length > 0;
      if (isNew) {
        indexes.set(found.type, pending.length);
        pending.push(found);
      }
      return found && indexes.get(found.type);
    };
    const roots = refs.map((ref) => {
      const found = this.trail(ref).at(-1);
      return indexOf(found && ref.text ? this.onward(found, ref.constructs ? INSTANCE : RESULT) : found, true);
    });
    const shapes: Shape[] = [];
    for (const found of pending) {
      const members = holdersOf(found).flatMap((type) => checker.getPropertiesOfType(type));
      const names = new Set(members.map(({ name }) => name).filter((name) => !/^(__@|#)/.test(name)));
      const onward = [RESULT, INSTANCE, ...names].flatMap((name): Shape["onward"] => {
        const next = this.onward(found, name);
        const index = next && this.isPrivate(next) ? null : indexOf(next);
        return index === undefined ? [] : [[name, index]];
      });
      // Only the first paragraph is kept, since a package may have thousands of these.
      const description = docOf(found.symbol?.declarations?.[0])?.description.split("\n\n")[0] || undefined;
      shapes.push({ overloads: this.overloads(found), description, confirm: this.confirmOf(found), onward });
    }
    return { roots, shapes };
  }
}

/** `url` is TypeScript's own main file. */
export async function openChecker(url: string, resolver: Resolver, root: TypesRoot): Promise<Checker> {
  const loaded = typeScriptAt(url);
  const programs = new ProgramMaker(loaded, url, resolver, root);
  const walkerOf = async (withNode: boolean): Promise<Walker> =>
    new Walker(loaded, await programs.make(withNode), root);
  const plain = await walkerOf(false);
  const withNode = remembering<void, Promise<Walker>>(() => walkerOf(true));
  const mayAddNode = (): boolean => !root.name && programs.mentionsNode;
  return {
    isRootImported: () => programs.isRootImported,
    async check(ref): Promise<Checked | undefined> {
      plain.converter.metError = false;
      const checked = plain.check(ref);
      const isLost = plain.converter.metError || (!checked?.overloads && !checked?.constructors && !ref.steps);
      return isLost && mayAddNode() ? (await withNode()).check(ref) ?? checked : checked;
    },
    async resultsOf(refs): Promise<Results> {
      const results = plain.resultsOf(refs);
      return plain.converter.metError && mayAddNode() ? (await withNode()).resultsOf(refs) : results;
    },
  };
}
