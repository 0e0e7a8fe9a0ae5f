// A type as it is written becomes a type of the model. What can't be worked out is unknown, never an error, and is
// counted as a doubt, for the checker to settle.
import { extend, intersect } from "../../base/intersection.ts";
import { recurrence } from "../../base/recursion.ts";
import {
  ANY,
  classNameOf,
  hasKind,
  isAny,
  type Member,
  membersOf,
  type Type,
  unionOf,
  UNKNOWN,
  UNREAD_TYPE,
} from "../../base/type.ts";
import { dependsOn } from "../../load/resolution/manifest.ts";
import {
  annotationOf,
  bareName,
  type CallableNode,
  type ClassNode,
  dottedName,
  isNode,
  memberName,
  type Node,
  type NodeOf,
  nodesOf,
  patternOf,
  type SignatureNode,
} from "../../swc/ast.ts";
import { isRestricted, parameterProperties } from "../declarations/classes.ts";
import {
  bindType,
  bindTypeParameters,
  type Context,
  entriesFor,
  lookUp,
  lookUpReference,
  typeArguments,
} from "../declarations/look_up.ts";
import { parametersSource, referencePath } from "../declarations/typed_values.ts";
import { notesOf } from "../parsing/doc_comment.ts";
import { emptyScope, type Located } from "../parsing/scope.ts";
import { placeOfExport, placeOfSchema } from "../schema_place.ts";
import { constantOf, enumType } from "./constants.ts";
import { deeper, doubtful, joinedBy, type Reading, takeStep, unlessLost, withinBudget } from "./reading.ts";
import { schemaReferenceOf, variableAt } from "./schema_reference.ts";
import { isInferred } from "./schema_uses.ts";
import {
  ANY_OBJECT,
  builtInType,
  classType,
  functionType,
  indexed,
  isBeyondOperator,
  keysOf,
  literalKeys,
  objectType,
} from "./type_operators.ts";

const STEPS_PER_METHOD = 5;
const MOST_REFERENCES = 150;
/** The checker could say no more of these than that no shell can give one. */
const PLATFORM_TYPES = /^(PromiseLike|TemplateStringsArray|PropertyDescriptor|(HTML\w*)?Element|Document|Window|Node)$/;
const MAY_BE_INFERRED = new Set([
  "TsTypeReference",
  "TsExpressionWithTypeArguments",
  "TsImportType",
  "TsTypeQuery",
  "TsIndexedAccessType",
]);
const KEYWORDS = new Set(["string", "number", "bigint", "boolean", "null", "undefined"]);

function readFunction(node: SignatureNode, { scope }: Located): Type {
  const first = node.params.find(({ value }) => value !== "this");
  const type = annotationOf(first);
  return functionType(first?.value, type && scope.file.sourceOf(type));
}

function readKeyword(kind: string): Type {
  if (kind === "any" || kind === "unknown") return ANY;
  if (KEYWORDS.has(kind)) return { kind } as Type;
  if (kind === "void" || kind === "never") return { kind: "undefined" };
  return kind === "object" ? ANY_OBJECT : UNKNOWN;
}

const isRequiredFunction = (member: Node): boolean =>
  !member.optional && (member.type === "TsMethodSignature" || annotationOf(member)?.type === "TsFunctionType");

function readMembers(outer: Reading, nodes: Node[], located: Located): Type {
  const { scope } = located;
  // Nobody can type a library's object that needs a function, and reading all that is in it can take minutes.
  const isLibrarys = scope.file.language === "declarations" && nodes.some(isRequiredFunction);
  const reading = isLibrarys ? { ...outer, levels: Math.min(outer.levels, 1) } : outer;
  const signature = nodesOf(nodes, "TsCallSignatureDeclaration", "TsConstructSignatureDeclaration").at(0);
  if (signature) return readFunction(signature, located);
  // Methods take no reading, but they do take room.
  reading.budget.steps -= nodes.filter(({ type }) => type === "TsMethodSignature").length * STEPS_PER_METHOD;
  const typeOf = (annotated: Node): Type => {
    const node = annotationOf(annotated);
    return annotated.type === "TsMethodSignature"
      ? { kind: "function" }
      : read(deeper(reading), node && { node, scope });
  };
  const nameOf = (node: Node): string | undefined =>
    node.computed ? literalKeys(constantOf(reading.context, { node: node.key, scope }).type)?.[0] : memberName(node);
  const members = nodes.flatMap((node): Member | [] => {
    const name = node.key && nameOf(node);
    const notes = notesOf(scope.file.docOf(node));
    if (name === undefined) return [];
    return {
      ...notes,
      name,
      type: reading.unread?.includes(name) ? UNREAD_TYPE : typeOf(node),
      optional: Boolean(node.optional),
    };
  });
  // The checker can tell whether a key that is a variable is a symbol, which no JSON has. A brand has no other member.
  const hasVariableKey = nodes.some((node) =>
    node.computed && node.key.type === "Identifier" && !node.optional && nameOf(node) === undefined
  );
  if (hasVariableKey && members.length) doubtful(reading);
  const index = nodesOf(nodes, "TsIndexSignature").at(0);
  return objectType(members, index && typeOf(index), annotationOf(index?.params[0])?.kind === "number");
}

