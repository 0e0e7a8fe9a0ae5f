// A module's text without the bodies that no parameter's type can depend on. The checker reads that, so its answers hold
// through any edit of those bodies.

import { groupBy } from "../../base/collections.ts";
import { bareName, type Node, nodesBelow, nodesOf } from "../../swc/ast.ts";
import type { SourceFile } from "../parsing/source_file.ts";

const isPlainFunction = (node: Node | undefined): boolean =>
  /^(FunctionDeclaration|FunctionExpression|ArrowFunctionExpression)$/.test(node?.type ?? "");

/** The exported functions, each with its name. */
function exportedFunctions(body: Node[]): [name: string | undefined, node: Node][] {
  return nodesOf(body, "ExportDeclaration").flatMap(({ declaration }): [string | undefined, Node][] => {
    if (declaration.type === "FunctionDeclaration") return [[declaration.identifier.value, declaration]];
    const variables = declaration.type === "VariableDeclaration" ? declaration.declarations : [];
    return variables.flatMap(({ id, init }) => init && isPlainFunction(init) ? [[bareName(id), init]] : []);
  });
}

/** A body decides only what its function returns, which matters only if the function is named somewhere else. */
export function withoutBodies(file: SourceFile): string {
  const mentions = groupBy(nodesBelow(file.body, "Identifier"), ({ value }) => value);
  const spans = exportedFunctions(file.body)
    .flatMap(([name = "", { body, returnType }]) =>
      body && (returnType || mentions.get(name)?.length === 1) ? (body as Node).span : []
    );
  const last = file.body.at(-1)?.span.end ?? 0;
  const cuts = [file.origin, ...spans.flatMap(({ start, end }) => [start, end]), last];
  const kept = cuts.flatMap((start, at) => at % 2 ? [] : file.sourceOf({ span: { start, end: cuts[at + 1] } } as Node));
  return kept.join("{}");
}
