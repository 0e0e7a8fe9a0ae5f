// Declarations of values: modules, variables, functions, object literals and calls.
import { firstOf, remembering } from "../../base/collections.ts";
import { isInstalled } from "../../host/paths.ts";
import { literalText } from "../../load/compiling/syntax.ts";
import {
  annotationOf,
  argumentsOf,
  type CallableNode,
  dottedName,
  isFunctionNode,
  isGlobalName,
  keyName,
  memberName,
  type Node,
  type NodeOf,
  nodesOf,
  requiredSpecifier,
  unwrap,
} from "../../swc/ast.ts";
import { type Doc, firstDoc, parseNamedTag, tagText } from "../parsing/doc_comment.ts";
import { toTypeScript } from "../parsing/jsdoc_types.ts";
import type { Entry, Located, Scope } from "../parsing/scope.ts";
import { ofClass } from "./classes.ts";
import { type Declaration, documented, merge, ofOverloads } from "./declaration.ts";
import { type Context, entriesFor, onward } from "./look_up.ts";
import { madeBy, withoutFirst } from "./made_values.ts";
import { ofType } from "./typed_values.ts";
import { ofWrapperCall } from "./wrappers.ts";

export function ofModule(context: Context, module: Scope | undefined): Declaration | undefined {
  if (!module) return undefined;
  const { program, view } = context;
  const assigned = module.assigned && ofEntries(context, [module.assigned]);
  const ranks = remembering<void, Map<string, number>>(() =>
    new Map(program.exportNames(module, view).map((name, index) => [name, index]))
  );
  return {
    ...assigned,
    lacks: (name) =>
      !program.exported(module, name, view).length && (!module.assigned || Boolean(assigned?.lacks?.(name))),
    member: (name) =>
      withAssignments(context, module, `exports.${name}`, ofEntries(context, program.exported(module, name, view))) ??
        assigned?.member?.(name) ?? (name === "default" ? assigned : undefined),
    rank: assigned ? assigned.rank : (name) => ranks().get(name),
  };
}

function docOfEntry({ statement, scope }: Entry): Doc | undefined {
  return statement && scope.file.docOf(statement);
}

/** An entry that is not a function's own declaration: a value, or an import. A type stands for no value. */
function ofEntry(context: Context, entry: Entry): Declaration | undefined {
  if ("from" in entry) {
    const module = ofModule(context, context.program.imported(entry.from, entry.scope, context.view));
    return documented(entry.name === "*" ? module : module?.member?.(entry.name), docOfEntry(entry));
  }
  if (/^Ts(Interface|TypeAlias)/.test(entry.node.type)) return undefined;
  const value = ofValue(context, entry);
  // Above `module.exports = f`, a comment is more often about the exports than about `f`.
  const isAssigned = entry.statement?.type === "ExpressionStatement" && entry.node.type === "Identifier";
  return isAssigned && value?.doc?.description ? value : documented(value, docOfEntry(entry));
}

const isFunctionEntry = (entry: Entry): entry is Located<CallableNode> => "node" in entry && isFunctionNode(entry.node);

/** Everything that one name stands for: overloads, or a function and a namespace that merge. */
function ofEntries(from: Context, entries: Entry[]): Declaration | undefined {
  const context = onward(from);
  if (!context) return undefined;
  const functions = entries.filter(isFunctionEntry).map((entry) => ({ ...entry, doc: docOfEntry(entry) }));
  const others = entries.filter((entry) => !isFunctionEntry(entry)).map((entry) => ofEntry(context, entry));
  const merged = merge([functions.length ? ofOverloads(functions) : undefined, ...others]);
  const name = firstOf(entries, (entry) => "node" in entry && keyName(entry.node.identifier ?? entry.node.id));
  return name ? withAssignments(context, entries[0].scope, name, merged) : merged;
}

/** Adds what later statements, such as `name.member = …`, put on a value. */
function withAssignments(context: Context, scope: Scope, name: string, base?: Declaration): Declaration | undefined {
  return base && {
    ...base,
    names() {
      const assigned = [...scope.locals.keys()].filter((key) => key.startsWith(`${name}.`));
      return [...base.names?.() ?? [], ...assigned.map((key) => key.slice(name.length + 1))];
    },
    member(member) {
      const path = `${name}.${member}`;
      const declaration = ofEntries(context, scope.locals.get(path) ?? []) ?? base.member?.(member);
      return withAssignments(context, scope, path, declaration);
    },
    instance: () => withAssignments(context, scope, `${name}.prototype`, base.instance?.() ?? {}),
  };
}

