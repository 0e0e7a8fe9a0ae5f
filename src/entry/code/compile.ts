// Compiles the JavaScript of `--eval` and of the console. Only the `magicli` command has either, before the target.

import { messageOf, orNothing, UsageError } from "../../base/errors.ts";
import { escapeControls } from "../../base/text.ts";
import { type Edit, edited } from "../../load/compiling/transpile.ts";
import { namesBoundBy, nodesBelow } from "../../swc/ast.ts";
import { complaintIn, parse, prepareSwc } from "../../swc/swc.ts";

export interface Evaluation {
  code: string;
  run(scope: object): Promise<unknown>;
}

/** The names in the scope that stand for `import()`, and for keeping what a line of the console has declared. */
export const [IMPORT, KEEP] = ["$import", "$keep"];

/** The code ends in the middle of something, so the console reads on. */
export class Unfinished extends UsageError {}

/** The code is a function inside the `with`, so that it may declare a name that the target exports too. */
function compiled(body: string): Evaluation["run"] {
  return new Function(
    `with (arguments[0]) return (async () => {${body}\n})();\n//# sourceURL=--eval`,
  ) as Evaluation["run"];
}

/** Statements give the value of the last one, if that is an expression, and keep what they declare. That takes a parser. */
async function asBody(code: string): Promise<string> {
  await prepareSwc();
  const tree = parse("eval.mjs", code);
  if (typeof tree === "string") throw new SyntaxError(complaintIn(tree).text);

  const edits = nodesBelow(tree.body, "Import").map(({ span }): Edit => [span.start, span.end, IMPORT]);
  for (const node of tree.body) {
    const names = node.declarations?.flatMap(({ id }) => namesBoundBy(id)) ?? namesBoundBy(node.identifier);
    if (names.length) edits.push([node.span.end, node.span.end, `;${KEEP}({${names}});`]);
  }
  const last = tree.body.findLast(({ type }) => type !== "EmptyStatement");
  if (last?.type === "ExpressionStatement") edits.unshift([last.span.start, last.span.start, ";return "]);
  return edited({ text: code, origin: tree.origin }, edits);
}

function isExpression(code: string): boolean {
  // Brackets of both kinds rule out code such as `a); (b`, which would close one kind.
  return !/^\s*(async\s+)?(function|class)\s+\w/.test(code) &&
    [`[${code}\n]`, `(${code}\n)`].every((each) => orNothing(() => compiled(each)));
}

/** It is called before the target loads, so that a syntax error runs nothing. */
export async function compileEvaluation(code: string): Promise<Evaluation> {
  try {
    if (!isExpression(code)) return { code, run: compiled(await asBody(code)) };
    return { code, run: compiled(code.includes("import") ? await asBody(`(${code}\n)`) : `return (${code}\n);`) };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const Refusal = /<eof>|Unexpected eof|Unterminated (template|block comment)/i.test(error.message)
      ? Unfinished
      : UsageError;
    throw new Refusal(`The code has a syntax error: ${escapeControls(messageOf(error))}`);
  }
}
