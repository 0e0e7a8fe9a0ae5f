// What can be told about an expression without running it: its value and its type.
import { getOwn, setOwn } from "../../base/objects.ts";
import { hasKind, type Json, type Member, type Type, unionOf, UNKNOWN, variantsOf } from "../../base/type.ts";
import { bareName, dottedName, keyName, memberName, type Node, type NodeOf, unwrap } from "../../swc/ast.ts";
import { type Context, lookUp, onward } from "../declarations/look_up.ts";
import { notesOf } from "../parsing/doc_comment.ts";
import type { Located } from "../parsing/scope.ts";

export interface Constant {
  /** As narrow as `as const` makes it. */
  type: Type;
  /** As a variable that starts with it would have. */
  wide: Type;
  /** An object has those of its members that are literal. See `isWrittenOut`. */
  value?: Json;
}

const NOT_CONSTANT: Constant = { type: UNKNOWN, wide: UNKNOWN };
const OPERATORS: Record<string, ((a: number, b: number) => number) | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
  "|": (a, b) => a | b,
};
const INSTANCES: Record<string, Type | undefined> = {
  Date: { kind: "date" },
  URL: { kind: "url" },
  RegExp: { kind: "regexp" },
  Uint8Array: { kind: "bytes" },
  Set: { kind: "set", item: UNKNOWN },
  Map: { kind: "map", key: { kind: "string" }, values: UNKNOWN },
};

const ENVIRONMENT_VALUE: Type = { kind: "union", types: [{ kind: "string" }, { kind: "undefined" }] };
/** What some calls give. They are too common in defaults to start the checker for, and that has no types for Deno. */
const RESULTS: Record<string, Type | undefined> = {
  "process.cwd": { kind: "string" },
  "Deno.cwd": { kind: "string" },
  "Deno.env.get": ENVIRONMENT_VALUE,
  "Date.now": { kind: "number" },
  Number: { kind: "number" },
};

const ofType = (type: Type): Constant => ({ type, wide: type });

function literal(value: string | number | boolean): Constant {
  const wide = { kind: typeof value } as Type;
  const isFinite = typeof value !== "number" || Number.isFinite(value);
  return isFinite ? { type: { kind: "literal", value }, wide, value } : ofType(wide);
}

type Enum = Located<NodeOf<"TsEnumDeclaration">>;
type Entry = [name: string, constant: Constant, notes?: Partial<Member>];

function enumMembers(context: Context, { node, scope }: Enum): Map<string, Constant> {
  const members = new Map<string, Constant>();
  let next: Json | undefined = 0;
  for (const { id, init } of node.members) {
    const value: Json | undefined = init ? constantOf(context, { node: init, scope }, members).value : next;
    const isKnown = typeof value === "string" || typeof value === "number";
    const type: Type = isKnown ? { kind: "literal", value, name: id.value } : { kind: "number" };
    members.set(id.value, { type, wide: type, value });
    next = typeof value === "number" ? value + 1 : undefined;
  }
  const wide = unionOf([...members.values()].map(({ type }) => type));
  return new Map([...members].map(([name, member]) => [name, { ...member, wide }]));
}

/** An enum used as a type, or the one member of it that `only` names. */
export function enumType(context: Context, declaration: Enum): Type {
  const members = enumMembers(context, declaration);
  const { only } = declaration.node;
  return (only ? members.get(only)?.type : members.values().next().value?.wide) ?? UNKNOWN;
}

function record(entries: Entry[]): Constant {
  const value = {};
  const distinct = [...new Map(entries.map((entry) => [entry[0], entry])).values()];
  const object = (width: "type" | "wide"): Type => ({
    kind: "object",
    // A member that is left out is taken from the default's value, which lacks those that must be computed.
    members: distinct.map(([name, constant, notes]) => ({
      ...notes,
      name,
      type: constant[width],
      optional: width === "wide" && constant.value !== undefined,
    })),
    values: entries.length ? undefined : UNKNOWN,
  });
  for (const [name, constant] of entries) if (constant.value !== undefined) setOwn(value, name, constant.value);
  return { type: object("type"), wide: object("wide"), value };
}

function memberOf({ type, wide, value }: Constant, name: string | undefined): Constant {
  const typeIn = (object: Type): Type => {
    const members = object.kind === "object" ? object.members : [];
    return members.find((member) => member.name === name)?.type ?? UNKNOWN;
  };
  const inner = Object.entries(value ?? {}).find(([key]) => key === name)?.[1];
  return { type: typeIn(type), wide: typeIn(wide), value: inner };
}

function ofObject(context: Context, { node, scope }: Located<NodeOf<"ObjectExpression">>): Constant {
  return record(node.properties.flatMap((property): Entry[] => {
    if (property.type === "SpreadElement") {
      const spread = constantOf(context, { node: property.arguments, scope });
      return spread.type.kind === "object" ? spread.type.members.map(({ name }) => [name, memberOf(spread, name)]) : [];
    }
    const name = memberName(property);
    const value = property.type === "KeyValueProperty" ? property.value : property;
    const notes = notesOf(scope.file.docOf(property));
    return name === undefined ? [] : [[name, constantOf(context, { node: value, scope }), notes]];
  }));
}

