// Reads from a file's top level whether it is a script.

import { firstOf } from "../../base/collections.ts";
import type { Files } from "../../host/files.ts";
import {
  argumentsOf,
  bareName,
  dottedName,
  hasNode,
  isFunctionNode,
  isGlobalName,
  keyName,
  type Node,
  type NodeOf,
  nodesBelow,
  unwrap,
  valueOf,
} from "../../swc/ast.ts";
import { parse, prepareSwc } from "../../swc/swc.ts";

export interface Finding {
  /** The function that it calls, and where. Without one, the file exports nothing. */
  call?: string;
  line?: number;
  isCommonJs?: boolean;
}

/** A condition that asks whether the file is the program that was started, or whether a variable says to run. */
const GUARD = /import\.meta|\.main\b|mainModule|module\.parent|argv\[1\]|^[^!]*\benv\b/;
const WORDS_OF_LINE = /\bprocess\.argv\b|\bDeno\.args\b/;
/** A larger file is a bundle, and parsing it would take longer than all the rest. */
const LARGEST_FILE = 1024 * 1024;
/** What a script does with a result, where a module would keep it. */
const PRINTING = /^(console\.\w+|process\.(exit|stdout\.write)|Deno\.exit|JSON\.stringify)$/;

function namesDeclaredBy(node: Node): string[] {
  const declarators = node.type === "VariableDeclaration" ? node.declarations : [node];
  return declarators.flatMap((each) => bareName(each.id ?? each.identifier) ?? []);
}

/** The names under which the file knows what it exports. It is `undefined` if it exports nothing. */
function exportedLocals(body: Node[]): string[] | undefined {
  const isForValues = (node: Node): boolean =>
    !node.typeOnly && !/^Ts(Interface|TypeAlias)/.test(node.declaration?.type ?? "");
  const statements = body.filter((node) => /^(Export|TsExportAssignment)/.test(node.type) && isForValues(node))
    .filter((node) => node.specifiers?.length !== 0);
  const isExports = (node: Node): boolean =>
    isGlobalName(node, "exports") || dottedName(node)?.join(".") === "module.exports";
  const usesModule = (node: Node): boolean =>
    isExports(node) || argumentsOf(node).some((each) => isGlobalName(each, "module"));
  if (!statements.length && !hasNode(body, usesModule)) return undefined;

  const namesIn = (value: Node): string[] =>
    value.type === "ObjectExpression"
      ? value.properties.flatMap((property) => bareName(valueOf(property) ?? property) ?? [])
      : [bareName(value) ?? []].flat();
  const assigned = body.flatMap(({ expression }) =>
    expression?.type === "AssignmentExpression" && hasNode(expression.left, isExports) ? namesIn(expression.right) : []
  );
  return [
    ...assigned,
    ...statements.flatMap((node) => {
      if (node.type === "ExportNamedDeclaration") {
        return node.source ? [] : node.specifiers.flatMap(({ orig }) => orig?.value ?? []);
      }
      const declared = node.declaration ?? node.decl;
      return declared ? namesDeclaredBy(declared) : node.expression ? namesIn(node.expression) : [];
    }),
  ];
}

class TopLevel {
  constructor(
    private readonly body: Node[],
    private readonly commands: string[],
    private readonly textOf: (node: Node) => string,
  ) {}

