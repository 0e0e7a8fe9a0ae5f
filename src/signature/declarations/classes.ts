// Declarations of classes and their instances.
import { groupBy } from "../../base/collections.ts";
import { annotationOf, type ClassNode, isNode, memberName, type Node, type NodeOf, nodesOf } from "../../swc/ast.ts";
import type { Located, Scope } from "../parsing/scope.ts";
import { type Declaration, documented, ofOverloads } from "./declaration.ts";
import { bindTypeParameters, type Context } from "./look_up.ts";

export const isRestricted = ({ accessibility }: Node): boolean =>
  accessibility === "private" || accessibility === "protected";

function ofMembers(context: Context, scope: Scope, members: Node[]): Declaration {
  const [first] = members;
  const value = isNode(first, "ClassProperty", "AutoAccessor") ? first.value : undefined;
  const methods = nodesOf(members, "ClassMethod");
  const declaration = first.kind === "method"
    ? ofOverloads(methods.map((method) => ({ node: method.function, scope, doc: scope.file.docOf(method) })))
    : documented(context.values.ofSlot(context, scope, annotationOf(first), value), scope.file.docOf(first));
  return { ...declaration, private: isRestricted(first) };
}

/** `constructor(private a: A)` also declares a property. */
export function parameterProperties(constructors: NodeOf<"Constructor">[]): NodeOf<"ClassProperty">[] {
  return nodesOf(constructors.flatMap(({ params }) => params), "TsParameterProperty")
    .map(({ param, accessibility, span }) => {
      const key = param.left ?? param;
      return {
        type: "ClassProperty",
        span,
        key,
        accessibility,
        isOptional: key.optional,
        typeAnnotation: key.typeAnnotation,
        value: param.right,
      } as NodeOf<"ClassProperty">;
    });
}

export function ofClass(context: Context, located: Located<ClassNode>, given?: Located[]): Declaration {
  const { node } = located;
  const scope = bindTypeParameters(located, given, context.isApplied && !given);
  const constructors = nodesOf(node.body, "Constructor");
  const members: Node[] = [...node.body.filter(({ key }) => key), ...parameterProperties(constructors)];
  const byName = groupBy(members, memberName);
  const base = node.superClass
    ? context.values.ofValue({ ...context, isApplied: true }, { node: node.superClass, scope })
    : undefined;

  /** The class itself, which has the static members, or an instance, which has the others. */
  const side = (isStatic: boolean, inherited: Declaration | undefined): Declaration => ({
    member(name) {
      const own = byName.get(name)?.filter((member) => Boolean(member.isStatic) === isStatic);
      return own?.length ? ofMembers(context, scope, own) : inherited?.member?.(name);
    },
    names() {
      const own = members.filter((member) => Boolean(member.isStatic) === isStatic);
      return [...own.flatMap((member) => memberName(member) ?? []), ...inherited?.names?.() ?? []];
    },
    lacks: (name) => !node.superClass && !byName.has(name),
    rank: (name) => byName.get(name)?.[0].span.start,
  });
  const overloads = ofOverloads(constructors.map((node) => ({ node, scope, doc: scope.file.docOf(node) }))).callables;
  const constructorsOfClass = constructors.length ? overloads : base?.constructors;
  return {
    ...side(true, base),
    constructors: constructorsOfClass,
    instance: () => ({ ...side(false, base?.instance?.()), madeBy: constructorsOfClass }),
  };
}
