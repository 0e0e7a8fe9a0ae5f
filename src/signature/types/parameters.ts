// A function's parameter list becomes a Signature.
import { remembering } from "../../base/collections.ts";
import type { SchemaUse } from "../../base/schemas.ts";
import type { Parameter, Signature } from "../../base/signature.ts";
import {
  type Default,
  isList,
  isUntyped,
  itemAt,
  type Notes,
  partsOf,
  type Type,
  UNKNOWN,
  UNREAD_TYPE,
} from "../../base/type.ts";
import { isInstalled } from "../../host/paths.ts";
import {
  annotationOf,
  bareName,
  type CallableNode,
  hasNode,
  isClassNode,
  keyName,
  type Node,
  parameterName,
  patternOf,
} from "../../swc/ast.ts";
import type { Callable } from "../declarations/declaration.ts";
import { bindTypeParameters, type Context, lookUpReference, onward } from "../declarations/look_up.ts";
import { referencePath } from "../declarations/typed_values.ts";
import {
  type Doc,
  type NamedTag,
  namedTags,
  notesOf,
  notesOfTag,
  parseNamedTag,
  tagText,
} from "../parsing/doc_comment.ts";
import { tagType, toTypeScript } from "../parsing/jsdoc_types.ts";
import type { Scope } from "../parsing/scope.ts";
import { placeOfExport } from "../schema_place.ts";
import { constantOf, isWrittenOut } from "./constants.ts";
import { readDefaultType, readType } from "./read_type.ts";
import { schemaUsesIn } from "./schema_uses.ts";

interface Reader {
  context: Context;
  scope: Scope;
  /** The function's `@param` tags. */
  tags: NamedTag[];
  isContextual?: boolean;
  isConstructor?: boolean;
}

function readDefault({ context, scope }: Reader, node: Node): Default {
  const { type, value } = constantOf(context, { node, scope });
  const isNamed = node.type === "Identifier" || node.type === "MemberExpression";
  const shown = isNamed && type.kind === "literal" ? type.name ?? JSON.stringify(value) : scope.file.sourceOf(node);
  return { text: shown.replace(/(?<!\s)[^\S\n]*\n\s*/g, " "), value, isWhole: isWrittenOut(node) || undefined };
}

function readDocumentedType({ context, scope }: Reader, text: string | undefined): Type | undefined {
  const located = text && context.program.typeFromText(text, scope);
  return located ? readType(context, located) : undefined;
}

function readPart(reader: Reader, property: Node, prefix: string | undefined): Parameter | [] {
  if (property.type === "RestElement") return readParameter(reader, property, property);
  const key = keyName(property.key);
  if (key === undefined) return [];
  const shorthand = property.value
    ? { type: "AssignmentPattern", span: property.span, left: property.key, right: property.value } as Node
    : property.key!;
  // A comment may describe `options.depth` without a line for `options`.
  const isOrphan = ({ name }: NamedTag): boolean =>
    !prefix && name.endsWith(`.${key}`) && !reader.tags.some((tag) => `${tag.name}.${key}` === name);
  const tag = reader.tags.find(({ name }) => name === `${prefix}.${key}`) ??
    reader.tags.find(({ name }) => name === key) ??
    reader.tags.find(isOrphan);
  const pattern = property.type === "KeyValuePatternProperty" ? property.value : shorthand;
  return { ...readParameter(reader, pattern, property, tag), key };
}

/** `@param options.depth` describes a member that has no comment of its own. */
export function withMemberTags(tags: NamedTag[], type: Type, name: string | undefined): Type {
  if (type.kind === "union") return { ...type, types: type.types.map((each) => withMemberTags(tags, each, name)) };
  if (type.kind !== "object") return type;
  const notesFor = (member: string): Notes => notesOfTag(tags.find((tag) => tag.name === `${name}.${member}`));
  return { ...type, members: type.members.map((member) => ({ ...notesFor(member.name), ...member })) };
}

