// What a function's own body shows of a parameter that no type describes.
import { groupBy, remembering } from "../../base/collections.ts";
import type { Parameter, Signature } from "../../base/signature.ts";
import { isAny, isUntyped, type Member, type Type, unionOf, UNKNOWN, variantsOf } from "../../base/type.ts";
import { dottedName, keyName, type Node, unwrap, walk } from "../../swc/ast.ts";
import type { Callable } from "../declarations/declaration.ts";
import type { Context } from "../declarations/look_up.ts";
import { constantOf } from "./constants.ts";

interface Uses {
  /** In the order of the source, each with the default that a pattern gives it. */
  reads: [key: string, initial?: Node][];
  /** It has a method called, or a member read, that text and lists have. */
  isTextLike: boolean;
  isParsedAsJson: boolean;
}

const SOUNDS_LIKE_OPTIONS = /^_?(opt(ion)?s?|conf(ig)?|cfg|settings|params|flags)\d*$|(Opt(ion)?s|Config|Settings)$/;

const bindingOf = (parameter: Node): Node => {
  const pattern = parameter.pat ?? parameter.param ?? parameter;
  return pattern.left ?? pattern.argument ?? pattern;
};

/** Whether an expression is one of the names, or that with defaults: `a || {}`, `{ ...b, ...a }`, `Object.assign(b, a)`. */
function carries(outer: Node | undefined, names: Set<string>): boolean {
  const node = outer && unwrap(outer);
  if (node?.type === "Identifier") return names.has(node.value);
  const isMerge = node?.type === "CallExpression" && dottedName(node.callee)?.join(".") === "Object.assign";
  const parts: Node[] = isMerge
    ? node.arguments.map(({ expression }: Node) => expression)
    : node?.type === "ObjectExpression"
    ? node.properties.map((property: Node) => property.arguments)
    : node?.operator === "||" || node?.operator === "??"
    ? [node.left]
    : [];
  return parts.some((part) => carries(part, names));
}

function usesOf(body: Node, name: string): Uses {
  const nodes: Node[] = [];
  walk(body, (node) => {
    nodes.push(node);
    return !node.params?.some((parameter: Node) => bindingOf(parameter).value === name);
  });
  const names = new Set([name]);
  const uses: Uses = { reads: [], isTextLike: false, isParsedAsJson: false };
  const notRead = new Set<Node>();
  for (
    const node of nodes.filter(({ span }) => span).sort((a, b) =>
      a.span.start - b.span.start || b.span.end - a.span.end
    )
  ) {
    if (node.type === "CallExpression") {
      notRead.add(node.callee.base ?? node.callee);
      const isParse = dottedName(node.callee)?.join(".") === "JSON.parse";
      // `JSON.parse(text.trim())` and `JSON.parse(String(text))` want text too.
      if (isParse && node.arguments[0]) {
        walk(
          node.arguments[0],
          (inner) => void (uses.isParsedAsJson ||= inner.value === name && inner.type === "Identifier"),
        );
      }
    }
    if (node.type === "AssignmentExpression" && node.operator === "=") notRead.add(node.left);
    if (node.type === "VariableDeclarator" && carries(node.init, names)) {
      if (node.id.type === "Identifier") names.add(node.id.value);
      for (const { key, value, type } of node.id.properties ?? []) {
        const initial = type === "AssignmentPatternProperty" ? value : value?.right;
        if (keyName(key) !== undefined) uses.reads.push([keyName(key)!, initial ?? undefined]);
      }
    }
    const key = node.type === "MemberExpression" && carries(node.object, names) ? keyName(node.property) : undefined;
    if (key === undefined) continue;
    uses.isTextLike ||= /^(length|\d+)$/.test(key) || (notRead.has(node) && key !== "hasOwnProperty");
    if (!notRead.has(node)) uses.reads.push([key]);
    else if (key === "onProgress") uses.reads.push([key]);
  }
  return uses;
}

const usesIn = remembering((body: Node) => remembering((name: string) => usesOf(body, name)), new WeakMap());

function withUses(context: Context, { scope }: Callable, parameter: Parameter, uses: Uses): Parameter {
  const { type, name = "" } = parameter;
  if (uses.isParsedAsJson) return isAny(type) ? { ...parameter, type: UNKNOWN } : parameter;
  const isBareObject = (each: Type): boolean =>
    each.kind === "object" && !each.members.length && isUntyped(each.values ?? UNKNOWN);
  const isObject = variantsOf(type).every(isBareObject);
  const isBare = isUntyped(type) && !variantsOf(type).some((each) => "label" in each);
  if (!isObject && !(isBare && (!uses.isTextLike || SOUNDS_LIKE_OPTIONS.test(name)))) return parameter;

  const members = [...groupBy(uses.reads, ([key]) => key)].filter(([key]) =>
    !/^(_|constructor$|prototype$|\d)/.test(key)
  )
    .map(([name, reads]): Member => {
      const node = reads.find(([, initial]) => initial)?.[1];
      const { wide = UNKNOWN, value = undefined } = node ? constantOf(context, { node, scope }) : {};
      const initial = value === undefined ? undefined : { text: JSON.stringify(value), value };
      // Nothing holds the code to a default's type, and an enforced parameter would enforce it on its members.
      return { name, type: parameter.enforced ? UNKNOWN : wide, optional: true, isGuessed: true, default: initial };
    });
  const object: Type = { kind: "object", members, values: UNKNOWN };
  return members.length ? { ...parameter, type: isObject ? object : unionOf([type, object]) } : parameter;
}

/** `implementation` is the function that runs. */
export function withBodyUses(
  context: Context,
  overloads: Signature[],
  implementation: Callable | undefined,
): Signature[] {
  const body = implementation?.node.body;
  if (!body) return overloads;
  const names: (string | undefined)[] = implementation.node.params.map((each: Node) => bindingOf(each).value);
  return overloads.map((signature) => ({
    ...signature,
    parameters: signature.parameters.map((parameter, index) => {
      const name = names[index];
      const isOpen = variantsOf(parameter.type).every(({ kind }) => kind === "unknown" || kind === "object");
      return name && isOpen && !parameter.rest && !parameter.pattern
        ? withUses(context, implementation, parameter, usesIn(body)(name))
        : parameter;
    }),
  }));
}
