// Makes a bundle start sooner. V8 compiles a function when it is first called, on every run, unless the function stands
// in parentheses: then it is compiled with its module, without being read twice, and Deno's code cache keeps it.
import { type Node, walk } from "../src/swc/ast.ts";
import { parse, type Tree } from "../src/swc/swc.ts";

/** Replaces the text of `nodes`, which are in source order. `change` gets each with the changes inside it made. */
function rewrite(text: string, nodes: Node[], origin: number, change: (node: Node, text: string) => string): string {
  let index = 0;
  const between = (start: number, end: number): string => {
    let result = "";
    while (index < nodes.length && nodes[index].span.start - origin < end) {
      const node = nodes[index++];
      const [from, to] = [node.span.start - origin, node.span.end - origin];
      result += text.slice(start, from) + change(node, between(from, to));
      start = to;
    }
    return result + text.slice(start, end);
  };
  return between(0, text.length);
}

/** In such a text, swc's positions and V8's are both indexes. */
export const inAscii = (code: string): string =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** `text` is in ASCII. The functions that start at `unused` stay as they are, since loading their code would cost every call. */
export function compiledEagerly(text: string, unused: ReadonlySet<number>): string {
  const { body, origin } = parse("bundle.js", text) as Tree;
  const isUsed = ({ span }: Node): boolean => !unused.has(span.start - origin);
  const declarations = new Set(body.filter((node) => node.type === "FunctionDeclaration" && isUsed(node)));
  const nodes = [...declarations];
  walk(body, (node) => {
    if ((node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression") && isUsed(node)) {
      nodes.push(node);
    }
  });
  const hoisted: string[] = [];
  const rest = rewrite(text, nodes.sort((a, b) => a.span.start - b.span.start), origin, (node, code) => {
    if (!declarations.has(node)) return `(${code})`;
    hoisted.push(`var ${node.identifier!.value} = (${code});\n`);
    return "";
  });
  return hoisted.join("") + rest;
}