/** An element of a tuple, or a parameter that is read as one. */
interface Element {
  type?: Located;
  optional?: boolean;
  rest?: boolean;
  name?: string;
}

function elementsOfTuple({ node, scope }: Located<NodeOf<"TsTupleType">>): Element[] {
  return node.elemTypes.map(({ label, ty }) => ({
    type: { node: isNode(ty, "TsOptionalType", "TsRestType") ? ty.typeAnnotation : ty, scope },
    name: bareName(label),
    optional: label?.optional || ty.type === "TsOptionalType",
    rest: label?.type === "RestElement" || ty.type === "TsRestType",
  }));
}

function elementsOfParameters(callable: Located<CallableNode>): Element[] {
  const scope = bindTypeParameters(callable);
  return callable.node.params.map((each: Node) => {
    const parameter = each.pat ?? each;
    const node = annotationOf(parameter.left ?? parameter);
    const optional = Boolean(parameter.optional || parameter.right);
    const inferred = parameter.right && { node: { type: "Doubtful", span: each.span } as Node, scope };
    return { type: node ? { node, scope } : inferred, optional, rest: parameter.type === "RestElement" };
  });
}

function readLiteral(reading: Reading, { node, scope }: Located<NodeOf<"TsLiteralType">>): Type {
  const { type } = constantOf(reading.context, { node: node.literal, scope });
  const holes = node.literal.types ?? [];
  // A template with a hole for any text or number is a string to the checker too.
  const isSettled = !holes.length || holes.some(({ kind }) => kind === "string" || kind === "number");
  return isSettled ? type : doubtful(reading, type);
}

function readTuple(reading: Reading, elements: Element[]): Type {
  const restAt = elements.findIndex(({ rest }) => rest);
  const spread = restAt < 0 ? undefined : read(reading, elements[restAt].type);
  if (spread && hasKind(spread, "tuple")) doubtful(reading);
  if (restAt >= 0 && restAt < elements.length - 1) return { kind: "array", item: UNKNOWN };
  const fixed = elements.filter(({ rest }) => !rest);
  return {
    kind: "tuple",
    items: fixed.map(({ type }) => read(deeper(reading), type)),
    names: fixed.some(({ name }) => name) ? fixed.map(({ name }) => name) : undefined,
    required: fixed.filter(({ optional }) => !optional).length,
    rest: spread && indexed(spread, { kind: "number" }),
  };
}

/** `& {}` only leaves out `null` and `undefined`, and `& unknown` changes nothing. */
function readIntersection(reading: Reading, { node, scope }: Located<NodeOf<"TsIntersectionType">>): Type {
  const isEmpty = (part: Node): boolean => part.type === "TsTypeLiteral" && !part.members.length;
  const parts = node.types.filter((part: Node) => !isEmpty(part) && part.kind !== "unknown");
  if (!parts.length) return ANY;
  const type = joinedBy(reading, intersect, parts.map((node: Node) => read(reading, { node, scope })));
  return node.types.some(isEmpty) ? builtInType("NonNullable", () => [type])! : type;
}

