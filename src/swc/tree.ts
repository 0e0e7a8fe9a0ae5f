// The types of swc's tree. They are those of @swc/types, mended where the parser gives something else.
import type * as Swc from "@swc/types";

/** The nodes that only stand inside others, so that none of the published unions has them. */
type Part =
  | Swc.Module
  | Swc.Param
  | Swc.Decorator
  | Swc.VariableDeclarator
  | Swc.SpreadElement
  | Swc.TemplateElement
  | Swc.ComputedPropName
  | Swc.Super
  | Swc.Import
  | Swc.TsTypeAnnotation
  | Swc.TsTypeParameter
  | Swc.TsTypeParameterDeclaration
  | Swc.TsTypeParameterInstantiation
  | Swc.TsParameterProperty
  | Swc.TsTupleElement
  | Swc.TsInterfaceBody
  | Swc.TsExpressionWithTypeArguments
  | Swc.TsEnumMember;

type Published =
  | Part
  | Swc.ModuleItem
  | Swc.Pattern
  | Swc.Property
  | Swc.ObjectPatternProperty
  | Swc.ClassMember
  | Swc.ImportSpecifier
  | Swc.ExportSpecifier
  | Swc.TsType
  | Swc.TsTypeElement
  | Swc.TsNamespaceBody
  | Swc.TsModuleReference;

type FunctionBody = { type: "FunctionBody"; stmts: Swc.Statement[] };
type WithBody = { body?: FunctionBody };
/** The parser gives that function no `type` of its own. */
type WithFunction = { function: Swc.FunctionExpression };

/** The fields that the parser gives otherwise than is published. */
interface Mends {
  FunctionDeclaration: WithBody;
  FunctionExpression: WithBody;
  MethodProperty: WithBody;
  Constructor: WithBody;
  ArrowFunctionExpression: { body: FunctionBody | Swc.Expression };
  GetterProperty: WithFunction & { body?: undefined };
  SetterProperty: WithFunction & { body?: undefined; param?: undefined };
  ClassMethod: WithFunction;
  PrivateMethod: WithFunction;
  PrivateName: { id?: undefined; value: string };
  Identifier: { ctxt?: number; typeAnnotation?: Swc.TsTypeAnnotation };
  ImportDeclaration: { with?: Swc.ObjectExpression };
  ExportNamedDeclaration: { with?: Swc.ObjectExpression };
  ExportAllDeclaration: { with?: Swc.ObjectExpression; typeOnly: boolean };
  ForOfStatement: { await: boolean };
  TsLiteralType: { literal: Swc.TsLiteral & { types?: Swc.TsType[] } };
  /** magicli sets `only` where a reference names one member. */
  TsEnumDeclaration: { only?: string };
}

type Unpublished =
  | FunctionBody
  | { type: "UsingDeclaration"; isAwait: boolean }
  | { type: "AutoAccessor"; key: Swc.PropertyName; value?: Swc.Expression; isStatic: boolean };

/** The reader of types puts these in the place of a node. What `meant` holds is said where each is made. */
type Made =
  | { type: "Known" | "Inferred" | "InferredParameters"; meant: unknown }
  | { type: "TypeParameter"; typeAnnotation: Swc.TsType }
  | { type: "Doubtful"; typeAnnotation?: Swc.TsType };

type Mended<Shape> = Shape extends { type: infer Kind extends keyof Mends }
  ? Omit<Shape, keyof Mends[Kind]> & Mends[Kind]
  : Shape;
type Shape = Mended<Exclude<Published, Swc.BindingIdentifier> | Swc.Identifier> | Unpublished | Made;

export type NodeType = Shape["type"];
type FieldsOf<Each> = Each extends unknown ? keyof Each : never;

type Child<Value> = Value extends { type: string } ? NodeOf<Value["type"] & NodeType>
  : Value extends object ? { [Field in keyof Value]: Child<Value[Field]> }
  : Value;

/** A node's own fields, and every other node's as absent. So `node.object ?? node.left` is checked, and so is a typo. */
type Opened<Own> =
  & { [Field in keyof Own as Exclude<Field, "span">]: Child<Own[Field]> }
  & { [Field in Exclude<FieldsOf<Shape>, keyof Own | "span">]?: undefined }
  & { span: { start: number; end: number } };

type Nodes = { [Each in Shape as Each["type"]]: Opened<Each> };

export type NodeOf<Kind extends NodeType> = Nodes[Kind];
export type Node = NodeOf<NodeType>;

export type ClassNode = NodeOf<"ClassDeclaration" | "ClassExpression">;
export type CallNode = NodeOf<"CallExpression" | "NewExpression">;
export type FunctionNode = NodeOf<
  "FunctionDeclaration" | "FunctionExpression" | "ArrowFunctionExpression" | "MethodProperty"
>;
export type SignatureNode = NodeOf<
  | "TsFunctionType"
  | "TsConstructorType"
  | "TsCallSignatureDeclaration"
  | "TsConstructSignatureDeclaration"
  | "TsMethodSignature"
>;
export type CallableNode = FunctionNode | SignatureNode | NodeOf<"Constructor">;
