// What a running function shows of itself through `toString()`.
import { remembering } from "../../base/collections.ts";
import type { FunctionRef } from "../../base/signature.ts";
import { isNativeText } from "../../base/text.ts";
import {
  bareName,
  type CallableNode,
  type ClassNode,
  isClassNode,
  isFunctionNode,
  type Node,
  nodesOf,
  unwrap,
  walk,
} from "../../swc/ast.ts";
import { namedTags } from "../parsing/doc_comment.ts";
import type { Program } from "../parsing/program.ts";
import { emptyScope, type Located, type Scope } from "../parsing/scope.ts";
import { type Callable, type Declaration, ofOverloads } from "./declaration.ts";

/** The text of a function is an expression, a method, or an arrow function that only makes sense inside a method. */
const SURROUNDINGS: [wrap: (text: string) => string, find: (expression: Node) => Node | undefined][] = [
  [(text) => `(${text}\n)`, (expression) => expression],
  [(text) => `({${text}\n})`, ({ properties }) => properties![0].function ?? properties![0]],
  [(text) => `(class {${text}\n})`, (node) => isClassNode(node) ? node.body[0]?.function : undefined],
  [(text) => `({ m() { (${text}\n) } })`, ({ properties }) => unwrap(properties![0].body!.stmts[0].expression!)],
];

function parseAfresh(program: Program, text: string): Located<CallableNode | ClassNode> | undefined {
  if (isNativeText(text)) return undefined;
  for (const [wrap, find] of SURROUNDINGS) {
    const file = program.snippet(wrap(text), ".js");
    const node = file && find(unwrap(file.body[0].expression!));
    // `name(a) {}` fails to parse as an expression, but is never mistaken for one.
    if (node?.params || node?.type === "ClassExpression") {
      return { node: node as CallableNode | ClassNode, scope: emptyScope(file!) };
    }
  }
}

/** In a large package, many paths lead to one function, and every method asks about its class. */
const parserFor = remembering(
  (program: Program) => remembering((text: string) => parseAfresh(program, text)),
  new WeakMap(),
);

export function runningFunction(program: Program, text: string): Callable | undefined {
  const found = parserFor(program)(text);
  return found && !isClassNode(found.node) ? { node: found.node, scope: found.scope } : undefined;
}

/** The nearest constructor in a class and those that it extends. With none written anywhere, it takes nothing. */
export function runningConstructor(program: Program, classes: string[]): Callable | undefined {
  for (const [index, text] of classes.entries()) {
    const found = parserFor(program)(text);
    if (!found || !isClassNode(found.node)) return runningFunction(program, text);
    const { node: { body, span }, scope } = found;
    const [node] = nodesOf(body, "Constructor");
    if (node) return { node, scope, doc: scope.file.docOf(node) };
    if (index === classes.length - 1) {
      return { node: { type: "Constructor", span, params: [] as Node[] } as CallableNode, scope };
    }
  }
}

function functionIn(node: Node): CallableNode | undefined {
  if (isFunctionNode(node)) return node;
  if (node.type === "ClassMethod") return node.function;
  const value = node.declarations?.[0].init ?? node.expression?.right ??
    (node.type === "KeyValueProperty" && node.value);
  return value && isFunctionNode(value) ? value : undefined;
}

/**
 * The documented functions anywhere in a file, by their text; and the comments on functions that a call makes, by the
 * name of their variable. A key that stands twice tells nothing.
 */
function indexOf(scope: Scope): Map<string, Declaration | undefined> {
  const index = new Map<string, Declaration | undefined>();
  if (scope.file.language !== "javascript" || !scope.file.text.includes("/**")) return index;
  const seen = new Set<Node>();
  walk(scope.file.body, (holder) => {
    const [variable] = holder.declarations ?? [];
    const comment = variable?.init?.type === "CallExpression" ? scope.file.docOf(holder) : undefined;
    const name = namedTags(comment).length ? bareName(variable.id) : undefined;
    if (name) index.set(name, index.has(name) ? undefined : { doc: comment });

    const node = functionIn(holder.declaration ?? holder.decl ?? holder);
    if (!node || seen.has(node)) return;
    seen.add(node);
    const text = scope.file.sourceOf(holder.type === "ClassMethod" ? holder : node).replace(/^static\s+/, "");
    const doc = scope.file.docOf(holder);
    index.set(text, doc && !index.has(text) ? ofOverloads([{ node, scope, doc }]) : undefined);
  });
  return index;
}

const indexFor = remembering(indexOf, new WeakMap());

/** These tags must not be lost, so a file that has one is searched even if no name has led to it. */
const GUARDS = /@(confirm|secret)\b/;

/** JavaScript runs as it is written, so a function that no export leads to, as in a UMD bundle, can be searched for. */
export function findInBundle(program: Program, { text, path }: FunctionRef): Declaration | undefined {
  for (const scope of new Set([...program.opened, ...program.ownFilesAround(GUARDS)])) {
    const index = indexFor(scope);
    const found = index.get(text) ?? (path.length === 1 ? index.get(path[0]) : undefined);
    if (found) return found;
  }
}