/** The same for a schema, whose members are known only once it runs. */
function withSchemaTags(tags: NamedTag[], use: SchemaUse, name: string | undefined): SchemaUse {
  const prefix = `${[name, ...use.at.filter((key) => key !== null)].join(".")}.`;
  const own = tags.filter((tag) => tag.name.startsWith(prefix)).map((
    tag,
  ) => [tag.name.slice(prefix.length), notesOfTag(tag)]);
  return own.length ? { ...use, comments: Object.fromEntries(own) } : use;
}

/** A parameter taken apart: `...target` or `target = initial`. */
interface Written {
  target: Node;
  rest: boolean;
  initial?: Node;
  annotation?: Node;
}

function takeApart(node: Node): Written {
  if (node.type === "RestElement") return { target: node.argument, rest: true, annotation: annotationOf(node) };
  const target = node.type === "AssignmentPattern" ? node.left : node;
  return { target, rest: false, initial: node.right, annotation: annotationOf(target) };
}

/** The type that a comment gives: the parameter's own `@type`, or else the function's `@param`. */
function typeInComments(reader: Reader, doc: Doc | undefined, tag: NamedTag | undefined): Type | undefined {
  const inline = parseNamedTag(tagText(doc, "type") ?? "").type;
  return readDocumentedType(reader, inline ? toTypeScript(inline) : tag && tagType(tag, reader.tags));
}

/** A parameter's type, and whether that is only a guess from its default. */
function typeOfParameter(reader: Reader, written: Written, doc?: Doc, tag?: NamedTag): [Type, isGuess: boolean] {
  const { context, scope } = reader;
  const { annotation, initial, rest } = written;
  const unread = written.target.type === "ObjectPattern" ? context.program.supplied : undefined;
  if (annotation) return [readType(context, { node: annotation, scope }, unread), false];
  const documented = typeInComments(reader, doc, tag);
  const guessed = initial ? readDefaultType(context, { node: initial, scope }) : UNKNOWN;
  // In TypeScript a default gives the type, and outranks a comment.
  if (!documented || (scope.file.language === "typescript" && guessed.kind !== "unknown")) return [guessed, true];
  // JSDoc gives a rest parameter either the type of the list or the type of an item.
  return [rest && !isList(documented) ? { kind: "array", item: documented } : documented, false];
}

const hasGaps = (type: Type): boolean => isUntyped(type) || partsOf(type).some(hasGaps);

/** Whether the checker would know more of a parameter's type, by its default or by its function's type. */
function isInferable({ scope, isContextual }: Reader, { annotation, initial }: Written, type: Type): boolean {
  if (annotation) return false;
  if (!initial) return isUntyped(type) && Boolean(isContextual);
  const saysNoMore = /^(undefined|new (Set|Map)\(\))$/.test(scope.file.sourceOf(initial)) ||
    (isWrittenOut(initial) && !/\bas\b/.test(scope.file.sourceOf(initial)));
  return hasGaps(type) && !saysNoMore;
}

/** A package's comments were written for its readers, and are often looser than its code. */
function isUsersOwn({ context: { program: { target = "" } }, scope: { file } }: Reader): boolean {
  const url = file.url.startsWith("snippet:") ? target : file.url;
  return url.startsWith("file:") && !isInstalled(url);
}

/** Under `--with`, a class of the project's that has methods is made for a constructor, as the command's own class is. */
function classToMake({ context: outer, scope }: Reader, annotation: Node): Parameter["madeOf"] {
  // Classes that need each other would lead on without end.
  const context = onward({ ...outer, hops: outer.hops + 10 });
  if (!context || annotation.type !== "TsTypeReference") return undefined;
  const declared = lookUpReference(context, { node: annotation, scope }, referencePath(annotation))
    .find(({ node, scope }) =>
      isClassNode(node) && !isInstalled(scope.file.url) && node.body.some(({ kind }) => kind === "method")
    );
  const place = declared && placeOfExport(context, declared);
  if (!place) return undefined;
  const [constructor] = context.values.ofValue(context, declared)?.constructors ?? [];
  return { place, parameters: constructor ? readSignature(context, constructor).parameters : [] };
}

