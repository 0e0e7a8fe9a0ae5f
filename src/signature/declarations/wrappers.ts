// Declarations of what a call returns, such as `memo(sum)`.
import { annotationOf, type Node } from "../../swc/ast.ts";
import type { Located } from "../parsing/scope.ts";
import { type Callable, type Declaration, merge } from "./declaration.ts";
import { bindTypeParameters, type Context } from "./look_up.ts";
import { ofType } from "./typed_values.ts";

const namedBy = (type: Node | undefined): string | undefined => type?.typeName?.value;

/** The type parameter that is the whole of a function type's parameter list: the `A` in `(...args: A) => R`. */
function listParameter(type: Node | undefined): string | undefined {
  const [only, ...more] = type?.type === "TsFunctionType" ? type.params : [];
  return only?.type === "RestElement" && !more.length ? namedBy(annotationOf(only)) : undefined;
}

export function returnTypeOf(node: Node): Node | undefined {
  return (node.returnType ?? node.typeAnn ?? node.typeAnnotation)?.typeAnnotation;
}

/** What a function is declared to return, for a step to go on from. `holder` is what `this` is for it. */
export function resultOf(
  context: Context,
  { callables = [] }: Declaration,
  holder?: Declaration,
): Declaration | undefined {
  return merge(callables.map((callable) => {
    const node = returnTypeOf(callable.node);
    if (node?.type === "TsThisType") return holder;
    return node && ofType({ ...context, view: "types" }, { node, scope: bindTypeParameters(callable) });
  }));
}

function returnedBy(context: Context, wrapper: Callable, argumentAt: (index: number) => Declaration | undefined) {
  const { node, scope } = wrapper;
  const returned = returnTypeOf(node);
  if (!returned) return undefined;
  const types: (Node | undefined)[] = node.params.map((parameter: Node) => annotationOf(parameter.pat ?? parameter));
  const inferred = ((node.typeParameters ?? node.typeParams)?.parameters ?? []).map(({ name }) => {
    const index = types.findIndex((type) => namedBy(type) === name.value || listParameter(type) === name.value);
    if (index < 0) return undefined;
    const inner = argumentAt(index);
    const declaration = {
      ...inner,
      callables: inner?.callables?.map((each) => ({ doc: inner.doc, ...each, wrapped: true })),
    };
    const type = namedBy(types[index]) ? "Inferred" : "InferredParameters";
    return { node: { type, span: node.span, meant: declaration }, scope } satisfies Located;
  });
  return ofType(context, { node: returned, scope: bindTypeParameters(wrapper, inferred) });
}

/** A function keeps its signature through a wrapper only where the wrapper's declared type says so. */
export function ofWrapperCall(
  context: Context,
  callee: Declaration | undefined,
  argumentAt: (index: number) => Declaration | undefined,
): Declaration | undefined {
  const results = (callee?.callables ?? []).map((wrapper) => returnedBy(context, wrapper, argumentAt));
  const keeping = results.find((result) => result?.callables?.some(({ wrapped }) => wrapped));
  return keeping ?? (results[0] && { ...results[0], callables: undefined });
}
