// A type of the checker's becomes a type of the model, by the same rules as one that swc reads.
import type ts from "typescript";
import { remembering } from "../../base/collections.ts";
import { recurrence, tied } from "../../base/recursion.ts";
import type { Parameter, Signature } from "../../base/signature.ts";
import {
  ANY,
  type Member,
  membersOf,
  type Notes,
  type Type,
  unionOf,
  UNKNOWN,
  UNREAD_TYPE,
  variantsOf,
} from "../../base/type.ts";
import type { TypeScript } from "../../host/typescript.ts";
import { stillWorking } from "../../host/waiting.ts";
import { type Doc, namedTags, notesOf, notesOfTag, parseDoc } from "../parsing/doc_comment.ts";
import { withMemberTags } from "../types/parameters.ts";
import { ANY_OBJECT, builtInType, classType, functionType, objectType } from "../types/type_operators.ts";
import { isLibraryFile } from "./host.ts";

/** A type that takes more steps than this is read again, less deeply. */
const MOST_STEPS = 5000;
const MOST_METHODS = 12;
const DEPTHS = [8, 3, 2, 1, 0];

interface Reading {
  levels: number;
  /** Meeting one of these again means that the type is recursive. */
  above: ts.Type[];
  /** The deepest reading of each object type, and those that have recurred. */
  objects: { read: Map<ts.Type, { type: Type; levels: number }>; recurring: ts.Type[] };
  budget: { steps: number };
}

