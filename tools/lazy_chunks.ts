// Joins the chunks of one entry into two files: what a plain call runs, and the rest. At each start Deno reads every module
// that an `import()` names, and a hundred of them cost half a floor. To hide the imports would make a cached package
// need the network later.
import { chunkLoader } from "../src/builder/bundling/chunk_loader.ts";
import { asFunctionBody, withImports } from "../src/builder/bundling/own_chunks.ts";

export interface Entry {
  /** Its file's name, without the ending. */
  name: string;
  /** What it exports, as an export list has it. */
  exports: string[];
  chunks: Map<string, string>;
  /** Gives the code to use for a chunk that a plain call runs. */
  codeAtStart(file: string): string;
}

/** Gives the text of both files, by their names. */
export function asTwoFiles({ name, exports, chunks, codeAtStart }: Entry): Record<string, string> {
  const atStart = withImports(`${name}.js`, chunks);
  const others = [...chunks.keys()].filter((file) => !atStart.has(file));
  // In parentheses, a function is compiled at once, and Deno's code cache keeps it.
  const early = [...atStart].map((file) =>
    `"./${file}": (function ($load) {${asFunctionBody(codeAtStart(file), "$importRest()")}})`
  );
  const late = others.map((file) => `"./${file}": function ($load) {${asFunctionBody(chunks.get(file)!)}}`);
  const locals = exports.map((each) => each.split(" as ")[0]);
  return {
    [`${name}.js`]: `const $chunks = {\n${early.join(",\n")}\n};
const $importRest = () => import("./${name}_rest.js").then((rest) => Object.assign($chunks, rest.default));
const { ${[...new Set(locals)].join(", ")} } = (${chunkLoader})($chunks)("./${name}.js");
export { ${exports.join(", ")} };
`,
    [`${name}_rest.js`]: `export default {\n${late.join(",\n")}\n};\n`,
  };
}