/** `commented` is the node before which the parameter's own comment stands. */
function readParameter(reader: Reader, node: Node, commented: Node, tag?: NamedTag): Parameter {
  const { context: { program }, scope: { file } } = reader;
  const written = takeApart(node);
  const { target, rest, initial, annotation } = written;
  const doc = file.docOf(commented);
  if (program.supplied?.includes(bareName(target) ?? "")) {
    return { name: bareName(target), type: UNREAD_TYPE, optional: true };
  }
  const madeOf = program.supplied && reader.isConstructor && annotation && classToMake(reader, annotation);
  if (madeOf) return { name: bareName(target), type: UNREAD_TYPE, optional: true, madeOf };

  const doubtsBefore = program.doubts;
  const [type, isGuess] = typeOfParameter(reader, written, doc, tag);
  const { uses, isLost } = schemaUsesIn(type, Boolean(initial || target.optional));
  const isDoubtful = program.doubts > doubtsBefore || isLost || isInferable(reader, written, type);
  const taggedAs = tag?.name ?? bareName(target);
  const parameter: Parameter = {
    ...(uses.length > 0 && { schemas: uses.map((use) => withSchemaTags(reader.tags, use, taggedAs)) }),
    ...(isDoubtful && file.language !== "javascript" && { isDoubtful }),
    ...notesOfTag(tag),
    ...notesOf(doc),
    ...(initial && { default: readDefault(reader, initial) }),
    type: withMemberTags(reader.tags, type, taggedAs),
    optional: Boolean(rest || initial || target.optional || (!annotation && tag?.optional)),
    inferred: isGuess,
    enforced: file.language === "typescript" && Boolean(annotation || isGuess),
    isHeldToComment: !annotation && !isGuess && isUsersOwn(reader),
    rest,
  };
  if (target.type === "ObjectPattern") {
    const parts = target.properties.flatMap((property: Node) => readPart(reader, property, tag?.name));
    const isPartDoubtful = !annotation && parts.some((part: Parameter) => part.isDoubtful);
    return { ...parameter, ...(isPartDoubtful && { isDoubtful: true }), pattern: "object", parts };
  }
  if (target.type === "ArrayPattern") {
    const parts = target.elements.map((element) => element ? readParameter(reader, element, element) : null);
    return { ...parameter, pattern: "array", parts };
  }
  return { ...parameter, name: bareName(target) };
}

/** `...[a, b]` and `...args: [a: A, b: B]` are ordinary parameters, written another way. */
function spreadRest(parameter: Parameter, node: Node): Parameter[] {
  const { rest, pattern, parts, type, enforced, isDoubtful } = parameter;
  const labels = annotationOf(node)?.elemTypes?.map(({ label }) => label);
  const named = labels?.every((label) => label?.type === "Identifier")
    ? labels.map((label) => ({ name: bareName(label) }))
    : undefined;
  const items: (Partial<Parameter> | null)[] | undefined = pattern === "array" ? parts : named;
  if (!rest || !items || parameter.schemas) return rest && pattern ? [] : [parameter];
  return items.map((item, index) => ({
    type: UNKNOWN,
    ...item,
    ...(isList(type) && !item?.rest && { type: itemAt(type, index), inferred: false, enforced, isDoubtful }),
    optional: type.kind !== "tuple" || index >= type.required || Boolean(item?.optional),
  }));
}

const HAS_OWN_ARGUMENTS =
  /^(Function(Declaration|Expression)|(Class|Private)Method|Constructor|(Method|[GS]etter)Property)$/;

