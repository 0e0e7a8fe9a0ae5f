// What a function's own body shows of a parameter that no type describes.
import { groupBy, remembering } from "../../base/collections.ts";
import type { Parameter, Signature } from "../../base/signature.ts";
import { isAny, isUntyped, type Member, type Type, unionOf, UNKNOWN, variantsOf } from "../../base/type.ts";
import {
  argumentsOf,
  bareName,
  dottedName,
  hasNode,
  keyName,
  type Node,
  nodesOf,
  parameterName,
  unwrap,
  walk,
} from "../../swc/ast.ts";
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

/** The expressions whose members an expression has: `a` in `a || {}`, `{ ...b, ...a }` and `Object.assign(b, a)`. */
function sourcesOf(node: Node): Node[] {
  if (node.type === "ObjectExpression") {
    return nodesOf(node.properties, "SpreadElement").map((spread) => spread.arguments);
  }
  if (node.operator === "||" || node.operator === "??") return [node.left];
  return isCallOf(node, "Object.assign") ? argumentsOf(node) : [];
}

const isCallOf = (node: Node, name: string): boolean =>
  node.type === "CallExpression" && dottedName(node.callee)?.join(".") === name;

/** Whether an expression is one of the named variables, perhaps with defaults added. */
function carries(outer: Node | undefined, names: Set<string>): boolean {
  if (!outer) return false;
  const node = unwrap(outer);
  return node.type === "Identifier" ? names.has(node.value) : sourcesOf(node).some((part) => carries(part, names));
}

/** The nodes of a body in which a name means the parameter, in the order of the source and each before its children. */
function nodesInScope(body: Node, name: string): Node[] {
  const nodes: Node[] = [];
  walk(body, (node) => {
    if (node.span) nodes.push(node);
    return !node.params?.some((parameter: Node) => parameterName(parameter) === name);
  });
  return nodes.sort((a, b) => a.span.start - b.span.start || b.span.end - a.span.end);
}

/** `JSON.parse(text.trim())` and `JSON.parse(String(text))` count too. */
function parsesAsJson(node: Node, name: string): boolean {
  return isCallOf(node, "JSON.parse") && hasNode(argumentsOf(node).slice(0, 1), (inner) => bareName(inner) === name);
}

/** The members that a destructuring pattern takes. */
function readsOfPattern(pattern: Node): Uses["reads"] {
  return (pattern.type === "ObjectPattern" ? pattern.properties : []).flatMap(({ key, value, type }) => {
    const name = keyName(key);
    const initial = type === "AssignmentPatternProperty" ? value : value?.right;
    return name === undefined ? [] : [[name, initial ?? undefined]];
  });
}

/** What a node calls, or assigns to. */
function targetOf(node: Node): Node | undefined {
  if (node.type === "CallExpression") return node.callee.base ?? node.callee;
  return node.type === "AssignmentExpression" && node.operator === "=" ? node.left : undefined;
}

function usesOf(body: Node, name: string): Uses {
  const uses: Uses = { reads: [], isTextLike: false, isParsedAsJson: false };
  const aliases = new Set([name]);
  const calledOrAssigned = new Set<Node | undefined>();
  for (const node of nodesInScope(body, name)) {
    if (parsesAsJson(node, name)) uses.isParsedAsJson = true;
    calledOrAssigned.add(targetOf(node));
    if (node.type === "VariableDeclarator" && carries(node.init, aliases)) {
      if (node.id.type === "Identifier") aliases.add(node.id.value);
      uses.reads.push(...readsOfPattern(node.id));
    }

    const key = node.type === "MemberExpression" && carries(node.object, aliases) ? keyName(node.property) : undefined;
    if (key === undefined) continue;
    const isRead = !calledOrAssigned.has(node);
    if (/^(length|\d+)$/.test(key) || (!isRead && key !== "hasOwnProperty")) uses.isTextLike = true;
    if (isRead || key === "onProgress") uses.reads.push([key]);
  }
  return uses;
}

const usesIn = remembering((body: Node) => remembering((name: string) => usesOf(body, name)), new WeakMap());

const isBareObject = (type: Type): boolean =>
  type.kind === "object" && !type.members.length && isUntyped(type.values ?? UNKNOWN);

/** A member for each key that the body reads, with the default that a pattern gives it. */
function guessedMembers(context: Context, { scope }: Callable, { enforced }: Parameter, uses: Uses): Member[] {
  const reads = uses.reads.filter(([key]) => !/^(_|constructor$|prototype$|\d)/.test(key));
  return [...groupBy(reads, ([key]) => key)].map(([name, own]) => {
    const node = own.find(([, initial]) => initial)?.[1];
    const { wide = UNKNOWN, value = undefined } = node ? constantOf(context, { node, scope }) : {};
    const initial = value === undefined ? undefined : { text: JSON.stringify(value), value };
    // Nothing holds the code to a default's type, and an enforced parameter would enforce it on its members.
    return { name, type: enforced ? UNKNOWN : wide, optional: true, isGuessed: true, default: initial };
  });
}

