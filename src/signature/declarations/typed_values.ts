// Declarations of values that are known by their type: `const f: Handler`, or anything in a .d.ts file.
import { groupBy } from "../../base/collections.ts";
import {
  annotationOf,
  dottedName,
  isClassNode,
  isNode,
  memberName,
  type Node,
  nodesOf,
  type SignatureNode,
} from "../../swc/ast.ts";
import type { Located, Scope } from "../parsing/scope.ts";
import { ofClass } from "./classes.ts";
import { type Callable, type Declaration, documented, merge, ofOverloads } from "./declaration.ts";
import { bindTypeParameters, type Context, lookUp, lookUpReference, onward, typeArguments } from "./look_up.ts";

/** Utility types that leave the members' signatures as they are. A promise is awaited before a step goes on. */
const TRANSPARENT = new Set(["Promise", "Readonly", "Required", "Partial", "Pick", "Omit", "NonNullable"]);

/** The function whose parameters `Parameters<F>`, or a type parameter that was inferred as such a list, stands for. */
export function parametersSource(context: Context, { node, scope }: Located): Declaration | undefined {
  if (node.type === "InferredParameters") return node.meant as Declaration;
  const path = node.type === "TsTypeReference" ? dottedName(node.typeName) : undefined;
  const [argument] = typeArguments({ node, scope });
  if (path?.join() === "Parameters" && argument) return ofType(context, argument);
  const [bound] = path ? lookUp(context, scope, path) : [];
  const next = onward(context);
  if (!next || bound?.node.type !== "TypeParameter") return undefined;
  return parametersSource(next, { node: bound.node.typeAnnotation, scope: bound.scope });
}

/** A signature that is only `(...args: Parameters<F>)` is F's. */
function callablesOf(context: Context, node: SignatureNode, scope: Scope): Callable[] {
  const parameters = node.params.filter(({ value }) => value !== "this");
  const list = parameters.length === 1 && parameters[0].type === "RestElement" && annotationOf(parameters[0]);
  const inner = list ? parametersSource(context, { node: list, scope })?.callables : undefined;
  return inner?.map((callable) => ({ ...callable, wrapped: true })) ?? [{ node, scope, doc: scope.file.docOf(node) }];
}

function ofMembers(context: Context, scope: Scope, members: Node[]): Declaration {
  const signatures = (nodes: SignatureNode[]): Callable[] => nodes.flatMap((node) => callablesOf(context, node, scope));
  const callables = signatures(nodesOf(members, "TsCallSignatureDeclaration"));
  const constructors = nodesOf(members, "TsConstructSignatureDeclaration");
  const byName = groupBy(members.filter(({ key }) => key), memberName);
  return {
    doc: callables[0]?.doc,
    callables,
    constructors: signatures(constructors),
    instance: () => ofAnnotation(context, constructors[0], scope),
    names: () => [...byName.keys()].filter((name) => name !== undefined),
    member(name) {
      const [first, ...more] = byName.get(name) ?? [];
      if (first?.type === "TsMethodSignature") {
        return ofOverloads(signatures([first, ...nodesOf(more, "TsMethodSignature")]));
      }
      const property = first ?? members.find(({ type }) => type === "TsIndexSignature");
      return property && documented(ofAnnotation(context, property, scope), scope.file.docOf(property));
    },
  };
}

function ofAnnotation(context: Context, annotated: Node | undefined, scope: Scope): Declaration | undefined {
  const node = annotationOf(annotated);
  return node && ofType(context, { node, scope });
}

function ofReference(context: Context, reference: Located, path: string[]): Declaration | undefined {
  const given = typeArguments(reference);
  const found = lookUpReference(context, reference, path);
  if (!found.length && TRANSPARENT.has(path.join())) return given[0] && ofType(context, given[0]);
  if (!found.length && path.join() === "Record") return { member: () => given[1] && ofType(context, given[1]) };
  return merge(found.map((declaration) => {
    const { node } = declaration;
    const scope = bindTypeParameters(declaration, given);
    if (isClassNode(node)) return ofClass(context, { node, scope: declaration.scope }, given).instance?.();
    if (isNode(node, "TsTypeAliasDeclaration", "TypeParameter")) {
      return ofType(context, { node: node.typeAnnotation, scope });
    }
    if (node.type !== "TsInterfaceDeclaration") return undefined;
    const bases = node.extends.map((node: Node) => ofType(context, { node, scope }));
    return merge([ofMembers(context, scope, node.body.body), ...bases]);
  }));
}

export function ofType(from: Context, { node, scope }: Located): Declaration | undefined {
  const context = onward(from);
  if (!context) return undefined;
  switch (node.type) {
    case "Inferred":
      return node.meant as Declaration;
    case "TsFunctionType":
      return { callables: callablesOf(context, node, scope) };
    case "TsParenthesizedType":
      return ofType(context, { node: node.typeAnnotation, scope });
    case "TsArrayType":
      return { member: () => ofType(context, { node: node.elemType, scope }) };
    case "TsTypeLiteral":
      return ofMembers(context, scope, node.members);
    case "TsIntersectionType": {
      const parts: (Declaration | undefined)[] = node.types.map((node: Node) => ofType(context, { node, scope }));
      return { ...merge(parts), callables: parts.flatMap((part) => part?.callables ?? []) };
    }
    case "TsIndexedAccessType":
      return ofType(context, { node: node.objectType, scope })?.member?.(String(node.indexType.literal?.value));
    case "TsTypeQuery": {
      const { type, argument, qualifier } = node.exprName;
      if (type !== "TsImportType") return context.values.ofValue(context, { node: node.exprName, scope });
      const module = context.values.ofModule(context, context.program.imported(argument.value, scope, context.view));
      return (qualifier ? dottedName(qualifier)! : []).reduce((holder, name) => holder?.member?.(name), module);
    }
    case "TsTypeReference":
    case "TsExpressionWithTypeArguments":
    case "TsImportType":
      return ofReference(context, { node, scope }, referencePath(node));
  }
}

export function referencePath(reference: Node): string[] {
  const name = reference.typeName ?? reference.expression ?? reference.qualifier;
  return name ? dottedName(name) ?? [] : [];
}