function usesArguments(node: CallableNode): boolean {
  if (node.type === "ArrowFunctionExpression" || !node.body) return false;
  const names = new Set<Node>();
  const isArguments = (inner: Node): boolean => {
    // Parents are visited first, so `a.arguments` and `{ arguments: 1 }` are known to be mere names in time.
    for (const name of [inner.property, inner.key]) if (name?.value === "arguments") names.add(name);
    return bareName(inner) === "arguments" && !names.has(inner);
  };
  return hasNode([node.body, ...node.params], isArguments, ({ type }) => !HAS_OWN_ARGUMENTS.test(type));
}

const readsArguments = remembering(usesArguments, new WeakMap());

/** The tag for a parameter: by name, or, where it has none or a minifier changed it, by position. */
function tagFor(tags: NamedTag[], names: (string | undefined)[], index: number): NamedTag | undefined {
  const tops = tags.filter(({ name }) => !name.includes("."));
  const byPosition = tops[index] && !names.includes(tops[index].name) ? tops[index] : undefined;
  const trustsOrder = names[index] === undefined || tops.length === names.length;
  return tops.find(({ name }) => name === names[index]) ?? (trustsOrder ? byPosition : undefined);
}

/** A function that only reads `arguments` may name its parameters in its comment. */
function documentedParameters(reader: Reader): Parameter[] {
  const tops = reader.tags.filter(({ name }) => /^[\w$]+$/.test(name));
  return tops.map((tag, index) => ({
    ...notesOfTag(tag),
    name: tag.name,
    type: readDocumentedType(reader, tagType(tag, reader.tags)) ?? UNKNOWN,
    optional: true,
    isHeldToComment: isUsersOwn(reader),
    rest: index === tops.length - 1 && tag.type?.startsWith("..."),
  }));
}

/** `doc` is the comment on the export or the variable, for a function that has none of its own. */
export function readSignature(context: Context, callable: Callable, doc?: Doc): Signature {
  const nodes: Node[] = callable.node.params.filter((parameter: Node) => patternOf(parameter).value !== "this");
  const tags = [callable.doc, doc].map(namedTags).find((tags) => tags.length) ?? [];
  const names = nodes.map(parameterName);
  // `@param depth` for `({ depth })` describes the member, not the whole.
  const properties = nodes.map(patternOf).flatMap((pattern): Node[] => (pattern.left ?? pattern).properties ?? []);
  const keys = properties.map(({ key }) => keyName(key));
  const reader = {
    context,
    scope: bindTypeParameters(callable),
    tags,
    isContextual: callable.isContextual,
    isConstructor: callable.node.type === "Constructor",
  };
  const parameters = nodes.flatMap((node, index) => {
    const tag = tagFor(tags, names, index);
    const isMembers = !names[index] && keys.includes(tag?.name) &&
      !tags.some(({ name }) => name.startsWith(`${tag?.name}.`));
    return spreadRest(readParameter(reader, patternOf(node), node, isMembers ? undefined : tag), patternOf(node));
  });
  const isBareRest = nodes.length === 1 && patternOf(nodes[0]).type === "RestElement" &&
    parameters.every(({ rest, inferred }) => rest && inferred);
  const opaque = isBareRest || readsArguments(callable.node);
  const all = opaque && !nodes.length ? documentedParameters(reader) : parameters;
  return { parameters: all.filter(({ rest }, index) => rest || index >= (callable.skipped ?? 0)), opaque };
}

/** One `@overload` in the comment of a JavaScript function. */
export function readOverload(context: Context, { scope }: Callable, doc: Doc): Signature {
  const tags = namedTags(doc);
  const isOptional = ({ name, rest }: Parameter): boolean =>
    Boolean(rest) || tags.some((tag) => tag.name === name && tag.optional);
  return {
    parameters: documentedParameters({ context, scope, tags }).map((each) => ({ ...each, optional: isOptional(each) })),
  };
}
