// CommonJS shows the changes to an exported variable through a getter, but an ES module that imports it holds a copy.
// So each assignment to such a variable is made to announce itself, and the facades then take the new value.
import { exportedName, type Node, type NodeOf, walk } from "../../swc/ast.ts";
import { BRIDGE } from "./compiled.ts";
import type { Edit } from "./transpile.ts";

/** Tells a variable from those of the same name in other scopes. */
const keyOf = ({ value, ctxt }: Node): string => `${value} ${ctxt}`;

function variablesIn(pattern: Node): NodeOf<"Identifier">[] {
  const variables: NodeOf<"Identifier">[] = [];
  walk(pattern, (node) => {
    if (node.type === "Identifier") variables.push(node);
    return node.type !== "MemberExpression";
  });
  return variables;
}

/** The variables that a statement exports and that may change, each with the name that it exports it as. */
function exportedBy({ type, source, specifiers, declaration }: Node): [key: string, name: string][] {
  if (type === "ExportNamedDeclaration" && !source) {
    return specifiers.map((each) => [keyOf(each.orig!), exportedName(each)]);
  }
  const mayChange = declaration?.kind === "let" || declaration?.kind === "var";
  const variables = mayChange ? declaration.declarations.flatMap(({ id }) => variablesIn(id)) : [];
  return variables.map((variable) => [keyOf(variable), variable.value]);
}

export function announcingEdits(body: Node[]): Edit[] {
  const exported = body.flatMap(exportedBy);
  const edits: Edit[] = [];
  walk(exported.length ? body : [], ({ type, left, argument, span }) => {
    if (type !== "AssignmentExpression" && type !== "UpdateExpression") return;
    const assigned = variablesIn(left ?? argument).map(keyOf);
    const names = exported.filter(([key]) => assigned.includes(key)).map(([, name]) => name);
    if (!names.length) return;
    edits.push([span.start, span.start, `${BRIDGE}.changed(${JSON.stringify(names)}, `], [span.end, span.end, ")"]);
  });
  return edits;
}