function readMapped(reading: Reading, { node, scope }: Located<NodeOf<"TsMappedType">>): Type {
  if (node.nameType) return doubtful(reading);
  const { name: variable, constraint } = node.typeParam;
  const valueFor = (key: Type): Type => {
    const inner = emptyScope(scope.file, scope);
    bindType(inner, variable.value, { node: { type: "Known", span: node.span, meant: key }, scope });
    return read(reading, node.typeAnnotation && { node: node.typeAnnotation, scope: inner });
  };
  const memberFor = (name: string, original?: Member): Member => ({
    ...original,
    name,
    type: valueFor({ kind: "literal", value: name }),
    optional: node.optional ? node.optional !== "-" : original?.optional ?? false,
  });
  if (constraint?.op === "keyof") {
    const source = read(reading, { node: constraint.typeAnnotation, scope });
    if (source.kind === "object" && !isInferred(source)) {
      return {
        kind: "object",
        values: source.values && valueFor({ kind: "string" }),
        members: source.members.map((each) => memberFor(each.name, each)),
      };
    }
    return hasKind(source, "object", "array", "tuple")
      ? doubtful(reading, source)
      : unlessLost(reading, source, source);
  }
  const keys = read(reading, constraint && { node: constraint, scope });
  const members = literalKeys(keys)?.map((name) => memberFor(name));
  return members ? { kind: "object", members } : { kind: "object", members: [], values: valueFor(keys) };
}

function readField(reading: Reading, field: NodeOf<"ClassProperty">, { scope }: Located): Member | [] {
  const name = memberName(field);
  if (name === undefined || field.isStatic || isRestricted(field)) return [];
  const annotation = annotationOf(field);
  let type = UNKNOWN;
  if (annotation) type = read(deeper(reading), { node: annotation, scope });
  else if (field.value) type = readQuery(deeper(reading), { node: field.value, scope }, "wide");
  if (!annotation && type.kind === "unknown" && field.value?.type === "CallExpression") doubtful(reading);
  return { ...notesOf(scope.file.docOf(field)), name, type, optional: Boolean(field.isOptional || field.value) };
}

/** The fields that a class inherits. A base such as `PartialType(Dto)` takes the checker. */
function inheritedFields(reading: Reading, { node, scope }: Located<ClassNode>): Member[] {
  if (!node.superClass) return [];
  const reference = {
    type: "TsTypeReference",
    span: node.span,
    typeName: node.superClass,
    typeParams: node.superTypeParams,
  } as Node;
  return membersOf(dottedName(node.superClass) ? read(reading, { node: reference, scope }) : doubtful(reading));
}

/** Whether class-validator may have checks for a class: by the decorators of its fields, or through what it extends. */
function mayHaveChecks({ program }: Context, { node, scope: { file } }: Located<ClassNode>): boolean {
  const hasOwn = file.text.includes("class-validator") && node.body.some(({ decorators }) => decorators?.length);
  return hasOwn || (Boolean(node.superClass) && dependsOn(program.files, file.url, "class-validator"));
}

/** A type that is inferred from a schema which can be reached. The running schema then says what it is. */
function readInferred(reading: Reading, located: Located): Type | undefined {
  const { context } = reading;
  const reference = schemaReferenceOf(context, located);
  const place = reference && placeOfSchema(context, reference);
  if (!place) return undefined;
  const type: Type = { kind: "unknown", schemas: [place] };
  return context.program.asksChecker ? doubtful(reading, type) : type;
}

function readClass(reading: Reading, located: Located<ClassNode>): Type {
  const { node, scope } = located;
  const name = node.identifier!.value;
  const isLibrarys = scope.file.language === "declarations" && node.body.some(({ kind }) => kind === "method");
  if (isLibrarys) return classType(name, []);
  const constructors = nodesOf(node.body, "Constructor");
  const fields = [...nodesOf(node.body, "ClassProperty"), ...parameterProperties(constructors)];
  const patterns = constructors[0]?.params.map(patternOf) ?? [];
  const parameters = patterns.map((pattern) => {
    const annotation = annotationOf(pattern.left ?? pattern);
    const type = read(deeper(reading), annotation && { node: annotation, scope });
    return { type, optional: Boolean(pattern.optional || pattern.right) };
  });
  const own = fields.flatMap((field) => readField(reading, field, located));
  const type = classType(name, [...inheritedFields(reading, located), ...own], parameters);
  const place = type.kind === "object" && mayHaveChecks(reading.context, located) &&
    placeOfExport(reading.context, located);
  return place ? { ...type, schemas: [{ ...place, side: "class" }] } as Type : type;
}