function ofArray(context: Context, { node, scope }: Located<NodeOf<"ArrayExpression">>): Constant {
  const items: Constant[] = node.elements.flatMap((element) => {
    const item = element ? constantOf(context, { node: element.expression, scope }) : NOT_CONSTANT;
    if (!element?.spread) return item;
    if (item.type.kind !== "tuple" || item.wide.kind !== "array") return NOT_CONSTANT;
    const wide = item.wide.item;
    return item.type.items.map((type, index) => ({ type, wide, value: (item.value as Json[] | undefined)?.[index] }));
  });
  return {
    type: { kind: "tuple", items: items.map(({ type }) => type), required: items.length },
    wide: { kind: "array", item: items.length ? unionOf(items.map(({ wide }) => wide)) : UNKNOWN },
    value: items.every(({ value }) => value !== undefined) ? items.map(({ value }) => value!) : undefined,
  };
}

function ofName(
  context: Context,
  { node, scope }: Located<NodeOf<"Identifier" | "MemberExpression" | "TsQualifiedName">>,
): Constant {
  const path = dottedName(node);
  if (path?.join() === "Infinity") return literal(Infinity);
  for (const found of path ? lookUp(context, scope, path) : []) {
    if (found.node.type === "TsEnumDeclaration") {
      const members = enumMembers(context, { node: found.node, scope: found.scope });
      return found.node.only ? members.get(found.node.only) ?? NOT_CONSTANT : record([...members]);
    }
    if (found.node.type !== "VariableDeclarator" || !found.node.init) continue;
    const constant = constantOf(context, { node: found.node.init, scope: found.scope });
    const isConstant = (found.statement?.declaration ?? found.statement)?.kind === "const";
    return isConstant ? constant : ofType(constant.wide);
  }
  const isVariable = path?.length === 3 && path[0] === "process" && path[1] === "env";
  if (isVariable && scope.file.language !== "javascript") return ofType(ENVIRONMENT_VALUE);
  if (node.type === "Identifier") return NOT_CONSTANT;
  return memberOf(constantOf(context, { node: node.object ?? node.left, scope }), keyName(node.property ?? node.right));
}

function ofUnary(operator: string, operand: () => Constant): Constant {
  if (operator !== "-" && operator !== "!") return NOT_CONSTANT;
  const argument = operand();
  if (typeof argument.value !== "number") return operator === "-" ? argument : NOT_CONSTANT;
  return literal(operator === "-" ? 0 - argument.value : !argument.value);
}

function ofBinary(operator: string, { value: a, wide: left }: Constant, { value: b, wide: right }: Constant): Constant {
  const isChoice = (operator === "??" || operator === "||") && !hasKind(left, "unknown") && !hasKind(right, "unknown");
  if (isChoice) return ofType(unionOf([...variantsOf(left), right]));
  const apply = OPERATORS[operator];
  return apply && typeof a === "number" && typeof b === "number" ? literal(apply(a, b)) : NOT_CONSTANT;
}

/** `siblings` are the earlier members of an enum, which its later ones may name. */
export function constantOf(from: Context, located: Located, siblings?: Map<string, Constant>): Constant {
  const context = onward({ ...from, hops: from.hops + 5 });
  if (!context) return NOT_CONSTANT;
  const { scope } = located;
  const node = unwrap(located.node);
  const operand = (node: Node): Constant => constantOf(context, { node, scope }, siblings);
  switch (node.type) {
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
      return literal(node.value);
    case "NullLiteral":
      return { type: { kind: "null" }, wide: UNKNOWN, value: null };
    case "BigIntLiteral":
      return ofType({ kind: "bigint" });
    case "RegExpLiteral":
      return ofType({ kind: "regexp" });
    case "TemplateLiteral":
      return node.quasis.length === 1 ? literal(node.quasis[0].cooked!) : ofType({ kind: "string" });
    case "UnaryExpression":
      return ofUnary(node.operator, () => operand(node.argument));
    case "BinaryExpression":
      return ofBinary(node.operator, operand(node.left), operand(node.right));
    case "ArrayExpression":
      return ofArray(context, { node, scope });
    case "ObjectExpression":
      return ofObject(context, { node, scope });
    case "Identifier":
    case "MemberExpression":
    case "TsQualifiedName":
      return siblings?.get(node.value ?? "") ?? ofName(context, { node, scope });
    case "NewExpression":
      return ofType(getOwn(INSTANCES, bareName(node.callee) ?? "") ?? UNKNOWN);
    case "CallExpression": {
      const callee = dottedName(node.callee)?.join(".") ?? "";
      if (callee === "Object.freeze" && node.arguments[0]) return operand(node.arguments[0].expression);
      return scope.file.language === "javascript" ? NOT_CONSTANT : ofType(getOwn(RESULTS, callee) ?? UNKNOWN);
    }
    case "ArrowFunctionExpression":
    case "FunctionExpression":
    case "MethodProperty":
      return scope.file.language === "javascript" ? NOT_CONSTANT : ofType({ kind: "function" });
    default:
      return NOT_CONSTANT;
  }
}

/** Whether an expression is JSON in all but spelling, so that its value is all of it. */
export function isWrittenOut(outer: Node | undefined): boolean {
  const node = outer && unwrap(outer);
  if (node?.type === "ArrayExpression") {
    return node.elements.every((each) => !each?.spread && isWrittenOut(each?.expression));
  }
  if (node?.type === "ObjectExpression") {
    return node.properties.every((each) =>
      each.type === "KeyValueProperty" && memberName(each) !== undefined && isWrittenOut(each.value)
    );
  }
  if (node?.type === "UnaryExpression") return node.operator === "-" && node.argument.type === "NumericLiteral";
  return /^(String|Numeric|Boolean|Null)Literal$/.test(node?.type ?? "");
}
