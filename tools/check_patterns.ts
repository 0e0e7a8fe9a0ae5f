// Fails if a regular expression in src/ can backtrack, so that a long input would take far longer than its length warrants.
import { relative } from "node:path";
import { analyse } from "scslre";
import ts from "typescript";
import { sourceFiles } from "./program.ts";
import { CHECKOUT } from "./task_support.ts";

function patternsIn(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  if (ts.isRegularExpressionLiteral(node)) found.push(node);
  node.forEachChild((child) => void patternsIn(child, found));
  return found;
}

for (const path of sourceFiles()) {
  const file = ts.createSourceFile(path, Deno.readTextFileSync(path), ts.ScriptTarget.Latest);
  for (const node of patternsIn(file)) {
    const text = node.getText(file);
    const end = text.lastIndexOf("/");
    const pattern = { source: text.slice(1, end), flags: text.slice(end + 1) };
    const [report] = analyse(pattern).reports;
    if (!report) continue;
    const { line } = file.getLineAndCharacterOfPosition(node.getStart(file));
    console.error(
      `${relative(CHECKOUT, path)}:${line + 1} backtracks on many ${JSON.stringify(report.character.pick)}: ${text}`,
    );
    Deno.exitCode = 1;
  }
}
