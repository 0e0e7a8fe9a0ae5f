// The parts of a built tool that are magicli's own. From source, they are bundled here.
import { Failure } from "../../base/errors.ts";
import { disk } from "../../host/files.ts";
import { CARRIES_LIBRARIES, IS_BUNDLED, OWN_FOLDER } from "../../host/installation.ts";
import { LIBRARIES, type Library, libraryUrl } from "../../host/libraries.ts";
import { withRemote } from "../../host/remote.ts";
import { runtime } from "../../host/runtime.ts";
import { bundle } from "./bundle.ts";
import { chunkLoader } from "./chunk_loader.ts";
import { ANY_RUNTIME, asFunctionBody, EMBEDDED_LIBRARIES, ownChunks, replacing, withImports } from "./own_chunks.ts";

/** A bundled magicli has no source to bundle from, so it has the code of both parts in this file. */
export const PARTS_FILE = "parts.json";

const ENTRY_CHUNK = "built.js";

async function readyMade(part: "runTime" | "loader"): Promise<string> {
  const text = await withRemote(() => disk.text(OWN_FOLDER + PARTS_FILE));
  if (!text) throw new Failure(`Cannot read ${OWN_FOLDER + PARTS_FILE}, which is a part of every built tool.`);
  return JSON.parse(text)[part];
}

/**
 * An expression for the exports of entry/built.ts. What a plain call runs is code. The other chunks are packed until
 * they are needed, since the runtime passes over a comment much more quickly than over a function. A release gives
 * `quickened`, which rewrites the code of a chunk that a plain call runs.
 */
export async function runTimeCode(quickened = (code: string): string => code): Promise<string> {
  if (IS_BUNDLED) return await readyMade("runTime");
  // With the root as its own folder, no frame of the script is taken for a line of the user's source.
  const define = { "import.meta.url": '"file:///magicli.js"', "import.meta.resolve": "undefined" };
  const chunks = await ownChunks({
    entries: { built: "entry/built.ts" },
    replaced: { ...ANY_RUNTIME, ...EMBEDDED_LIBRARIES },
    options: { minify: true, define },
  });

  const atStart = withImports(ENTRY_CHUNK, chunks);
  // A tool that carries files needs these for every call, and setting up to decompress them would take longer.
  const forCarrying = withImports([...chunks.keys()].find((name) => name.startsWith("unpacked"))!, chunks);
  const parts: string[] = [];
  for (const [name, chunk] of chunks) {
    const code = asFunctionBody(chunk);
    let value = packed(code);
    if (forCarrying.has(name)) value = `function ($load) {${code}}`;
    // In parentheses, a function is compiled at once, and not looked through first and then again.
    if (atStart.has(name)) value = `(function ($load) {${quickened(code)}})`;
    parts.push(`${JSON.stringify(`./${name}`)}: ${value}`);
  }
  return `(${chunkLoader})({\n${parts.join(",\n")}\n}, MAGICLI_UNPACK)("./${ENTRY_CHUNK}")`;
}

/** A function with no parameters that only holds base64 in a comment. Bun drops any comment that lacks the `!`. */
export const holderOf = (base64: string): string => `() => {/*!${base64}*/}`;

/** Code that a plain call never runs, compressed and in such a holder. */
export function packed(code: string): string {
  const { brotliCompressSync, constants } = runtime.builtIn<typeof import("node:zlib")>("zlib");
  const bytes = brotliCompressSync(code, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } });
  return holderOf(bytes.toString("base64"));
}

/** A statement that gives the script a function for the bytes that a holder has, decompressed. */
export const UNPACKER = `const MAGICLI_UNPACK = (holder) => {
const builtIn = process.getBuiltinModule ?? MAGICLI_REQUIRE;
return builtIn("zlib").brotliDecompressSync(builtIn("buffer").Buffer.from(String(holder).split(/[!*]/)[2], "base64"));
};`;

/** The CommonJS file that runs the project which a tool has unpacked. */
export async function loaderCode(): Promise<string> {
  if (IS_BUNDLED) return await readyMade("loader");
  const from = `${OWN_FOLDER}entry/carried.ts`;
  const { code } = await bundle({
    code: `export * from ${JSON.stringify(from)};`,
    from,
    standIn: replacing(ANY_RUNTIME),
    options: {
      format: "cjs",
      minify: true,
      banner: { js: 'const __url = require("node:url").pathToFileURL(__filename).href;' },
      define: { "import.meta.url": "__url", "import.meta.resolve": "undefined", MAGICLI_REQUIRE: "require" },
    },
  });
  return code;
}

/** A library with its dependencies, as one CommonJS file. */
export async function libraryCode(name: Library): Promise<string> {
  const from = libraryUrl(name);
  if (CARRIES_LIBRARIES) return disk.text(from)!;
  const { entry: code } = LIBRARIES[name] as { entry: string };
  return (await bundle({ code, from, options: { format: "cjs", minify: true } })).code;
}