function readDeclared(reading: Reading, declaration: Located, given: Located[]): Type | undefined {
  const { node } = declaration;
  const scope = bindTypeParameters(declaration, given);
  switch (node.type) {
    case "TypeParameter":
    case "TsTypeAliasDeclaration":
      return read(reading, { node: node.typeAnnotation, scope });
    case "TsInterfaceDeclaration":
      if (reading.context.program.augmented.has(node.id.value)) doubtful(reading);
      return joinedBy(reading, extend, [
        ...node.extends.map((base: Node) => read(reading, { node: base, scope })),
        readMembers(reading, node.body.body, { node, scope }),
      ]);
    case "TsEnumDeclaration":
      return enumType(reading.context, { node, scope: declaration.scope });
    case "ClassDeclaration":
      return readClass(reading, { node, scope });
    case "ClassExpression":
      return node.identifier ? readClass(reading, { node, scope }) : undefined;
  }
}

function readGlobal(reading: Reading, reference: Located, name: string): Type {
  const source = name === "Parameters" ? parametersSource(reading.context, reference) : undefined;
  if (source?.callables?.length) return readTuple(reading, elementsOfParameters(source.callables.at(-1)!));
  const given = typeArguments(reference);
  const nests = /Array|Set|Map|Iter|Stream|Generator/.test(name);
  // They are read only for a type that the model has a form for.
  const operands: Type[] = [];
  const type = builtInType(name, () => {
    operands.push(...given.map((argument) => read(nests ? deeper(reading) : reading, argument)));
    return operands;
  });
  if (operands[0] && isInferred(operands[0]) && !nests) {
    return /^(Readonly|NoInfer)$/.test(name) ? operands[0] : doubtful(reading);
  }
  // A template or a branded string is read as a string, which takes in more literals than they do.
  const isByPattern = /^(Extract|Exclude)$/.test(name) && operands[1] && hasKind(operands[1], "string") &&
    hasKind(operands[0], "literal") && given[1].node.kind !== "string";
  if (isByPattern || isBeyondOperator(name, operands)) return doubtful(reading, type);
  if (/^(Partial|Required|Readonly|Pick|Omit)$/.test(name) && operands[0]) {
    return unlessLost(reading, operands[0], type!);
  }
  if (name === "Awaited") return doubtful(reading, given[0] && read(reading, given[0]));
  if (/case$|^Capitalize$/.test(name) && type && operands[0]?.kind !== "string") return doubtful(reading, type);
  if (type) return type;
  if (name in globalThis || name === "Buffer") return { kind: "unknown", label: name };
  return PLATFORM_TYPES.test(name) ? UNKNOWN : doubtful(reading);
}

/** The type of a name, which several declarations may share. */
function readDeclarations(reading: Reading, found: Located[], given: Located[]): Type | undefined {
  const types = found.flatMap((declaration) => readDeclared(reading, declaration, given) ?? []);
  return types.length ? types.find((type) => "label" in type || classNameOf(type)) ?? types.reduce(extend) : undefined;
}

/** The same, unless the type recurs here. */
function readNamed(reading: Reading, reference: Located, found: Located[]): Type | undefined {
  const { expanding, applying, declarations: { types, recurring } } = reading;
  const [{ node: declaration }] = found;
  const given = typeArguments(reference);
  if (expanding.length + applying.length > MOST_REFERENCES) return doubtful(reading);
  if (declaration.type === "TypeParameter") return readDeclarations(reading, found, given);
  if (given.length) {
    // Only the checker can tell whether the arguments are the same as before.
    if (applying.includes(reference.node)) return doubtful(reading);
    return readDeclarations({ ...reading, applying: [...applying, reference.node] }, found, given);
  }

  // A type that names itself is read a second time, so that help can show what such a member holds.
  const before = expanding.indexOf(declaration);
  if (before >= 0 && before < expanding.length - 1) return recurrence(recurring, declaration);
  const type = readDeclarations({ ...reading, expanding: [...expanding, declaration], applying: [] }, found, given);
  if (type && !types.has(declaration)) types.set(declaration, type);
  return type;
}

function readReference(outer: Reading, reference: Located): Type {
  const path = referencePath(reference.node);
  const found = path.length ? lookUpReference(outer.context, reference, path) : [];
  const type = found.length ? readNamed(outer, reference, found) : undefined;
  if (type) return type;
  const isImported = entriesFor(reference.scope, path[0]).some((entry) =>
    "from" in entry && !/^(node:)?(url|buffer)$/.test(entry.from)
  );
  if (path.length === 1 && !isImported) return readGlobal(outer, reference, path[0]);
  return /^(Intl|NodeJS|Deno)$/.test(path[0]) ? UNKNOWN : doubtful(outer);
}

