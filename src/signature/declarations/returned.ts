// Describes what a function returns, for its help: the type in words, and the methods that a step could call.
import { remembering } from "../../base/collections.ts";
import { firstMethods, type Returned } from "../../base/signature.ts";
import { isFunction, isList, itemAt, membersOf, type Type, unionOf, variantsOf } from "../../base/type.ts";
import { isInstalled } from "../../host/paths.ts";
import { callsInReadme } from "../../load/resolution/readme.ts";
import { dottedName, type Node, unwrap } from "../../swc/ast.ts";
import { type Doc, notesOf, parseDoc, parseNamedTag, tagText } from "../parsing/doc_comment.ts";
import { toTypeScript } from "../parsing/jsdoc_types.ts";
import type { Program } from "../parsing/program.ts";
import type { Located } from "../parsing/scope.ts";
import { readType } from "../types/read_type.ts";
import type { Callable, Declaration } from "./declaration.ts";
import { bindTypeParameters, type Context, typeArguments } from "./look_up.ts";
import { madeBy, returnedExpression } from "./made_values.ts";
import { ofType } from "./typed_values.ts";
import { resultOf, returnTypeOf } from "./wrappers.ts";

/** Where no type is written, only what the returned expression plainly shows is used. */
function inferred(context: Context, callable: Callable, holder?: Declaration): [string?, Declaration?] {
  const returned = returnedExpression(callable);
  const node = returned && unwrap(returned);
  if (node?.type === "ThisExpression") return ["this", holder];
  if (node?.type !== "NewExpression" && node?.type !== "ObjectExpression") {
    return [undefined, madeBy(context, { callables: [callable] })];
  }
  const name = node.callee && dottedName(node.callee)?.join(".");
  return [name ?? "object", context.values.ofValue(context, { node, scope: callable.scope })];
}

const documentedType = (doc?: Doc): string | undefined => parseNamedTag(tagText(doc, "returns", "return") ?? "").type;

/** The return type of each overload, or else the one in the comment. */
function declaredTypes({ program }: Context, { callables = [], doc }: Declaration): Located[] {
  const written = callables.flatMap((callable) => {
    const node = returnTypeOf(callable.node);
    return node ? { node, scope: bindTypeParameters(callable) } : [];
  });
  const documented = written.length || !callables.length ? undefined : documentedType(doc);
  return documented ? [program.typeFromText(toTypeScript(documented), callables[0].scope) ?? []].flat() : written;
}

function resultType(context: Context, declaration: Declaration, holder?: Declaration): [string?, Declaration?] {
  const { callables = [], doc } = declaration;
  const written = callables.flatMap(({ node, scope }) => {
    const type = returnTypeOf(node);
    const alternatives: Node[] = type?.type === "TsUnionType" ? type.types : [type ?? []].flat();
    return alternatives.map(scope.file.sourceOf);
  });
  if (written.length) return [[...new Set(written)].join(" | "), resultOf(context, declaration, holder)];
  if (!callables.length) return [];
  const [located] = declaredTypes(context, declaration);
  return located ? [documentedType(doc), ofType(context, located)] : inferred(context, callables[0], holder);
}

/** What a function of the user's returns where no type says, by its `@returns` or its last statement. */
export function resultInBody(
  context: Context,
  declaration: Declaration,
  holder?: Declaration,
): Declaration | undefined {
  const file = declaration.callables?.[0]?.scope.file;
  return file && !isInstalled(file.url) ? resultType(context, declaration, holder)[1] : undefined;
}

const readmeOf = remembering(({ files, target }: Program) => callsInReadme(files, target), new WeakMap());

/** Those that the package's README calls most come first. */
function* offeredMethods(
  { program }: Context,
  result: Declaration | undefined,
): Generator<Returned["methods"][number]> {
  const names = [...new Set(result?.names?.())].sort((a, b) => readmeOf(program)(b) - readmeOf(program)(a));
  for (const name of names) {
    if (!/^[a-z$]/i.test(name) || name === "constructor") continue;
    const member = result!.member?.(name);
    const { description, deprecated, hidden } = notesOf(member?.doc);
    const isOffered = member?.callables?.length && !member.private && !hidden && deprecated === undefined;
    if (isOffered) yield { name, description: description?.split("\n\n")[0] };
  }
}

function awaitedType(context: Context, located: Located): Type {
  const [inner] = located.node.typeName?.value === "Promise" ? typeArguments(located) : [];
  return readType(context, inner ?? located);
}

const withoutNull = (types: Type[]): Type[] => types.flatMap(variantsOf).filter(({ kind }) => kind !== "null");

/** The keys of the records that are returned, which are the header of a CSV. `declared` has each overload's type. */
function recordIn(context: Context, declared: Located[]): Returned["record"] {
  const results = withoutNull(declared.map((located) => awaitedType(context, located)));
  const records = withoutNull(results.map((type) => isList(type) ? itemAt(type, 0) : type));
  // An instance of a class may well print as something other than its fields.
  const isPlain = records.every((type) => type.kind === "object" && !type.className);
  const members = isPlain ? membersOf(unionOf(records)) : [];
  if (!members.length || members.some(({ type }) => isFunction(type))) return undefined;
  return { keys: members.map(({ name }) => name), isList: results.some(isList) };
}

/** `holder` is what `this` is for the function. */
export function describeResult(
  context: Context,
  declaration: Declaration,
  holder: Declaration | undefined,
  isConstructed: boolean,
): Returned {
  if (isConstructed) {
    return { description: "An instance", ...firstMethods(offeredMethods(context, declaration.instance?.())) };
  }
  const [type, result] = resultType(context, declaration, holder);
  const comment = tagText(declaration.doc, "returns", "return")?.replace(/^\{[^]*?\}(?=\s|$)\s*(- )?/, "");
  return {
    type: type?.replace(/\/\*[^]*?\*\//g, "").replace(/\s+/g, " ").replace(/^Promise<(.*)>$/, "$1"),
    description: comment ? parseDoc(comment).description : undefined,
    ...firstMethods(offeredMethods(context, result)),
    record: recordIn(context, declaredTypes(context, declaration)),
    isFunction: Boolean(result?.callables?.length) || undefined,
  };
}
