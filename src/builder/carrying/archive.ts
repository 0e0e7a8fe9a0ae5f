// Packs what a tool carries into text that can stand in its script.
import { concat, groupBy } from "../../base/collections.ts";
import { disk } from "../../host/files.ts";
import { folderOf, toPath } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import {
  type CarriedFile,
  CONTENTS,
  type Contents,
  INVENTORY,
  type Inventory,
  LOADER,
  RECORDER,
} from "../../load/carried/inventory.ts";
import { type Import, isProjectCode } from "../../load/compiling/compiled.ts";
import { needsHooks, reachedFrom, requiredModules } from "../../load/compiling/reach.ts";
import { viteEnv } from "../../load/hooks/vite_env.ts";
import { loaderCode } from "../bundling/own_parts.ts";
import { type Edge, fileOf, type Graph, isRemote, type Module } from "../graph/graph.ts";
import { isMagicli } from "../survey.ts";
import type { Layout } from "./placement.ts";

export interface Archive {
  /** It tells this content from any other, and names the folder that it is unpacked into. */
  id: string;
  /** A line of JSON that lists the files, and then their bytes, all compressed and in base64. */
  text: string;
  /** The size of each file, by its place. */
  sizes: Map<string, number>;
}

/** It stands for magicli in a script that calls `magicli()`, and passes the options on to the tool. */
const RECORDER_TEXT = `const magicli = globalThis[Symbol.for("magicli.recorder")];
module.exports = magicli;
module.exports.magicli = magicli;
module.exports.default = magicli;
`;

const encoder = new TextEncoder();

/** Asks every question that the loader may ask when the tool runs, since there it has no compiler to work them out. */
function askAhead({ code, modules }: Graph): void {
  const isRequired = ({ kind }: Edge, { format }: Module): boolean =>
    kind === "require" || (kind === "import" && format === "commonjs");
  const required = new Set(
    [...modules.values()].flatMap((module) => module.edges.filter((edge) => isRequired(edge, module)).map(fileOf)),
  );
  for (const { url, compiled } of modules.values()) {
    if (!compiled || !isProjectCode(url)) continue;
    needsHooks(code, url);
    code.waits(url);
    requiredModules(code, [compiled]);
    if (compiled.hasExports) code.exportedNames(url);
    // Where `require` can't load an ES module that needs hooks, that is run as CommonJS.
    if (compiled.format !== "module" || !required.has(url)) continue;
    for (const file of reachedFrom(code, url).keys()) {
      code.compiled(file, "commonjs");
      code.exportedNames(file);
    }
  }
}

/** The loader's answers and each file's links, with places in the tree for the URLs of this machine. */
function inventoryOf(graph: Graph, { placeOf }: Layout): Inventory {
  askAhead(graph);
  const placeFor = (wanted: Import): string | undefined => {
    const file = fileOf(wanted);
    if (isMagicli(wanted)) return RECORDER;
    return file ? placeOf(file)?.concat(wanted.url!.slice(file.length)) : wanted.url;
  };
  const answers: Inventory["answers"] = {};
  for (const [question, url, answer] of graph.answers.values()) {
    const { imports, needsHooks } = Object(answer) as { imports?: Import[]; needsHooks?: boolean };
    // What the project imports by a name and is no package, such as a workspace's member, is no longer found by Node.
    const isMoved = (wanted: Import): boolean =>
      isMagicli(wanted) || (!/^[./]/.test(wanted.specifier) && /^(app|remote)\//.test(placeFor(wanted) ?? ""));
    const moved = imports && {
      ...answer as object,
      imports: imports.map((wanted) => ({
        ...wanted,
        url: placeFor(wanted),
        isOpaque: wanted.isOpaque || isMagicli(wanted),
      })),
      needsHooks: needsHooks || isRemote(url) || imports.some(isMoved),
      warning: undefined,
    };
    if (placeOf(url)) answers[`${question} ${placeOf(url)}`] = moved ?? answer;
  }
  const links: Inventory["links"] = {};
  for (const { url, edges, compiled } of graph.modules.values()) {
    for (const edge of compiled ? edges.filter(({ kind }) => kind !== "import") : []) {
      links[`${placeOf(url)} ${edge.specifier}`] = placeFor(edge);
    }
  }
  return { entry: placeOf(graph.entry)!, answers, links, env: viteEnv(graph.entry) };
}

function contentOf(url: string): { bytes: Uint8Array; isExecutable: boolean } {
  if (url.endsWith("/")) return { bytes: new Uint8Array(), isExecutable: false };
  if (isRemote(url)) return { bytes: encoder.encode(disk.text(url)), isExecutable: false };
  const { mode } = runtime.builtIn<typeof import("node:fs")>("fs").statSync(toPath(url));
  return {
    bytes: runtime.files.readBytes(toPath(url)),
    isExecutable: runtime.os !== "windows" && (mode & 0o100) !== 0,
  };
}

/** The names in each folder of the tree, by the folder's place. */
function contentsOf(places: string[]): Contents {
  return [...groupBy(places, folderOf)].map(([folder, inside]) => [
    folder,
    inside.map((place) => decodeURIComponent(place.slice(folder.length))).filter(Boolean),
  ]);
}

/** With `hasProject`, the archive also gets the loader that runs the project's code. */
export async function archiveOf(graph: Graph, layout: Layout, hasProject: boolean): Promise<Archive> {
  const written: Record<string, string> = {
    // Without it, a package.json above the folder would decide which format the files have.
    "package.json": "{}\n",
    ...hasProject && {
      [INVENTORY]: JSON.stringify(inventoryOf(graph, layout)),
      [LOADER]: await loaderCode(),
      [RECORDER]: RECORDER_TEXT,
    },
  };
  written[CONTENTS] = JSON.stringify(contentsOf([...layout.files.keys(), ...Object.keys(written)].sort()));
  const contents = new Map([...layout.files].map(([place, url]) => [place, contentOf(url)]));
  for (const [place, text] of Object.entries(written)) {
    contents.set(place, { bytes: encoder.encode(text), isExecutable: false });
  }
  const sorted = [...contents].sort(([a], [b]) => a < b ? -1 : 1);
  const list = sorted.map(([place, { bytes, isExecutable }]): CarriedFile => [place, bytes.length, isExecutable]);
  const whole = concat([encoder.encode(`${JSON.stringify(list)}\n`), ...sorted.map(([, { bytes }]) => bytes)]);

  const { brotliCompressSync, constants } = runtime.builtIn<typeof import("node:zlib")>("zlib");
  // The largest window finds what a package has twice, such as its builds for two formats.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 24 };
  const { createHash } = runtime.builtIn<typeof import("node:crypto")>("crypto");
  return {
    id: createHash("sha256").update(whole).digest("hex").slice(0, 20),
    text: brotliCompressSync(whole, { params }).toString("base64"),
    sizes: new Map(list.map(([place, size]) => [place, size])),
  };
}
