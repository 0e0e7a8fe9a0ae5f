// Joins the chunks that load on demand into one file. Deno reads every module that an `import()` names at each start, and a
// hundred of them cost half a floor. To hide the imports would make a cached package need the network later.
import { runChunks } from "../src/builder/bundling/chunk_loader.ts";
import { asCommonJs, withImports } from "../src/builder/bundling/own_chunks.ts";

const LAZY_FILE = "lazy.js";
const CHUNK_IMPORT = /\bimport\(("\.\/[^"]+")\)/g;
const IMPORTED_CHUNK = /\bimport_chunk_\w+/g;

/** esbuild's long names for the chunks that another imports would be a tenth of the file. */
function withShortImports(code: string): string {
  const names = [...new Set(code.match(IMPORTED_CHUNK))];
  return code.replace(IMPORTED_CHUNK, (name) => `$c${names.indexOf(name)}`);
}

/** In the joined file a chunk is a function, so it still runs only when it is asked for. */
async function asFunction(code: string): Promise<string> {
  const requiring = code.replace(CHUNK_IMPORT, "Promise.resolve().then(() => require($1))");
  const body = await asCommonJs(requiring, { minifyWhitespace: true, define: { "import.meta": "importMeta" } });
  const short = withShortImports(body);
  // Deno would take each `require` for a file to fetch.
  return `function (module, loadChunk) {${short.replace(/\brequire(?=\("\.\/[\w-]+\.js"\))/g, "loadChunk")}}`;
}

/** `codeAtStart` gives the code to use for a chunk that the entries need at their start. */
export async function withOneLazyChunk(
  chunks: Map<string, string>,
  entries: string[],
  codeAtStart: (name: string) => string,
): Promise<Map<string, string>> {
  const atStart = new Set(entries.flatMap((entry) => [...withImports(entry, chunks)]));
  const files = new Map<string, string>();
  const imports: string[] = [];
  const functions = ["loader: (module, loadChunk) => { module.exports = loadChunk; }"];
  for (const [name, code] of chunks) {
    const path = JSON.stringify(`./${name}`);
    if (!atStart.has(name)) {
      functions.push(`${path}: ${await asFunction(code)}`);
      continue;
    }
    files.set(name, codeAtStart(name).replace(CHUNK_IMPORT, `import("./${LAZY_FILE}").then(({ load }) => load($1))`));
    if (entries.includes(name)) continue;
    functions.push(`${path}: (module) => { module.exports = start${imports.length}; }`);
    imports.push(`import * as start${imports.length} from ${path};\n`);
  }
  const load = `export const load = (${runChunks})({\n${functions.join(",\n")}\n}, "loader");\n`;
  return files.set(LAZY_FILE, `${imports.join("")}const importMeta = import.meta;\n${load}`);
}
