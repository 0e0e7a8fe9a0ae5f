// What the source says about a value: how it is called, and what its members are.
import type { CallableNode } from "../../swc/ast.ts";
import { type Doc, firstDoc, tagText } from "../parsing/doc_comment.ts";
import type { Located, Scope } from "../parsing/scope.ts";

/** One way to call a function. */
export interface Callable {
  /** A function, a method, a constructor or a function type. */
  node: CallableNode;
  scope: Scope;
  doc?: Doc;
  /** These are the parameters of a function that a wrapper passes its own on to. */
  wrapped?: boolean;
  /** So many of its first parameters are filled already, by `.bind` or by a wrapper. */
  skipped?: number;
  /** Its parameters take their types from a declared type that could not be followed. */
  isContextual?: boolean;
}

/** Members are looked up only when asked for, so that one command's path opens only its own files. */
export interface Declaration {
  doc?: Doc;
  private?: boolean;
  callables?: Callable[];
  constructors?: Callable[];
  /** The function that was handed to the call which made it, and which it may pass its arguments on to. */
  wraps?: Declaration;
  /** The call or the object literal that makes it. */
  expression?: Located;
  /** For an instance: the constructors of its class. */
  madeBy?: Callable[];
  member?(name: string): Declaration | undefined;
  /** The names of the members that it declares. */
  names?(): string[];
  /** Whether it is certain to have no such member, which is more than `member` not finding one. */
  lacks?(name: string): boolean;
  /** For a class: what `new` gives. */
  instance?(): Declaration | undefined;
  /** A member's place in the source, where the running value does not keep that order. */
  rank?(name: string): number | undefined;
}

/** One value that is declared in several places, the strongest first. */
export function merge(all: (Declaration | undefined)[]): Declaration | undefined {
  const parts = all.filter((part) => part !== undefined);
  if (parts.length < 2) return parts[0];
  return {
    doc: firstDoc(parts.map(({ doc }) => doc)),
    private: parts[0].private,
    wraps: parts.find(({ wraps }) => wraps)?.wraps,
    expression: parts.find(({ expression }) => expression)?.expression,
    lacks: (name) => parts.every((part) => part.lacks?.(name)),
    callables: parts.find(({ callables }) => callables?.length)?.callables,
    constructors: parts.find(({ constructors }) => constructors?.length)?.constructors,
    madeBy: parts.find(({ madeBy }) => madeBy?.length)?.madeBy,
    member: (name) => merge(parts.map((part) => part.member?.(name))),
    names: () => parts.flatMap((part) => part.names?.() ?? []),
    instance: () => merge(parts.map((part) => part.instance?.())),
    rank: (name) => parts.map((part) => part.rank?.(name)).find((rank) => rank !== undefined),
  };
}

/** Lays the comment on a variable, a property or an export over the one on what it refers to. */
export function documented(declaration: Declaration | undefined, doc: Doc | undefined): Declaration | undefined {
  const inner = declaration?.doc;
  if (!doc || doc === inner) return declaration;
  // A public function may well wrap an internal one.
  const inherited = (inner?.tags ?? []).filter(({ name }) =>
    !/^(internal|ignore|private)$/.test(name) && tagText(doc, name) === undefined
  );
  return {
    ...declaration,
    doc: { description: doc.description || (inner?.description ?? ""), tags: [...doc.tags, ...inherited] },
  };
}

/** Where there are overloads, the implementation's own signature is not one that callers see. */
export function ofOverloads(all: Callable[]): Declaration {
  const overloads = all.filter(({ node }) => !node.body);
  return { doc: firstDoc(all.map(({ doc }) => doc)), callables: overloads.length ? overloads : all.slice(-1) };
}