function withUses(context: Context, callable: Callable, parameter: Parameter, uses: Uses): Parameter {
  const { type, name = "" } = parameter;
  if (uses.isParsedAsJson) return isAny(type) ? { ...parameter, type: UNKNOWN } : parameter;
  const isObject = variantsOf(type).every(isBareObject);
  const isFree = isUntyped(type) && !variantsOf(type).some((each) => "label" in each);
  const mayBeObject = isFree && (!uses.isTextLike || SOUNDS_LIKE_OPTIONS.test(name));
  if (!isObject && !mayBeObject) return parameter;

  const members = guessedMembers(context, callable, parameter, uses);
  if (!members.length) return parameter;
  const object: Type = { kind: "object", members, values: UNKNOWN };
  return { ...parameter, type: isObject ? object : unionOf([type, object]) };
}

/** The expression that a node asks to be true or false, if it asks that of one. */
function conditionOf(node: Node): Node | undefined {
  if (/^(If|While|DoWhile|For)Statement$|^ConditionalExpression$/.test(node.type)) return node.test ?? undefined;
  return node.type === "UnaryExpression" && node.operator === "!" ? node.argument : undefined;
}

/** The operands whose truth decides a condition: `a`, `b` and `c` in `a && (b || c)`. */
function operandsOf(outer: Node): Node[] {
  const node = unwrap(outer);
  const isLogical = node.type === "BinaryExpression" && (node.operator === "&&" || node.operator === "||");
  return isLogical ? [node.left, node.right].flatMap(operandsOf) : [node];
}

/** Whether the body uses a variable, or the member `key` of one, and only ever to ask if it is true. */
function isOnlyTested(body: Node, name: string, key?: string): boolean {
  const nodes = nodesInScope(body, name);
  const tested = new Set<Node>(nodes.flatMap((node) => {
    const condition = node.type === "BinaryExpression" && node.operator === "&&" ? node.left : conditionOf(node);
    return condition ? operandsOf(condition).map((each) => each.base ?? each) : [];
  }));
  const mereNames = new Set<Node | undefined>(
    nodes.flatMap((node) =>
      node.type === "MemberExpression" ? node.property : node.type === "KeyValueProperty" ? node.key : []
    ),
  );
  const isUse = (node: Node): boolean =>
    key === undefined
      ? bareName(node) === name && !mereNames.has(node)
      : node.type === "MemberExpression" && bareName(node.object) === name && keyName(node.property) === key;
  const uses = nodes.filter(isUse);
  return uses.length > 0 && uses.every((node) => tested.has(node));
}

const hasNoType = ({ type, optional, default: initial }: Pick<Parameter, "type" | "optional" | "default">): boolean =>
  type.kind === "unknown" && !type.label && !type.isAny && (!optional || !initial);

/** A parameter, the leaves of its pattern and its guessed members are switches where the body only tests them. */
function withSwitches(body: Node, parameter: Parameter, name = parameter.name): Parameter {
  const { parts, type, rest } = parameter;
  if (parts) return { ...parameter, parts: parts.map((part) => part && withSwitches(body, part)) };
  if (!name || rest) return parameter;
  if (hasNoType(parameter)) return isOnlyTested(body, name) ? { ...parameter, type: { kind: "boolean" } } : parameter;

  const asSwitch = (member: Member): Member =>
    member.isGuessed && hasNoType(member) && isOnlyTested(body, name, member.name)
      ? { ...member, type: { kind: "boolean" } }
      : member;
  const withMembers = (each: Type): Type =>
    each.kind === "object" ? { ...each, members: each.members.map(asSwitch) } : each;
  return {
    ...parameter,
    type: type.kind === "union" ? { ...type, types: type.types.map(withMembers) } : withMembers(type),
  };
}

/** `implementation` is the function that runs. */
export function withBodyUses(
  context: Context,
  overloads: Signature[],
  implementation: Callable | undefined,
): Signature[] {
  const body = implementation?.node.body;
  if (!body) return overloads;
  const names = implementation.node.params.map(parameterName).slice(implementation.skipped);
  return overloads.map((signature) => ({
    ...signature,
    parameters: signature.parameters.map((parameter, index) => {
      const name = names[index];
      const isOpen = !parameter.schemas &&
        variantsOf(parameter.type).every(({ kind }) => kind === "unknown" || kind === "object");
      const used = name && isOpen && !parameter.rest && !parameter.pattern
        ? withUses(context, implementation, parameter, usesIn(body)(name))
        : parameter;
      // Through `arguments`, a function may use what it never names.
      return signature.opaque || !isOpen ? used : withSwitches(body, used, name);
    }),
  }));
}