/** A variable or a property: its declared type if that tells more, else its value. */
export function ofSlot(context: Context, scope: Scope, type?: Node, value?: Node): Declaration | undefined {
  const declared = type && ofType(context, { node: type, scope });
  const actual = value && ofValue(context, { node: value, scope });
  if (!type || declared) return preferTyped(declared, actual);
  // What a call makes may take anything at all, and then only the checker can say what the declared type means.
  return contextual(actual && value!.type === "CallExpression" ? { ...actual, callables: undefined } : actual);
}

function contextual(value: Declaration | undefined): Declaration | undefined {
  return value && {
    ...value,
    callables: value.callables?.map((callable) => ({ ...callable, isContextual: true })),
    member: (name) => contextual(value.member?.(name)),
  };
}

/** A function that annotates its own parameters knows them better than the type that it is given. */
function preferTyped(declared: Declaration | undefined, actual: Declaration | undefined): Declaration | undefined {
  if (!declared || !actual) return declared ?? actual;
  const isAnnotated = (each: Node): boolean => Boolean(annotationOf((each.pat ?? each).left ?? each.pat ?? each));
  const [callable] = actual.callables ?? [];
  const own = callable && !callable.isContextual ? callable.node.params : [];
  const knowsBetter = own.length > 0 && own.every(isAnnotated) && (declared.callables?.length ?? 0) < 2;
  return {
    ...merge(knowsBetter ? [actual, declared] : [declared, actual]),
    doc: firstDoc([actual.doc, declared.doc]),
    member: (name) => preferTyped(declared.member?.(name), actual.member?.(name)),
  };
}

function ofObject(context: Context, { node, scope }: Located<NodeOf<"ObjectExpression">>): Declaration {
  const spreads = nodesOf(node.properties, "SpreadElement").reverse();
  const named = new Map(node.properties.map((each) => [memberName(each), each]));
  return {
    expression: { node, scope },
    names: () => [...named.keys()].filter((name) => name !== undefined),
    member(name) {
      const property = named.get(name);
      if (!property) {
        return firstOf(spreads, (spread) => ofValue(context, { node: spread.arguments, scope })?.member?.(name));
      }
      const value = property.type === "KeyValueProperty" ? property.value : property;
      return documented(ofValue(context, { node: value, scope }), scope.file.docOf(property));
    },
  };
}

/** A guard such as `@confirm` must hold through any wrapper, also one of which nothing else is known. */
function withTagsOfArgument(made: Declaration | undefined, wraps: Declaration | undefined): Declaration | undefined {
  if (!wraps) return made;
  const own = made?.doc ?? { description: "", tags: [] };
  return { ...made, wraps, doc: wraps.doc ? documented({ doc: wraps.doc }, own)!.doc : made?.doc };
}

/** A library's router has the members of the objects or the routers that it is made from, and their comments. */
function ofRouterCall(
  node: NodeOf<"CallExpression">,
  callee: Declaration | undefined,
  argumentAt: (index: number) => Declaration | undefined,
): Declaration | undefined {
  const isOwnFunction = callee?.callables?.some(({ node, scope }) => node.body && !isInstalled(scope.file.url));
  if (isOwnFunction || !/routers?$/i.test(keyName(node.callee.property ?? node.callee) ?? "")) return undefined;
  const held = merge(node.arguments.map((_, index) => argumentAt(index)));
  return held?.callables || held?.wraps ? undefined : held;
}

