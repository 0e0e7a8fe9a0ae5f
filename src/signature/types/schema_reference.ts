// Sees that a type is inferred from a schema, as `z.infer<typeof Contact>` is.
import type { SchemaPlace } from "../../base/schemas.ts";
import { isInstalled } from "../../host/paths.ts";
import { dottedName, isNode, keyName, type Node } from "../../swc/ast.ts";
import {
  bindTypeParameters,
  type Context,
  isFromPackage,
  lookUp,
  lookUpReference,
  onward,
  typeArguments,
} from "../declarations/look_up.ts";
import { referencePath } from "../declarations/typed_values.ts";
import type { Located } from "../parsing/scope.ts";

export interface SchemaReference {
  /** The variable that holds the schema, or an object with it at `keys`. */
  variable: Located;
  keys: string[];
  side: SchemaPlace["side"];
}

/** What the libraries call their helpers, and arktype and zod the properties that stand for the same. */
const TAKES = /^(_?input|InferInput|inferIn)$/i;
const GIVES = /^(_?output|InferOutput|infer|inferOut|TypeOf|_type)$/i;

function sideOf(name = ""): SchemaPlace["side"] | undefined {
  if (TAKES.test(name)) return "input";
  return GIVES.test(name) ? "output" : undefined;
}

const isNothing = ({ kind }: Node): boolean => kind === "undefined";

/** The type that one stands for, if it is only another way to write that. A library's own helper is not looked into. */
function meaningOf(context: Context, located: Located): Located | undefined {
  const { node, scope } = located;
  if (node.type === "TsParenthesizedType") return { node: node.typeAnnotation, scope };
  const alternatives: Node[] = node.type === "TsUnionType" ? node.types.filter((each: Node) => !isNothing(each)) : [];
  if (alternatives.length === 1) return { node: alternatives[0], scope };

  const path = /^Ts(TypeReference|ExpressionWithTypeArguments|ImportType)$/.test(node.type) ? referencePath(node) : [];
  const given = typeArguments(located);
  if (path.join() === "Readonly") return given[0];
  if (given.length && node.type !== "TsImportType" && isFromPackage(context, scope, path[0])) return undefined;
  const found = path.length ? lookUpReference(context, located, path) : [];
  const declaration = found.find(({ node }) => /^(TypeParameter|Ts(TypeAlias|Interface)Declaration)$/.test(node.type));
  if (!declaration || (given.length && isInstalled(declaration.scope.file.url))) return undefined;
  const { type, typeAnnotation, extends: bases, body } = declaration.node;
  const isOnlyItsBase = type === "TsInterfaceDeclaration" && bases.length === 1 && !body.body.length;
  const meant = isOnlyItsBase ? bases[0] : typeAnnotation;
  return meant && { node: meant, scope: bindTypeParameters(declaration, given) };
}

function resolved(from: Context, located: Located): Located {
  const context = onward(from);
  const meant = context && meaningOf(context, located);
  return meant ? resolved(context, meant) : located;
}

/** The variable that a dotted name starts with, which may be in a namespace, and the keys that follow it. */
export function variableAt(
  context: Context,
  { scope }: Located,
  path: string[],
): Omit<SchemaReference, "side"> | undefined {
  for (let length = 1; length <= path.length; length++) {
    const found = lookUp({ ...context, view: "types" }, scope, path.slice(0, length));
    const variable = found.find(({ node }) =>
      isNode(node, "VariableDeclarator", "CallExpression", "FunctionDeclaration")
    );
    if (variable) return { variable, keys: path.slice(length) };
  }
}

/** The names in `typeof a.b` or `(typeof a)["b"]`. */
function queriedPath(context: Context, located: Located): [Located, string[]] | undefined {
  const { node, scope } = resolved(context, located);
  if (node.type === "TsTypeQuery") return [{ node, scope }, dottedName(node.exprName) ?? []];
  if (node.type !== "TsIndexedAccessType") return undefined;
  const key = keyName(node.indexType.literal);
  const inner = key && queriedPath(context, { node: node.objectType, scope });
  return inner ? [inner[0], [...inner[1], key]] : undefined;
}

export function schemaReferenceOf(context: Context, located: Located): SchemaReference | undefined {
  const { node } = located;
  const [argument] = typeArguments(located);
  const lastName = node.type === "TsIndexedAccessType"
    ? keyName(node.indexType.literal)
    : dottedName(node.exprName ?? node)?.at(-1);
  const side = sideOf(argument ? referencePath(node).at(-1) : lastName);
  const [query, path = []] = (side && queriedPath(context, argument ?? located)) ?? [];
  const found = query && side && variableAt(context, query, argument ? path : path.slice(0, -1));
  return found && side && { ...found, side };
}