/** The checker attaches no comment that shares a line with the code before it, so the text is read here. */
export function docOf(declaration: ts.Node | undefined): Doc | undefined {
  if (!declaration || declaration.pos < 0) return undefined;
  const { parent } = declaration;
  const before = declaration.getSourceFile().text.slice(declaration.pos, declaration.getStart());
  const comment = before.match(/\/\*\*[^]*?\*\//g)?.at(-1);
  if (comment) return parseDoc(comment.slice(3, -2));
  // The comment on a variable, and on the function that it starts with, stands before the statement.
  const isPart = (parent as ts.VariableDeclaration)?.initializer === declaration ||
    [parent, declaration].some((node) => "declarations" in Object(node));
  return isPart ? docOf(parent) : undefined;
}

export class Converter {
  /** A name led nowhere, so more declarations might give a better answer. */
  metError = false;
  /** The parameters that `--with` supplies, whose types are not read. */
  supplied: readonly string[] = [];

  constructor(private readonly ts: TypeScript, private readonly checker: ts.TypeChecker) {}

  /** Whether a type stands for a name that led nowhere. It notes that in `metError`. */
  isError(type: ts.Type): boolean {
    const isError = Boolean(type.flags & this.ts.TypeFlags.Any) &&
      (type as { intrinsicName?: string }).intrinsicName !== "any";
    this.metError ||= isError;
    return isError;
  }

  /** Many parameters of a package have the same few types, so each is read once. */
  typeOf(type: ts.Type): Type {
    const { read, metError } = this.#known(type);
    this.metError ||= metError;
    return read;
  }

  readonly #known = remembering((type: ts.Type) => {
    const before = this.metError;
    this.metError = false;
    const known = { read: this.#readWithinBudget(type), metError: this.metError };
    this.metError = before;
    return known;
  });

  #readWithinBudget(type: ts.Type): Type {
    stillWorking();
    for (const levels of DEPTHS) {
      const budget = { steps: MOST_STEPS };
      const objects: Reading["objects"] = { read: new Map(), recurring: [] };
      const result = this.#read(type, { levels, above: [], objects, budget });
      if (budget.steps >= 0) {
        return tied(
          result,
          objects.recurring.map((each) => objects.read.get(each)?.type ?? UNKNOWN),
        );
      }
    }
    return UNKNOWN;
  }

  isBuiltIn(type: ts.Type): boolean {
    return type.getSymbol()?.declarations?.some((node) => isLibraryFile(node.getSourceFile().fileName)) ?? false;
  }

  #primitive(type: ts.Type): Type | undefined {
    const { TypeFlags: Is, SymbolFlags } = this.ts;
    const is = (flags: number): boolean => Boolean(type.flags & flags);
    if (this.isError(type)) return UNKNOWN;
    if (is(Is.Any | Is.Unknown)) return ANY;
    if (is(Is.StringLiteral | Is.NumberLiteral)) {
      const { value, symbol } = type as ts.StringLiteralType;
      const member = is(Is.EnumLiteral) &&
        (symbol.flags & SymbolFlags.EnumMember ? symbol : [...symbol.exports!.values()][0]);
      return member ? { kind: "literal", value, name: member.name } : { kind: "literal", value };
    }
    if (is(Is.BooleanLiteral)) return { kind: "literal", value: this.checker.typeToString(type) === "true" };
    if (type.isUnion()) return undefined;
    if (is(Is.StringLike)) return { kind: "string" };
    if (is(Is.NumberLike)) return { kind: "number" };
    if (is(Is.BigIntLike)) return { kind: "bigint" };
    if (is(Is.Null)) return { kind: "null" };
    if (is(Is.Undefined | Is.Void | Is.Never)) return { kind: "undefined" };
    if (is(Is.NonPrimitive)) return ANY_OBJECT;
    return is(Is.ESSymbolLike) ? UNKNOWN : undefined;
  }

  /** No JSON has the private symbol that marks an object such as Vue's `Ref`. Beside `string`, the string is meant. */
  #typeable(variants: ts.Type[]): ts.Type[] {
    const { SymbolFlags, TypeFlags } = this.ts;
    if (!variants.some(({ flags }) => flags & TypeFlags.String)) return variants;
    const isMark = ({ escapedName, flags }: ts.Symbol): boolean => {
      const symbolName = /^__@(\w+)/.exec(String(escapedName))?.[1];
      return symbolName !== undefined && !(symbolName in Symbol) && !(flags & SymbolFlags.Optional);
    };
    const isObject = (type: ts.Type): boolean =>
      type.isIntersection() ? type.types.every(isObject) : Boolean(type.flags & TypeFlags.Object);
    return variants.filter((each) => !(isObject(each) && each.getProperties().some(isMark)));
  }

  #read(type: ts.Type, outer: Reading): Type {
    const { checker, ts: { TypeFlags } } = this;
    if (outer.levels < 0) return UNKNOWN;
    outer.budget.steps--;
    if (outer.budget.steps < 0) return UNKNOWN;
    const primitive = this.#primitive(type);
    if (primitive) return primitive;
    const { read, recurring } = outer.objects;
    if (outer.above.includes(type)) return recurrence(recurring, type);
    const reading = { ...outer, above: [...outer.above, type] };
    if (type.isUnion()) return unionOf(this.#typeable(type.types).map((each) => this.#read(each, outer)));
    if (type.flags & TypeFlags.Instantiable) {
      const constraint = checker.getBaseConstraintOfType(type);
      if (constraint && constraint !== type) return this.#read(constraint, reading);
      return type.isTypeParameter() ? ANY : UNKNOWN;
    }
    // A brand on a string, a list or a date changes nothing.
    const parts = type.isIntersection() ? type.types.map((each) => this.#read(each, { ...reading, levels: 0 })) : [];
    const core = parts.findIndex((part) => part.kind !== "object" && (part.kind !== "unknown" || part.label));
    // Objects whose literal members contradict each other have no member left, and no value.
    if (parts.some((part) => membersOf(part).length) && !type.getProperties().length) return { kind: "undefined" };
    if (core >= 0) return this.#read((type as ts.IntersectionType).types[core], reading);
    const object = this.#object(type, reading);
    if (outer.levels > (read.get(type)?.levels ?? -1)) read.set(type, { type: object, levels: outer.levels });
    return object;
  }

  #tuple(type: ts.TupleTypeReference, inner: (type: ts.Type) => Type): Type {
    const { ElementFlags } = this.ts;
    const { elementFlags: flags, minLength: required } = type.target;
    const items = this.checker.getTypeArguments(type).slice(0, flags.length)
      .map((item, index) => flags[index] & ElementFlags.Optional ? unionOf(variantsOf(inner(item))) : inner(item));
    const restAt = flags.findIndex((flag) => flag & ElementFlags.Variable);
    const labels = type.target.labeledElementDeclarations?.map((label) => label?.name.getText());
    if (restAt < 0) return { kind: "tuple", items, required, names: labels };
    if (restAt < flags.length - 1) return { kind: "array", item: UNKNOWN };
    return { kind: "tuple", items: items.slice(0, -1), required, rest: items.at(-1), names: labels };
  }

  /** A type of the language's or of the platform's, unless it is plain data, as Intl's options are. */
  #global(type: ts.Type, symbol: ts.Symbol, inner: (type: ts.Type) => Type): Type | undefined {
    const { checker, ts: { SymbolFlags, ObjectFlags } } = this;
    const isNodes = /^(Buffer|URL|URLSearchParams|Headers|Blob|File|AbortSignal)$/.test(symbol.name) &&
      /@types\/node\//.test(symbol.declarations?.[0].getSourceFile().fileName ?? "");
    if (!isNodes && !this.isBuiltIn(type)) return undefined;
    const isReference = (type as ts.ObjectType).objectFlags & ObjectFlags.Reference;
    const typeArguments = isReference ? checker.getTypeArguments(type as ts.TypeReference).slice(0, 2) : [];
    const hasInstances = symbol.flags & (SymbolFlags.Variable | SymbolFlags.Class) || isNodes ||
      /Like$|View$|^(Buffer|URLSearchParams|Headers)$|Signal$|Generator|Iterator/.test(symbol.name);
    return builtInType(symbol.name, () => typeArguments.map(inner)) ??
      (hasInstances ? { kind: "unknown", label: symbol.name } : undefined);
  }

  #member(member: ts.Symbol, inner: (type: ts.Type) => Type): Member {
    const optional = Boolean(member.flags & this.ts.SymbolFlags.Optional);
    const own = inner(this.checker.getTypeOfSymbol(member));
    const type = optional ? unionOf(variantsOf(own)) : own;
    return { ...notesOf(docOf(member.declarations?.[0])), name: member.name, type, optional };
  }

  #instance(symbol: ts.Symbol, properties: ts.Symbol[], inner: (type: ts.Type) => Type): Type {
    const { checker, ts } = this;
    const isLibrarys = symbol.valueDeclaration?.getSourceFile().isDeclarationFile &&
      properties.some(({ flags }) => flags & ts.SymbolFlags.Method);
    if (isLibrarys) return classType(symbol.name, []);
    const isPublic = ({ valueDeclaration: node }: ts.Symbol): boolean =>
      !node || !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
    const fields = properties.filter((each) => each.flags & ts.SymbolFlags.Property && isPublic(each)).map((field) => {
      const member = this.#member(field, inner);
      const hasDefault = Boolean((field.valueDeclaration as ts.PropertyDeclaration | undefined)?.initializer);
      return { ...member, optional: member.optional || hasDefault };
    });
    const [constructor] = checker.getTypeOfSymbol(symbol).getConstructSignatures();
    const parameters = constructor?.parameters.map((parameter) => {
      const node = parameter.valueDeclaration;
      const optional = node !== undefined && ts.isParameter(node) && checker.isOptionalParameter(node);
      return { type: inner(checker.getTypeOfSymbol(parameter)), optional };
    });
    return classType(symbol.name, fields, parameters);
  }

  /**
   * A method that shows an object to be a library's own, which nobody can type. Reading all of such objects can take
   * minutes. A parameter itself needs many methods to count as one, and an object inside a parameter needs only one.
   */
  #methodOfLibrarys(properties: ts.Symbol[], { above }: Reading): ts.Symbol | undefined {
    const { SymbolFlags } = this.ts;
    const required = properties.filter(({ flags }) => !(flags & SymbolFlags.Optional));
    const methods = required.filter(({ flags }) => flags & SymbolFlags.Method);
    if (methods.length > MOST_METHODS) return methods[0];
    if (above.length < 2) return undefined;
    return required.find((member) =>
      member.valueDeclaration?.getSourceFile().isDeclarationFile &&
      this.checker.getTypeOfSymbol(member).getCallSignatures().length > 0
    );
  }

  #object(type: ts.Type, reading: Reading): Type {
    const { checker, ts: { SymbolFlags, TypeFlags } } = this;
    const inner = (type: ts.Type): Type => this.#read(type, { ...reading, levels: reading.levels - 1 });
    if (checker.isTupleType(type)) return this.#tuple(type as ts.TupleTypeReference, inner);
    const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    if (signature) {
      const [first] = signature.parameters;
      // The type matters only for a parameter that is called `e`, and writing one out can take long.
      const isUnclear = first && /^_?e$/.test(first.name);
      return functionType(first?.name, isUnclear ? checker.typeToString(checker.getTypeOfSymbol(first)) : "");
    }
    const symbol = type.getSymbol();
    const named = symbol && symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class) ? symbol : undefined;
    const global = named && this.#global(type, named, inner);
    if (global) return global;
    const item = checker.isArrayLikeType(type) && type.getNumberIndexType();
    if (item) return { kind: "array", item: inner(item) };

    const all = checker.getPropertiesOfType(type).filter(({ escapedName }) => !/^__[@#]/.test(String(escapedName)));
    // A mapped type, such as a deep `Readonly`, turns a date into a list of its methods.
    if (!named && type.getProperty("getTimezoneOffset")) return { kind: "date" };
    if (named && named.flags & SymbolFlags.Class) return this.#instance(named, all, inner);
    const method = this.#methodOfLibrarys(all, reading);
    if (method) return objectType([{ name: method.name, type: { kind: "function" }, optional: false }], UNKNOWN, false);
    const members = all.map((member) => this.#member(member, inner));
    const [index] = checker.getIndexInfosOfType(type);
    if (index) return objectType(members, inner(index.type), Boolean(index.keyType.flags & TypeFlags.Number));
    return members.length || named ? objectType(members, undefined, false) : ANY;
  }

  /** `...args: [a: A, b: B]` counts as two parameters. */
  signatureOf(signature: ts.Signature, enforced: boolean): Signature {
    const { checker, ts } = this;
    type Expanding = { getExpandedParameters(signature: ts.Signature, skipUnions: boolean): ts.Symbol[][] };
    const [symbols] = (checker as unknown as Expanding).getExpandedParameters(signature, true);
    const tags = namedTags(docOf(signature.declaration));
    const parameters = symbols.map((symbol, index): Parameter => {
      const node = symbol.valueDeclaration && ts.isParameter(symbol.valueDeclaration)
        ? symbol.valueDeclaration
        : undefined;
      // A parameter that comes from a tuple has no node, only these flags.
      const [OPTIONAL, REST] = [1 << 14, 1 << 15];
      const flags = (symbol as { links?: { checkFlags?: number } }).links?.checkFlags ?? 0;
      const rest = Boolean(node?.dotDotDotToken ?? flags & REST);
      const optional = rest || Boolean(flags & OPTIONAL) || Boolean(node && (node.questionToken ?? node.initializer));
      const found = this.supplied.includes(symbol.name) ? UNREAD_TYPE : this.typeOf(checker.getTypeOfSymbol(symbol));
      // With no annotation and nothing to infer one from, nothing is declared.
      const declared = node && !node.type && "isAny" in found ? UNKNOWN : found;
      const type = withMemberTags(tags, optional ? unionOf(variantsOf(declared)) : declared, symbol.name);
      const notes: Notes = { ...notesOfTag(tags.find(({ name }) => name === symbol.name)), ...notesOf(docOf(node)) };
      const name = /^__\d/.test(symbol.name) ? `options${index || ""}` : symbol.name;
      return { ...notes, name, type, optional, rest, enforced };
    });
    return { parameters };
  }
}