/** The type of a value: the one that it is declared with, or else the one that its expression shows. */
function readQuery(reading: Reading, { node, scope }: Located, width: "type" | "wide"): Type {
  const path = dottedName(node);
  const found = path ? lookUp({ ...reading.context, view: "types" }, scope, path) : [];
  if (found.some(({ node }) => node.type === "FunctionDeclaration")) return { kind: "function" };
  const variable = found.find(({ node }) => node.type === "VariableDeclarator");
  const value = variable?.node.init ?? node;
  const declared = annotationOf(variable?.node.id) ?? (value.type === "TsAsExpression" && value.typeAnnotation);
  if (declared) return read(deeper(reading), { node: declared, scope: variable?.scope ?? scope });
  if (value.type === "NewExpression" && value.typeArguments && /^(Set|Map|Array)$/.test(bareName(value.callee) ?? "")) {
    const made = { type: "TsTypeReference", span: value.span, typeName: value.callee, typeParams: value.typeArguments };
    return read(reading, { node: made as Node, scope: variable?.scope ?? scope });
  }
  const { type, wide } = constantOf(reading.context, { node, scope });
  if (width === "wide") return wide;

  const holder = path && variableAt(reading.context, { node, scope }, path)?.variable.node;
  let written = holder?.init ?? value;
  while (isNode(written, "TsSatisfiesExpression", "ParenthesisExpression")) written = written.expression;
  // Without `as const`, the members of an object or an array are not literal types.
  const result = isNode(written, "ObjectExpression", "ArrayExpression") ? wide : type;
  const isPartOfOther = annotationOf(holder?.id) || isNode(written, "TsAsExpression", "MemberExpression");
  return isPartOfOther || JSON.stringify(result).includes('"unknown"') ? doubtful(reading, result) : result;
}

function read(reading: Reading, located: Located | undefined): Type {
  if (!located || reading.levels < 0 || !takeStep(reading)) return UNKNOWN;
  const { node, scope } = located;
  const part = (node: Node): Type => read(reading, { node, scope });
  const inferred = MAY_BE_INFERRED.has(node.type) ? readInferred(reading, located) : undefined;
  if (inferred) return inferred;
  switch (node.type) {
    case "Known":
      return node.meant as Type;
    case "Doubtful":
      return doubtful(reading, node.typeAnnotation && part(node.typeAnnotation));
    case "TsKeywordType":
      return readKeyword(node.kind);
    case "TsLiteralType":
      return readLiteral(reading, { node, scope });
    case "TsParenthesizedType":
      return part(node.typeAnnotation);
    case "TsArrayType":
      return { kind: "array", item: read(deeper(reading), { node: node.elemType, scope }) };
    case "TsTupleType":
      return readTuple(reading, elementsOfTuple({ node, scope }));
    case "TsUnionType":
      return unionOf(node.types.map(part));
    case "TsIntersectionType":
      return readIntersection(reading, { node, scope });
    case "TsFunctionType":
    case "TsConstructorType":
      return readFunction(node, located);
    case "TsTypeLiteral":
      return node.members.length ? readMembers(reading, node.members, located) : ANY;
    case "TsMappedType":
      return readMapped(reading, { node, scope });
    case "TsTypeOperator": {
      const operand = part(node.typeAnnotation);
      if (node.op !== "keyof") return operand;
      // Only the source says whether a key is the number 1 or the string "1".
      if (membersOf(operand).some(({ name }) => /^\d+$/.test(name))) return doubtful(reading, keysOf(operand));
      return unlessLost(reading, operand, keysOf(operand));
    }
    case "TsIndexedAccessType": {
      const operand = part(node.objectType);
      return isAny(operand) ? ANY : unlessLost(reading, operand, indexed(operand, part(node.indexType)));
    }
    case "TsConditionalType":
      return doubtful(reading);
    case "TsTypeQuery":
      return readQuery(reading, { node: node.exprName, scope }, "type");
    case "TsTypeReference":
    case "TsExpressionWithTypeArguments":
    case "TsImportType":
      return readReference(reading, located);
    default:
      return UNKNOWN;
  }
}

export function readType(context: Context, located: Located, unread?: readonly string[]): Type {
  return withinBudget(context, (reading) => read({ ...reading, unread }, located));
}

/** The type that a parameter takes from its default value. */
export function readDefaultType(context: Context, located: Located): Type {
  return withinBudget(context, (reading) => readQuery(reading, located, "wide"));
}
