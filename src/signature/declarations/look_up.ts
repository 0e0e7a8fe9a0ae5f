// Follows a name to the declarations that it stands for.
import { append } from "../../base/collections.ts";
import { isInstalled } from "../../host/paths.ts";
import type { View } from "../../load/resolution/resolve.ts";
import { bareName, type Node } from "../../swc/ast.ts";
import { MODULE, type Program } from "../parsing/program.ts";
import { emptyScope, type Entry, type Located, type Scope } from "../parsing/scope.ts";
import type { Declaration } from "./declaration.ts";

/** A class, a type or a wrapper may hold any value in turn. They lead back to values.ts through this. */
export interface ValueFinder {
  ofValue(context: Context, value: Located): Declaration | undefined;
  ofSlot(context: Context, scope: Scope, type?: Node, value?: Node): Declaration | undefined;
  ofModule(context: Context, module: Scope | undefined): Declaration | undefined;
}

export interface Context {
  program: Program;
  values: ValueFinder;
  view: View;
  /** A generic class that is met here is given type arguments, written or inferred, which only a checker can follow. */
  isApplied?: boolean;
  /** How many names have been followed to get here, so that a circle of them ends. */
  hops: number;
}

const MOST_HOPS = 100;

/** The context for the next step, or `undefined` when that would be one too many. */
export function onward(context: Context): Context | undefined {
  return context.hops < MOST_HOPS ? { ...context, hops: context.hops + 1 } : undefined;
}

export function entriesFor(scope: Scope | undefined, name: string): Entry[] {
  return scope ? scope.locals.get(name) ?? entriesFor(scope.parent, name) : [];
}

/** Whether a name is imported from an installed package. Unlike following it, this parses none of the package's files. */
export function isFromPackage({ program }: Context, scope: Scope, name = ""): boolean {
  return entriesFor(scope, name).some((entry) =>
    "from" in entry && isInstalled(program.resolver.resolve(entry.from, entry.scope.file.url, "types") ?? "")
  );
}

/** Follows imports and plain renames. */
export function follow(from: Context, entries: Entry[]): Located[] {
  const context = onward(from);
  if (!context) return [];
  return entries.flatMap((entry) => {
    if ("node" in entry) {
      const renamed = bareName(entry.node);
      return renamed ? follow(context, entriesFor(entry.scope, renamed)) : entry;
    }
    const module = context.program.imported(entry.from, entry.scope, context.view);
    const whole = module ? [{ node: MODULE, scope: module }] : [];
    return entry.name === "*" ? whole : membersNamed(context, whole, entry.name);
  });
}

function membersNamed(context: Context, holders: Located[], name: string): Located[] {
  return holders.flatMap(({ node, scope }) => {
    if (node.type === "TsEnumDeclaration") return { node: { ...node, only: name }, scope };
    const isNamespace = node.type === "TsModuleDeclaration";
    if (!isNamespace && node !== MODULE) return [];
    const module = isNamespace ? context.program.namespace({ node, scope }) : scope;
    const entries = context.program.exported(module, name, context.view);
    if (entries.length || !module.assigned) return follow(context, entries);
    const assigned = follow(context, [module.assigned]);
    return name === "default" ? assigned : membersNamed(onward(context) ?? context, assigned.filter(isNotModule), name);
  });
}

const isNotModule = ({ node }: Located): boolean => node !== MODULE;

/** The declarations of `a.b.c` among modules and namespaces, starting from `holders` or else from `scope`. */
export function lookUp(context: Context, scope: Scope, path: string[], holders?: Located[]): Located[] {
  const start = holders ?? follow(context, entriesFor(scope, path[0]));
  return path.slice(holders ? 0 : 1).reduce((found, name) => membersNamed(context, found, name), start);
}

/** The declarations that a reference to a type, `a.B` or `import("a").B`, names. */
export function lookUpReference(context: Context, { node, scope }: Located, path: string[]): Located[] {
  const types: Context = { ...context, view: "types" };
  if (node.type !== "TsImportType") return lookUp(types, scope, path);
  return lookUp(types, scope, path, follow(types, [{ from: node.argument.value, name: "*", scope }]));
}

/** The type arguments written on a reference to a type. */
export function typeArguments({ node, scope }: Located): Located[] {
  return ((node.typeParams ?? node.typeArguments)?.params ?? []).map((node: Node) => ({ node, scope }));
}

/**
 * A scope in which a declaration's type parameters stand for the given types. One that is not given stands for its
 * default if the declaration is a type, and for its constraint if it is a function, whose callers choose.
 */
export function bindTypeParameters(
  { node, scope }: Located,
  given: (Located | undefined)[] = [],
  isDoubtful = false,
): Scope {
  const parameters = (node.typeParameters ?? node.typeParams)?.parameters;
  if (!parameters) return scope;
  const bound = emptyScope(scope.file, scope);
  for (const [index, { name, constraint, default: fallback }] of parameters.entries()) {
    const own = node.params ? constraint : fallback ?? constraint;
    const free: Node = isDoubtful
      ? { type: "Doubtful", span: MODULE.span, typeAnnotation: own }
      : own ?? { type: "TsKeywordType", span: MODULE.span, kind: "any" };
    bindType(bound, name.value, given[index] ?? { node: free, scope: bound });
  }
  return bound;
}

export function bindType(scope: Scope, name: string, type: Located): void {
  append(scope.locals, name, {
    node: { type: "TypeParameter", span: MODULE.span, typeAnnotation: type.node } as Node,
    scope: type.scope,
  });
}