function ofCall(context: Context, { node, scope }: Located<NodeOf<"CallExpression">>): Declaration | undefined {
  const required = requiredSpecifier(node);
  const specifier = node.callee.type === "Import" ? literalText(argumentsOf(node)[0]) : required;
  if (specifier) return ofModule(context, context.program.imported(specifier, scope, context.view, Boolean(required)));
  const argumentAt = (index: number): Declaration | undefined =>
    node.arguments[index] && ofValue(context, { node: node.arguments[index].expression, scope });
  if (/^Object\.(assign|freeze|seal|create)$/.test(dottedName(node.callee)?.join(".") ?? "")) {
    return merge(node.arguments.map((_, index) => argumentAt(index)));
  }
  if (node.callee.type === "MemberExpression" && keyName(node.callee.property) === "bind") {
    const bound = withoutFirst(
      Math.max(node.arguments.length - 1, 0),
      ofValue(context, { node: node.callee.object, scope }),
    );
    if (bound) return bound;
  }

  const callee = ofValue(context, { node: node.callee, scope });
  const router = ofRouterCall(node, callee, argumentAt);
  if (router) return router;
  const declared = ofWrapperCall(context, callee, argumentAt);
  if (isInstalled(scope.file.url)) return declared;
  const args = argumentsOf(node).map((each) => ({ node: each, scope }));
  const made = declared?.callables?.length ? declared : preferTyped(declared, madeBy(context, callee, args));

  return withTagsOfArgument(
    { expression: { node, scope }, ...made },
    firstOf(args.entries(), ([index, { node }]) => {
      const argument = documented(argumentAt(index), isFunctionNode(node) ? scope.file.docOf(node) : undefined);
      return (argument?.callables?.length || argument?.wraps) ? argument : undefined;
    }),
  );
}

function ofNew(context: Context, { node, scope }: Located<NodeOf<"NewExpression">>): Declaration | undefined {
  const [target] = argumentsOf(node);
  if (!target || !isGlobalName(node.callee, "Proxy")) {
    return ofValue({ ...context, isApplied: true }, { node: node.callee, scope })?.instance?.();
  }
  // A Proxy shows no parameters of its own, and is called as its target is.
  const proxied = ofValue(context, { node: target, scope });
  return withoutFirst(0, proxied) ?? proxied;
}

function ofVariable(context: Context, { node, scope, statement }: Located): Declaration | undefined {
  const doc = statement && scope.file.language === "javascript" ? scope.file.docOf(statement) : undefined;
  const typeText = parseNamedTag(tagText(doc, "type") ?? "").type;
  const documentedType = typeText && context.program.typeFromText(toTypeScript(typeText), scope);
  const slot = ofSlot(context, scope, annotationOf(node.id), node.init);
  return documentedType ? preferTyped(ofType(context, documentedType), slot) : slot;
}

/** The declaration of an expression, or of a statement that declares a value. */
export function ofValue(from: Context, { node: outer, scope, statement }: Located): Declaration | undefined {
  const context = onward(from);
  if (!context) return undefined;
  if (/^Ts(As|Satisfies)Expression$/.test(outer.type)) {
    return ofSlot(context, scope, outer.typeAnnotation, outer.expression);
  }
  const node = outer.type === "ParenthesisExpression" ? outer.expression : unwrap(outer);
  if (node !== outer) return ofValue(context, { node, scope });
  if (isFunctionNode(node)) return { callables: [{ node, scope }] };
  switch (node.type) {
    case "Identifier":
      return ofEntries(context, entriesFor(scope, node.value));
    case "MemberExpression":
    case "TsQualifiedName": {
      const name = keyName(node.property ?? node.right);
      return name ? ofValue(context, { node: node.object ?? node.left, scope })?.member?.(name) : undefined;
    }
    case "VariableDeclarator":
      return ofVariable(context, { node, scope, statement });
    case "AssignmentExpression":
      return ofValue(context, { node: node.right, scope });
    case "BinaryExpression": {
      // In `globalThis.shared ?? make()`, the side that the source does not show is what the other has made before.
      const isFallback = /^(\?\?|\|\|)$/.test(node.operator) && !ofValue(context, { node: node.left, scope });
      return isFallback ? ofValue(context, { node: node.right, scope }) : undefined;
    }
    case "AwaitExpression":
      return ofValue(context, { node: node.argument, scope });
    case "ObjectExpression":
      return ofObject(context, { node, scope });
    case "ArrayExpression":
      return { member: (name) => ofSlot(context, scope, undefined, node.elements[Number(name)]?.expression) };
    case "ClassDeclaration":
    case "ClassExpression":
      return ofClass(context, { node, scope });
    case "NewExpression":
      return ofNew(context, { node, scope });
    case "CallExpression":
      return ofCall(context, { node, scope });
    case "TsModuleDeclaration":
      return ofModule(context, context.program.namespace({ node, scope }));
  }
}