  #isGuard(test: Node): boolean {
    const names = nodesBelow(test, "Identifier").map(({ value }) => value);
    const declarations = this.body.filter((node) => namesDeclaredBy(node).some((name) => names.includes(name)));
    return [test, ...declarations].some((node) => GUARD.test(this.textOf(node))) ||
      names.some((name) => /main|direct/i.test(name));
  }

  /** What runs when a function is called on the spot, or by a promise. */
  #inFunction(outer: Node): Node | undefined {
    const node = unwrap(outer);
    if (!isFunctionNode(node) || !node.body) return this.commands.includes(bareName(node) ?? "") ? node : undefined;
    return node.body.stmts ? this.inStatements(node.body.stmts) : this.#inExpression(node.body);
  }

  /** The call of a command in an expression whose value is thrown away or printed. */
  #inExpression(outer: Node | undefined): Node | undefined {
    const node = outer && unwrap(outer);
    if (node?.type === "AwaitExpression" || node?.type === "UnaryExpression") return this.#inExpression(node.argument);
    if (node?.type === "BinaryExpression") return this.#isGuard(node.left) ? undefined : this.#inExpression(node.right);
    if (node?.type === "AssignmentExpression") {
      return /exitCode$/.test(dottedName(node.left)?.join(".") ?? "") ? this.#inExpression(node.right) : undefined;
    }
    if (node?.type !== "CallExpression") return undefined;

    const { callee } = node;
    if (PRINTING.test(dottedName(callee)?.join(".") ?? "")) {
      return firstOf(argumentsOf(node), (each) => this.#inExpression(each));
    }
    const method = callee.type === "MemberExpression" ? keyName(callee.property) : undefined;
    if (!/^(then|catch|finally|forEach)$/.test(method ?? "")) return this.#inFunction(callee);
    const runsNext = method === "then" || method === "forEach" ? argumentsOf(node).slice(0, 1) : [];
    return this.#inExpression(callee.object) ?? firstOf(runsNext, (each) => this.#inFunction(each));
  }

  /** A module may well keep what one of its functions gives. A script calls `main`, passes on its words, or only prints it. */
  #inVariable({ id, init }: NodeOf<"VariableDeclarator">): Node | undefined {
    const call = init && !isFunctionNode(unwrap(init)) ? this.#inExpression(init) : undefined;
    if (!call || bareName(call) === "main" || WORDS_OF_LINE.test(this.textOf(init!))) return call;
    const isPrinted = (node: Node): boolean =>
      node.type === "ExpressionStatement" &&
      PRINTING.test(dottedName(node.expression.callee ?? node)?.join(".") ?? "") &&
      hasNode(node, (inner) => bareName(inner) !== undefined && bareName(inner) === bareName(id));
    return this.body.some(isPrinted) ? call : undefined;
  }

  #inStatement(node: Node): Node | undefined {
    switch (node.type) {
      case "ExpressionStatement":
        return this.#inExpression(node.expression);
      case "VariableDeclaration":
        return firstOf(node.declarations, (each) => this.#inVariable(each));
      case "IfStatement":
        return this.#isGuard(node.test) ? undefined : this.inStatements([node.consequent, node.alternate]);
      case "BlockStatement":
        return this.inStatements(node.stmts);
      case "TryStatement":
        return this.inStatements([node.block, node.finalizer]);
      case "SwitchStatement":
        return this.inStatements(node.cases.flatMap(({ consequent }) => consequent));
      case "ForStatement":
      case "ForOfStatement":
      case "ForInStatement":
      case "WhileStatement":
        return this.inStatements([node.body]);
    }
  }

  /** The name of the first command that is called. Nothing counts after a guard that leaves. */
  inStatements(statements: (Node | undefined)[]): Node | undefined {
    for (const node of statements.filter((each) => !!each)) {
      const call = this.#inStatement(node);
      if (call) return call;
      if (
        node.type === "IfStatement" && this.#isGuard(node.test) &&
        hasNode(node, ({ type }) => type === "ReturnStatement")
      ) break;
    }
  }
}

/** It gives `null` for a module, and for a file that can't be parsed, of which the runtime has more to say. */
export async function findScript(url: string, files: Files): Promise<Finding | null> {
  const text = files.text(url);
  if (text === undefined || text.length > LARGEST_FILE) return null;
  await prepareSwc();
  const tree = parse(url, text);
  if (typeof tree === "string") return null;

  const { body, origin } = tree;
  const bytes = new TextEncoder().encode(text);
  const between = (start: number, end: number): string =>
    new TextDecoder().decode(bytes.subarray(start - origin, end - origin));
  const exported = exportedLocals(body);
  const namesMagicli = (node: Node): boolean =>
    /^(Identifier|StringLiteral)$/.test(node.type) && /magicli/.test(String(node.value));
  if (!exported) return hasNode(body, namesMagicli) ? null : {};

  const commands = ["main", ...exported.filter((name) => name[0] !== "_")];
  const call = new TopLevel(body, commands, ({ span }) => between(span.start, span.end)).inStatements(body);
  if (!call) return null;
  const isCommonJs = !body.some(({ type }) => /^(Export|Import)/.test(type));
  return { call: `${bareName(call)}()`, line: between(origin, call.span.start).split("\n").length, isCommonJs };
}
