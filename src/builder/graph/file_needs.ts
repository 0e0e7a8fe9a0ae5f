// Reads from a file's syntax tree what it loads, and whether it can run anywhere but in a file of its own.
import { shorten } from "../../base/text.ts";
import { literalText } from "../../load/compiling/syntax.ts";
import { type Parsed, sourceOf } from "../../load/compiling/transpile.ts";
import { argumentsOf, isGlobalName, keyName, type Node, propertyOf, valueOf, walk } from "../../swc/ast.ts";
import { calleeName, isOwnPlace, type Traced, Tracer } from "./paths_named.ts";

export type LoadKind = "import" | "require" | "dynamic" | "resolve";

export interface FileNeeds {
  /** What it loads by a call, under a name that is written out. */
  calls: { specifier: string; kind: LoadKind; type?: string }[];
  /** What it loads under a name that it works out, with the call as it is written. */
  computed: { name: Traced; call: string }[];
  /** Why it must stay a file, if it must. Using its own place is not among these, since that depends on what for. */
  reason?: string;
  usesOwnPlace: boolean;
  /** It asks which file has loaded or called it, so that one must be a file too. */
  looksAtCaller: boolean;
  usesDeno: boolean;
  /** Its strings that could be the name of a package. */
  names: Set<string>;
  tracer: Tracer;
}

const PACKAGE_NAME = /^(@[\w.-]+\/)?[a-z][\w.-]+(\/[\w./-]+)?$/;

/** How a call loads a module, if it does. */
function loadKindOf(call: Node, tracer: Tracer): LoadKind | undefined {
  if (call.type !== "CallExpression") return undefined;
  const { callee } = call;
  const isRequire = (node: Node): boolean =>
    isGlobalName(node, "require") || calleeName(tracer.origin(node)) === "createRequire";
  if (callee.type === "Import") return "dynamic";
  if (isRequire(callee)) return "require";
  if (callee.type !== "MemberExpression") return undefined;
  const member = keyName(callee.property);
  if (member === "require" && isGlobalName(callee.object, "module")) return "require";
  return member === "resolve" && (isRequire(callee.object) || callee.object.kind === "import.meta")
    ? "resolve"
    : undefined;
}

/** The `type` in `import(name, { with: { type: "text" } })`. */
function attributeOf(call: Node): string | undefined {
  const attributes = valueOf(propertyOf(argumentsOf(call)[1], "with"));
  return literalText(valueOf(propertyOf(attributes, "type")));
}

function reasonIn(node: Node, accounted: Set<Node | undefined>): string | undefined {
  const member = node.type === "MemberExpression" ? keyName(node.property) : undefined;
  if (isGlobalName(node, "require") && !accounted.has(node)) return "uses require in its own way";
  if (calleeName(node) === "createRequire") return "loads through createRequire";
  if (isGlobalName(node.callee, "eval")) return "calls eval";
  if (isGlobalName(node.object, "module") && /^(filename|path|paths|id|children)$/.test(member ?? "")) {
    return "refers to its own place";
  }
  if (node.kind === "import.meta" && !accounted.has(node)) return "refers to its own place";
}

function asksForCaller({ object, property, type }: Node): boolean {
  if (type !== "MemberExpression") return false;
  const holder = object.type === "MemberExpression" && `${object.object.value}.${keyName(object.property)}`;
  return keyName(property) === "getFileName" || holder === "module.parent";
}

export function needsOf(file: Parsed): FileNeeds {
  const { url, body } = file;
  const tracer = new Tracer(url, body);
  const needs: FileNeeds = {
    calls: [],
    computed: [],
    usesOwnPlace: false,
    looksAtCaller: false,
    usesDeno: false,
    names: new Set(),
    tracer,
  };
  /** The mentions of `require` and `import.meta` whose use is understood. A parent is visited before its children. */
  const accounted = new Set<Node | undefined>();

  walk(body, (node) => {
    const kind = loadKindOf(node, tracer);
    const argument = kind && argumentsOf(node)[0];
    const specifier = literalText(argument);
    if (kind && specifier !== undefined) needs.calls.push({ specifier, kind, type: attributeOf(node) });
    else if (argument) needs.computed.push({ name: tracer.trace(argument), call: shorten(sourceOf(file, node), 60) });
    if (node.type === "TsExternalModuleReference") {
      needs.calls.push({ specifier: node.expression.value, kind: "require" });
    }
    if (kind) accounted.add(node.callee);
    if (kind === "resolve") accounted.add(node.callee?.object);
    if (node.operator === "typeof") accounted.add(node.argument);
    if (node.object && /^(main|env|url|dirname|filename)$/.test(keyName(node.property) ?? "")) {
      accounted.add(node.object);
    }

    needs.reason ??= kind === "resolve" ? "looks for a file by its name" : reasonIn(node, accounted);
    if (isOwnPlace(node) || (node.kind === "import.meta" && !accounted.has(node))) needs.usesOwnPlace = true;
    if (asksForCaller(node)) needs.looksAtCaller = true;
    if (isGlobalName(node.object, "Deno")) needs.usesDeno = true;
    if (node.type === "StringLiteral" && PACKAGE_NAME.test(node.value)) needs.names.add(node.value);
  });
  if (needs.computed.length) needs.reason = "loads by a computed name";
  return needs;
}
