import { Failure, messageOf } from "../base/errors.ts";
import { join, toPath } from "../host/paths.ts";
import { SWC_PACKAGE } from "../host/installation.ts";
import type { Node } from "./ast.ts";
import { findSwcFolder, importedSwcFolder } from "./swc_location.ts";

interface Swc {
  parseSync(text: string, options: object): unknown;
}

/** Returns `undefined` for text that is not valid. */
export type Parse = (text: string, options: object) => Node | undefined;

/** Twice as quick as `Deno.readFileSync` on a large file, which it copies. */
function readInPlace(path: string): Uint8Array {
  using file = Deno.openSync(path);
  const bytes = new Uint8Array(file.statSync().size);
  for (let filled = 0; filled < bytes.length;) filled += file.readSync(bytes.subarray(filled)) ?? bytes.length;
  return bytes;
}

/** Runs the package's CommonJS glue with the three things that it requires, which saves starting Node compatibility. */
function instantiate(folder: string): Swc {
  const builtIns: Record<string, unknown> = {
    util: { TextEncoder, TextDecoder },
    path: { join: (base: string, name: string): string => toPath(join(base, name)) },
    fs: { readFileSync: readInPlace },
  };
  const module = { exports: {} as Swc };
  const glue = new Function("module", "require", "__dirname", Deno.readTextFileSync(toPath(`${folder}wasm.js`)));
  glue(module, (name: string) => builtIns[name], folder);
  return module.exports;
}

async function start(): Promise<{ swc: Swc; folder?: string }> {
  const folder = await findSwcFolder();
  if (folder) return { swc: instantiate(folder), folder };
  try {
    // Not a literal, or Deno would install swc before every first start, into the user's project too.
    return { swc: await import(SWC_PACKAGE), folder: importedSwcFolder() };
  } catch (error) {
    const remedy = error instanceof Deno.errors.NotCapable
      ? ""
      : `\nAdd it to the project ("deno add ${SWC_PACKAGE}"), or run with --allow-run and a network connection.`;
    throw new Failure(
      `Cannot load the parser that reads parameters: ${messageOf(error).split(/\n|(?<=\.) /)[0]}${remedy}`,
    );
  }
}

let started: ReturnType<typeof start> | undefined;

export async function loadParser(): Promise<Parse> {
  const parser = await (started ??= start());
  return (text, options) => {
    try {
      return parser.swc.parseSync(text, options) as Node;
    } catch (error) {
      // A syntax error is a string. Anything else, such as a stack overflow, leaves the instance unusable.
      if (typeof error !== "string" && parser.folder) parser.swc = instantiate(parser.folder);
      return undefined;
    }
  };
}
